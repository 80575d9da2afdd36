from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

import estimators as est
from tests.estimators.allocation.enumeration import (
    allocations,
    curves,
    split_variance,
    variances_by_count,
)

SMALL = [
    ((1, 1), (1, 1)),
    ((1, 6), (1, 2)),
    ((5, 1), (3, 1)),
    ((4, 9), (2, 3)),
    ((9, 4), (1, 4)),
    ((6, 6), (1, 5)),
    ((7, 8), (7, 8)),
    ((11, 12), (3, 4)),
]


def close(expected, rel=1e-12):
    return pytest.approx(np.array(expected, dtype=float), rel=rel, abs=0)


def test_srs_variance_is_that_of_every_possible_sample():
    units = [1, 1, 1, 0, 0, 0, 0]
    errors = [Fraction(sum(s), 3) - Fraction(3, 7) for s in combinations(units, 3)]
    assert est.srs_variance(3 / 7, 7, 3) == close(sum(e * e for e in errors) / len(errors))


def test_stratified_variance_is_that_of_every_possible_sample():
    errors = [
        (4 * Fraction(sum(a), 2) + 5 * Fraction(sum(b), 3) - 3) / 9
        for a, b in product(combinations([1, 0, 0, 0], 2), combinations([1, 1, 0, 0, 0], 3))
    ]
    expected = sum(e * e for e in errors) / len(errors)
    assert split_variance((1, 2), (4, 5), (2, 3)) == expected
    assert est.stratified_variance([1 / 4, 2 / 5], [4, 5], [2, 3]) == close(expected)


@pytest.mark.parametrize(("sizes", "samples"), SMALL)
def test_average_band_and_worst_case_equal_enumeration(sizes, samples):
    splits = variances_by_count(sizes, samples)
    N = sum(sizes)
    theta = np.arange(N + 1) / N
    means = [sum(row) / len(row) for row in splits]
    least, greatest = est.variance_band(theta, sizes, samples)
    assert est.averaged_variance(theta, sizes, samples) == close(means)
    assert least == close([min(row) for row in splits])
    assert greatest == close([max(row) for row in splits])
    for first, last in combinations(range(N + 2), 2):
        worst = est.worst_case(sizes, samples, theta_range=(first / N, (last - 1) / N))
        assert worst.variance == close(max(means[first:last]))
        assert first <= round(worst.theta * N) < last
        assert worst.variance == close(means[round(worst.theta * N)])


def test_curve_is_straight_between_whole_counts():
    ends = est.averaged_variance([0.2, 0.3], [4, 6], [2, 2])
    assert est.averaged_variance(0.225, [4, 6], [2, 2]) == close(ends @ [0.75, 0.25])


def test_reference_values_for_a_hundred_thousand_units():
    found = est.averaged_variance([0.1, 0.3, 0.4, 0.5], [40_000, 60_000], [30, 70])
    expected = [0.0009356591163787, 0.001855408319077, 0.001839498405397, 0.00198219125980]
    assert found == close(expected, 1e-11)


@pytest.mark.parametrize("sizes", [(3, 10**10 - 3), (10**10 - 3, 3), (4 * 10**9, 6 * 10**9)])
def test_both_tails_are_exact_for_ten_billion_units(sizes):
    for K in (1, 2, 3):
        expected = sum(split_variance((k, K - k), sizes, (2, 2)) for k in range(K + 1)) / (K + 1)
        theta = [K / 10**10, (10**10 - K) / 10**10]
        assert est.averaged_variance(theta, sizes, (2, 2)) == close([expected] * 2)


