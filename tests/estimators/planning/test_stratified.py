"""The invariants of every method, and cluster designs against enumeration."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import estimators as est
from tests.estimators.allocation.enumeration import allocations, mean_variance

Z = 1.959963984540054
seeded = settings(derandomize=True, max_examples=30, deadline=None, database=None)
parts = st.floats(0, 1)


@st.composite
def strata(draw, largest=10**7, most=6):
    count = draw(st.integers(1, most))

    def column(values):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)))

    minimum = column(st.integers(1, 5))
    options = {
        "costs": column(st.sampled_from([0.1, 1, 2.5, 40])),
        "minimum": minimum,
        "maximum": minimum + column(st.sampled_from([0, 3, 200, 10**9])),
        "response_rates": column(st.sampled_from([1, 0.7, 0.2])),
    }
    return column(st.integers(1, largest)), column(st.sampled_from([0, 0.5, 3, 900])), options


def between(low, high, part):
    return min(low + part * (high - low), high)


@seeded
@given(strata(), parts)
def test_every_method_spends_n_within_the_limits_and_none_beats_the_optimal(case, part):
    sizes, sds, options = case
    population = est.StratifiedPopulation(sizes, **options)
    n = round(between(population.minimum.sum(), population.maximum.sum(), part))
    designs = population.allocations(sds, n=n)
    least = mean_variance(sizes, sds, designs["optimal"].samples)
    for design in designs.values():
        assert design.samples.sum() == n
        assert (design.samples <= np.minimum(options["maximum"], design.invited)).all()
        assert (design.samples >= population.minimum).all()
        assert (design.invited <= sizes).all()
        assert design.variance(sds) == pytest.approx(mean_variance(sizes, sds, design.samples))
        assert design.variance(sds) >= least * (1 - 1e-6)


@seeded
@given(strata(), parts)
def test_a_budget_is_kept_and_the_margin_that_it_buys_is_met(case, part):
    sizes, sds, options = case
    population = est.StratifiedPopulation(sizes, **options)
    budget = between(population.smallest.cost, population.largest.cost, part)
    bought = population.allocations(sds, budget=budget)
    assert max(d.samples @ options["costs"] for d in bought.values()) <= budget * (1 + 1e-12)
    goal = bought["optimal"].variance(sds)
    for design in population.allocations(targets=[est.Target(sds, goal**0.5)]).values():
        assert mean_variance(sizes, sds, design.samples) <= goal * (1 + 1e-6) + 1e-18


@seeded
@given(strata(largest=9, most=3), parts)
def test_no_allocation_of_a_tiny_population_beats_the_optimal(case, part):
    sizes, sds, _ = case
    every = allocations(sizes)
    n = round(between(len(sizes), sizes.sum(), part))
    best = est.StratifiedPopulation(sizes, minimum=1).allocations(sds, n=n)["optimal"]
    least = mean_variance(sizes, sds, every[every.sum(axis=1) == n]).min()
    assert best.variance(sds) == pytest.approx(least)


@seeded
@given(strata(), parts, st.sampled_from([1e-6, 8, 2**20]))
def test_the_unit_of_measure_and_the_order_of_strata_change_nothing(case, part, scale):
    sizes, sds, _ = case
    n = round(between(np.minimum(sizes, 2).sum(), sizes.sum(), part))
    first = est.optimal_allocation(sizes, sds, n=n)
    second = est.optimal_allocation(sizes[::-1], scale * sds[::-1], n=n)
    assert second.variance == pytest.approx(scale**2 * first.variance, rel=1e-9)
    assert first.bound <= first.variance


@seeded
@given(strata(), parts, parts, st.sampled_from([None, 7]), st.booleans(), st.sampled_from([0, 30]))
def test_cluster_designs_meet_any_request_within_the_limits(case, part, icc, take, counted, cost):
    sizes, sds, options = case
    counts = np.ceil(sizes / 40) if counted else None
    clusters = est.Clusters(cost, take, counts)
    population = est.StratifiedPopulation(sizes, clusters=clusters, **options)
    least, most = population.smallest, population.largest
    budget = between(least.cost, max(most.cost, least.cost), part)
    n = round(between(least.samples.sum(), most.samples.sum(), part))
    bought = population.allocations(sds, budget=budget, icc=icc)
    split = population.allocations(sds, n=n, icc=icc)
    groups = [None, np.arange(len(sizes)) == 0]
    goals = [
        max(d.variance(sds, icc=icc, within=g) for d in (most, bought["optimal"])) for g in groups
    ]
    targets = [est.Target(sds, goal**0.5, g) for goal, g in zip(goals, groups, strict=True)]
    met = population.allocations(targets=targets, icc=icc)
    for method in bought:
        assert bought[method].cost <= budget * (1 + 1e-12)
        assert split[method].samples.sum() <= n
        for goal, group in zip(goals, groups, strict=True):
            assert met[method].variance(sds, icc=icc, within=group) <= goal * (1 + 1e-9)
    for design in (*bought.values(), *split.values(), *met.values()):
        m, t = design.clusters, design.takes
        assert design.cost == pytest.approx(m @ (cost + options["costs"] * t))
        assert (m * t <= population.maximum).all()
        assert counts is None or ((m <= counts) & (t <= sizes / counts)).all()


def test_two_stage_variance_is_that_of_every_sample_of_a_tiny_population():
    # The clusters (1,2,6) (2,4,9) (5,7,15) (8,10,12); two units from each of two.
    population = est.StratifiedPopulation([12], clusters=est.Clusters(1, take=2, counts=4))
    variance = population.smallest.variance(19.58333333**0.5, icc=0.3361702128)
    assert variance == pytest.approx(3.8125)


@pytest.mark.parametrize(
    ("shares", "sd", "icc", "costs", "asked", "best"),
    [
        ([1], 1, 0.05, (750, 100), {"budget": 100_000}, [[54], [11]]),
        ([1], 1, 0.01, (750, 100), {"targets": [est.Target(1, 0.05)]}, [[16], [33]]),
        (
            *([3, 7], 0.5, [0.02, 0.1], ([200, 600], [20, 30])),
            *({"targets": [est.Target(0.5, 0.05 / Z)]}, [[12, 38], [22, 14]]),
        ),
    ],
)
def test_cluster_design_is_the_enumerated_best(shares, sd, icc, costs, asked, best):
    population = est.StratifiedPopulation(
        np.multiply(shares, 10**8), costs=costs[1], clusters=est.Clusters(costs[0])
    )
    design = population.allocations(sd, icc=icc, **asked)["optimal"]
    assert [design.clusters.tolist(), design.takes.tolist()] == best


@pytest.mark.parametrize("seed", range(6))
def test_cluster_design_within_limits_on_responses_is_near_the_enumerated_best(seed):
    rng = np.random.default_rng(seed)
    sizes, counts, c1 = np.array([120, 200]), np.array([15, 20]), rng.uniform(5, 60, 2)
    icc, sds, limits = rng.uniform(0.02, 0.4, 2), rng.uniform(1, 2, 2), ([60, 2], [120, 60])
    every = np.array(list(product(range(2, 16), range(2, 21), range(1, 9), range(1, 11))))
    m, t = every[:, :2], every[:, 2:]
    own = sds**2 * (icc * (1 / m - 1 / counts) + (1 - icc) * (1 / (m * t) - 1 / sizes))
    allowed = ((limits[0] <= m * t) & (m * t <= limits[1])).all(axis=1)
    least = (m * (c1 + 2 * t)).sum(axis=1)[allowed & (own @ (sizes / 320) ** 2 <= 0.2**2)].min()
    population = est.StratifiedPopulation(
        sizes,
        costs=2,
        minimum=limits[0],
        maximum=limits[1],
        clusters=est.Clusters(c1, None, counts),
    )
    design = population.allocations(targets=[est.Target(sds, 0.2)], icc=icc)["optimal"]
    assert ((limits[0] <= design.samples) & (design.samples <= limits[1])).all()
    assert design.cost / (1 + design.excess) - 1e-6 <= least <= design.cost + 1e-6 <= 1.1 * least


@pytest.mark.parametrize(("cluster_cost", "clusters", "take"), [(1, 3, 1), (50, 2, 2)])
def test_smallest_design_meets_a_minimum_of_three_at_the_least_cost(cluster_cost, clusters, take):
    least = est.StratifiedPopulation(
        [90], costs=10, minimum=3, clusters=est.Clusters(cluster_cost)
    ).smallest
    assert (least.clusters.tolist(), least.takes.tolist()) == ([clusters], [take])


def test_design_effect_multiplies_the_variance_and_keeps_the_correction():
    population = est.StratifiedPopulation([500_000], design_effects=1.5, response_rates=0.8)
    target = est.Target(est.proportion_sds(0.5, [500_000]), 0.05 / Z)
    for design in population.allocations(targets=[target]).values():
        assert (design.samples.tolist(), design.invited.tolist()) == ([576], [720])


def test_trade_off_follows_each_methods_textbook_variance():
    sizes, sds = np.array([9e8, 1e8]), np.array([1, 9])
    population, W = est.StratifiedPopulation(sizes), sizes / 1e9
    expected = {
        "optimal": (W @ sds) ** 2,
        "proportional": W @ sds**2,
        "square-root": (W**1.5 @ sds**2) * np.sqrt(W).sum(),
        "equal": 2 * W**2 @ sds**2,
    }
    for method, times_n in expected.items():
        curve = population.trade_off(method, sds, [100, 400], by="n")
        assert curve == pytest.approx([times_n / 100, times_n / 400], rel=1e-5)


UNITS = est.StratifiedPopulation([50, 50])
CLUSTERED = est.StratifiedPopulation([50, 50], clusters=est.Clusters(5, take=5))


@pytest.mark.parametrize(
    ("call", "parameter"),
    [
        (lambda: UNITS.allocations(n=10), "sds"),
        (lambda: UNITS.allocations(1, n=10, icc=0.1), "icc"),
        (lambda: UNITS.allocations(1, n=101), "n"),
        (lambda: UNITS.trade_off("best", 1, [10]), "method"),
        (lambda: CLUSTERED.allocations(1, n=30), "icc"),
        (lambda: CLUSTERED.allocations(1, n=19, icc=0.1), "n"),
        (lambda: CLUSTERED.allocations(1, budget=39, icc=0.1), "budget"),
        (lambda: CLUSTERED.allocations(targets=[est.Target(1, 0.01)], icc=0.1), "targets"),
        (lambda: est.UnknownProportion(CLUSTERED), "population"),
        (lambda: est.StratifiedPopulation([5], clusters=est.Clusters(1, counts=6)), "counts"),
    ],
)
def test_refusal_names_its_parameter_and_a_way_out(call, parameter):
    with pytest.raises(est.InputError) as refused:
        call()
    assert refused.value.parameter == parameter
    assert refused.value.hint


VILLAGES = {
    "sizes": [6000, 1000],
    "costs": [20, 30],
    "clusters": est.Clusters([300, 500], counts=[40, 50]),
}


@pytest.mark.parametrize("n", [5, 100, 600, 7000])
def test_simple_random_sample_pays_once_for_each_cluster_that_it_reaches(n):
    village = np.repeat(np.arange(90), [150] * 40 + [20] * 50)
    random, costs = np.random.default_rng(n), []
    for _ in range(400):
        drawn = random.choice(village, n, replace=False)
        travel = np.where(np.unique(drawn) < 40, 300, 500).sum()
        costs.append(travel + np.where(drawn < 40, 20, 30).sum())
    design = est.simple_random_design(est.StratifiedPopulation(**VILLAGES), n=n)
    assert design.cost == pytest.approx(np.mean(costs), rel=0.02)


@pytest.mark.parametrize("budget", [2000, 30_000, 100_000])
def test_simple_random_sample_is_the_largest_that_the_budget_buys(budget):
    population = est.StratifiedPopulation(**VILLAGES)
    design = est.simple_random_design(population, budget=budget)
    larger = est.simple_random_design(population, n=int(design.samples[0]) + 1)
    assert design.cost <= budget < larger.cost


def test_with_no_count_of_clusters_each_response_pays_for_one():
    population = est.StratifiedPopulation([7000], costs=20, clusters=est.Clusters(300))
    design = est.simple_random_design(population, budget=3200)
    assert (design.samples.tolist(), design.cost) == ([10], 3200)
