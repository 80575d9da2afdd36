import numpy as np
import pandas as pd
import pytest

import estimators as est
from samplescope.examples import households


def survey(seed, rows=48):
    random = np.random.default_rng(seed)
    data = pd.DataFrame(
        {
            "h": np.arange(rows) % 3,
            "c": np.arange(rows) // 3 % 4,
            "k": random.permutation(np.arange(rows) % 4),
            "w": random.uniform(1, 9, rows),
            "y": random.normal(30, 8, rows),
            "x": random.uniform(2, 6, rows),
        }
    )
    return data.assign(**{v: data[v].mask(random.random(rows) < 0.25) for v in "yx"})


def imputed_by_hand(data, name):
    seen = data.dropna(subset=name)
    means = (seen.w * seen[name]).groupby(seen.k).sum() / seen.w.groupby(seen.k).sum()
    return data[name].fillna(data.k.map(means))


def total_by_hand(data, name):
    return (data.w * imputed_by_hand(data, name)).sum()


def literal_jackknife(data, cluster, statistic):
    """Delete each cluster, reweight its stratum and impute again: the shifts and the variance."""
    shifts, variance, whole = [], 0, statistic(data)
    for (h, _), rows in data.groupby(["h", cluster]):
        n = data.loc[data.h == h, cluster].nunique()
        if n > 1:
            rest = data.drop(rows.index)
            shifts.append(
                statistic(rest.assign(w=rest.w.mask(rest.h == h, rest.w * n / (n - 1)))) - whole
            )
            variance += (n - 1) / n * shifts[-1] ** 2
    return shifts, variance


@pytest.mark.parametrize(("seed", "cluster"), [(0, "c"), (1, "c"), (2, "c"), (3, None)])
@pytest.mark.parametrize("statistic", ["total", "mean", "ratio"])
def test_the_fast_jackknife_is_the_literal_one(seed, cluster, statistic):
    data = survey(seed).assign(one=1.0, row=lambda d: d.index)
    sample = est.Sample(data, weight="w", stratum="h", cluster=cluster)
    x = "x" if statistic == "ratio" else None
    found = est.Imputation(sample, "y", statistic=statistic, x=x, classes="k")

    bottom = 1 if statistic == "total" else total_by_hand(data, x or "one")
    value = total_by_hand(data, "y") / bottom
    centre = 0 if statistic == "total" else value
    shifts, variance = literal_jackknife(
        data,
        cluster or "row",
        lambda d: total_by_hand(d, "y") - centre * total_by_hand(d, x or "one"),
    )
    assert found.value == pytest.approx(value, rel=1e-12)
    assert found.estimate().se == pytest.approx(variance**0.5 / bottom, rel=1e-10)
    assert found.residual_total().se ** 2 == pytest.approx(variance, rel=1e-10)
    replicates = found.replicates().sort_values(["stratum", "cluster"])
    assert replicates["estimate"].tolist() == pytest.approx(value + np.array(shifts) / bottom)


def test_the_jackknife_works_across_its_blocks():
    data = survey(0, rows=40_000).assign(y=lambda d: d.y.fillna(0))
    sample = est.Sample(data, weight="w", stratum="h")
    assert est.imputed_total(sample, "y", classes="k").se == pytest.approx(
        est.total(sample, "y").se
    )


def test_the_known_size_jackknife_is_the_totals_over_the_sum_of_weights():
    data = survey(4)
    found = est.Imputation(est.Sample(data, weight="w", stratum="h", cluster="c"), "y", classes="k")
    ratio_form = found.estimate()
    _, variance = literal_jackknife(data, "c", lambda d: total_by_hand(d, "y"))
    assert found.known_size_estimate().se == pytest.approx(variance**0.5 / data.w.sum())
    assert found.estimate() == ratio_form
    assert found.residual_total().value == pytest.approx(0, abs=1e-9)


def test_the_naive_variance_treats_imputed_values_as_observed():
    data = survey(5)
    filled = data.assign(y=imputed_by_hand(data, "y"), x=imputed_by_hand(data, "x"))
    design = {"weight": "w", "stratum": "h", "cluster": "c"}
    for name, columns in [("total", "y"), ("mean", "y"), ("ratio", "yx")]:
        found = getattr(est, f"imputed_{name}")(
            est.Sample(data, **design), *columns, classes="k", variance="naive"
        )
        assert found.se == pytest.approx(
            getattr(est, name)(est.Sample(filled, **design), *columns).se
        )


