"""The cheapest allocation that meets several standard errors at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from estimators.allocation.integers import cheapest
from estimators.allocation.limits import Limits, checked_goal, checked_limits, checked_sds
from estimators.allocation.relaxed import Relaxed, at_threshold, for_variance
from estimators.allocation.variance import unsampled, variance_terms
from estimators.checks import Floats, InputError, Ints


@dataclass(frozen=True, eq=False)
class Target:
    """A mean to estimate: its `sds` in every stratum, and the standard error `se` to reach.

    `within` marks, with a True or False per stratum, the group that the mean is taken over.
    """

    sds: ArrayLike
    se: float
    within: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class JointAllocation:
    """Whole `samples` that meet every target, the number `invited`, and each target's variance.

    No allocation that meets the targets costs less than `cost_bound`.
    """

    samples: Ints
    invited: Ints
    variances: Floats
    cost: float
    cost_bound: float


def joint_allocation(
    sizes: ArrayLike,
    targets: Sequence[Target],
    *,
    costs: ArrayLike | None = None,
    minimum: ArrayLike = 2,
    maximum: ArrayLike | None = None,
    response_rates: ArrayLike | None = None,
) -> JointAllocation:
    """The cheapest allocation that meets every target. Options are as in `optimal_allocation`.

    >>> overall = Target(sds=[10, 10], se=0.5)
    >>> small_region = Target(sds=[10, 10], se=1, within=[False, True])
    >>> joint_allocation([9_000, 1_000], [overall, small_region]).samples.tolist()
    [326, 91]
    """
    limits = checked_limits(sizes, minimum, maximum, costs, response_rates)
    if not isinstance(targets, Sequence) or {type(target) for target in targets} != {Target}:
        raise InputError(f"targets = {targets!r:.60} cannot be used. Give a list of Target.")
    checked = [_checked(j, target, limits) for j, target in enumerate(targets)]
    terms, goals = np.array([row for row, _ in checked]), np.array([goal for _, goal in checked])
    # A variance of 0 is met only by taking every stratum that adds to it whole.
    exact = goals == 0
    limits = replace(limits, low=np.where(terms[exact].any(axis=0), limits.high, limits.low))
    scaled = terms[~exact] / goals[~exact, None]
    scaled = scaled[scaled @ unsampled(limits.sizes, limits.low) > 1]
    samples, bound = limits.low, np.inf
    if len(scaled):
        relaxed, bound = _relaxed(scaled, limits)
        samples = cheapest(scaled, limits, relaxed, 1.0)
    cost = float(limits.costs @ samples)
    return JointAllocation(
        samples=samples.astype(np.int64),
        invited=limits.invited(samples),
        variances=terms @ unsampled(limits.sizes, samples),
        cost=cost,
        cost_bound=min(bound, cost),
    )


def _checked(j: int, target: Target, limits: Limits) -> tuple[Floats, float]:
    """A target's variance terms and its goal."""
    sizes = limits.sizes
    try:
        within = np.full(sizes.shape, True) if target.within is None else np.asarray(target.within)
        if within.dtype != np.bool_ or within.shape != sizes.shape or not within.any():
            raise InputError(
                f"within does not mark a group. Give a True or False for each of the "
                f"{sizes.size} strata, with at least one True."
            )
        terms = variance_terms(sizes * within, checked_sds(target.sds, sizes))
        return terms, checked_goal(target.se, float(terms @ unsampled(sizes, limits.high)))
    except InputError as error:
        raise InputError(f"In targets[{j}], {error}") from None


def _relaxed(terms: Floats, limits: Limits) -> tuple[Relaxed, float]:
    """The fractional optimum with every variance at most 1, and a proven bound on its cost.

    Each target gets a price. At any prices, the least of cost + Σ price × (variance − 1) is a
    lower bound on the cost (Lagrangian duality), and the best prices make it tight.
    """
    alone = [for_variance(row, limits, 1.0) for row in terms]
    start = np.array([1 / single.price for single in alone])
    dearest = max(single.cost for single in alone)
    # Scaled so that the bound curves about equally in every price.
    scale = np.sqrt(dearest * start / [one.terms @ (1 / one.samples) for one in alone])

    def response(prices: Floats) -> Relaxed:
        mixed = prices @ terms
        return at_threshold(mixed, limits, float(np.sqrt((mixed / limits.costs).max())) or 1.0)

    def negative_bound(scaled: Floats) -> tuple[float, Floats]:
        best = response(scaled * scale)
        excess = terms @ unsampled(limits.sizes, best.samples) - 1
        return -(best.cost + float(scaled * scale @ excess)) / dearest, -excess * scale / dearest

    found = minimize(
        negative_bound,
        start / scale,
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, None)] * len(terms),
        options={"ftol": 1e-15, "gtol": 1e-12, "maxiter": 1000, "maxcor": 20},
    )
    prices = found.x * scale
    bound = max(-negative_bound(found.x)[0], 1.0) * dearest
    mixture = prices / prices.sum() if prices.any() else start / start.sum()
    return at_threshold(mixture @ terms, limits, response(prices).threshold), bound
