"""Allocations that keep a given shape, such as the strata's own sizes."""

from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike

from estimators.allocation.limits import Limits, checked_limits
from estimators.allocation.threshold import Enough, fractions_at, relative, threshold_for_cost
from estimators.checks import Floats, Ints


def proportional_allocation(
    sizes: ArrayLike, n: int, *, minimum: ArrayLike = 2, maximum: ArrayLike | None = None
) -> Ints:
    """Whole numbers that add up to n, as nearly in proportion to `sizes` as the limits allow.

    >>> proportional_allocation([100, 100, 100], 10).tolist()
    [4, 3, 3]
    """
    limits = checked_limits(sizes, minimum, maximum)
    return apportioned(limits.sizes, limits, limits.checked_n(n)).astype(np.int64)


def quotas(shape: Floats, limits: Limits, n: float) -> Floats:
    """Fractions that add up to n, in proportion to `shape` where no limit is in the way."""
    weights = relative(shape)
    return fractions_at(threshold_for_cost(weights, limits.per_unit(), n), weights, limits)


def apportioned(shape: Floats, limits: Limits, n: float) -> Floats:
    """The `quotas` as whole numbers: the largest remainders are rounded up, the rest down."""
    exact = quotas(shape, limits, n)
    samples = np.floor(exact)
    # Rounding the remainders lets the first of several equal claims win on every machine.
    order = np.argsort(np.round(samples - exact, 9), kind="stable")
    while short := int(n - samples.sum()):
        if short > 0:
            samples[order[samples[order] < limits.high[order]][:short]] += 1
        else:
            samples[order[samples[order] > limits.low[order]][short:]] -= 1
    return samples


def least_enough(shape: Floats, limits: Limits, enough: Enough) -> int:
    """The n at which the `apportioned` shape becomes `enough`; one past the maximums if never."""
    totals = range(int(limits.low.sum()), int(limits.high.sum()) + 1)
    return totals.start + bisect_left(
        totals, True, key=lambda n: enough(apportioned(shape, limits, n))
    )