@pytest.mark.parametrize("variance", ["jackknife", "linearized", "naive"])
def test_no_finite_population_correction_applies_and_a_note_says_so(variance):
    data = survey(6).assign(size=5)
    design = {"weight": "w", "stratum": "h", "cluster": "c"}
    found = est.imputed_mean(est.Sample(data, **design, population="size"), "y", variance=variance)
    assert found.se == est.imputed_mean(est.Sample(data, **design), "y", variance=variance).se
    assert "No finite population correction" in found.notes[0]


@pytest.mark.parametrize("rule", ["certainty", "average", "adjust"])
def test_a_single_cluster_gets_its_remedy_in_the_jackknife(rule):
    data = survey(7).assign(c=lambda d: d.c.where(d.h > 0, 0))
    design = {"weight": "w", "stratum": "h", "cluster": "c", "single_cluster": rule}
    complete = est.Sample(data.fillna(1), **design)
    assert est.imputed_total(complete, "y", classes="k").se == pytest.approx(
        est.total(complete, "y").se
    )
    found = est.Imputation(est.Sample(data, **design), "y", statistic="total", classes="k")
    shifts, _ = literal_jackknife(data, "c", lambda d: total_by_hand(d, "y"))
    assert found.replicates()["shift"].tolist() == pytest.approx(shifts)


def test_rows_of_weight_zero_neither_donate_nor_form_a_class():
    data = survey(8)
    extra = data.iloc[:3].assign(w=0.0, k=[0, 1, 9], y=[1e6, np.nan, np.nan])
    design = {"weight": "w", "stratum": "h", "cluster": "c"}
    with_extra = est.imputed_mean(est.Sample(pd.concat([data, extra]), **design), "y", classes="k")
    without = est.imputed_mean(est.Sample(data, **design), "y", classes="k")
    assert (with_extra.se, with_extra.n) == (pytest.approx(without.se), without.n)


def test_a_class_without_respondents_is_refused_by_name():
    data = survey(0).assign(y=lambda d: d.y.mask(d.k == 2))
    with pytest.raises(est.InputError, match=r'no respondent in class "2"\. Merge'):
        est.imputed_mean(est.Sample(data), "y", classes="k", variance="naive")
    with pytest.raises(est.InputError, match=r'"y" has no respondent in class "0" / "2"'):
        est.imputed_ratio(est.Sample(data.fillna({"x": 1})), "x", "y", classes=["h", "k"])
    with pytest.raises(est.InputError, match="no respondent in the sample"):
        est.imputed_mean(est.Sample(data.assign(y=np.nan)), "y")


def test_a_class_whose_respondents_share_one_cluster_is_refused_by_name():
    data = survey(0).assign(y=lambda d: d.y.mask((d.k == 2) & (d.c > 0)))
    with pytest.raises(est.InputError, match=r'one cluster in class "2".*Merge'):
        est.imputed_mean(est.Sample(data, cluster="c"), "y", classes="k")


def test_a_class_in_one_cluster_with_nothing_to_impute_is_accepted():
    data = survey(0).assign(y=lambda d: d.y.fillna(3))
    sample = est.Sample(data, weight="w", cluster="c")
    assert est.imputed_total(sample, "y", classes="c").se == pytest.approx(
        est.total(sample, "y").se
    )


def test_missing_classes_and_a_zero_denominator_are_refused():
    sample = est.Sample(survey(0).assign(zero=0))
    with pytest.raises(est.InputError, match="needs its class"):
        est.imputed_mean(sample, "y", classes="x")
    with pytest.raises(est.InputError, match="denominator is 0"):
        est.imputed_ratio(sample, "y", "zero")
    with pytest.raises(est.InputError, match="not known"):
        est.imputed_mean(sample, "y", variance="bootstrap")


def test_the_imputed_table_keeps_the_data_and_flags_what_was_filled():
    data = survey(1).assign(y_filled="mine")
    found = est.Imputation(est.Sample(data, weight="w"), "y", statistic="ratio", x="x", classes="k")
    table = found.table()
    pd.testing.assert_frame_equal(table[data.columns], data)
    assert table["y_filled_"].tolist() == pytest.approx(imputed_by_hand(data, "y").tolist())
    assert table["x_imputed"].equals(data.x.isna())


def test_a_category_is_imputed_as_its_share():
    data = pd.DataFrame({"tv": ["yes", "no", "no", "no", None]})
    found = est.Imputation(est.Sample(data), "tv", statistic="proportion", category="yes")
    assert found.table()["tv_filled"].tolist() == [1, 0, 0, 0, 0.25]
    assert 0 < found.estimate().interval()[0] < 0.25


