"""The best fractional allocation for one variance. It bounds every whole-number answer."""

from dataclasses import dataclass

import numpy as np

from estimators.allocation.limits import Limits
from estimators.allocation.threshold import (
    cost_thresholds,
    fractions_at,
    fractions_for_costs,
    relative,
    threshold_for_variance,
)
from estimators.allocation.variance import unsampled
from estimators.checks import Floats


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The fractional `samples` that minimise variance + `price` × cost, for these `terms`."""

    terms: Floats
    weights: Floats
    threshold: float
    samples: Floats
    variance: float
    cost: float
    price: float


def for_budget(terms: Floats, limits: Limits, budget: float) -> Relaxed:
    """The least variance that `budget` buys."""
    weights = _weights(terms, limits)
    return _relaxed(terms, weights, limits, cost_thresholds(weights, limits)(budget))


def for_budgets(terms: Floats, limits: Limits, budgets: Floats) -> Floats:
    """The samples of `for_budget`, for each row of `terms` and its budget."""
    return fractions_for_costs(_weights(terms, limits), limits, budgets)


def for_variance(terms: Floats, limits: Limits, goal: float) -> Relaxed:
    """The least cost at which the variance is `goal`."""
    weights = _weights(terms, limits)
    return _relaxed(terms, weights, limits, threshold_for_variance(weights, limits, terms, goal))


def at_threshold(terms: Floats, limits: Limits, t: float) -> Relaxed:
    """The allocation that offers `t` units to the stratum with the strongest claim."""
    return _relaxed(terms, _weights(terms, limits), limits, t)


def _weights(terms: Floats, limits: Limits) -> Floats:
    return relative(np.sqrt(terms / limits.costs))


def _relaxed(terms: Floats, weights: Floats, limits: Limits, t: float) -> Relaxed:
    samples = fractions_at(t, weights, limits)
    variance = float(terms @ unsampled(limits.sizes, samples))
    price = float((terms / limits.costs).max()) / t / t
    return Relaxed(terms, weights, t, samples, variance, float(limits.costs @ samples), price)
