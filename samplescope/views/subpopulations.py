"""/subpopulations: what a cluster sample can say about a part of the population."""

import numpy as np

import estimators as est
from estimators.checks import Ints
from estimators.design.estimate import t_interval
from estimators.design.subpopulations import Occupied
from samplescope import palette, visit
from samplescope.examples import cereal_villages
from samplescope.live import charts
from samplescope.live.blocks import Code, Figure, Figures, Table, Text
from samplescope.live.charts import Axis, Chart
from samplescope.live.settings import Values
from samplescope.live.view import Lesson, View
from samplescope.text import count, counted, number, percent, strong
from samplescope.views import reciprocal, side_by_side
from samplescope.views import subpopulation_means as means
from samplescope.views.side_by_side import Rival, level_words, with_margin
from samplescope.views.subpopulations_study import CONTROLS, Question, seen_in, villages

_COUNT_AXIS = "Occupied clusters in the population (Nc)"
_POINTS = 30


def _rivals(v: Values) -> tuple[est.Estimate, est.Estimate, list[Rival]]:
    seen = seen_in(v)
    known = seen.total(v["occupied"])
    rivals = [
        Rival("Nc unknown", seen.unknown, palette.SECOND),
        Rival("Nc known", known, palette.CHOSEN),
    ]
    return seen.unknown, known, rivals


def _worth(v: Values) -> float | None:
    """The share of the standard error that knowing N_c removes."""
    unknown, known, _ = _rivals(v)
    return 1 - known.se / unknown.se if unknown.se > 0 and "se" not in known.undefined else None


def _margin(found: est.Estimate, v: Values) -> str:
    return with_margin(found, float(v["level"]))


def answer(v: Values) -> Text:
    (unknown, known, _), seen, worth = _rivals(v), seen_in(v), _worth(v)
    subject = v["facts"].get("subject") or f"harvest of {v['crop']}"
    unit = "" if v["facts"] else " tonnes"
    holding = "clusters hold members" if v["facts"] else "villages grow it"
    words = (
        f"The {subject} is {strong(_margin(unknown, v) + unit)}. If you knew that "
        f"{v['occupied']:,} of the {seen.N:,} {holding}, it would be "
        f"{strong(_margin(known, v))}"
    )
    if worth is None:
        return Text(f"{words}. {known.undefined.get('se', '')}".strip(), "answer")
    if abs(worth) < 1e-9:
        return Text(f"{words}, with the same standard error.", "answer")
    change = f"{percent(abs(worth), 0)} {'smaller' if worth > 0 else 'larger'}"
    return Text(f"{words}, with a standard error {strong(change)}.", "answer")


def figures(v: Values) -> Figures:
    seen, worth = seen_in(v), _worth(v)
    saved = "—" if worth is None else percent(round(worth, 9), 0)
    return Figures(
        [
            Figure("Occupied in the sample", count(seen.found), f"of {counted(seen.n, 'cluster')}"),
            *(side_by_side.headline(rival) for rival in _rivals(v)[2]),
            Figure("Knowing Nc saves", saved, "of the standard error"),
        ]
    )


def _counts(seen: Occupied, chosen: int) -> Ints:
    return np.unique([*np.rint(np.linspace(*seen.possible, _POINTS)), chosen]).astype(np.int64)


def totals(v: Values) -> Chart:
    (unknown, known, _), seen, level = _rivals(v), seen_in(v), float(v["level"])
    counts = _counts(seen, v["occupied"])
    values, errors = seen.totals(counts)
    ends, (low, high) = counts[[0, -1]], unknown.interval(level)
    bands = [
        charts.band("Its interval", ends, [low] * 2, [high] * 2, palette.SECOND),
        charts.band(
            "Its interval", counts, *t_interval(values, errors, known.df, level), palette.CHOSEN
        ),
    ]
    traces = [
        *(band | {"showlegend": False} for band in bands),
        charts.line("Nc unknown", ends, [unknown.value] * 2, palette.SECOND),
        charts.line("Nc known", counts, values, palette.CHOSEN),
        charts.ring("Your Nc", v["occupied"], known.value, palette.CHOSEN),
    ]
    return Chart(
        f"The total and its {level_words(level)} interval, for every Nc that the sample allows",
        f"With Nc known the total runs from {number(values[0])} at {ends[0]:,} occupied clusters "
        f"to {number(values[-1])} at {ends[1]:,}. With Nc unknown it is {number(unknown.value)}.",
        traces,
        Axis(_COUNT_AXIS),
        Axis("Total" if v["facts"] else "Total (tonnes)"),
        height=330,
    )


