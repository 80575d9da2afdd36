"""One sample, unit by unit."""

import math

import numpy as np
import pandas as pd

import estimators as est
from samplescope import palette
from samplescope.live import charts
from samplescope.live.blocks import Table
from samplescope.live.charts import Axis, Chart, Trace
from samplescope.simulation.piles import ROWS_HEIGHT
from samplescope.text import count, counted, number

_MOST_DOTS, _MOST_BARS = 250, 30
_STACKED = {"barmode": "stack", "legend": {"traceorder": "normal"}}
Parts = tuple[list[Trace], Axis, Axis, str]


def picture(run: est.Simulation) -> Chart:
    scenario, units = run.scenario, run.sample(run.samples)
    match scenario:
        case est.StrataScenario():
            traces, x, y, note = _strata(scenario, units)
        case est.AtLeastOneScenario():
            traces, x, y, note = _subunits(units)
        case est.ClusterScenario():
            traces, x, y, note = _clusters(scenario, units)
        case est.SubpopulationScenario():
            traces, x, y, note = _subpopulations(scenario, units)
        case _:
            traces, x, y, note = _households(units)
    latest = run.recent().groupby("estimator", sort=False)["value"].last(skipna=False)
    if isinstance(scenario, est.ImputationScenario):
        note += f" Estimate: {number(latest.iloc[0], 3)}."
    else:
        note += f" Estimates: {'; '.join(f'{n} {number(x, 3)}' for n, x in latest.items())}."
    title = f"What sample {count(run.samples)} picked"
    return Chart(title, note, traces, x, y, height=ROWS_HEIGHT, note=note, layout=_STACKED)


def listing(run: est.Simulation) -> Table:
    def answer(value: float) -> str:
        return "missing" if math.isnan(value) else number(value)

    units = run.sample(run.samples)
    return Table(f"Sample {count(run.samples)} (synthetic)", units, formats={"answer": answer})


def _strata(scenario: est.StrataScenario, units: pd.DataFrame) -> Parts:
    row, designs = pd.factorize(units["design"])
    # Steps of the golden ratio spread neighbouring units evenly over their row.
    units["height"] = -row + 0.7 * (np.arange(len(units)) * 0.618034 % 1 - 0.5)
    every = math.ceil(scenario.n / _MOST_DOTS)
    shown, border = units[::every], scenario.sizes[0] + 0.5
    traces = [
        charts.points(name, picked["unit"], picked["height"], look, size=7, hoverinfo="x")
        for name, look, picked in (
            ("Has the attribute", palette.CHOSEN, shown[shown["attribute"] == 1]),
            ("Has not", palette.REFERENCE, shown[shown["attribute"] == 0]),
        )
    ]
    traces[1]["marker"]["symbol"] = "circle-open"
    traces.append(charts.line("End of stratum 1", [border] * 2, [-4, 1], palette.REFERENCE))
    ticks = {"tickvals": -np.arange(4), "ticktext": list(designs), "tickangle": -90}
    return (
        traces,
        Axis("Unit's number", (-0.02 * scenario.N, 1.02 * scenario.N + 1)),
        Axis("", (-3.5, 0.5), more=ticks | {"showgrid": False, "zeroline": False}),
        "In each stratum the units with the attribute are numbered first."
        + (f" One picked unit in {every} is shown." if every > 1 else ""),
    )


def _subunits(units: pd.DataFrame) -> Parts:
    first = units[:_MOST_BARS]
    hidden = first["marked"] - first["found"]
    unseen = first["subunits"] - first["examined"] - hidden
    parts = {
        "Mark found": (first["found"], palette.CHOSEN),
        "Examined, no mark": (first["examined"] - first["found"], palette.REFERENCE),
        "Mark hidden": (hidden, palette.NAIVE),
        "Not examined, no mark": (unseen, palette.REFERENCE),
    }
    traces = [
        charts.bars(name, amounts, first["unit"], look, orientation="h")
        for name, (amounts, look) in parts.items()
    ]
    traces[-1]["marker"] = {"color": palette.REFERENCE.tint(0.25)}
    found, marked = ((units[column] > 0).sum() for column in ("found", "marked"))
    return (
        traces,
        charts.whole_axis("Subunits", int(first["subunits"].max())),
        Axis(f"The first {len(first)} units", (len(first) + 0.6, 0.4), format="d"),
        f"Of its {count(len(units))} units, {count(marked)} have a mark, and one is found in "
        f"{count(found)}.",
    )


def _among(population: pd.DataFrame, units: pd.DataFrame, x: str) -> list[Trace]:
    rest = population[~population["cluster"].isin(units["cluster"])]
    passed = charts.points("Not drawn", rest[x], rest["total"], palette.REFERENCE, size=6)
    passed["marker"]["symbol"] = "circle-open"
    return [passed, charts.points("Drawn", units[x], units["total"], palette.CHOSEN, size=11)]


def _clusters(scenario: est.ClusterScenario, units: pd.DataFrame) -> Parts:
    ends = np.array([0, 20])
    return (
        [
            *_among(scenario.population, units, "size"),
            charts.line("True mean × people", ends, scenario.truth * ends, palette.REFERENCE),
        ],
        Axis("People in the block", (0, 20)),
        Axis("The block's total income"),
        f"{counted(units['cluster'].nunique(), 'block')} of {count(scenario.clusters)}, with "
        f"{count(units['size'].sum())} people counted.",
    )


def _subpopulations(scenario: est.SubpopulationScenario, units: pd.DataFrame) -> Parts:
    return (
        _among(scenario.population, units, "cluster"),
        Axis("Cluster's number"),
        Axis("Total over the cluster's members"),
        f"Occupied: {count((units['members'] > 0).sum())} of the {count(len(units))} clusters "
        "drawn. The others lie at 0.",
    )


def _households(units: pd.DataFrame) -> Parts:
    group = "Region " + units["region"].astype(str) + "<br>" + units["district"]
    row, groups = pd.factorize(group, sort=True)
    place, answers = group.groupby(group).cumcount() + 1, units["answer"]
    kinds = {
        "Yes": (answers == 1, palette.CHOSEN),
        "No": (answers == 0, palette.REFERENCE),
        "No answer: imputed": (answers.isna(), palette.NAIVE),
    }
    size = 12 if place.max() <= 25 else 6
    return (
        [
            charts.points(name, place[kind], -row[kind], look, size=size, hoverinfo="name")
            for name, (kind, look) in kinds.items()
        ],
        charts.whole_axis("Households", int(place.max())),
        Axis("", more={"tickvals": -np.arange(len(groups)), "ticktext": list(groups)}),
        f"{count(answers.isna().sum())} of the {count(len(units))} households gave no answer.",
    )
