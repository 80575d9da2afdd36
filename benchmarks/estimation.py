"""Means from a large survey, beside the package svy. Describing the design is timed too."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import estimators as est
from benchmarks.measure import peak_bytes, report, side_by_side

ROWS = 1_000_000
STRATA = 100
CLUSTERS = 2_000
GROUPS = 50


def survey(rows: int) -> pd.DataFrame:
    """A synthetic stratified cluster sample, with its rows in no order."""
    random = np.random.default_rng(1)
    cluster = random.integers(CLUSTERS, size=rows)
    columns = {
        "stratum": cluster % STRATA,
        "cluster": cluster,
        "weight": random.uniform(10, 100, rows),
        "y": random.normal(50, 10, rows) + random.normal(0, 3, CLUSTERS)[cluster],
        "group": random.integers(GROUPS, size=rows),
    }
    return pd.DataFrame(columns, copy=False)


def described(data: pd.DataFrame, cluster: str | None = "cluster") -> est.Sample:
    """The design of `survey`, with or without its clusters."""
    return est.Sample(data, weight="weight", stratum="stratum", cluster=cluster)


def one_mean(data: pd.DataFrame) -> list[float]:
    return [est.mean(described(data), "y").se]


def group_means(data: pd.DataFrame) -> list[float]:
    return est.tabulate(described(data), "y", by="group")["se"].tolist()


def beside_svy(data: pd.DataFrame) -> None:
    import polars
    import svy

    # svy works on polars, so the conversion is left out of its time.
    frame = polars.from_pandas(data)

    def theirs(by: str | None) -> list[float]:
        design = svy.Design(stratum="stratum", psu="cluster", wgt="weight")
        found: Any = svy.Sample(frame, design).estimation.mean("y", by=by)
        return [row.se for row in found.estimates]

    for what, ours, by in [("one mean", one_mean, None), ("50 group means", group_means, "group")]:
        pairs = zip(sorted(ours(data)), sorted(theirs(by)), strict=True)
        if not all(math.isclose(a, b, rel_tol=1e-8) for a, b in pairs):
            raise SystemExit(f"The standard errors of {what} differ from svy's.")
        mine, other = side_by_side(partial(ours, data), partial(theirs, by))
        detail = f"{mine * 1e3:.0f} ms against {other * 1e3:.0f} ms"
        report(f"{what}, times faster than svy", other / mine, at_least=5, detail=detail)


def growth(small: pd.DataFrame, large: pd.DataFrame) -> None:
    for what, job, columns in [("one mean", one_mean, 4), ("50 group means", group_means, 5)]:
        short, long = side_by_side(partial(job, small), partial(job, large))
        detail = f"{long * 1e3:.0f} ms against {short * 1e3:.0f} ms"
        report(f"{what}, time at ten times the rows", long / short, at_most=12, detail=detail)
        peak = peak_bytes(partial(job, large))
        report(
            f"{what}, peak memory over the columns", peak / (8 * columns * len(large)), at_most=3
        )


def many_groups(data: pd.DataFrame) -> None:
    data = data.assign(group=np.random.default_rng(2).integers(10_000, size=len(data)))
    peak = peak_bytes(lambda: est.tabulate(described(data, None), "y", by="group"))
    what = "10,000 group means without clusters, peak memory over the columns"
    report(what, peak / (8 * 4 * len(data)), at_most=3)


def main() -> None:
    data = survey(ROWS)
    beside_svy(data)
    growth(data, survey(10 * ROWS))
    many_groups(data)


if __name__ == "__main__":
    main()
