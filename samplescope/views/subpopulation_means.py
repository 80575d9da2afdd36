"""/subpopulations: both means, on a synthetic population or a visitor's file."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd

import estimators as est
from estimators.design.subpopulation_study import (
    CLUSTERS,
    OCCUPIED,
    Population,
    synthetic_population,
)
from estimators.design.subpopulations import occupied
from samplescope import palette
from samplescope.live import charts
from samplescope.live.blocks import Link, Table, Text
from samplescope.live.charts import Axis, Chart
from samplescope.live.settings import Slider, Values
from samplescope.live.view import Lesson
from samplescope.text import number, percent, strong
from samplescope.views import side_by_side
from samplescope.views.example_or_file import or_reason
from samplescope.views.side_by_side import Rival, level_words
from samplescope.views.subpopulations_study import Question

_KNOWN, _RATIO = "Total ÷ members", "Ratio"
_DRAWN_AXIS = "Clusters drawn (n)"
_SIZES = (10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 95, 99)


def both_means(sample: est.Sample, question: Question, known: int | None) -> list[Rival]:
    """The total over the known members, the ratio, or for each the reason there is none."""
    where = question.where(sample.data)
    mean = partial(
        est.subpopulation_mean, sample, question.y, where=where, size=question.size, missing="drop"
    )
    over_members: est.Estimate | str = "It needs the number of members in the population."
    if question.members:
        over_members = or_reason(partial(mean, members=question.members, occupied_clusters=known))
    return [
        Rival(_KNOWN, over_members, palette.CHOSEN),
        Rival(_RATIO, or_reason(mean), palette.BEST),
    ]


def _population(v: Values) -> Population:
    return synthetic_population(CLUSTERS, v["holding"], v["centre"])


def _one_sample(v: Values) -> tuple[list[Rival], str]:
    return _drawn(v["holding"], v["centre"], v["drawn"], v["seed"])


@lru_cache(maxsize=256)
def _drawn(holding: int, centre: float, n: int, seed: int) -> tuple[list[Rival], str]:
    """One sample's two means, and a note on the paper's standard error of the ratio."""
    population = synthetic_population(CLUSTERS, holding, centre)
    chosen = np.random.default_rng([seed, n]).choice(CLUSTERS, n, replace=False)
    members = population.members[chosen]
    data = pd.DataFrame({"y": population.totals[chosen], "size": members, "any": members > 0})
    sample = est.Sample(data, population=CLUSTERS)
    question = Question("y", "any", True, "size", int(population.members.sum()))
    rivals = both_means(sample, question, holding)
    ratio = rivals[1].found
    if isinstance(ratio, str) or "se" in ratio.undefined:
        return rivals, ""
    in_paper = occupied(sample, "y", members > 0).ratio_se_in_paper(ratio)
    return rivals, f"The paper's formula gives the ratio a standard error of {number(in_paper)}."


def _deviations(v: Values) -> dict[str, float]:
    return {k: var**0.5 for k, var in _population(v).variances(v["drawn"]).items()}


def means_answer(v: Values) -> Text:
    spread = _deviations(v)
    words = f"The true mean per member is {strong(number(_population(v).mean, 3))}."
    if v["holding"] == 1:
        return Text(f"{words} One cluster holds every member, so a sample finds all or none.")
    winner = "the ratio" if spread["ratio"] < spread["known"] else "the total over known members"
    verdict = f"{winner} is more precise"
    if abs(spread["ratio"] / spread["known"] - 1) < 0.05:
        verdict = "there is little to choose"
    return Text(
        f"{words} Over all samples of {v['drawn']} clusters, the total over the known number of "
        f"members has a standard error of {number(spread['known'], 3)} and the ratio one of about "
        f"{number(spread['ratio'], 3)}: {strong(verdict)}."
    )


def means_chart(v: Values) -> Chart | Text:
    rivals, truth = _one_sample(v)[0], _population(v).mean
    if isinstance(rivals[1].found, str):
        return Text("This sample holds no member, so it gives no mean. Try another one.", "info")
    line = charts.line("True mean", [truth] * 2, [0, 1], palette.REFERENCE, yaxis="y2")
    chart = side_by_side.interval_chart(
        f"One sample's {level_words(float(v['level']))} intervals",
        rivals,
        float(v["level"]),
        Axis("Mean per member (synthetic)"),
        behind=[line],
        height=280,
    )
    upright = {"overlaying": "y", "range": [0, 1], "visible": False}
    return replace(chart, layout={"yaxis2": upright})


def precision(v: Values) -> Chart:
    sizes, population = sorted({*_SIZES, v["drawn"]}), _population(v)
    variances = [population.variances(n) for n in sizes]
    curves = {
        "unknown": (f"{_KNOWN}, Nc unknown", palette.SECOND),
        "known": (_KNOWN, palette.CHOSEN),
        "ratio": (_RATIO, palette.BEST),
    }
    traces = []
    for kind, (name, style) in curves.items():
        errors = np.sqrt([variance[kind] for variance in variances])
        now = errors[sizes.index(v["drawn"])]
        traces += [
            charts.line(name, sizes, errors, style),
            charts.ring(name, v["drawn"], now, style, showlegend=False),
        ]
    return Chart(
        "Standard errors over all samples",
        means_answer(v).unmarked,
        traces,
        Axis(_DRAWN_AXIS, (0, CLUSTERS)),
        Axis("Standard error", more={"rangemode": "tozero"}),
        height=280,
    )


def means_table(v: Values) -> Table:
    rivals, note = _one_sample(v)
    return side_by_side.estimate_table(
        "That sample's two means (synthetic)", rivals, float(v["level"]), note
    )


def simulate(v: Values) -> Link:
    settings = {"clusters": CLUSTERS, "drawn": v["drawn"], "occupied": v["holding"]}
    return Link(
        "Repeat the paper's simulation", "simulate", {"scenario": "subpopulations", **settings}
    )


def _gain(v: Values) -> str:
    spread = _deviations(v)
    return percent(1 - spread["ratio"] / spread["known"], 0)


LESSON = Lesson(
    "In the synthetic population the ratio is the better mean. Centre the values on 0: "
    "is it still?",
    {"centre": 0},
    lambda v: (
        f"Hardly: it saves {strong(_gain(v))} of the standard error, where it saved "
        f"{_gain(v | {'centre': 5.0})}. Around 0, more members no longer mean a larger total."
    ),
    above=means_answer,
)

CONTROLS = (
    Slider("drawn", _DRAWN_AXIS, 40, 2, CLUSTERS - 1),
    Slider("holding", f"Occupied, of {CLUSTERS} clusters", OCCUPIED, 1, CLUSTERS),
    Slider("centre", "Centre of the cluster means", 5.0, -5, 15, 0.5),
    Slider("seed", "Sample number", 1, 1, 100),
)
BLOCKS = (means_answer, means_chart, precision, means_table, simulate)