def test_the_households_have_the_shape_of_the_papers_table():
    sample = est.Sample(households.load(), weight="weight", stratum="region")
    found = est.Imputation(sample, "led_tv", classes=households.CLASSES[6])
    response = found.response().sort_index(ascending=[True, False])
    assert response["respondents"].tolist() == [9, 13, 14, 9, 13, 10]
    assert response["missing"].tolist() == [6, 2, 3, 4, 4, 3]
    assert response["response_rate"].iloc[0] == pytest.approx(9 / 15)
    weights = sample.data.groupby("region").weight.sum()
    assert weights.tolist() == pytest.approx([1_398_041, 1_437_923, 2_321_211], abs=2)
    assert found.value == pytest.approx(0.55, abs=0.02)


def test_more_missing_households_only_blank_more_of_the_same_answers():
    before = households.load(0)
    for missing in range(8, households.MOST_MISSING + 1, 8):
        data = households.load(missing)
        assert data.led_tv.isna().sum() == missing
        assert data.led_tv.dropna().equals(before.led_tv[data.led_tv.notna()])
        assert data.groupby(households.CLASSES[6]).led_tv.count().min() >= 3
        before = data


def test_honest_intervals_cover_95_percent_and_the_naive_one_does_not():
    random, runs, rows = np.random.default_rng(11), 1200, 360
    design = {"h": np.arange(rows) % 3, "c": np.arange(rows) // 6, "w": 5.0 + np.arange(rows) % 3}
    hits = dict.fromkeys(["jackknife", "linearized", "naive"], 0)
    for _ in range(runs):
        k = random.integers(3, size=rows)
        y = 9 + k + random.normal(0, 3, rows) + random.normal(0, 0.7, rows // 6)[design["c"]]
        y[random.random(rows) < 0.2 + 0.15 * k] = np.nan
        data = pd.DataFrame({**design, "h": design["c"] % 3, "k": k, "y": y})
        found = est.Imputation(
            est.Sample(data, weight="w", stratum="h", cluster="c"), "y", classes="k"
        )
        for variance in hits:
            low, high = found.estimate(variance).interval()
            hits[variance] += low <= 10 <= high
    assert 0.93 <= hits["jackknife"] / runs <= 0.97
    assert 0.93 <= hits["linearized"] / runs <= 0.97
    assert hits["naive"] / runs < 0.88


@pytest.mark.filterwarnings("ignore:The population size equals")
def test_a_class_within_a_cluster_that_is_never_left_out_is_accepted_with_a_caution():
    data = survey(0).assign(k=lambda d: d.h, c=lambda d: d.c * (d.h > 0))
    data["size"] = np.where(data.h > 0, 40, 1)
    sample = est.Sample(data, weight="w", stratum="h", cluster="c", population="size")
    found = est.imputed_total(sample, "y", classes="k")
    _, variance = literal_jackknife(data, "c", lambda d: total_by_hand(d, "y"))
    assert found.se**2 == pytest.approx(variance)
    assert "too small" in found.notes[0]


def test_one_respondent_does_not_give_a_linearised_error_of_zero():
    sample = est.Sample(pd.DataFrame({"y": [2, None, 5, 7], "k": [1, 1, 2, 2]}))
    assert (
        "too small" in est.imputed_mean(sample, "y", classes="k", variance="linearized").notes[-1]
    )
    found = est.imputed_mean(est.Sample(sample.data[:2]), "y", variance="linearized")
    assert np.isnan([found.se, *found.interval()]).all()
    assert "respondents in one cluster" in found.undefined["se"]


@pytest.mark.parametrize("answer", [0, 1])
@pytest.mark.parametrize("variance", ["jackknife", "linearized"])
def test_an_interval_at_zero_or_one_says_how_few_answered(answer, variance):
    sample = est.Sample(pd.DataFrame({"y": [answer] * 5 + [None] * 95}))
    found = est.Imputation(sample, "y", statistic="proportion").estimate(variance)
    assert "all 100 rows for the effective size, but only 5 answered" in found.notes[-1]


def test_a_denominator_that_cancels_within_a_class_is_zero():
    sample = est.Sample(pd.DataFrame({"y": [1, 2, None], "x": [0.1, 0.2, -0.3]}))
    with pytest.raises(est.InputError, match="denominator is 0"):
        est.imputed_ratio(sample, "y", "x")


@pytest.mark.parametrize("spread", [0, 0.001])
def test_a_large_offset_changes_no_imputed_error(spread):
    data = survey(0, rows=60_000).assign(w=3.3, y=lambda d: 1e9 + spread * d.y)
    sample = est.Sample(data.assign(less=data.y - 1e9), weight="w", stratum="h", cluster="c")
    found, expected = (est.imputed_mean(sample, y, classes="k").se for y in ("y", "less"))
    assert found == pytest.approx(expected, rel=1e-4, abs=0)
