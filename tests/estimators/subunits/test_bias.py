from fractions import Fraction
from itertools import combinations
from math import comb

import numpy as np
import pytest

import estimators as est


def missed(M, m, k):
    return Fraction(comb(M - k, m), comb(M, m)) if k else Fraction(0)


def test_table_1_is_reproduced():
    printed = [1400000, 933333, 583333, 333333, 166667, 66667, 16667, 0, 0, 0]
    assert (-est.naive_bias(2_000_000, 10, 3, range(1, 11))).round().tolist() == printed


def test_bias_is_the_share_of_all_looks_that_miss():
    for m in range(7):
        looks = list(combinations(range(6), m))
        for k in range(1, 7):
            misses = sum(all(subunit >= k for subunit in look) for look in looks)
            assert est.naive_bias(60, 6, m, k) == -60 * misses / len(looks)


@pytest.mark.parametrize("M", [1, 40, 41, 1000, 10_000])
def test_bias_is_exact_at_large_sizes(M):
    rng = np.random.default_rng(M)
    m, k = np.rint((M + 1.0) ** rng.random((2, 12)) - 1).astype(int)
    exact = [[float(-(10**10) * missed(M, int(a), int(b))) for b in k] for a in m]
    bias = est.naive_bias(10**10, M, m[:, None], k)
    np.testing.assert_allclose(bias, exact, rtol=5e-13, atol=1e-290)


@pytest.mark.parametrize("M", [10, 10_000])
def test_no_bias_is_a_plain_zero(M):
    bias = est.naive_bias(5, M, M // 2, [0, M // 2 + 1, M])
    assert not bias.any()
    assert not np.signbit(bias).any()


@pytest.mark.parametrize("M", [1, 2, 7, 8, 10, 16, 100])
@pytest.mark.parametrize("tolerance", ["0", "0.01", "0.05", "0.1", "0.3", "0.5", "0.7", "1"])
def test_least_examined_agrees_with_a_search_in_fractions(M, tolerance):
    exact = [
        next(m for m in range(M + 1) if missed(M, m, k) <= Fraction(tolerance))
        for k in range(M + 1)
    ]
    assert est.least_examined(M, range(M + 1), float(tolerance)).tolist() == exact


def test_least_examined_is_right_on_ties_and_underflow_in_large_units():
    for percent in range(1, 100):
        assert est.least_examined(10_000, 1, percent / 100) == 10_000 - 100 * percent
    assert est.least_examined(10_000, 5000, 0) == 5001


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((10, 5, 6, 1), "m = 6 is more than the M = 5"),
        ((10, 5, 1, [1, 7]), "k = 7 is more than the M = 5"),
        ((10, 5, 1.5, 1), "not a whole number"),
        ((0, 5, 1, 1), "N = 0"),
        ((10, 5, [1, 2], [1, 2, 3]), "do not match"),
    ],
)
def test_impossible_settings_are_named(arguments, message):
    with pytest.raises(est.InputError, match=message):
        est.naive_bias(*arguments)
