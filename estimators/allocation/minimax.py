"""The allocation whose greatest averaged variance is least."""

import math

import numpy as np
from numpy.typing import ArrayLike

from estimators.allocation import two_strata
from estimators.allocation.averaged import folded
from estimators.allocation.limits import Allocation, Limits, checked_counts, checked_limits
from estimators.allocation.variance import split_weights


def minimax_allocation(
    sizes: ArrayLike,
    n: int,
    *,
    theta_range: tuple[float, float] = (0, 1),
    minimum: ArrayLike = 2,
) -> Allocation:
    """Split n so that the greatest averaged variance over `theta_range` is least."""
    limits = checked_limits(sizes, minimum)
    N = float(limits.sizes.sum())
    first, last = folded(*checked_counts(theta_range, N), N)
    return _two_strata(limits, limits.checked_n(n), first, last)


def _two_strata(limits: Limits, n: int, first: float, last: float) -> Allocation:
    (low1, low2), (high1, high2) = limits.low.tolist(), limits.high.tolist()
    least, most = max(low1, n - high2), min(high1, n - low2)
    n1 = two_strata.minimax_first_sample(limits.sizes, n, least, most, first, last)
    # The peak is convex in n1, so the best whole number is one of the two beside the fraction.
    tried = np.array([(x, n - x) for x in (math.floor(n1), math.ceil(n1), n1)])
    _, peaks = two_strata.peak(limits.sizes, split_weights(limits.sizes, tried), first, last)
    best, fractional = int(peaks[:2].argmin()), int(peaks.argmin())
    return Allocation(
        samples=tried[best].astype(np.int64),
        variance=float(peaks[best]),
        shares=tried[fractional] / n,
        bound=float(peaks[fractional]),
        cost=float(limits.costs @ tried[best]),
    )
