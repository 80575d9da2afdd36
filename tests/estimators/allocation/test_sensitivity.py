from itertools import product

import numpy as np
import pytest

import estimators as est
from tests.estimators.allocation.enumeration import mean_variance


def test_worst_loss_is_the_worst_corner_of_the_range():
    rng = np.random.default_rng(0)
    for _ in range(10):
        sizes, sds = rng.integers(10**11, 10**12, 5), rng.uniform(1, 4, 5)
        samples = est.proportional_allocation(sizes, 1000)
        corners = sds * np.array(list(product([1 / 1.5, 1.5], repeat=5)))
        neyman = (corners @ sizes / sizes.sum()) ** 2 / 1000
        loss = est.guess_sensitivity(sizes, sds, samples, 1.5)
        ratios = mean_variance(sizes, corners, samples) / neyman
        assert loss.worst == pytest.approx(ratios.max() ** 0.5, rel=1e-6)
        assert 1 < loss.typical < loss.worst
        assert loss.se_at_most**2 == pytest.approx(mean_variance(sizes, 1.5 * sds, samples))


def test_right_guesses_lose_nothing():
    loss = est.guess_sensitivity([1000, 1000], [1, 3], [25, 75], 1)
    assert (loss.typical, loss.worst) == pytest.approx((1, 1))


def test_no_true_value_exceeds_the_ceiling():
    loss = est.guess_sensitivity([1000, 1000], [0.4, 0.1], [50, 20], 2, ceiling=0.5)
    assert loss.se_at_most**2 == pytest.approx(mean_variance([1000, 1000], [0.5, 0.2], [50, 20]))


def test_census_loses_nothing():
    assert est.guess_sensitivity([9, 9], [1, 3], [9, 9], 2) == est.Sensitivity(1, 1, 0)
