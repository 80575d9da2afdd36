"""The charts of many samples: a row for each estimator, over one axis of estimates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from samplescope import palette
from samplescope.live import charts
from samplescope.live.charts import Axis, Chart, Trace
from samplescope.text import count, counted
from samplescope.topics.simulate.drawing import Drawn
from samplescope.topics.simulate.stories import style

# A row is 1 high. Its histogram fills this much of it, once its tallest bar has a few samples.
_FILLED, _FEW = 0.78, 6
_INK, _PAPER = "#111", "#fff"
# A rim in the page's colour keeps a name readable where a line or a bar runs behind it.
_LABEL = '<b style="paint-order:stroke;stroke:var(--st-background-color);stroke-width:4px">{}</b>'
ROWS_HEIGHT = 520
_RECENT = 25  # the intervals that a run keeps


def histogram(drawn: Drawn) -> Chart:
    run, story = drawn.run, drawn.story
    scenario, (edges, binned) = run.scenario, run.arrays.histogram
    shared, everyone = drawn.settings.scenario == "imputation", run.arrays.estimators
    names = ["Jackknife"] if shared else everyone
    rows, floors = [everyone.index(name) for name in names], np.arange(len(names))[::-1]
    # An empty bin at each end brings an outline down to its floor.
    middles = edges[0] + (edges[1] - edges[0]) * (np.arange(len(edges) + 1) - 0.5)
    traces = []
    for name, inside, floor in zip(names, binned[rows, 1:-1], floors.tolist(), strict=True):
        counts, look = np.concatenate([[0], inside, [0]]), style(scenario, name)
        # One outline is drawn far sooner than a bar for each bin.
        traces.append(
            charts.line(
                name,
                middles,
                (floor + _FILLED * counts / max(counts.max(), _FEW)).round(3),
                look,
                line={"shape": "hvh", "width": 0, "color": look.colour, "simplify": False},
                fill="toself",
                fillcolor=look.tint(0.85),
                showlegend=False,
                hoveron="points",
                customdata=counts,
                hovertemplate="%{customdata:,} near %{x}<extra></extra>",
            )
        )
    means, newest = run.arrays.theory["mean"][rows], run.arrays.latest_estimates[rows]
    traces += [
        _truth(run.scenario.truth, len(names)),
        _marks("Mean by formula", means, floors - 0.03, "triangle-up", _INK, _PAPER),
        # High enough to leave the bar of a single sample in sight.
        _marks("Latest sample", newest, floors + 0.27, "circle", _PAPER, _INK),
    ]
    beyond = int(binned[rows, 0].sum() + binned[rows, -1].sum())
    averages = zip(names, run.arrays.summary["mean"][rows], strict=True)
    said = ", ".join(f"{name} {story.value(mean)}" for name, mean in averages)
    return Chart(
        f"The estimates of {counted(run.samples, 'sample')}",
        f"Histograms about the truth of {story.value(scenario.truth)}. Their means: {said}.",
        traces,
        _estimate_axis(drawn, (edges[0], edges[-1])),
        _row_axis(len(names)),
        height=330,
        note=f"Off the chart: {counted(beyond, 'estimate')}. The table has them." if beyond else "",
        layout=_labelled(
            ["Imputed estimate"] if shared else names, 0.3 if len(names) > 2 else 0.06
        ),
    )


def intervals(drawn: Drawn) -> Chart:
    run = drawn.run
    recent, names = run.arrays.recent, run.arrays.estimators
    floors, bounded = np.arange(len(names))[::-1], ~np.isnan(recent["low"])
    # The newest is at the top of its row, and pushes the others down.
    heights = floors + _FILLED * (0.97 - (run.samples - recent["sample"]) / (_RECENT + 1))
    traces = [_truth(run.scenario.truth, len(names))]
    for label, hit, look in ("Hit", True, palette.CHOSEN), ("Miss", False, palette.NAIVE):
        shown = bounded & (recent["hit"] == hit)
        rows = {name: part[shown] for name, part in recent.items()}
        trace = charts.intervals(
            label,
            heights[shown],
            rows["value"],
            rows["low"],
            rows["high"],
            look,
            size=4 if hit else 7,
            showlegend=True,
            customdata=rows["sample"],
            hovertemplate="Sample %{customdata:,}: %{x}<extra></extra>",
        )
        trace["error_x"] |= {"width": 0, "thickness": 1.2 if hit else 1.8}
        traces.append(trace)
    hits = zip(names, recent["hit"].sum(axis=0), bounded.sum(axis=0), strict=True)
    labels = [
        f"{name}: {count(hit)} of {count(made)} hit" if made else f"{name}: no interval"
        for name, hit, made in hits
    ]
    which = "latest sample" if run.samples == 1 else f"last {min(run.samples, _RECENT)} samples"
    return Chart(
        f"95% intervals of the {which}",
        "; ".join(labels) + ".",
        traces,
        _estimate_axis(drawn, None),
        _row_axis(len(names)),
        height=ROWS_HEIGHT,
        layout=_labelled(labels),
    )


def _marks(name: str, x: ArrayLike, y: ArrayLike, symbol: str, fill: str, edge: str) -> Trace:
    """Black and white together stand out from any bar, on either background."""
    marker = {"symbol": symbol, "size": 12, "color": fill, "line": {"color": edge, "width": 1.5}}
    return charts.points(name, x, y, palette.REFERENCE, marker=marker, hovertemplate="%{x}")


def _truth(truth: float, rows: int) -> Trace:
    return charts.line("Truth", [truth] * 2, [-1, rows], palette.REFERENCE, hoverinfo="skip")


def _estimate_axis(drawn: Drawn, span: tuple[float, float] | None) -> Axis:
    ticks, hover = (".4~%", ".2%") if drawn.story.is_share else ("", ",.4~r")
    more = {"zeroline": False, "hoverformat": hover}
    return Axis(f"Estimated {drawn.story.quantity}", span, format=ticks, more=more)


def _row_axis(rows: int) -> Axis:
    more = {"tickvals": list(range(rows)), "showticklabels": False, "zeroline": False}
    return Axis("", (-0.035 * rows - 0.03, rows), more=more | {"fixedrange": True})


def _labelled(labels: Sequence[str], drop: float = 0) -> dict[str, Any]:
    """Each row's name inside it, which leaves a phone the whole width."""
    place = {"xref": "paper", "x": 0, "xanchor": "left", "yanchor": "top", "showarrow": False}
    annotations = [
        place | {"y": len(labels) - row - drop, "text": _LABEL.format(charts.plain(label))}
        for row, label in enumerate(labels)
    ]
    return {"annotations": annotations, "margin": {"l": 6}}
