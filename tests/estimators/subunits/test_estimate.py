import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import estimators as est
from estimators.subunits.fitting import binomial_p, binomial_pull
from tests.estimators.subunits.surveys import draw, estimate, rows

BUNCHED, RISING = est.BetaBinomial(0.3, 1.2), est.PowerLaw(-1.5, 1)
FITTED = [(est.Binomial, BUNCHED), (est.BetaBinomial, RISING), (est.PowerLaw, RISING)]


def weighted(model, n=4000, seed=1):
    rng = np.random.default_rng(seed)
    return draw(rng, model, n).assign(w=rng.uniform(1, 9, n), c=np.arange(n) % 12)


def test_each_method_counts_units_as_defined():
    data = rows((0, 0, 0), (1, 1, 0), (3, 1, 0), (3, 2, 1), (2, 0, 0)).assign(w=[1, 2, 3, 4, 10])
    half = est.Binomial(0.5)
    for method, model, total in [
        ("naive", None, 4),
        ("A", half, 2 / 2 + 7 * 7 / 8 + 10 * 3 / 4),
        ("B", half, 4 + 13 * 3 / 4),
        ("C", est.Binomial, 4 + 13 * (1 - (9 / 13) ** 2)),
    ]:
        result = estimate(data, method, model, weight="w")
        assert (result.total.value, result.share.value) == pytest.approx((total, total / 20))
        assert result.bounds == pytest.approx((4 / 20, 17 / 20))


def test_naive_is_the_plain_proportion_of_units_with_a_find():
    data = weighted(BUNCHED).assign(N=40, seen=lambda d: d.Y > 0)
    design = {"weight": "w", "cluster": "c", "population": "N"}
    plain = est.proportion(est.Sample(data, **design), "seen", where=data.M > 4)
    share = estimate(data, "naive", where=data.M > 4, **design).share
    assert (share.se, *share.interval()) == pytest.approx((plain.se, *plain.interval()))


def chance(model, M, m, y):
    return model.pmf(M) @ stats.hypergeom.pmf(y, M, np.arange(M + 1), m)


@pytest.mark.parametrize(("kind", "truth"), FITTED)
def test_no_other_parameters_are_more_likely(kind, truth):
    data = weighted(truth)
    groups = data.groupby(["M", "m", "Y"]).w.sum()
    finds = [(M, stats.hypergeom.pmf(y, M, np.arange(M + 1), m)) for M, m, y in groups.index]

    def loss(parameters):
        model = kind(*parameters)
        return -groups.to_numpy() @ np.log([model.pmf(M) @ find for M, find in finds])

    fitted = list(vars(estimate(data, "C", kind, weight="w").model).values())
    search = optimize.minimize(loss, np.multiply(fitted, 1.1), method="Nelder-Mead")
    assert fitted == pytest.approx(search.x, rel=1e-3)
    assert loss(fitted) <= search.fun + 1e-7


@pytest.mark.parametrize(("kind", "truth"), FITTED)
def test_se_of_c_is_that_of_nudging_each_cluster_and_fitting_again(kind, truth):
    data, step = weighted(truth), 0.01

    def nudged(cluster, by):
        result = estimate(
            data.assign(w=data.w * (1 + by * (data.c == cluster))), "C", kind, weight="w"
        )
        return np.array([result.share.value, result.total.value])

    slopes = np.array([(nudged(c, step) - nudged(c, -step)) / (2 * step) for c in range(12)])
    result = estimate(data, "C", kind, weight="w", cluster="c")
    expected = np.sqrt(12 * slopes.var(axis=0, ddof=1))
    assert [result.share.se, result.total.se] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("method", "model"), [("B", BUNCHED), ("C", est.BetaBinomial)])