def caution(v: Values) -> Text:
    if doubt := seen_in(v).doubt(v["occupied"]):
        return Text(doubt, "warning")
    return Text(
        f"The slider supposes that you {strong('know')} how many clusters are occupied, say from "
        "a register. A guess is not enough: a wrong number moves the total."
    )


def errors(v: Values) -> Chart | Text:
    (unknown, known, _), seen = _rivals(v), seen_in(v)
    if "se" in known.undefined:
        return Text(known.undefined["se"], "info")
    counts = _counts(seen, v["occupied"])
    return Chart(
        "What knowing Nc is worth",
        f"The standard error is {number(unknown.se)} with Nc unknown, and {number(known.se)} "
        f"with Nc known to be {v['occupied']:,}.",
        [
            charts.line("Nc unknown", counts[[0, -1]], [unknown.se] * 2, palette.SECOND),
            charts.line("Nc known", counts, seen.totals(counts)[1], palette.CHOSEN),
            charts.ring("Your Nc", v["occupied"], known.se, palette.CHOSEN),
        ],
        Axis(_COUNT_AXIS),
        Axis("Standard error of the total", more={"rangemode": "tozero"}),
        height=260,
    )


def table(v: Values) -> Table:
    return side_by_side.estimate_table("The two totals", _rivals(v)[2], float(v["level"]))


def printed() -> Table:
    found = {crop: villages(crop).unknown for crop in cereal_villages.PRINTED}
    return Table(
        "The paper's example, from our transcription",
        {
            "Crop": list(found),
            "Total": [estimate.value for estimate in found.values()],
            "Printed total": [total for total, _ in cereal_villages.PRINTED.values()],
            "Variance": [estimate.se**2 for estimate in found.values()],
            "Printed variance": [variance for _, variance in cereal_villages.PRINTED.values()],
        },
        formats={"Total": "{:,.2f}".format},
    )


def code(survey: visit.Survey, question: Question, known: int | None, level: float) -> Code:
    start = f'sample, {question.y!r}, where=where, missing="drop"'
    lines = [
        survey.code,
        question.where_code,
        f"for count in {[None] if known is None else [None, known]}:",
        f"    total = est.subpopulation_total({start}, occupied_clusters=count)",
        f"    print(total.value, total.se, total.interval({level}))",
    ]
    if not survey.is_example:
        start += f", size={question.size!r}" if question.size else ""
        both = [""] + [f", members={question.members}, occupied_clusters={known}"] * bool(
            question.members
        )
        for options in both:
            lines += [
                f"mean = est.subpopulation_mean({start}{options})",
                "print(mean.value, mean.se)",
            ]
    return Code("\n".join(lines))


LESSONS = (
    Lesson(
        "Every village grows wheat. What is it worth to know that?",
        {"crop": "wheat"},
        lambda v: (
            f"Nothing: the standard error is {strong(number(_rivals(v)[1].se))} either way. "
            "Knowing Nc only saves you from estimating the share of empty clusters, and there "
            "are none."
        ),
    ),
    Lesson(
        "You guess that 100 villages grow barley, and use the guess as if you knew it. Does the "
        "interval warn you?",
        {"occupied": 100},
        lambda v: (
            f"No: it narrows to {strong(_margin(_rivals(v)[1], v))} tonnes, far from "
            f"the {_margin(_rivals(v)[0], v)} that needs no guess. A wrong Nc is a "
            "bias, which no standard error shows."
        ),
    ),
    means.LESSON,
    reciprocal.LESSON,
)

VIEW = View(
    "subpopulations",
    "What can the same sample say about a part?",
    controls=(*CONTROLS, *means.CONTROLS, *reciprocal.CONTROLS),
    blocks=(answer, figures, totals, caution, errors, table, *means.BLOCKS, *reciprocal.BLOCKS),
    lessons=LESSONS,
    terms=(
        *("subpopulation", "cluster", "occupied cluster", "standard error", "interval"),
        "ratio estimator",
    ),
)
