"""The jackknife after imputation, beside a plain mean. Describing the design is timed too."""

from functools import partial

import numpy as np
import pandas as pd

import estimators as est
from benchmarks.estimation import ROWS, described, survey
from benchmarks.measure import report, side_by_side

CLASSES = 6
MISSING = 0.25


def incomplete(rows: int) -> pd.DataFrame:
    data = survey(rows)
    absent = np.random.default_rng(3).random(rows) < MISSING
    return data.assign(group=data["group"] % CLASSES, gaps=data["y"].mask(absent))


def plain(data: pd.DataFrame, cluster: str | None) -> est.Estimate:
    return est.mean(described(data, cluster), "y")


def jackknife(data: pd.DataFrame, cluster: str | None) -> est.Estimate:
    return est.imputed_mean(described(data, cluster), "gaps", classes="group")


def main() -> None:
    data, large = incomplete(ROWS), incomplete(4 * ROWS)
    for what, cluster in [("2,000 clusters", "cluster"), ("every row its own cluster", None)]:
        base, short, long = side_by_side(
            partial(plain, data, cluster),
            partial(jackknife, data, cluster),
            partial(jackknife, large, cluster),
        )
        detail = f"{short * 1e3:.0f} ms against {base * 1e3:.0f} ms"
        report(f"jackknife over a plain mean, {what}", short / base, at_most=5, detail=detail)
        report(
            f"jackknife's time per row at four times the rows, {what}",
            long / short / 4,
            at_most=1.5,
        )


if __name__ == "__main__":
    main()
