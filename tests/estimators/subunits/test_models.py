from fractions import Fraction
from itertools import product
from math import comb, prod

import numpy as np
import pytest
from scipy import stats

import estimators as est

CHANCES = [Fraction(n, 10) for n in (1, 9, 5, 0, 3)]


def rising(x, n):
    return prod(x + j for j in range(n))


def by_subunit(M):
    pmf = [Fraction(0)] * (M + 1)
    for marks in product((0, 1), repeat=M):
        pmf[sum(marks)] += prod(p if on else 1 - p for p, on in zip(CHANCES, marks, strict=False))
    return pmf


A, B, P = Fraction(3, 10), Fraction(6, 5), Fraction(3, 5)
WEIGHTS = [
    (est.Binomial(0.6), lambda M, k: comb(M, k) * P**k * (1 - P) ** (M - k)),
    (est.BetaBinomial(0.3, 1.2), lambda M, k: comb(M, k) * rising(A, k) * rising(B, M - k)),
    (est.PowerLaw(6, 2), lambda M, k: (1 + 2 * k) ** 6),
    (est.PowerLaw(-2, 0.5), lambda M, k: (1 + Fraction(k, 2)) ** -2),
    (est.PoissonBinomial([float(p) for p in CHANCES]), lambda M, k: by_subunit(M)[k]),
    (est.Tabulated({M: [1 / (M + 1)] * (M + 1) for M in range(1, 6)}), lambda M, k: 1),
]


@pytest.mark.parametrize(("model", "weight"), WEIGHTS)
@pytest.mark.parametrize("M", range(6))
def test_chances_follow_from_bayes_rule_in_fractions(model, weight, M):
    weights = [Fraction(weight(M, k)) for k in range(M + 1)]
    pmf = [w / sum(weights) for w in weights]
    looks = range(M + 1)
    none = [sum(p * comb(M - k, m) for k, p in enumerate(pmf)) / comb(M, m) for m in looks]
    for got, exact in [
        (model.pmf(M), pmf),
        (model.any_marked(M), 1 - pmf[0]),
        (model.none_found(M, looks), none),
        (model.hidden(M, looks), [1 - pmf[0] / chance for chance in none]),
    ]:
        np.testing.assert_allclose(got, np.array(exact, dtype=float), rtol=1e-13)


@pytest.mark.parametrize("model", [model for model, _ in WEIGHTS])
def test_sizes_broadcast_with_looks(model):
    M, m = np.array([[5], [2], [5]]), np.array([2, 0, 1])
    one_by_one = [[model.hidden(size, look) for look in m] for size in M[:, 0]]
    np.testing.assert_allclose(model.hidden(M, m), one_by_one, rtol=1e-14)


def test_tables_2_and_5_are_reproduced():
    assert est.Binomial(0.6).pmf(4).round(3).tolist() == [0.026, 0.154, 0.346, 0.346, 0.130]
    np.testing.assert_allclose(est.PowerLaw(2.6, 2).pmf(4), [0, 0.03, 0.12, 0.29, 0.56], atol=0.01)


def test_large_units_agree_with_scipy():
    k = np.arange(10_001)
    for model, law in [
        (est.Binomial(0.3), stats.binom(10_000, 0.3)),
        (est.BetaBinomial(0.3, 40), stats.betabinom(10_000, 0.3, 40)),
    ]:
        np.testing.assert_allclose(model.pmf(10_000), law.pmf(k), rtol=1e-9, atol=1e-290)


def test_hidden_survives_where_its_terms_underflow():
    assert est.Binomial(0.5).hidden(10_000, 9999) == pytest.approx(0.5)
    assert est.PoissonBinomial([0.5] * 2000).hidden(2000, 1998) == pytest.approx(0.75)


def test_tiny_chances_keep_their_digits():
    for model in est.Binomial(1e-30), est.PoissonBinomial([1e-30] * 9):
        assert model.hidden(9, 2) == pytest.approx(7e-30, rel=1e-12, abs=0)
    assert est.BetaBinomial(1e-20, 1e-20).hidden(3, 1) == pytest.approx(1.5e-20, rel=1e-12, abs=0)


@pytest.mark.parametrize("p", [0, 1])
def test_certain_models_give_their_limits(p):
    table = est.Tabulated({2: [1 - p, 0, p]})
    for model in est.Binomial(p), est.PoissonBinomial([p, p]), table:
        assert model.pmf(2).tolist() == [1 - p, 0, p]
        assert model.none_found(2, [0, 1, 2]).tolist() == [1, 1 - p, 1 - p]
        assert model.hidden(2, [0, 1, 2]).tolist() == [p, p, 0]
        assert not np.signbit(model.hidden(2, [0, 1, 2])).any()


def test_extreme_parameters_still_give_probabilities():
    rng = np.random.default_rng(1)
    for _ in range(40):
        a, b = 10 ** rng.uniform(-100, 100, 2)
        M = int(10 ** rng.uniform(0, 4))
        for model in est.BetaBinomial(a, b), est.PowerLaw(a, b), est.PowerLaw(-a, b):
            m = rng.integers(0, M + 1, 3)
            assert model.pmf(M).sum() == pytest.approx(1)
            empty = model.none_found(M, m) * (1 - model.hidden(M, m))
            np.testing.assert_allclose(empty, model.pmf(M)[0], atol=1e-9)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: est.Binomial(1.2), "p = 1.2"),
        (lambda: est.BetaBinomial(0, 1), "a = 0"),
        (lambda: est.PowerLaw(2, -1), "c = -1"),
        (lambda: est.PoissonBinomial([]), "list of probabilities"),
        (lambda: est.PoissonBinomial([0.5]).pmf(2), "probabilities for 1"),
        (lambda: est.Tabulated([0.5, 0.5]), "for each M"),
        (lambda: est.Tabulated({2: [0.5, 0.5]}), "Give 3"),
        (lambda: est.Tabulated({1: [0.5, 0.6]}), "adds up to 1.1"),
        (lambda: est.Tabulated({1: [0.5, 0.5]}).hidden(2, 1), "no row for M = 2"),
        (lambda: est.Binomial(0.5).hidden(2, 3), "m = 3 is more than"),
    ],
)
def test_impossible_models_are_named(attempt, message):
    with pytest.raises(est.InputError, match=message):
        attempt()


def test_small_and_large_units_in_one_call_each_get_their_own_chance():
    # With every count equally likely, Y is uniform too, and P(X = 0 | Y = 0) = (m + 1) / (M + 1).
    M, m = np.array([(M, m) for M in range(40, -1, -1) for m in range(M + 1)]).T
    flat = est.PowerLaw(alpha=0, c=1)
    assert flat.none_found(M, m) == pytest.approx(1 / (m + 1), rel=1e-12)
    assert flat.hidden(M, m) == pytest.approx((M - m) / (M + 1), rel=1e-12)
