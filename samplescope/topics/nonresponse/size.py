"""What more replies do for a poll, and what it is worth beside a small random sample."""

import numpy as np

from estimators.checks import Ints
from samplescope import palette
from samplescope.common.poll import MOST_REPLIES
from samplescope.live import charts
from samplescope.live.blocks import Text
from samplescope.live.charts import Axis, Chart
from samplescope.palette import Style
from samplescope.text import counted, percent, strong
from samplescope.topics.nonresponse.study import Study, chance, points

_SIZES = np.rint(np.geomspace(10, MOST_REPLIES, 48)).astype(np.int64)
_TICKS = {
    "tickvals": [10**power for power in range(1, 7)],
    "ticktext": ["10", "100", "1,000", "10,000", "100,000", "1 million"],
    "tickangle": 0,
}
_REPLIES = Axis("Replies (n)", (9, 1.2 * MOST_REPLIES), log=True, more=_TICKS)


def more_replies(study: Study) -> Text:
    printed = (
        f"With {study.s.n:,} replies, the poll prints a margin of error of "
        f"±\u00a0{points(study.margin)} points. The interval that this marks out should hold the "
        f"truth in 95% of polls. Here it does in {strong(chance(study.coverage))} of them."
    )
    if study.bias == 0:
        return Text(f"{printed}\nThis poll has no bias, so more replies bring it to the truth.")
    return Text(
        f"{printed}\nMore replies shrink the margin, but not the bias of {points(study.bias)} "
        f"points. The poll only grows {strong('surer of the wrong answer')}."
    )


def closing_in(study: Study) -> Chart:
    truth, result, style = study.poll.truth, study.result, _style(study)
    margins = study.poll.margin(_SIZES, weighted=study.weighted)
    whisker = {"array": [study.margin], "color": palette.CHOSEN.colour, "thickness": 2.5}
    return Chart(
        f"The interval closes in on {'the wrong value' if study.bias else 'the truth'}",
        f"As replies grow, the poll's interval narrows around {percent(result)}, while the truth "
        f"is {percent(truth)}. At {study.s.n:,} replies it is "
        f"± {points(study.margin)} points.",
        [
            charts.band("Interval", _SIZES, result - margins, result + margins, style)
            | {"showlegend": False, "fillcolor": style.tint(0.25)},
            charts.line(study.name, _SIZES[[0, -1]], [result] * 2, style),
            charts.line("Truth", _SIZES[[0, -1]], [truth] * 2, palette.REFERENCE),
            charts.points("Your poll", study.s.n, result, palette.CHOSEN, size=11, error_y=whisker),
        ],
        _REPLIES,
        Axis("Voters in favour", share_span(truth, result, room=0.12), format=".0%"),
        height=290,
    )


def holding(study: Study) -> Chart:
    sizes: Ints = np.union1d(_SIZES, [study.s.n])
    held = study.poll.coverage(sizes, weighted=study.weighted)
    return Chart(
        "The chance that the interval holds the truth",
        f"The chance is {chance(held[0])} at 10 replies, {chance(study.coverage)} at your "
        f"{study.s.n:,} and {chance(held[-1])} at {MOST_REPLIES:,}.",
        [
            charts.line(study.name, sizes, held, _style(study)),
            charts.line("Promised", sizes[[0, -1]], [0.95] * 2, palette.REFERENCE),
            charts.ring("Your poll", study.s.n, study.coverage, palette.CHOSEN),
        ],
        _REPLIES,
        Axis("Chance", (-0.07, 1.07), format=".0%"),
        height=250,
    )


def worth(study: Study) -> Text:
    s, theirs = study.s, float(study.random_sample.rmse(study.s.small))
    verdict = "The two are equally good"
    if points(theirs) != points(study.miss):
        verdict = f"The {'random sample' if theirs < study.miss else 'poll'} is better"
    return Text(
        f"The poll's {s.n:,} replies typically miss the truth by {points(study.miss)} points, "
        f"which makes them worth as much as {strong(worth_words(study))} drawn at random."
        f"\nA random sample of {s.small:,} typically misses by {points(theirs)} points. "
        f"{strong(verdict)}."
    )


def against_random(study: Study) -> Chart:
    s, truth = study.s, study.poll.truth
    margin = float(study.random_sample.margin(s.small))
    rivals = [
        (f"{study.name} of {s.n:,}", study.result, study.margin, _style(study)),
        (f"Random sample of {s.small:,}", truth, margin, palette.SECOND),
    ]
    return Chart(
        "Where 95 in 100 such polls would land",
        " ".join(f"{name}: {percent(at)} ±\u00a0{points(by)} points." for name, at, by, _ in rivals)
        + f" The truth is {percent(truth)}.",
        landing(rivals, truth),
        Axis("Voters in favour", share_span(truth, study.result, room=0.15), format=".0%"),
        rows_axis(len(rivals)),
        height=220,
        layout={"showlegend": False, "margin": {"l": 14}},
    )


def landing(rivals: list[tuple[str, float, float, Style]], truth: float) -> list[charts.Trace]:
    """Results with their margins, each on a row under its name, across a line at the truth."""
    line = charts.line(
        "Truth",
        [truth] * 2,
        [-0.75, len(rivals) - 0.5],
        palette.REFERENCE,
        mode="lines+text",
        text=["Truth", ""],
        textposition="top center",
    )
    named = {"mode": "markers+text", "cliponaxis": False}
    return [
        line,
        *(
            charts.intervals(name, [row], [at], [at - by], [at + by], style, text=[name], **named)
            | {"textposition": "top left" if at < truth else "top right"}
            for row, (name, at, by, style) in enumerate(rivals)
        ),
    ]


def rows_axis(rows: int) -> Axis:
    return Axis(span=(rows - 0.5, -1.3), more={"visible": False, "fixedrange": True})


def share_span(*shares: float, room: float) -> tuple[float, float]:
    """A range in round tenths that has this much room around the shares."""
    low, high = np.floor(10 * (min(shares) - room)), np.ceil(10 * (max(shares) + room))
    return max(float(low) / 10, 0), min(float(high) / 10, 1)


def worth_words(study: Study) -> str:
    return counted(study.worth, "voter") if study.worth >= 1 else "less than 1 voter"


def _style(study: Study) -> Style:
    return palette.NAIVE if study.bias else palette.BEST
