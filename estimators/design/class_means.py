"""Class-mean imputation on plain arrays: the total, its linearisation and its jackknife.

In a class, T is the weight of the respondents, U the weight of everyone and Z the respondents'
weighted total. The imputed total is the sum of U·Z/T over the classes (Rao and Shao 1992).

Samples that differ only in their weights can be taken together. The values and weights then have a
column for each, and the layout's numbers drawn have one column for all.
"""

from dataclasses import dataclass

import numpy as np

from estimators.checks import Bools, Floats, Ints
from estimators.design.groups import CLOSE, Groups, cross, divide
from estimators.design.variance import Layout

# Cells are worked through in blocks that fit the processor's cache.
_BLOCK = 2**14


@dataclass(frozen=True, eq=False)
class ClassMeans:
    """One variable, imputed within classes."""

    classes: Groups
    absent: Bools
    residuals: Floats  # from the class mean; 0 in a row that is absent
    given: Floats  # each row's weight if it responded, else 0
    weights: Floats
    responding: Floats  # T
    everyone: Floats  # U
    means: Floats  # Z/T; 0 in a class with no respondent
    incomplete: Bools  # classes with a value to impute

    @property
    def total(self) -> float:
        """The imputed total."""
        return float((self.everyone * self.means).sum())

    def filled(self, centre: float = 0.0) -> Floats:
        """Each row's value, or else its class's mean, less `centre`."""
        return self.classes.each(self.means - centre) + self.residuals

    def linearised(self, centre: float = 0.0) -> Floats:
        """Values whose weighted total varies as the imputed total of y − `centre` does."""
        values = self.classes.each(divide(self.everyone, self.responding, 0)) * self.residuals
        values += self.classes.each(self.means - centre)
        return values


def class_means(y: Floats, weights: Floats, classes: Groups) -> ClassMeans:
    """Impute `y`, which is NaN where missing."""
    absent = np.isnan(y)
    given = weights * ~absent
    residuals = np.where(absent, 0, y)
    responding, everyone = classes.sum(given), classes.sum(weights)
    means = divide(classes.sum(given * residuals), responding, 0)
    residuals -= classes.each(means)
    residuals *= ~absent
    if max(residuals.max(), -residuals.min()) < CLOSE * np.abs(means).max():
        means += divide(classes.sum(given * residuals), responding, 0)
        residuals = np.where(absent, 0, y - classes.each(means))
    incomplete = everyone > responding
    return ClassMeans(
        classes, absent, residuals, given, weights, responding, everyone, means, incomplete
    )


def responding_clusters(imputed: ClassMeans, layout: Layout) -> Ints:
    """How many clusters hold each class's respondents."""
    responded = imputed.given > 0
    if layout.clusters is None:
        return imputed.classes.sum(responded.astype(np.float64)).astype(np.int64)
    rows = np.flatnonzero(responded)
    return cross(imputed.classes.take(rows), layout.clusters.take(rows))[1].sizes()


def has_replicate(imputed: ClassMeans, layout: Layout) -> Bools:
    """The classes with a respondent in a cluster that the jackknife leaves out."""
    left_out = layout.strata.each((layout.first.drawn > 1).astype(np.float64))
    if layout.clusters is not None:
        left_out = layout.clusters.each(left_out)
    return imputed.classes.sum(imputed.given * left_out) > 0


def replicate_shifts(imputed: ClassMeans, layout: Layout, centre: float = 0.0) -> Floats:
    """For each cluster, how the imputed total of y − `centre` moves when it is left out.

    The stratum's other weights grow by n/(n − 1) and the classes are imputed again. That is two
    moves: the whole stratum grows, and then the cluster's cells leave their classes. Neither needs
    a pass over other rows. A stratum's only cluster cannot be left out, and its shift is 0.
    Every class with a value to impute must keep a respondent in every replicate.
    """
    # By cell, a class within a cluster: the weight of respondents, of all, and of their residuals.
    t, u, e = imputed.given, imputed.weights, imputed.given * imputed.residuals
    classes, strata, clusters = imputed.classes, layout.strata, None
    if layout.clusters is not None:
        cells, clusters, classes = cross(layout.clusters, classes)
        t, u, e = cells.sum(t), cells.sum(u), cells.sum(e)
        strata = strata.take(clusters.codes)

    pairs, stratum, kind = cross(strata, classes)
    drawn = layout.first.drawn[stratum.codes]
    extra = divide(np.ones(drawn.shape), drawn - 1, 0)
    growth = np.where(drawn > 1, 1 + extra, 0)
    means = kind.each(imputed.means - centre)
    pair_t, pair_u = pairs.sum(t), pairs.sum(u)
    grown_e = extra * pairs.sum(e)
    grown_missing = kind.each(imputed.everyone - imputed.responding) + extra * (pair_u - pair_t)
    # With nothing to impute, U/T is 1 even in a replicate that empties the class.
    grown_t = kind.each(np.where(imputed.incomplete, imputed.responding, np.inf)) + extra * pair_t
    grown = grown_e * (1 + grown_missing / grown_t)
    stratum_shifts = stratum.sum(grown + extra * pair_u * means)

    shifts = np.empty(t.shape)
    for start in range(0, len(t), _BLOCK):
        block = slice(start, start + _BLOCK)
        pair = pairs.codes[block]
        a = growth[pair]
        left_t, left_u = a * t[block], a * u[block]
        inflation = 1 + (grown_missing[pair] - left_u + left_t) / (grown_t[pair] - left_t)
        shifts[block] = (
            (grown_e[pair] - a * e[block]) * inflation - grown[pair] - left_u * means[pair]
        )
    if clusters is not None:
        shifts = clusters.sum(shifts)
    shifts += layout.strata.each(stratum_shifts)
    return shifts


def jackknife_variances(shifts: Floats, layout: Layout) -> Floats:
    """Each stratum's part of the jackknife variance: (n − 1)/n times its squared shifts."""
    drawn = layout.first.drawn
    return (drawn - 1) / drawn * layout.strata.sum(shifts * shifts)
