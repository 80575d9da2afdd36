"""Several runs side by side: Hossaini and Roknabady's study, and coverage as nonresponse grows."""

from functools import lru_cache, partial

import numpy as np
import pandas as pd

import estimators as est
from samplescope import palette
from samplescope.live import charts
from samplescope.live.blocks import Table, Text
from samplescope.live.charts import Axis, Chart
from samplescope.simulation.stories import CAST
from samplescope.text import count, number, percent, strong

REPEATS = 1000  # as in the paper
DRAWN = (20, 40, 70)
# The variances of their Tables 3 and 4 as printed, for each n. The totals' are in millions.
PRINTED = {
    ("total", "Count known"): (1760.04, 654.21, 187.88),
    ("total", "Count unknown"): (2896.47, 1184.59, 326.48),
    ("mean", "Count known"): (1.991, 0.740, 0.212),
    ("mean", "Ratio"): (1.212, 0.444, 0.124),
}
_UNIT = {"total": 1e6, "mean": 1.0}
MISSING = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)


@lru_cache(maxsize=128)
def _study(statistic: str, centre: float, seed: int) -> pd.DataFrame:
    parts = []
    for position, drawn in enumerate(DRAWN):
        scenario = est.SubpopulationScenario(drawn=drawn, centre=centre, statistic=statistic)
        summary, unit = est.simulate(scenario, REPEATS, seed=seed).summary(), _UNIT[statistic]
        columns = {
            "Drawn": drawn,
            "Estimator": summary.index,
            "Average": summary["mean"],
            "Variance": summary["sd"] ** 2 / unit,
            "±": 2 * summary["sd"] * summary["sd_error"] / unit,
            "By formula": scenario.theory["sd"] ** 2 / unit,
            "Printed": [PRINTED[statistic, name][position] for name in summary.index],
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def paper_table(statistic: str, centre: float, seed: int) -> Table:
    truth = est.SubpopulationScenario(centre=centre, statistic=statistic).truth
    totals = statistic == "total"
    return Table(
        "Table 3: the total (variances in millions)" if totals else "Table 4: the mean",
        _study(statistic, centre, seed),
        formats={
            "±": partial(number, digits=2),
            "Printed": ("{:,.2f}" if totals else "{:.3f}").format,
        },
        note=f"The true {statistic} is {number(truth)}.",
    )


def findings(centre: float, seed: int) -> Text:
    def verdict(statistic: str, winner: str) -> str:
        variances = _study(statistic, centre, seed).pivot(
            index="Drawn", columns="Estimator", values="Variance"
        )
        ratios = variances[winner] / variances.drop(columns=winner).iloc[:, 0]
        wins = int((ratios < 1).sum())
        where = {0: "fails at every size", len(DRAWN): "holds at every size"}
        return (
            f"{strong(where.get(wins, f'holds at {wins} of the {len(DRAWN)} sizes'))}, with "
            f"{percent(ratios.min(), 0)} to {percent(ratios.max(), 0)} of the other's variance"
        )

    return Text(
        f"With cluster means centred on {centre:g}, the finding that knowing the count gives the "
        f"better total {verdict('total', 'Count known')}. The finding that the ratio gives the "
        f"better mean {verdict('mean', 'Ratio')}. Move the centre towards 0 to test both."
    )


@lru_cache(maxsize=64)
def coverage_curve(classes: int, seed: int) -> Chart:
    scenarios = [est.ImputationScenario(missing, classes) for missing in MISSING]
    summaries = [est.simulate(scenario, REPEATS, seed=seed).summary() for scenario in scenarios]
    coverage, errors, unused = (
        pd.DataFrame([summary[column] for summary in summaries])
        for column in ("coverage", "coverage_error", "no_interval")
    )
    traces = [charts.line("Promised", [-1, 1], [0.95] * 2, palette.REFERENCE, hoverinfo="skip")]
    for name, shares in coverage.items():
        look = CAST[str(name)].style
        whiskers = {"array": errors[name].to_numpy(), "color": look.colour}
        traces.append(
            charts.line(str(name), MISSING, shares, look, mode="lines+markers", error_y=whiskers)
        )
    last = ", ".join(f"{name} {percent(share)}" for name, share in coverage.iloc[-1].items())
    lost = ", ".join(f"{name} {count(n)}" for name, n in unused.sum().items() if n)
    return Chart(
        "The naive interval's coverage falls as nonresponse grows",
        f"Coverage against the share missing. With {percent(MISSING[-1], 0)} missing: {last}.",
        traces,
        Axis("Share who do not answer", (-0.02, 0.62), format=".0%"),
        Axis(
            "Intervals that hold the truth", (min(0.5, np.min(coverage) - 0.03), 1.01), format=".0%"
        ),
        note=f"Each point is {count(REPEATS)} samples of 30 households per region, with its "
        "simulation error." + (f" Samples with no interval, in all: {lost}." if lost else ""),
    )
