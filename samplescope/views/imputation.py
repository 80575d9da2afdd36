"""/imputation: what filling in missing values with class means does to the standard error."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from estimators.checks import Floats
from samplescope import palette, visit
from samplescope.examples import households
from samplescope.live import charts
from samplescope.live.blocks import Code, Figure, Figures, Link, Text
from samplescope.live.charts import Axis, Chart
from samplescope.live.settings import Values
from samplescope.live.view import Lesson, View
from samplescope.text import count, number, percent, strong
from samplescope.views import imputation_tables as tables
from samplescope.views.example_or_file import Parts
from samplescope.views.imputation_study import (
    CONTROLS,
    MOST_MISSING,
    VARIANCES,
    Study,
    blanked,
    example,
    example_work,
)

STYLES = {"naive": palette.NAIVE, "jackknife": palette.CHOSEN, "linearized": palette.SECOND}
_MOST_POINTS = 400
_STEPS = range(0, round(MOST_MISSING * households.HOUSEHOLDS) + 1, 6)


def answer(study: Study) -> Text:
    work = study.work
    honest, naive = work.estimates["jackknife"], work.estimates["naive"]
    # A ratio's response table has rows for each of its two variables.
    missing, answers = work.response["missing"].sum(), work.response["rows"].sum()
    words = (
        f"With {count(missing) if missing else 'none'} of {count(answers)} answers missing, the "
        f"{study.subject} is {strong(_value(study, honest.value))}, with a standard error of "
        f"{strong(_error(study, honest.se))}"
    )
    if not missing:
        return Text(f"{words}. Nothing is imputed, so nothing is lost.", "answer")
    if study.complete is not None:
        words += f" ({_error(study, study.complete.se)} had all answered)"
    words += (
        f". Treating the filled-in values as real would claim {strong(_error(study, naive.se))}."
    )
    return Text(words, "answer")


def figures(study: Study) -> Figures:
    found = study.work.estimates
    honest = found["jackknife"]

    def against(name: str) -> str:
        return (
            f"{percent(found[name].se / honest.se, 0)} of the jackknife's" if honest.se > 0 else ""
        )

    return Figures(
        [
            Figure("Estimate", _value(study, honest.value), "the same for all three"),
            Figure("Jackknife error", _error(study, honest.se), "the honest standard error"),
            Figure(
                "Linearised error", _error(study, found["linearized"].se), against("linearized")
            ),
            Figure("Naive error", _error(study, found["naive"].se), against("naive")),
        ]
    )


def intervals(study: Study) -> Chart:
    traces, told = [], []
    for name, found in study.work.estimates.items():
        low, high = found.interval(study.level)
        label = VARIANCES[name]
        traces.append(
            charts.intervals(label, label, [found.value], low, high, STYLES[name], showlegend=False)
        )
        told.append(f"{label}: {_value(study, low)} to {_value(study, high)}")
    return Chart(
        f"One estimate, three {study.level:.0%} intervals",
        "; ".join(told),
        traces,
        Axis(study.subject[0].upper() + study.subject[1:], _span(study), format=_ticks(study)),
        Axis(span=(-0.5, len(VARIANCES) - 0.5), categories=list(VARIANCES.values())[::-1]),
        height=280,
    )


def as_more_go_missing(study: Study) -> Chart:
    """For the example only, whose missing answers are known."""
    v = study.settings
    missing = sorted({*_STEPS, blanked(v)})
    shares = np.array(missing) / households.HOUSEHOLDS
    margins = np.array(
        [_margins(v["statistic"], int(v["classes"]), n, study.level) for n in missing]
    )
    curves = dict(zip(VARIANCES, margins.T, strict=True))
    traces = [charts.line(VARIANCES[name], shares, curves[name], STYLES[name]) for name in curves]
    now = missing.index(blanked(v))
    traces += [
        charts.ring("Now", shares[now], curves[name][now], STYLES[name], showlegend=False)
        for name in ("naive", "jackknife")
    ]
    moves = (
        f"the {VARIANCES[name].lower()} margin goes from {_error(study, curve[0])} to "
        f"{_error(study, curve[-1])}"
        for name, curve in curves.items()
    )
    return Chart(
        "As answers go missing, the naive interval shrinks and the honest one grows",
        f"From no answers missing to {percent(MOST_MISSING, 0)}: {'; '.join(moves)}.",
        traces,
        Axis("Share of answers missing", (-0.02, MOST_MISSING + 0.02), format=".0%"),
        Axis(
            f"{study.level:.0%} margin of error",
            (0, charts.round_ceiling(max(1.7 * margins[0].max(), margins.max()))),
            format=_ticks(study),
        ),
        height=310,
    )


def replicates(study: Study) -> Chart:
    table = study.work.replicates
    shifts = table["shift"].to_numpy()
    unit = "row" if study.work.sample.cluster is None else "cluster"
    unit = unit if study.complete is None else "household"
    change = Axis("Change in the estimate", format=_ticks(study))
    if len(table) <= _MOST_POINTS:
        labels = table.drop(columns=["estimate", "shift"]).astype(str).to_numpy()
        hover = {"hovertext": [charts.plain(" / ".join(label)) for label in labels]}
        trace = charts.points(
            "Replicate", np.arange(len(table)) + 1, shifts, palette.CHOSEN, size=7, **hover
        )
        x, y = Axis(f"The {unit} left out, stratum by stratum"), change
    else:
        counts, edges = np.histogram(shifts, bins=60)
        trace = charts.bars("Replicates", (edges[1:] + edges[:-1]) / 2, counts, palette.CHOSEN)
        x, y = change, Axis("Replicates")
    return Chart(
        "The jackknife's replicates",
        f"{len(table):,} replicates. The largest change in the estimate is "
        f"{_error(study, np.abs(shifts).max(initial=0))}.",
        [trace | {"showlegend": False}],
        x,
        y,
        height=280,
        note=f"Each replicate leaves out one {unit} and imputes again. Their spread gives the "
        "standard error.",
    )


def cautions(study: Study) -> Text:
    honest = study.work.estimates["jackknife"]
    reasons = [why for name, why in honest.undefined.items() if name != "design_effect"]
    sample = study.work.sample
    # What the design notes about strata taken whole does not hold without their correction.
    of_design = sample.notes if sample.population is None else ()
    notes = dict.fromkeys([*reasons, *honest.notes, *of_design])
    assumption = (
        "The estimate is right only if, within a class, those who answered are like those who did "
        "not. No standard error covers a failure of that."
    )
    return Text(" ".join([*notes, assumption]), "warning" if notes else "caption")


def code(survey: visit.Survey, study: Study) -> Code:
    question = study.work.question
    options = ", ".join(f"{name}={value!r}" for name, value in question.options.items())
    return Code(
        f"""
{survey.code}
imputation = est.Imputation(sample, {question.y!r}, {options})
for variance in "naive", "jackknife", "linearized":
    estimate = imputation.estimate(variance)
    print(variance, estimate.value, estimate.se, estimate.interval({study.level}))
