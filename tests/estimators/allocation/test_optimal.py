import re

import numpy as np
import pytest
from scipy.optimize import minimize

import estimators as est
from tests.estimators.allocation.enumeration import allocations, mean_variance


def small_problem(seed):
    rng = np.random.default_rng(seed)
    H = int(rng.integers(1, 6))
    sizes = rng.integers(1, 60 // H, H)
    sds = rng.choice([0, 1, 1, 2.5, 40], H) * rng.choice([1, rng.uniform(0.5, 2)], H)
    limits = {"minimum": rng.integers(1, 4, H), "maximum": rng.integers(3, 30, H)}
    every = allocations(sizes, **limits)
    return rng, sizes, sds, limits, every, mean_variance(sizes, sds, every)


def close(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-15)


@pytest.mark.parametrize(
    ("sizes", "sds", "n", "samples", "variance"),
    [
        ([47, 61, 41], [10, 6, 4], 10, [4, 4, 2], 4.261519751362552),
        ([10, 200, 5000], [900, 20, 1], 60, [10, 22, 28], 0.05655482665219588),
        ([50, 50, 50], [0, 2, 2], 20, [2, 9, 9], 0.08098765432098765),
    ],
)
def test_reference_values(sizes, sds, n, samples, variance):
    best = est.optimal_allocation(sizes, sds, n=n)
    assert best.samples.tolist() == samples
    assert best.variance == close(variance)


def test_three_equal_strata_add_up_to_ten():
    assert est.proportional_allocation([50] * 3, 10).tolist() == [4, 3, 3]
    assert est.optimal_allocation([50] * 3, 1, n=10).samples.tolist() == [4, 3, 3]
    assert sorted(est.minimax_allocation([50] * 3, 10).samples) == [3, 3, 4]


def test_stratum_that_deserves_more_than_it_has_is_taken_whole():
    assert est.optimal_allocation([12, 900], [80, 1], n=60).samples.tolist() == [12, 48]


def test_stratum_that_does_not_vary_keeps_its_minimum():
    assert est.optimal_allocation([80, 80], [5, 0], n=12, minimum=1).samples.tolist() == [11, 1]


def test_best_split_equals_enumeration():
    for seed in range(200):
        rng, sizes, sds, limits, every, variances = small_problem(seed)
        n = int(rng.choice(every.sum(axis=1)))
        best = est.optimal_allocation(sizes, sds, n=n, **limits)
        assert best.samples.sum() == n
        assert (every == best.samples).all(axis=1).any()
        assert best.variance == close(variances[every.sum(axis=1) == n].min())
        assert best.bound == close(mean_variance(sizes, sds, best.shares * n))


@pytest.mark.parametrize("prices", [[0.1], [1, 1.7, 4, 25.3]])
def test_budget_and_margin_equal_enumeration(prices):
    for seed in range(150):
        rng, sizes, sds, limits, every, variances = small_problem(seed)
        costs, pick = rng.choice(prices, sizes.size), rng.integers(len(every))
        spent, budget = (every @ costs).round(9), round(every[pick] @ costs, 9)
        best = est.optimal_allocation(sizes, sds, budget=budget, costs=costs, **limits)
        assert (every == best.samples).all(axis=1).any()
        assert round(best.cost, 9) <= budget
        assert best.variance == close(variances[spent <= budget].min())

        goal = variances[pick] * 1.0001
        best = est.optimal_allocation(sizes, sds, se=goal**0.5, costs=costs, **limits)
        assert (every == best.samples).all(axis=1).any()
        assert best.variance <= goal
        assert best.cost == close(spent[variances <= goal].min())


def test_bounds_are_those_of_a_general_optimiser():
    sizes, sds, costs = np.array([30, 400, 900, 2000]), [90, 9, 0.1, 4], np.array([3, 1, 2, 5])
    bounds = list(zip([2] * 4, sizes, strict=True))
    found = minimize(
        lambda x: 1e4 * mean_variance(sizes, sds, x),
        [10.0] * 4,
        bounds=bounds,
        constraints={"type": "eq", "fun": lambda x: costs @ x - 900},
        tol=1e-12,
    )
    best = est.optimal_allocation(sizes, sds, budget=900, costs=costs)
    assert best.bound == pytest.approx(found.fun / 1e4, rel=1e-8)
    assert best.shares == pytest.approx(found.x / found.x.sum(), rel=1e-4)
    back = est.optimal_allocation(sizes, sds, se=best.bound**0.5, costs=costs)
    assert back.cost_bound == close(900)


@pytest.mark.parametrize("n", [3_000, 10**6, 10**11])
def test_no_move_of_one_unit_improves_a_large_allocation(n):
    rng = np.random.default_rng(3)
    sizes, sds = np.ceil(rng.lognormal(16, 3, 969)), rng.lognormal(0, 3, 969)
    best = est.optimal_allocation(sizes, sds, n=n)
    x, claim = best.samples.astype(float), (sizes * sds) ** 2
    assert x.sum() == n
    assert (claim / (x * (x + 1)))[x < sizes].max() <= (claim / (x * (x - 1)))[x > 2].min()
    assert est.optimal_allocation(sizes, sds, se=best.variance**0.5).samples.sum() == n


def test_many_strata_with_unequal_costs_stay_close_to_the_bound():
    rng = np.random.default_rng(4)
    sizes, sds, costs = (
        rng.integers(5, 5000, 500),
        rng.lognormal(0, 2, 500),
        rng.uniform(1, 50, 500),
    )
    best = est.optimal_allocation(sizes, sds, budget=10**6, costs=costs)
    assert 10**6 - 50 < best.cost <= 10**6
    assert best.variance < best.bound * 1.001
    cheap = est.optimal_allocation(sizes, sds, se=0.05, costs=costs)
    assert mean_variance(sizes, sds, cheap.samples) <= 0.05**2
    assert cheap.cost < cheap.cost_bound * 1.01


@pytest.mark.parametrize("scale", [1e-40, 1e40])
def test_units_of_measurement_do_not_matter(scale):
    sds, costs = np.array([10, 6, 4]), np.array([1, 2, 3.5])
    plain = est.optimal_allocation([470, 610, 410], sds, budget=99, costs=costs)
    scaled = est.optimal_allocation(
        [470, 610, 410], sds * scale, budget=99 / scale, costs=costs / scale
    )
    assert scaled.samples.tolist() == plain.samples.tolist()


def test_proportional_is_within_a_unit_of_its_quota_or_at_a_limit():
    for seed in range(200):
        rng, sizes, _, limits, every, _ = small_problem(seed)
        n = int(rng.choice(every.sum(axis=1)))
        samples = est.proportional_allocation(sizes, n, **limits)
        assert samples.sum() == n
        assert (every == samples).all(axis=1).any()
        # Some one sampling rate is within a unit of every stratum that is free to move.
        could_fall, could_rise = samples > every[0], samples < every[-1]
        least = ((samples - 1) / sizes)[could_fall].max(initial=0)
        assert least < ((samples + 1) / sizes)[could_rise].min(initial=1)


def test_response_rates_cap_the_responses_and_raise_the_invitations():
    best = est.optimal_allocation([100, 900], [80, 1], n=50, response_rates=[0.29, 0.7])
    assert best.samples.tolist() == [29, 21]
    assert best.invited.tolist() == [100, 30]


@pytest.mark.parametrize(
    ("question", "asked", "nearest"),
    [
        ("n", 5, r"these minimums need n of at least (14)\."),
        ("n", 500, r"n of at most (70)\."),
        ("budget", 1, r"budget of at least (4\.2)\."),
        ("se", 0.001, r"se is ([\d.]+)\. "),
    ],
)
def test_refusal_names_the_nearest_thing_that_works(question, asked, nearest):
    options = {"minimum": 2, "maximum": 10, "costs": 0.3}
    with pytest.raises(est.InputError, match=nearest) as refusal:
        est.optimal_allocation([40] * 7, 3, **{question: asked}, **options)
    offered = float(re.search(nearest, str(refusal.value))[1])
    best = est.optimal_allocation([40] * 7, 3, **{question: offered}, **options)
    assert best.samples.sum() in (14, 70)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one"),
        ({"n": 9, "se": 1}, "n and se were given together"),
        ({"n": 9.5}, "not a whole number"),
        ({"n": 9, "sds": [1, -1]}, r"sds\[1\] = -1"),
        ({"n": 9, "sds": [1, np.nan]}, r"sds\[1\] = nan"),
        ({"n": 9, "sds": [1]}, "1 values for 2 strata"),
        ({"n": 9, "costs": [1, 0]}, r"costs\[1\] = 0"),
        ({"n": 9, "minimum": 5, "maximum": [9, 4]}, r"maximum\[1\] = 4"),
        ({"n": 9, "response_rates": 80}, "response_rates = 80"),
        ({"n": 30, "response_rates": 0.5}, "response rates allow n of at most 20"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(est.InputError, match=message):
        est.optimal_allocation(**{"sizes": [20, 20], "sds": [1, 2], **options})
