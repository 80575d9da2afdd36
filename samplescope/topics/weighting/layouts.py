"""Tables of figures that hold more than one set of targets: two-way, or for several years."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from estimators import InputError

_PERIOD = re.compile(
    r"year|date|period|time|wave|round|census|quarter|month|jahr|ann[eé]e|año", re.I
)


def figures_after(table: pd.DataFrame, name: str) -> list[str]:
    """The columns of numbers that stand in a row to the right of this one."""
    later = table.columns[list(table.columns).index(name) + 1 :]
    return list(takewhile(lambda other: table[other].dtype.kind in "iuf", map(str, later)))


def sum_among(table: pd.DataFrame, names: Sequence[str]) -> str | None:
    """The column that adds up the others, as "Total" does beside "Men" and "Women"."""
    whole = table[list(names)].sum(axis=1)
    sums = (name for name in names if np.allclose(2 * table[name], whole, rtol=0.01))
    return next(sums, None) if len(names) > 2 else None


def rivals(table: pd.DataFrame, labels: str, source: str) -> list[str]:
    """Other figures beside the same labels that would give other shares or another total."""
    beside = figures_after(table, labels)
    if source not in beside or sum_among(table, beside) == source:
        return []

    def is_its_shares(name: str) -> bool:
        adds_to_all = np.isclose(table[name].sum(), [1, 100], rtol=0.025).any()
        own, wanted = (table[column] / table[column].sum() for column in (name, source))
        return bool(adds_to_all and np.allclose(own, wanted, atol=0.011))

    return [name for name in beside if name != source and not is_its_shares(name)]


def refuse_shares_within(cells: pd.DataFrame) -> None:
    """Percentages of each row would make all the rows equally large."""
    for side, sums in (("column", cells.sum()), ("row", cells.sum(axis=1))):
        if len(sums) > 1 and any(np.allclose(sums, whole, rtol=0.025) for whole in (1, 100)):
            raise InputError(
                f"Each {side} of this table adds up to 100%, which does not say how large it is.",
                hint="Give counts, or percentages of the whole population.",
            )


def is_period(column: "pd.Series[Any]") -> bool:
    """Whether its values are times, at each of which the whole population is given once more."""
    are_years = column.dropna().astype(str).str.fullmatch(r"(19|20)\d\d(\.0)?").all()
    return bool(_PERIOD.search(str(column.name)) or are_years)
