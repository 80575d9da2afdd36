"""Unbiasedness by listing every sample, and coverage by seeded simulation."""

from functools import cache
from itertools import combinations, product
from math import comb, prod

import numpy as np
import pytest

import estimators as est
from tests.estimators.subunits.surveys import SIZES, draw, estimate, rows

TABLE = {1: [0.6, 0.4], 2: [0.5, 0.2, 0.3], 3: [0.4, 0.3, 0.1, 0.2]}
MODEL = est.Tabulated(TABLE)
LOOKS = [(1, 1), (2, 1), (3, 1), (3, 2), (0, 0), (2, 1)]


def results(M, m):
    """P(Y = y) for each y, from the table and the hypergeometric law."""
    pmf = list(enumerate(TABLE.get(M, [1])))
    return [
        (y, sum(p * comb(k, y) * comb(M - k, m - y) for k, p in pmf) / comb(M, m))
        for y in range(m + 1)
    ]


def p_and_v(M, m):
    """P(X > 0), and the bracket in Krapavickaitė's Proposition B."""
    empty = TABLE.get(M, [1])[0]
    p, h = 1 - empty, 1 - empty / results(M, m)[0][1]
    return p, p - p * p - h * empty


# Each design: every sample as its units and their design columns, and how to describe it.
DESIGNS = {
    "simple": ([(s, {"N": 4}) for s in combinations(range(4), 2)], {}),
    "stratified": (
        [
            (a + b, {"h": [0, 0, 1], "N": [3, 3, 1]})
            for a in combinations(range(3), 2)
            for b in [(3,)]
        ],
        {"stratum": "h"},
    ),
    "clusters": (
        [
            (a + b, {"c": [0, 0, 1, 1], "N": 3})
            for a, b in combinations([(0, 1), (2, 3), (4, 5)], 2)
        ],
        {"cluster": "c"},
    ),
    # Two of the clusters (0, 1, 2), (3,) and (5,), then two units of the first. The pair of small
    # clusters is listed three times, so that all entries are equally likely.
    "two stages": (
        [
            ((*pair, small), {"c": [0, 0, 1], "N": 3, "of": [3, 3, 1]})
            for pair, small in product(combinations(range(3), 2), (3, 5))
        ]
        + [((3, 5), {"c": [0, 1], "N": 3, "of": 1})] * 3,
        {"cluster": "c", "subsampled_from": "of"},
    ),
}


@cache
def enumerated(design, method):
    """The chance, the estimate and its estimated variance, for every sample and result."""
    samples, options = DESIGNS[design]
    listed = []
    for drawn, columns in samples:
        for found in product(*(results(*LOOKS[i]) for i in drawn)):
            data = rows(*[(*LOOKS[i], y) for i, (y, _) in zip(drawn, found, strict=True)])
            model = None if method == "naive" else MODEL
            total = estimate(data.assign(**columns), method, model, population="N", **options).total
            listed.append((prod(p for _, p in found) / len(samples), total.value, total.se**2))
    return np.transpose(listed)


def population(design):
    return [LOOKS[i] for i in {i for drawn, _ in DESIGNS[design][0] for i in drawn}]


@pytest.mark.filterwarnings("ignore:The population size equals")
@pytest.mark.parametrize("method", ["A", "B"])
@pytest.mark.parametrize("design", DESIGNS)
def test_a_b_and_their_variance_estimators_are_unbiased(design, method):
    chance, value, variance = enumerated(design, method)
    target = sum(p_and_v(*look)[0] for look in population(design))
    assert chance @ value == pytest.approx(target, rel=1e-12)
    assert chance @ variance == pytest.approx(chance @ (value - target) ** 2, rel=1e-12)


def test_the_naive_estimator_falls_short_by_the_units_that_hide():
    chance, value, _ = enumerated("simple", "naive")
    looks = population("simple")
    assert chance @ value == pytest.approx(sum(1 - results(*look)[0][1] for look in looks))
    assert chance @ value < sum(p_and_v(*look)[0] for look in looks) - 0.3


def test_the_papers_variance_estimator_has_the_same_expectation_for_independent_units():
    samples, weight = DESIGNS["simple"][0], 2
    brackets = np.mean([sum(weight**2 * p_and_v(*LOOKS[i])[1] for i in s) for s, _ in samples])
    chance_a, _, variance_a = enumerated("simple", "A")
    chance_b, _, variance_b = enumerated("simple", "B")
    assert chance_b @ variance_b == pytest.approx(chance_a @ variance_a + brackets, rel=1e-12)


def covered(estimate, truth):
    low, high = estimate.interval()
    return low <= truth <= high


@pytest.mark.parametrize("like", [1, 5], ids=["independent", "like units clustered"])
def test_intervals_of_b_and_c_cover_and_naive_ones_do_not(like):
    rng, model = np.random.default_rng(like), est.Binomial(0.1)
    truth = np.mean(1 - 0.9**SIZES)
    hits = []
    for _ in range(800):
        data = draw(rng, model, 1000, like)
        b, c = (estimate(data, *how, cluster="c") for how in [("B", model), ("C", est.Binomial)])
        naive = estimate(data, "naive", cluster="c")
        as_if_known = estimate(data, "B", c.model, cluster="c")
        shares = [covered(result.share, truth) for result in (naive, as_if_known, b, c)]
        hits.append([*shares, covered(b.total, 1000 * truth), covered(c.total, 1000 * truth)])
    naive, as_if_known, *honest = np.mean(hits, axis=0)
    assert all(0.93 <= rate <= 0.97 for rate in honest), honest
    assert naive == 0
    assert as_if_known < 0.85


def test_intervals_of_c_cover_with_two_fitted_parameters_and_the_check_keeps_its_level():
    rng, model = np.random.default_rng(3), est.BetaBinomial(0.3, 1.2)
    truth = model.any_marked(SIZES).mean()
    fits = [estimate(draw(rng, model, 1500, 3), "C", type(model), cluster="c") for _ in range(400)]
    assert 0.93 <= np.mean([covered(fit.share, truth) for fit in fits]) <= 0.97
    assert 0.025 <= np.mean([fit.check.p_value < 0.05 for fit in fits]) <= 0.08
