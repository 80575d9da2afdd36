import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import estimators as est
from samplescope.examples import city_blocks


def blocks(y, **options):
    sample = est.Sample(city_blocks.load(), population=city_blocks.BLOCKS)
    return est.compare_cluster_estimators(sample, y, size="adult_males", **options)


def figures(estimate):
    return estimate.value, estimate.se


def test_income_in_the_city_blocks_gives_the_worked_example():
    found = blocks("income", elements=city_blocks.ADULT_MALES)
    assert figures(found.ratio_mean) == pytest.approx((8801.324503, 808.569845), abs=1e-6)
    assert figures(found.ratio_total) == pytest.approx((22003311.26, 2021424.61), abs=0.01)
    assert figures(found.expansion_total) == pytest.approx((22061400, 1752792.018), abs=1e-3)
    assert (found.bias, found.correlation) == pytest.approx((34.861039, 0.3031453), abs=1e-6)
    assert found.size_cv == pytest.approx(0.076119902, abs=2e-9)
    assert 2 * found.slope == pytest.approx(5569.65, abs=0.005)
    assert (found.more_precise, found.bias_is_small, found.ratio_mean.df) == ("expansion", True, 24)


def test_renting_in_the_city_blocks_gives_the_worked_example():
    found = blocks("renting", elements=city_blocks.ADULT_MALES, counts=True)
    assert figures(found.ratio_mean) == pytest.approx((0.476821192, 0.023380926), abs=1e-9)
    assert figures(found.expansion_mean) == pytest.approx((0.47808, 0.048561943), abs=2e-9)
    assert figures(found.ignored_mean) == pytest.approx((0.476821192, 0.039530173), abs=1e-9)
    assert found.ratio_mean.interval(0.9) == pytest.approx((0.436819, 0.516823), abs=1e-6)
    assert found.bias == pytest.approx(-0.000505245, abs=1e-9)
    assert found.more_precise == "ratio"


def test_what_cannot_be_estimated_is_none_with_a_reason():
    found = blocks("income")
    assert found.ratio_total is found.expansion_mean is found.ignored_mean is None
    assert "number of elements" in found.undefined["ratio_total"]
    assert "own value" in found.undefined["ignored_mean"]
    unweighted = est.compare_cluster_estimators(
        est.Sample(city_blocks.load()), "income", size="adult_males", elements=2500
    )
    assert unweighted.expansion_total is None
    assert "number of clusters" in unweighted.undefined["expansion_mean"]


def test_a_row_per_element_gives_what_a_row_per_cluster_does():
    rows = [
        (row.block, "rents" if person < row.renting else "owns")
        for row in city_blocks.load().itertuples()
        for person in range(row.adult_males)
    ]
    sample = est.Sample(pd.DataFrame(rows, columns=["c", "home"]), cluster="c", population=415)
    found = est.compare_cluster_estimators(sample, "home", category="rents", elements=2500)
    expected = blocks("renting", elements=2500, counts=True)
    for name in ("ratio_mean", "ratio_total", "expansion_mean", "ignored_mean", "ignored_total"):
        assert getattr(found, name).interval() == pytest.approx(getattr(expected, name).interval())
    assert (found.bias, found.slope) == pytest.approx((expected.bias, expected.slope))
    pd.testing.assert_frame_equal(found.clusters, expected.clusters)


@pytest.mark.parametrize("seed", range(20))
def test_the_verdict_names_the_smaller_standard_error_whatever_the_signs(seed):
    random = np.random.default_rng(seed)
    size = random.integers(1, 30, 12)
    y = random.normal(0, 30) + random.normal(0, 2) * size + random.normal(0, 9, 12)
    sample = est.Sample(pd.DataFrame({"l": size, "y": y}), population=120)
    found = est.compare_cluster_estimators(sample, "y", size="l", elements=10 * size.sum())
    line = stats.linregress(size, y)
    assert (found.slope, found.correlation) == pytest.approx((line.slope, line.rvalue))
    smaller = found.ratio_total.se < found.expansion_total.se
    assert found.more_precise == ("ratio" if smaller else "expansion")


def test_equal_clusters_have_no_slope_no_bias_and_no_winner():
    sample = est.Sample(pd.DataFrame({"l": 0.1, "y": [4, 9, 2]}), population=70)
    found = est.compare_cluster_estimators(sample, "y", size="l")
    assert (found.bias, found.size_cv, found.more_precise) == (0, 0, "neither")
    assert math.isnan(found.slope)
    assert "no sampling error" in found.undefined["slope"]


def test_subsampled_clusters_are_shown_at_their_full_size():
    data = pd.DataFrame({"c": [1, 1, 2, 2], "size": [10, 10, 30, 30], "y": [1, 3, 4, 6]})
    sample = est.Sample(data, cluster="c", population=9, subsampled_from="size")
    table = est.compare_cluster_estimators(sample, "y").clusters
    assert table[["size", "total"]].to_numpy().ravel() == pytest.approx([10, 20, 30, 150])


def test_a_dropped_cluster_is_counted_and_left_out_of_the_table():
    data = city_blocks.load().assign(income=lambda d: d.income.mask(d.block == 2))
    sample = est.Sample(data, population=415)
    found = est.compare_cluster_estimators(sample, "income", size="adult_males", missing="drop")
    assert found.ratio_mean.value == pytest.approx((1_329_000 - 121_000) / (151 - 12))
    assert (found.ratio_mean.dropped, len(found.clusters)) == (1, 24)


@pytest.mark.parametrize(
    ("sizes", "options", "message"),
    [
        ([2, 3, 4], {}, "clusters are not known"),
        ([2, -3, 4], {"size": "l"}, "negative.*row 2"),
        ([2, 3, 0], {"size": "l"}, "0 beside a total.*row 3"),
        ([2, 3, None], {"size": "l"}, "missing in row 3"),
        ([2, 3, 4], {"size": "l", "elements": 8}, "fewer than the 9"),
        ([2, 3, 2], {"size": "l", "counts": True}, "row 3.*cannot be a count"),
        ([2, 3, 4], {"size": "l", "category": 1}, "row per element"),
    ],
)
def test_impossible_clusters_are_refused(sizes, options, message):
    sample = est.Sample(pd.DataFrame({"l": sizes, "y": [1, 2, 3]}), population=9)
    with pytest.raises(est.InputError, match=message):
        est.compare_cluster_estimators(sample, "y", **options)


def test_expansion_says_that_dropped_clusters_count_as_zero():
    sample = est.Sample(pd.DataFrame({"l": [2, 4, 9, 5], "y": [20, 40, 90, None]}), population=40)
    found = est.compare_cluster_estimators(sample, "y", size="l", elements=200, missing="drop")
    assert (found.ratio_mean.value, found.expansion_mean.value) == (10, 7.5)
    assert all("count as 0" in e.notes[-1] for e in (found.expansion_mean, found.expansion_total))


def test_an_error_of_zero_with_the_clusters_ignored_is_explained():
    sample = est.Sample(pd.DataFrame({"l": [2, 4, 9], "y": 0}), population=40)
    found = est.compare_cluster_estimators(sample, "y", size="l", counts=True).ignored_mean
    assert found.se == 0
    assert "all agree" in found.notes[0]
