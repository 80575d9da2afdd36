"""A subpopulation in a one-stage cluster sample (Hossaini and Roknabady).

n of N clusters are drawn. N_c clusters of the population, and n_c of the sample, are occupied:
they hold members of the subpopulation.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from estimators.checks import Floats, InputError, Ints, real, shown, whole
from estimators.design import statistics
from estimators.design.columns import numbers, quoted, which_rows
from estimators.design.estimate import Estimate, cautioned, checked_level, scaled, t_interval
from estimators.design.groups import distinct
from estimators.design.members import Missing
from estimators.design.members import members as find_members
from estimators.design.reciprocal import MOST_CLUSTERS, known_count_variance, occupied_in_sample
from estimators.design.sample import Sample, as_drawn, checked

_SELDOM = 0.0005

_ONE_OCCUPIED = (
    "There is no standard error: only one sampled cluster holds members, so the sample cannot "
    "show how occupied clusters differ."
)
_ALL_FOUND = (
    "If the count is right, every occupied cluster is in this sample, so this value is exact. "
    "The standard error describes the method over all samples."
)
_CERTAIN = "The standard error is 0 because every sample with a member holds all the members."
_PART_ONLY = (
    "Rows dropped as missing add nothing to the total, so this mean is right only if the number "
    "of members counts just those who would answer. The ratio mean does not need that."
)


def subpopulation_total(
    sample: Sample,
    y: Hashable,
    *,
    where: ArrayLike,
    occupied_clusters: int | None,
    missing: Missing = "fail",
) -> Estimate:
    """The total of `y` over the rows in `where`, given how many clusters hold any of them.

    It is N_c times the mean total of the occupied clusters in the sample.

    Parameters
    ----------
    sample, y, where, missing
        As for `total`.
    occupied_clusters : int or None
        N_c. With None, the estimate is `total`'s, which counts the other clusters as zeros.

    Returns
    -------
    Estimate

    References
    ----------
    Hossaini and Roknabady, on subpopulations in one-stage cluster sampling.

    Examples
    --------
    >>> import pandas as pd
    >>> data = pd.DataFrame({"y": [0, 4, 0, 8]})
    >>> sample = Sample(data, population=20)
    >>> subpopulation_total(sample, "y", where=data.y > 0, occupied_clusters=9).value
    54.0
    """
    if occupied_clusters is None:
        return statistics.total(sample, y, where=where, missing=missing)
    return occupied(sample, y, where, missing).total(occupied_clusters)


def subpopulation_mean(
    sample: Sample,
    y: Hashable,
    *,
    where: ArrayLike,
    size: Hashable | None = None,
    occupied_clusters: int | None = None,
    members: float | None = None,
    missing: Missing = "fail",
) -> Estimate:
    """The mean of `y` per member of a subpopulation.

    Parameters
    ----------
    sample, y, where, occupied_clusters, missing
        As for `subpopulation_total`.
    size : column, optional
        With a row per cluster, its number of members.
    members : float, optional
        The population's number of members. The mean is then `subpopulation_total` over it.
        Otherwise it is the ratio of the sample's total to the sample's members.

    Returns
    -------
    Estimate

    References
    ----------
    Hossaini and Roknabady, on subpopulations in one-stage cluster sampling.
    """
    if members is None and occupied_clusters is not None:
        raise InputError(
            "The number of occupied clusters helps a mean only with the number of members. "
            "Give members too, or neither."
        )
    if size is None:
        ratio = statistics.mean(sample, y, where=where, missing=missing)
        sampled = float(ratio.n)
    else:
        sizes = numbers(checked(sample).data, size)
        if (sizes < 0).any():
            raise InputError(
                f"Column {quoted(size)} is negative in {which_rows(sizes < 0)}. "
                "Give each cluster's number of members."
            )
        ratio = statistics.ratio(sample, y, size, where=where, missing=missing)
        among = find_members(sample, None, where, missing)
        sampled = float(np.nansum(among.take(sizes)))
        empty = among.zero_elsewhere(np.where(sizes == 0, 1.0, 0.0)) > 0
        if occupied_clusters is not None and empty.any():
            raise InputError(
                f"Column {quoted(size)} is 0 in {which_rows(empty)}, which where marks as holding "
                "members. Mark only the rows that do, so that no empty cluster counts as occupied."
            )
    if members is None:
        return ratio
    total = subpopulation_total(
        sample, y, where=where, occupied_clusters=occupied_clusters, missing=missing
    )
    if real("members", members) < sampled:
        raise InputError(
            f"members = {shown(members)} is fewer than the {shown(sampled)} in the sample. "
            "Give the number of members in the whole population."
        )
    mean = scaled(total, 1 / members)
    return cautioned(mean, _PART_ONLY) if mean.dropped else mean


@dataclass(frozen=True, eq=False)
class Occupied:
    """What a sample shows of a subpopulation, ready for any supposed N_c."""

    MOST_CLUSTERS: ClassVar[int] = MOST_CLUSTERS

    N: int
    n: int
    found: int  # n_c
    mean: float  # of the occupied clusters' totals
    spread: float  # their variance; NaN if there is one
    unknown: Estimate  # the total with N_c unknown

    @property
    def possible(self) -> tuple[int, int]:
        """The least and greatest N_c that agree with the sample."""
        return self.found, self.N - (self.n - self.found)

    @property
    def likely(self) -> int:
        """The N_c that the sample itself suggests."""
        return round(self.found * self.N / self.n)

    def total(self, occupied_clusters: int) -> Estimate:
        """The total, given N_c."""
        count, (least, most) = whole("occupied_clusters", occupied_clusters), self.possible
        if not least <= count <= most:
            raise InputError(
                f"{count:,} occupied clusters contradicts the sample: {self.found:,} of its "
                f"{self.n:,} clusters hold members and {self.n - self.found:,} hold none, in a "
                f"population of {self.N:,}. Give a number from {least:,} to {most:,}."
            )
        exact, variance = self._exact(count), self._variance(count)
        undefined = dict(self.unknown.undefined)
        undefined.pop("interval", None)
        if math.isnan(variance):
            undefined = {"se": _ONE_OCCUPIED, "design_effect": _ONE_OCCUPIED}
        elif self.unknown.se == 0:
            undefined.setdefault("design_effect", "There is no design effect: nothing varies.")
        effect = math.nan
        if "design_effect" not in undefined:
            effect = self.unknown.design_effect * variance / self.unknown.se**2
        notes: tuple[str, ...] = ()
        if exact:
            undefined.pop("se", None)
            notes = (_CERTAIN,)
        elif count == self.found and variance > 0:
            notes = (_ALL_FOUND,)
        elif variance == 0:
            notes = ("The standard error is 0 because the sampled occupied clusters all agree.",)
        if doubt := self.doubt(count):
            notes += (doubt,)
        return replace(
            self.unknown,
            value=count * self.mean,
            se=math.sqrt(variance),
            df=self.found - 1,
            design_effect=effect,
            undefined=undefined,
            notes=notes,
            exact=exact,
        )

    def totals(self, counts: Ints) -> tuple[Floats, Floats]:
        """The total and its standard error at each of some possible N_c."""
        variances = [self._variance(count) for count in counts.tolist()]
        return counts.astype(np.float64) * self.mean, np.sqrt(variances)

    def intervals(self, counts: Ints, level: float) -> tuple[Floats, Floats]:
        """The ends of the total's interval at each of some possible N_c."""
        return t_interval(*self.totals(counts), self.found - 1, checked_level(level))

    def doubt(self, count: int) -> str:
        """A caution if this N_c is possible, but would seldom give this sample."""
        found, chances = occupied_in_sample(self.N, count, self.n)
        if min(chances[found <= self.found].sum(), chances[found >= self.found].sum()) >= _SELDOM:
            return ""
        return (
            f"The sample makes {count:,} occupied clusters very unlikely: it suggests about "
            f"{self.likely:,}. Check the number, because a wrong one biases the total."
        )

    def _exact(self, count: int) -> bool:
        return count == 1 or self.n == self.N

    def _variance(self, count: int) -> float:
        if self._exact(count):
            return 0.0
        return float(known_count_variance(self.spread, self.N, count, self.n))

    def ratio_se_in_paper(self, ratio: Estimate) -> float:
        """The paper's standard error of the ratio mean: n_c/(n_c − 1) in place of n/(n − 1)."""
        if self.found < 2:
            return ratio.se
        return ratio.se * math.sqrt(self.found / (self.found - 1) * (self.n - 1) / self.n)