filled = imputation.table()  # the data, with the filled values and their flags
"""
    )


def simulate(study: Study) -> Link:
    settings: Values = {"scenario": "imputation"}
    if study.complete is not None:
        settings |= {name: study.settings[name] for name in ("missing", "classes")}
    return Link(
        "Draw samples and see how often each interval holds the truth", "simulate", settings
    )


@lru_cache(maxsize=1024)
def _margins(statistic: str, classes: int, missing: int, level: float) -> Floats:
    found = example_work(statistic, classes, missing).estimates.values()
    return np.array([(high - low) / 2 for low, high in (e.interval(level) for e in found)])


def _span(study: Study) -> tuple[float, float] | None:
    """For the example, a range that holds still under the slider."""
    if study.complete is None:
        return None
    low, high = study.complete.interval(study.level)
    return low - (high - low), high + (high - low)


def _is_share(study: Study) -> bool:
    return study.work.question.statistic == "proportion"


def _value(study: Study, value: float) -> str:
    return percent(value) if _is_share(study) else number(value)


def _error(study: Study, se: float) -> str:
    return f"{number(100 * se, 2)} points" if _is_share(study) else number(se, 3)


def _ticks(study: Study) -> str:
    return ".3~%" if _is_share(study) else ""


def _told(words: str) -> Callable[[Values], str]:
    """A lesson's answer, with the example's standard errors in place of the names in braces."""

    def told(v: Values) -> str:
        study = example(v)
        found = study.work.estimates | {
            "complete": example(v | {"missing": 0}).work.estimates["jackknife"],
            "one_class": example(v | {"classes": "1"}).work.estimates["jackknife"],
        }
        return words.format(**{name: strong(_error(study, e.se)) for name, e in found.items()})

    return told


LESSONS = (
    Lesson(
        "60% of the answers are missing and filled in. Is the naive standard error larger or "
        "smaller than if everyone had answered?",
        {"missing": 0.6},
        _told(
            "Smaller: {naive}, against {complete}. The filled-in values sit at their class's mean, "
            "so they look like perfect agreement. The honest figure has grown to {jackknife}."
        ),
    ),
    Lesson(
        "No answer is missing. Do the three standard errors still differ?",
        {"missing": 0},
        _told(
            "Hardly: naive {naive}, jackknife {jackknife}, linearised {linearized}. The gap comes "
            "from the imputed values alone."
        ),
    ),
    Lesson(
        "Half the answers are missing. Do six classes give a much smaller standard error than one?",
        {"missing": 0.5, "classes": "6"},
        _told(
            "No: {jackknife} with six, and {one_class} with one. Classes help only when they "
            "predict the answer, and these were drawn with the same chance everywhere."
        ),
    ),
)

PARTS = Parts(
    example,
    *(answer, figures, intervals, as_more_go_missing, replicates, cautions, simulate),
    *(tables.response, tables.standard_errors, tables.residual_totals, tables.replicate_values),
    tables.imputed_example,
)
VIEW = View(
    "imputation",
    "How much precision did the missing values cost?",
    controls=CONTROLS,
    blocks=PARTS.blocks,
    lessons=LESSONS,
    terms=(
        *("imputation", "standard error", "margin of error", "naive estimator"),
        *("jackknife", "linearisation", "stratum"),
    ),
)