@pytest.mark.parametrize(
    ("w1", "f", "bound", "n1", "variance"),
    [
        (0.05, 0.0412, 0.0024497, 4, 0.0024498246),
        (0.10, 0.0833, 0.0023976, 8, 0.0023979774),
        (0.15, 0.1265, 0.0023405, 13, 0.0023407276),
        (0.20, 0.1710, 0.0022774, 17, 0.0022774350),
        (0.25, 0.2171, 0.0022073, 22, 0.0022073915),
        (0.30, 0.2653, 0.0021285, 27, 0.0021287708),
        (0.35, 0.3163, 0.0020390, 32, 0.0020391688),
        (0.40, 0.3710, 0.0019357, 37, 0.0019357172),
        (0.45, 0.4500, 0.0018544, 45, 0.0018544059),
        (0.50, 0.5000, 0.0018731, 50, 0.0018731375),
    ],
)
def test_minimax_table_for_a_sample_of_a_hundred(w1, f, bound, n1, variance):
    N1 = round(w1 * 100_000)
    best = est.minimax_allocation([N1, 100_000 - N1], 100, minimum=1)
    assert best.samples.tolist() == [n1, 100 - n1]
    assert best.shares[0] == pytest.approx(f, abs=5e-5)
    assert best.bound == pytest.approx(bound, abs=5e-8)
    assert best.variance == pytest.approx(variance, abs=5e-11)


def test_minimax_beats_every_other_split_whole_or_fractional():
    rng = np.random.default_rng(1)
    for _ in range(150):
        sizes = rng.integers(1, 25, 2)
        N, minimum = sizes.sum(), int(rng.integers(1, 4))
        every = allocations(sizes, minimum)
        n = int(rng.choice(every.sum(axis=1)))
        every = every[every.sum(axis=1) == n]
        first, last = np.sort(rng.integers(0, N + 1, 2))
        best = est.minimax_allocation(sizes, n, theta_range=(first / N, last / N), minimum=minimum)
        fine = np.clip(np.linspace(every[0], every[-1], 200), 1, sizes)
        whole, fractional = (curves(sizes, x)[:, first : last + 1].max(1) for x in (every, fine))
        assert best.samples.tolist() in every.tolist()
        assert best.variance == close(whole.min())
        assert best.bound <= fractional.min() * (1 + 1e-12)
        at_shares = curves(sizes, best.shares * n)[first : last + 1].max()
        assert best.bound == pytest.approx(at_shares, rel=1e-10, abs=1e-16)


def test_minimax_for_ten_billion_units_beats_its_neighbours():
    sizes = [10**9, 9 * 10**9]
    best = est.minimax_allocation(sizes, 10**6)
    around = est.worst_case(sizes, best.samples + np.array([[-1, 1], [0, 0], [1, -1]])).variance
    assert around.argmin() == 1
    assert best.variance == around[1]


def test_worst_case_of_a_stack_is_that_of_each_allocation():
    stack = np.random.default_rng(2).uniform(0.5, 30, (3, 4, 2))
    worst = est.worst_case([40, 45], stack)
    assert worst.variance == close(curves((40, 45), stack).max(axis=-1))
    assert worst.theta.shape == (3, 4)


def test_margin_uses_the_normal_quantile():
    assert est.margin_of_error([0, 4], 0.99) == close([0, 2 * 2.5758293035489])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: est.srs_variance(1.2, 10, 2), "theta = 1.2"),
        (lambda: est.srs_variance(0.5, 10, 11), "more than the N = 10"),
        (lambda: est.averaged_variance(0.5, [4, 6], [5, 1]), r"samples\[0\] = 5"),
        (lambda: est.averaged_variance(0.5, [4, 6], [1, 0]), r"samples\[1\] = 0"),
        (lambda: est.averaged_variance(0.5, [4, 6], [1, 1, 1]), "3 values for 2 strata"),
        (lambda: est.averaged_variance(0.5, [0, 6], [1, 1]), r"sizes\[0\] = 0"),
        (lambda: est.averaged_variance(0.5, [], []), "not a list of strata"),
        (lambda: est.variance_band(0.5, [3, 3, 3], [1, 1, 1]), "for two"),
        (lambda: est.minimax_allocation([40, 60], 120), "more than the 100 units"),
        (lambda: est.minimax_allocation([40, 60], 3), "n of at least 4"),
        (lambda: est.minimax_allocation([4, 6], 5, theta_range=(0.6, 0.2)), "not a range"),
        (lambda: est.worst_case([4, 6], [2, 2], theta_range=(0.31, 0.39)), "0.3 or 0.4"),
        (lambda: est.margin_of_error(0.1, 95), "level = 95"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(est.InputError, match=message):
        call()