def occupied(sample: Sample, y: Hashable, where: ArrayLike, missing: Missing = "fail") -> Occupied:
    """Total `y` over each sampled cluster's members, to try many numbers of occupied clusters.

    Parameters
    ----------
    sample, y, where, missing
        As for `subpopulation_total`.

    Returns
    -------
    Occupied

    References
    ----------
    Hossaini and Roknabady, on subpopulations in one-stage cluster sampling.
    """
    N, n = _simple_cluster_sample(as_drawn(sample, "A known number of occupied clusters"))
    unknown = statistics.total(sample, y, where=where, missing=missing)
    values = numbers(sample.data, y)
    among = find_members(sample, {y: np.isnan(values)}, where, missing)
    totals = among.take(values)
    if sample.layout.clusters is not None:
        clusters = sample.layout.clusters.take(among.rows)
        totals = distinct(clusters.codes, clusters.count)[0].sum(totals)
    spread = float(totals.var(ddof=1)) if len(totals) > 1 else math.nan
    return Occupied(N, n, len(totals), float(totals.mean()), spread, unknown)


def _simple_cluster_sample(sample: Sample) -> tuple[int, int]:
    """N and n, if the sample is n whole clusters of N, drawn with equal chances."""
    first, second = sample.layout.first, sample.layout.second
    problem, n = None, int(first.drawn[0])
    if sample.probability is not None:
        problem = "has its own chances of selection"
    elif len(first.drawn) > 1:
        problem = "has strata"
    elif second is not None and (second.fraction < 1).any():
        problem = "has a second stage"
    elif sample.population is None:
        raise InputError(
            "Using the number of occupied clusters needs the number of all clusters. "
            "Give it as the design's population size."
        )
    elif not np.allclose(sample.weights, 1 / first.fraction[0], rtol=0.01):
        problem = "has other weights than the population size over the sample size"
    if problem:
        raise InputError(
            "The number of occupied clusters can be used only when whole clusters are drawn as "
            f"one simple random sample, and this sample {problem}. Treat the number as unknown."
        )
    return whole("population", round(n / first.fraction[0]), 1, MOST_CLUSTERS), n
