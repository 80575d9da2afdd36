"""How far the samples of a page's settings have been drawn, and drawing more of them."""

from typing import NamedTuple

import estimators as est
from samplescope.live.blocks import NOTHING, Progress, Text
from samplescope.live.settings import Values
from samplescope.live.view import Work
from samplescope.simulation import controls, studies
from samplescope.simulation.runs import RUNS, Request, few_samples, most_samples
from samplescope.text import count


class Drawn(NamedTuple):
    """`run` may have fewer samples than `wanted`. `study` is None until all its runs are done."""

    wanted: Request
    run: est.Simulation
    study: studies.Study | None

    @property
    def is_finished(self) -> bool:
        return self.run.samples == self.wanted.samples and self.study is not None

    @property
    def is_long(self) -> bool:
        """A study lies far down the page, so it too gives way to other visitors' short runs."""
        return self.run.samples == self.wanted.samples or self.shows_progress

    @property
    def patience(self) -> float:
        return self.wanted.patience_after(self.run.samples)

    @property
    def shows_progress(self) -> bool:
        return self.wanted.is_long_after(self.run.samples)


def so_far(v: Values) -> Drawn:
    wanted = _accepted(v)
    runs = [RUNS.finished(request) for request in studies.requests(v)]
    return Drawn(wanted, RUNS.at_once(wanted), tuple(filter(None, runs)) if all(runs) else None)


def take_turn(v: Values) -> None:
    """The main run comes first, since it is on the first screen."""
    wanted = _accepted(v)
    for request in studies.requests(v) if RUNS.finished(wanted) else [wanted]:
        if not RUNS.finished(request):
            RUNS.take_turn(request)


WORK = Work(so_far, take_turn)


def progress(v: Values) -> Progress | Text:
    if not v["stage"].shows_progress:
        return NOTHING
    drawn, wanted = v["stage"].run.samples, v["stage"].wanted.samples
    return Progress(f"Drawn {count(drawn)} of {count(wanted)}", drawn / wanted, {"samples": drawn})


def refusal(v: Values) -> Text:
    most = most_samples(controls.scenario(v))
    if v["samples"] <= most:
        return NOTHING
    return Text(
        f"{count(v['samples'])} samples is more than this shared server draws for one visitor. "
        f"With these settings it accepts up to {count(most)}. For more, use “Show the code” below.",
        "warning",
    )


def refusal_by_control(v: Values) -> Text:
    return refusal(v)


def _accepted(v: Values) -> Request:
    """In place of a run that is too long: what has been drawn of it, or a few samples."""
    request = Request(controls.scenario(v), v["seed"], v["samples"])
    if request.samples <= most_samples(request.scenario):
        return request
    begun = RUNS.furthest(request)
    return request._replace(
        samples=max(few_samples(request.scenario), begun.samples if begun else 0)
    )
