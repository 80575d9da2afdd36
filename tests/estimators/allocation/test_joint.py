import numpy as np
import pytest
from scipy.optimize import minimize

import estimators as est
from tests.estimators.allocation.enumeration import allocations, mean_variance


def variance_of(target, sizes, samples):
    part = slice(None) if target.within is None else target.within
    return mean_variance(sizes[part], target.sds[part], samples[..., part])


def test_cheapest_allocation_equals_enumeration():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        H = int(rng.integers(1, 5))
        sizes, costs = rng.integers(1, 60 // H, H), rng.integers(1, 9, H) ** (seed % 2)
        every = allocations(sizes, minimum=2, maximum=20)
        targets, met = [], np.full(len(every), True)
        for _ in range(rng.integers(1, 5)):
            within = (rng.random(H) < 0.6) | (np.arange(H) == rng.integers(H))
            sds = rng.lognormal(0, 1, H) * (rng.random(H) < 0.9)
            variances = variance_of(est.Target(sds, 0, within), sizes, every)
            goal = rng.choice(variances) * 1.0001
            targets.append(est.Target(sds, goal**0.5, within))
            met &= variances <= goal
        best = est.joint_allocation(sizes, targets, costs=costs, maximum=20)
        assert (every[met] == best.samples).all(axis=1).any()
        assert best.cost == (every[met] @ costs).min()
        expected = [variance_of(target, sizes, best.samples) for target in targets]
        assert best.variances == pytest.approx(expected, rel=1e-12)


def test_cost_bound_is_the_optimum_of_a_general_optimiser():
    rng = np.random.default_rng(1)
    sizes, costs = rng.integers(500, 9000, 6), rng.uniform(1, 5, 6)
    targets = [est.Target(rng.lognormal(0, 1, 6), 0.07) for _ in range(3)]
    targets.append(est.Target(np.ones(6), 0.06, np.arange(6) < 2))
    found = minimize(
        lambda log: costs @ np.exp(log) / 1000,
        np.log(sizes / 2),
        bounds=[(np.log(2), np.log(size)) for size in sizes],
        constraints={
            "type": "ineq",
            "fun": lambda log: [1 - variance_of(t, sizes, np.exp(log)) / t.se**2 for t in targets],
        },
        tol=1e-12,
    )
    best = est.joint_allocation(sizes, targets, costs=costs)
    assert best.cost_bound == pytest.approx(1000 * found.fun, rel=1e-8)


def test_national_survey_meets_every_margin_close_to_the_bound():
    rng = np.random.default_rng(2)
    sizes, region = np.ceil(rng.lognormal(10, 1.5, 300)), rng.integers(0, 20, 300)
    targets = []
    for scale in (1e-3, 1, 1e5):
        sds = scale * rng.lognormal(0, 0.7, 300)
        targets.append(est.Target(sds, scale * 0.005))
        targets += [est.Target(sds, scale * 0.025, region == g) for g in range(20)]
    best = est.joint_allocation(sizes, targets, costs=rng.uniform(5, 60, 300))
    assert all(variance_of(t, sizes, best.samples) <= t.se**2 * (1 + 1e-12) for t in targets)
    assert best.cost < best.cost_bound * 1.001


@pytest.mark.parametrize(
    ("targets", "message"),
    [
        ([], "list of Target"),
        ([(1, 2)], "list of Target"),
        ([est.Target(1, 0.5, [0, 1])], "True or False"),
        ([est.Target(1, 0.5, [False, False])], "at least one True"),
        ([est.Target(1, 1), est.Target(1, 0.01)], r"targets\[1\], se = 0.01 cannot be reached"),
    ],
)
def test_bad_targets_are_named(targets, message):
    with pytest.raises(est.InputError, match=message):
        est.joint_allocation([50, 50], targets, maximum=10)


def test_wildly_different_scales_cost_no_more_than_an_allocation_known_to_work():
    for seed in range(25):
        rng = np.random.default_rng(seed)
        sizes, costs = np.ceil(np.exp(rng.uniform(2, 23, 30))), rng.lognormal(0, 2, 30)
        known = np.where(rng.random(30) < 0.3, sizes, np.maximum(np.ceil(sizes / 1000), 2))
        targets = []
        for within in (np.full(30, True), *(rng.random((2, 30)) < 0.5)):
            sds = rng.lognormal(0, 8, 30)
            se = variance_of(est.Target(sds, 0, within), sizes, known) ** 0.5
            targets.append(est.Target(sds, se * 1.001, within))
        best = est.joint_allocation(sizes, targets, costs=costs)
        assert best.cost <= costs @ known
        assert best.cost <= best.cost_bound * 1.001 + costs.sum()