def test_the_share_does_not_depend_on_the_scale_of_the_weights(method, model):
    data = weighted(BUNCHED, 500)
    first, second = (
        estimate(data.assign(w=data.w * scale), method, model, weight="w", population=900)
        for scale in (1, 1e-3)
    )
    assert (first.share.value, first.share.se, first.check.p_value) == pytest.approx(
        (second.share.value, second.share.se, second.check.p_value)
    )


def test_c_keeps_the_models_error_in_a_census():
    data = weighted(est.Binomial(0.1))
    with pytest.warns(UserWarning, match="census"):
        census = estimate(data, "C", est.Binomial, population=len(data))
    assert 0.7 < census.share.se / estimate(data, "C", est.Binomial).share.se < 1


def test_a_wrong_model_overshoots_and_is_flagged():
    data = weighted(BUNCHED, 40_000)
    wrong, right = estimate(data, "C", est.Binomial), estimate(data, "C", est.BetaBinomial)
    assert (wrong.bounds[0], wrong.share.value) == pytest.approx((0.35, 0.77), abs=0.012)
    assert right.share.value == pytest.approx(0.498, abs=0.012)
    assert wrong.check.poor
    assert not right.check.poor


@pytest.mark.parametrize(
    "model", [est.Binomial(0.3), BUNCHED, RISING, est.PoissonBinomial(np.linspace(0.6, 0.1, 20))]
)
def test_fitted_counts_add_up_each_units_chances(model):
    data = weighted(model, 4000)
    counts = estimate(data, "B", model, weight="w").check.counts.set_index(["examined", "found"])
    partly = data[data.m < data.M]
    for y in range(4):
        fitted = sum(w * chance(model, M, 3, y) for M, w in partly.groupby("M").w.sum().items())
        expected = [partly.w[y == partly.Y].sum(), fitted]
        assert counts.loc["in part", str(y)].tolist() == pytest.approx(expected)


def test_copying_units_within_clusters_adds_no_evidence_against_a_model():
    data = weighted(RISING, 2000).query("M > 3").assign(c=lambda d: np.arange(len(d)))
    once = estimate(data, "C", est.BetaBinomial, cluster="c").check.p_value
    copied = estimate(pd.concat([data] * 9), "C", est.BetaBinomial, cluster="c").check.p_value
    assert copied == pytest.approx(once, rel=1e-4)


def test_a_model_with_a_parameter_for_every_cell_cannot_be_tested():
    check = estimate(rows(*[(5, 1, 0), (5, 1, 1)] * 50), "C", est.Binomial).check
    assert check.p_value is None
    assert not check.poor


def test_blanks_after_a_zero_count_as_zeros_and_other_blanks_are_missing():
    data = rows((0, None, None), (2, 0, None), (2, 1, 1), (2, 1, 0), (2, 1, None))
    with pytest.raises(est.InputError, match='"Y" is missing in row 5'):
        estimate(data, "naive")
    share = estimate(data, "naive", missing="drop").share
    assert (share.value, share.n, share.dropped) == (0.25, 4, 1)


@pytest.mark.parametrize(
    ("units", "kind", "words", "share"),
    [
        ([(5, 2, 0)] * 9, est.Binomial, "p = 0", 0),
        ([(5, 2, 2)] * 9, est.Binomial, "p = 1", 1),
        ([(3, 2, 1)] * 8 + [(3, 2, 0), (3, 2, 2)], est.BetaBinomial, "become the binomial", 0.95),
        ([(5, 2, 0), (5, 2, 2)] * 5, est.BetaBinomial, "all marked or all unmarked", 0.5),
        ([(2, 2, 1)] * 8 + [(2, 2, 2)] * 9 + [(2, 1, 0)], est.PowerLaw, "c grows", 1),
    ],
)
def test_a_fit_on_the_boundary_says_so(units, kind, words, share):
    result = estimate(rows(*units), "C", kind)
    assert words in result.notes[0]
    assert result.share.value == pytest.approx(share, abs=1e-3)


