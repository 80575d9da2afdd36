"""The best allocation when the strata's standard deviations are known or guessed."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.allocation.limits import Allocation, Limits, checked_limits, checked_sds
from estimators.allocation.proportional import apportioned, quotas
from estimators.allocation.threshold import crossing, fractions_at, relative, threshold_for_cost
from estimators.allocation.variance import unsampled, variance_terms
from estimators.checks import Floats


def optimal_allocation(
    sizes: ArrayLike,
    sds: ArrayLike,
    *,
    n: int,
    minimum: ArrayLike = 2,
    maximum: ArrayLike | None = None,
) -> Allocation:
    """Neyman's allocation in whole numbers."""
    limits = checked_limits(sizes, minimum, maximum)
    terms = variance_terms(limits.sizes, checked_sds(sds, limits.sizes))
    samples, fractions = best_split(terms, limits, limits.checked_n(n))
    variance, bound = (float(terms @ unsampled(limits.sizes, x)) for x in (samples, fractions))
    return Allocation(
        samples.astype(np.int64), variance, fractions / n, min(bound, variance), float(n)
    )


def best_split(terms: Floats, limits: Limits, n: float) -> tuple[Floats, Floats]:
    """The whole and the fractional allocation of n with the least variance."""
    weights = relative(np.sqrt(terms))
    useful = np.where(weights > 0, limits.high, limits.low)
    if n >= useful.sum():
        # What is left can only go to strata that do not vary, where it changes nothing.
        rest = Limits(limits.sizes, useful, limits.high, limits.costs)
        return apportioned(limits.sizes, rest, n), quotas(limits.sizes, rest, n)
    t = threshold_for_cost(weights, limits.per_unit(), n)
    _, samples = crossing(weights, limits, lambda x: bool(x.sum() >= n), t)
    return samples, fractions_at(t, weights, limits)
