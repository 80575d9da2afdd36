"""The charts of many samples: a row for each estimator, over one axis of estimates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import estimators as est
from estimators.simulation.tally import RECENT
from samplescope import palette
from samplescope.live import charts
from samplescope.live.charts import Axis, Chart, Trace
from samplescope.simulation.stories import quantity, style
from samplescope.text import count, counted, number

# A row is 1 high. Its pile fills this much of it, once its tallest bar has a few samples.
_PILE, _FEW = 0.78, 6
_INK, _PAPER = "#111", "#fff"
ROWS_HEIGHT = 520


def histogram(run: est.Simulation) -> Chart:
    scenario, table, latest = run.scenario, run.histogram(), run.recent().groupby("estimator")
    shared = isinstance(scenario, est.ImputationScenario)
    names = ["Jackknife"] if shared else list(table.columns)
    bins, floors = pd.IntervalIndex(table.index[1:-1].tolist()), np.arange(len(names))[::-1]
    traces = [_truth(run, len(names))]
    for name, floor in zip(names, floors.tolist(), strict=True):
        counts = table[name].to_numpy()[1:-1]
        seen, look = counts > 0, style(scenario, name)
        traces.append(
            charts.bars(
                name,
                bins.mid[seen],
                _PILE * counts[seen] / max(counts.max(), _FEW),
                look,
                marker={"color": look.tint(0.85)},
                base=floor,
                width=0.9 * bins.length[0],
                showlegend=False,
                customdata=counts[seen],
                hovertemplate="%{customdata:,} near %{x:,.4~r}<extra></extra>",
            )
        )
    means = scenario.theory["mean"].loc[names]
    newest = latest["value"].last(skipna=False).loc[names]
    traces += [
        _marks("Mean by formula", means, floors - 0.03, "triangle-up", _INK, _PAPER),
        _marks("Latest sample", newest, floors + 0.14, "circle", _PAPER, _INK),
    ]
    beyond = int(table[names].iloc[[0, -1]].to_numpy().sum())
    averages = run.summary()["mean"].loc[names]
    said = ", ".join(f"{name} {number(mean, 3)}" for name, mean in averages.items())
    return Chart(
        f"The estimates of {counted(run.samples, 'sample')}",
        f"Histograms about the truth of {number(scenario.truth, 3)}. Their means: {said}.",
        traces,
        _estimate_axis(run, (bins.left[0], bins.right[-1])),
        _row_axis(len(names)),
        height=330,
        note=f"Off the chart: {counted(beyond, 'estimate')}. The table has them." if beyond else "",
        layout={"barmode": "overlay", **_labelled(["Imputed estimate"] if shared else names, 0.3)},
    )


def intervals(run: est.Simulation) -> Chart:
    recent, names = run.recent(), list(run.scenario.theory.index)
    floors = recent["estimator"].map({name: floor for floor, name in enumerate(names[::-1])})
    # The newest is at the top of its row, and pushes the others down.
    recent["height"] = floors + _PILE * (0.97 - (run.samples - recent["sample"]) / (RECENT + 1))
    shown, traces = recent.dropna(), [_truth(run, len(names))]
    for label, hit, look in ("Hit", True, palette.CHOSEN), ("Miss", False, palette.NAIVE):
        rows = shown[shown["hit"] == hit]
        trace = charts.intervals(
            label,
            rows["height"],
            rows["value"],
            rows["low"],
            rows["high"],
            look,
            size=4 if hit else 7,
            showlegend=True,
            customdata=rows["sample"].to_numpy(),
            hovertemplate="Sample %{customdata:,}: %{x:,.4~r}<extra></extra>",
        )
        trace["error_x"] |= {"width": 0, "thickness": 1.2 if hit else 1.8}
        traces.append(trace)
    hits = recent.groupby("estimator")["hit"].agg(["sum", "count"]).loc[names]
    labels = [
        f"{name}: {count(hit)} of {count(made)} hit" if made else f"{name}: no interval"
        for name, hit, made in hits.itertuples()
    ]
    which = "latest sample" if run.samples == 1 else f"last {min(run.samples, RECENT)} samples"
    return Chart(
        f"95% intervals of the {which}",
        "; ".join(labels) + ".",
        traces,
        _estimate_axis(run, None),
        _row_axis(len(names)),
        height=ROWS_HEIGHT,
        layout=_labelled(labels),
    )


def _marks(name: str, x: ArrayLike, y: ArrayLike, symbol: str, fill: str, edge: str) -> Trace:
    """Black and white together stand out from any bar, on either background."""
    marker = {"symbol": symbol, "size": 12, "color": fill, "line": {"color": edge, "width": 1.5}}
    return charts.points(name, x, y, palette.REFERENCE, marker=marker, hovertemplate="%{x:,.4~r}")


def _truth(run: est.Simulation, rows: int) -> Trace:
    truth = run.scenario.truth
    name = f"Truth: {number(truth, 3)}"
    return charts.line(name, [truth] * 2, [-1, rows], palette.REFERENCE, hoverinfo="skip", zorder=1)


def _estimate_axis(run: est.Simulation, span: tuple[float, float] | None) -> Axis:
    return Axis(f"Estimate of the {quantity(run.scenario)}", span, more={"zeroline": False})


def _row_axis(rows: int) -> Axis:
    more = {"tickvals": list(range(rows)), "showticklabels": False, "zeroline": False}
    return Axis("", (-0.035 * rows - 0.03, rows), more=more | {"fixedrange": True})


def _labelled(labels: Sequence[str], drop: float = 0) -> dict[str, Any]:
    """Each row's name inside it, which leaves a phone the whole width."""
    place = {"xref": "paper", "x": 0, "xanchor": "left", "yanchor": "top", "showarrow": False}
    annotations = [
        place | {"y": len(labels) - row - drop, "text": f"<b>{charts.plain(label)}</b>"}
        for row, label in enumerate(labels)
    ]
    return {"annotations": annotations, "margin": {"l": 6}}