def test_a_fit_to_single_subunits_warns_that_it_cannot_see_bunching():
    single = rows((5, 1, 0), (5, 1, 1))
    assert "bunch" in estimate(single, "C", est.Binomial).notes[0]
    assert not estimate(single.assign(m=2), "C", est.Binomial).notes


def test_a_outside_the_bounds_is_pointed_out():
    assert "outside the bounds" in estimate(rows((2, 1, 1), (2, 1, 1)), "A", BUNCHED).notes[0]


@pytest.mark.parametrize(
    ("last", "method", "model", "message"),
    [
        ((2, 3, 0), "naive", None, '"m" is above column "M" in row 3: 3 against 2'),
        ((2, 1, 2), "naive", None, '"Y" is above column "m" in row 3'),
        ((2.5, 1, 0), "naive", None, "not a count in row 3: it holds 2.5"),
        ((2, 1, -9), "naive", None, "not a count in row 3: it holds -9"),
        ((2, 1, 1), "B", est.Binomial(0), r"no chance .* 2 rows \(the first is row 2\)"),
        ((2, 2, 1), "A", est.Tabulated({2: [0.5, 0, 0.5]}), "no chance .* row 3: 1 found among 2"),
        ((3, 1, 1), "B", est.Tabulated({2: [0.5, 0, 0.5]}), "no row for M = 3"),
        ((9, 1, 1), "C", est.BetaBinomial, "cannot be identified"),
        ((2, 1, 1), "C", est.PowerLaw, "cannot be identified"),
        ((2, 1, 1), "C", est.Tabulated, "cannot be fitted"),
        ((2, 1, 1), "C", BUNCHED, "needs a class"),
        ((2, 1, 1), "B", est.Binomial, "needs a model with its parameters"),
        ((2, 1, 1), "naive", BUNCHED, "uses no model"),
        ((2, 1, 1), "D", None, "not known"),
    ],
)
def test_what_cannot_be_estimated_is_named(last, method, model, message):
    with pytest.raises(est.InputError, match=message):
        estimate(rows((2, 1, 0), (2, 1, 1), last), method, model)


def test_rows_are_named_by_their_place_in_the_whole_table():
    data = rows((1, 5, 0), (2, 1, 0), (2, 1, 2))
    with pytest.raises(est.InputError, match="in row 3"):
        estimate(data, "naive", where=data.M == 2)


def test_a_batch_of_binomial_fits_matches_one_fit_at_a_time():
    data = weighted(BUNCHED, 60)
    M, m, y = data[["M", "m", "Y"]].to_numpy().T
    weights = np.random.default_rng(2).uniform(1, 5, (3, 60))
    for w, p, pull in zip(
        weights, binomial_p(weights, m, y), binomial_pull(weights, M, m, y), strict=True
    ):
        one = estimate(data.assign(w=w), "C", est.Binomial, weight="w")
        values = w * (np.where(y > 0, 1, 1 - (1 - p) ** (M - m)) + pull)
        assert (one.model.p, one.total.se**2) == pytest.approx((p, 60 * values.var(ddof=1)))


def test_random_small_samples_give_an_answer_within_the_bounds_or_a_reason():
    rng, answered = np.random.default_rng(4), 0
    for _ in range(60):
        M = rng.integers(0, rng.choice([2, 5, 60]), rng.choice([2, 8, 200]))
        m = np.minimum(M, rng.choice([1, 3, 30]))
        data = rows(
            *zip(M, m, rng.binomial(m, rng.beta(*10 ** rng.uniform(-1, 1, 2), M.size)), strict=True)
        )
        for kind, _ in FITTED:
            try:
                result = estimate(data, "C", kind)
            except est.InputError:
                continue
            answered += 1
            assert result.bounds[0] <= result.share.value <= result.bounds[1]
            assert np.isfinite([*result.share.interval(), *result.total.interval()]).all()
            counts = result.check.counts
            assert counts.fitted.sum() == pytest.approx(counts.observed.sum())
    assert answered > 90
