"""`read_table`, with all its detection, beside pandas told exactly what the file is."""

import io
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import report, side_by_side
from samplescope import read_table
from samplescope.tables import to_csv

ROWS = 1_000_000


def survey(rows: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "stratum": random.choice(["North", "South", "East", "West"], rows),
            "cluster": random.integers(1, 2000, rows),
            "weight": random.uniform(10, 500, rows).round(4),
            "income": np.where(
                random.random(rows) < 0.1, np.nan, random.lognormal(10, 1, rows).round(2)
            ),
            "owns": random.choice(["Yes", "No"], rows),
        }
    )


def with_pandas(content: bytes, separator: str, decimal: str) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), sep=separator, decimal=decimal)


def main() -> None:
    plain = to_csv(survey(ROWS))
    european = plain.replace(b",", b";").replace(b".", b",")
    for what, content, separator, decimal in (
        ("plain CSV", plain, ",", "."),
        ("semicolons and decimal commas", european, ";", ","),
    ):
        ours, theirs = side_by_side(
            partial(read_table, content),
            partial(with_pandas, content, separator, decimal),
            repeats=3,
        )
        report(
            f"read_table over pandas.read_csv, {ROWS:,} rows, {what}",
            ours / theirs,
            detail=f"{ours:.2f} s against {theirs:.2f} s",
        )


if __name__ == "__main__":
    main()
