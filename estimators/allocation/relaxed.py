"""The best fractional allocation for one variance. It bounds every whole-number answer."""

from dataclasses import dataclass

import numpy as np

from estimators.allocation.limits import Limits
from estimators.allocation.threshold import (
    fractions_at,
    relative,
    threshold_for_cost,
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
    weights = relative(np.sqrt(terms / limits.costs))
    return at_threshold(terms, limits, threshold_for_cost(weights, limits, budget))


def for_variance(terms: Floats, limits: Limits, goal: float) -> Relaxed:
    """The least cost at which the variance is `goal`."""
    weights = relative(np.sqrt(terms / limits.costs))
    return at_threshold(terms, limits, threshold_for_variance(weights, limits, terms, goal))


def at_threshold(terms: Floats, limits: Limits, t: float) -> Relaxed:
    """The allocation that offers `t` units to the stratum with the strongest claim."""
    claims = terms / limits.costs
    weights = relative(np.sqrt(claims))
    samples = fractions_at(t, weights, limits)
    variance = float(terms @ unsampled(limits.sizes, samples))
    price = float(claims.max()) / t / t
    return Relaxed(terms, weights, t, samples, variance, float(limits.costs @ samples), price)
