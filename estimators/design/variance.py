"""The one variance that every design-based estimate uses.

Linearise the estimate, total the weighted values by cluster, and sum
(1 − n_h/N_h) · n_h · s_h² over the strata. Where rows are a subsample of their
cluster, the same sum within clusters is added, times n_h/N_h.
"""

from dataclasses import dataclass

import numpy as np

from estimators.checks import Bools, Floats, Ints
from estimators.design.groups import Groups, cross, divide


@dataclass(frozen=True, eq=False)
class Stage:
    """One stage of selection: in each stratum (or cluster), how many were drawn, and what share.

    The share is 0 where no finite population correction applies.
    """

    drawn: Ints
    fraction: Floats

    @property
    def lonely(self) -> Bools:
        """Where one was drawn of several, which leaves no spread to measure."""
        single: Bools = self.drawn == 1
        return single & (self.fraction < 1)

    @property
    def scale(self) -> Floats:
        """What multiplies a sum of squared deviations: (1 − n/N) · n/(n − 1)."""
        return (1 - self.fraction) * self.drawn / np.maximum(self.drawn - 1, 1)


@dataclass(frozen=True, eq=False)
class Layout:
    """How the rows were drawn."""

    clusters: Groups | None  # of the rows; None where each row is its own cluster
    strata: Groups  # of the clusters
    first: Stage
    second: Stage | None = None
    single_cluster: str = "fail"


@dataclass(frozen=True, eq=False)
class Spread:
    """For each group: the variance of its total, and what that rests on."""

    variance: Floats  # NaN where a stratum with one cluster has no other to go by
    clusters: Ints  # that hold members
    df: Ints
    exact: Bools  # every stratum and cluster that holds members was taken whole


def design_variance(
    layout: Layout, weighted: Floats, groups: Groups | None = None, rows: Ints | None = None
) -> Spread:
    """The variance of the sum of `weighted`, each row's weight times its linearised value.

    With `groups`, the variance of each group's sum. With `rows`, `weighted` and `groups` cover
    those rows only. Either way every cluster stays in, with a total of 0 if it has no member.
    """
    if groups is None:
        groups = Groups.single(len(weighted))
    if layout.clusters is None:
        return _between_clusters(layout, weighted, groups, layout.strata.take(rows))
    if groups.count == 1 and rows is None:
        cells = layout.clusters
        group, cluster = Groups.single(cells.count), np.arange(cells.count)
    else:
        cells, group, of_cell = cross(groups, layout.clusters.take(rows))
        cluster = of_cell.codes
    strata = layout.strata.take(cluster)
    between = _between_clusters(layout, cells.sum(weighted), group, strata)
    if layout.second is None:
        return between
    scale = layout.second.scale[cluster]
    squares = _squared_deviations(weighted, cells, layout.second.drawn[cluster])
    within = group.sum(strata.each(layout.first.fraction) * scale * squares)
    exact = between.exact & (group.sum(scale) == 0)
    return Spread(between.variance + within, between.clusters, between.df, exact)


def _between_clusters(layout: Layout, totals: Floats, groups: Groups, strata: Groups) -> Spread:
    cells, group, stratum = cross(groups, strata)
    drawn = layout.first.drawn[stratum.codes]
    scale = layout.first.scale[stratum.codes]
    lonely = layout.first.lonely[stratum.codes]
    variance = group.sum(scale * _squared_deviations(totals, cells, drawn))
    held = group.sizes()
    # As in R, the remedies look only at the strata that hold members of the group.
    if layout.single_cluster == "certainty":
        scale = np.where(lonely, 0, scale)
    elif layout.single_cluster == "average":
        variance *= divide(held.astype(np.float64), group.sum(np.where(lonely, 0.0, 1.0)))
        # Strata taken whole say nothing of a sampled one's variance.
        variance[(group.sum(scale * lonely) > 0) & (group.sum(scale * ~lonely) == 0)] = np.nan
    elif layout.single_cluster == "adjust":
        sums, clusters = cells.sum(totals), group.sum(drawn.astype(np.float64))
        centre = group.each(divide(group.sum(sums), clusters))
        variance += group.sum(lonely * scale * (sums - centre) ** 2)
        variance[(clusters == 1) & (group.sum(scale) > 0)] = np.nan
    occupied = groups.sizes()
    return Spread(variance, occupied, occupied - held, group.sum(scale) == 0)


def _squared_deviations(values: Floats, cells: Groups, drawn: Ints) -> Floats:
    """Each cell's sum of squares about its mean, after padding it to `drawn` values with zeros."""
    means = cells.sum(values) / drawn
    deviations = values - cells.each(means)
    deviations *= deviations
    return cells.sum(deviations) + (drawn - cells.sizes()) * means**2
