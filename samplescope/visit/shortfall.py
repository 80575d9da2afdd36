"""Rows that are gone from a sample that the planner drew, as those of nonrespondents will be."""

from typing import Any, NamedTuple

import pandas as pd

from samplescope.visit.dataset import Dataset
from samplescope.visit.design import Design

# Only a draw of ours is known to have weights that add up exactly.
_DRAWN_WEIGHT = "sampling_weight"
_ROUNDING = 0.005


class Shortfall(NamedTuple):
    """`factors` bring each stratum's weights back to what was drawn. With none, the key is 0."""

    added: float
    drawn: float
    factors: dict[Any, float]


def shortfall(dataset: Dataset, design: Design) -> Shortfall | None:
    """None if no stratum's weights add up to less than its design columns say that they should."""
    size = design.subsampled_from if design.cluster else design.population
    is_known = isinstance(size, str) and bool(design.probability or not design.cluster)
    if design.weight != _DRAWN_WEIGHT or not is_known or design.replicates:
        return None
    table, numbers = dataset.table, dataset.numbers
    strata = table[design.stratum].to_numpy() if design.stratum else 0
    rows = pd.DataFrame(
        {"stratum": strata, "weight": numbers(design.weight), "units": numbers(str(size))}
    )
    rows["cluster"] = table[design.cluster].to_numpy() if design.cluster else 0
    if design.cluster and design.probability:
        rows["units"] /= numbers(design.probability)
    rows = rows[rows["weight"] > 0]
    added = rows.groupby("stratum")["weight"].sum()
    drawn = rows.groupby(["stratum", "cluster"])["units"].max().groupby("stratum").sum()
    # A stratum that has too much, as from a row entered twice, must not hide another's loss.
    factors = (drawn / added).where(drawn > added * (1 + _ROUNDING), 1.0)
    if not (factors > 1).any():
        return None
    return Shortfall(float(added.sum()), float((added * factors).sum()), factors.to_dict())
