"""Answering many questions at once, or on strata seen before, gives the same answers."""

import numpy as np
import pytest

import estimators as est
from estimators.allocation.averaged import Unknown
from estimators.allocation.limits import checked_limits
from estimators.allocation.minimax import minimax_within
from estimators.allocation.relaxed import for_budget, for_budgets
from estimators.allocation.sensitivity import sensitivities
from estimators.allocation.spreads import Spreads


def random_limits(rng, strata):
    sizes = np.ceil(rng.lognormal(5, 2, strata))
    return checked_limits(sizes, 2, rng.integers(2, 500, strata), rng.uniform(1, 9, strata))


@pytest.mark.parametrize("strata", [1, 2, 3, 6, 33])
def test_many_budgets_get_what_each_would_alone(strata):
    rng = np.random.default_rng(strata)
    limits = random_limits(rng, strata)
    terms = rng.lognormal(0, 6, (60, strata)) * (rng.random((60, strata)) < 0.7)
    budgets = np.geomspace(limits.costs @ limits.low / 2, limits.costs @ limits.high * 2, 60)
    alone = [for_budget(row, limits, b).samples for row, b in zip(terms, budgets, strict=True)]
    assert for_budgets(terms, limits, budgets) == pytest.approx(np.array(alone), rel=1e-12)


def test_a_plans_sensitivity_does_not_depend_on_the_plans_beside_it():
    rng = np.random.default_rng(0)
    limits, sds = random_limits(rng, 9), rng.lognormal(0, 1, 9)
    plans = np.rint(rng.uniform(limits.low, limits.high, (4, 9)))
    options = {"costs": limits.costs, "maximum": limits.high}
    alone = [est.guess_sensitivity(limits.sizes, sds, plan, 2, **options) for plan in plans]
    for together, single in zip(sensitivities(limits, sds, plans, 2), alone, strict=True):
        assert vars(together) == pytest.approx(vars(single), rel=1e-12)


@pytest.mark.parametrize("strata", [4, 12])
def test_minimax_does_not_depend_on_what_was_asked_before(strata):
    rng = np.random.default_rng(strata)
    limits = checked_limits(rng.integers(200, 9000, strata), 2)
    spreads = Spreads(limits.sizes)
    for n, span in [(50, (0, 1)), (700, (0, 0.2)), (700, (0, 1)), (50, (0, 1))]:
        unknown = Unknown(limits.sizes, span, spreads)
        unknown.worst_case(limits.low)
        shared = minimax_within(limits, unknown, n)
        new = est.minimax_allocation(limits.sizes, n, theta_range=span)
        assert (shared.samples.tolist(), shared.variance) == (new.samples.tolist(), new.variance)
