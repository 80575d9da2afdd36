import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import estimators as est
from estimators.design.subpopulation_study import synthetic_population
from estimators.design.subpopulations import occupied
from samplescope.examples import cereal_villages

VILLAGES = cereal_villages.load()


def crop_total(crop, occupied_clusters, data=VILLAGES, **design):
    sample = est.Sample(data, **{"population": cereal_villages.VILLAGES, **design})
    return est.subpopulation_total(
        sample, crop, where=data[crop] > 0, occupied_clusters=occupied_clusters
    )


@pytest.mark.parametrize(
    ("crop", "occupied_clusters", "value", "se", "df"),
    [
        ("grain", None, 114304.85, 3589.294314, 59),
        ("wheat", 183, 88471.35, 3235.922157, 59),
        ("barley", None, 13575.55, 994.077212, 49),
        ("barley", 150, 13353.0, 750.310860, 49),
    ],
)
def test_the_villages_give_the_worked_example(crop, occupied_clusters, value, se, df):
    found = crop_total(crop, occupied_clusters)
    assert (found.value, found.se, found.df) == pytest.approx((value, se, df), abs=1e-6)


def test_barley_matches_both_printed_figures():
    found, (total, variance) = crop_total("barley", None), cereal_villages.PRINTED["barley"]
    assert (found.value, found.se**2) == pytest.approx((total, variance), abs=1)


def test_the_expected_reciprocal_and_its_approximation_give_the_reference_values():
    exact = est.expected_reciprocal(100, 40, [20, 40, 70])
    assert exact == pytest.approx([0.134342, 0.0640246, 0.0359515], abs=5e-7)
    approximate = est.expected_reciprocal(100, 40, [20, 40, 70], approximate=True)
    assert approximate == pytest.approx([0.134375, 0.0648438, 0.0364796], abs=1e-7)


@pytest.mark.parametrize(
    ("N", "marked", "n"),
    [(1, 1, 1), (9, 1, 4), (9, 9, 4), (9, 4, 9), (30, 25, 20), (3000, 1400, 900), (10**9, 3, 50)],
)
def test_the_expected_reciprocal_is_the_hypergeometric_sum(N, marked, n):
    ways = {k: math.comb(marked, k) * math.comb(N - marked, n - k) for k in range(1, n + 1)}
    exact = sum(Fraction(count, k) for k, count in ways.items()) / sum(ways.values())
    assert est.expected_reciprocal(N, marked, n) == pytest.approx(float(exact), rel=1e-12)


@pytest.mark.parametrize("arguments", [(9, 0, 3), (9, 10, 3), (9, 3, 2.5), (9, [1, 2], [1, 2, 3])])
def test_the_expected_reciprocal_refuses_impossible_counts(arguments):
    with pytest.raises(est.InputError):
        est.expected_reciprocal(*arguments)


@pytest.mark.parametrize("count", [0, 49, 174, 500])
def test_a_count_that_contradicts_the_sample_is_refused_with_the_possible_range(count):
    with pytest.raises(est.InputError, match=r"contradicts the sample.*from 50 to 173"):
        crop_total("barley", count)


@pytest.mark.parametrize("occupied_clusters", [None, 20])
def test_no_member_in_the_sample_is_not_a_total_of_zero(occupied_clusters):
    with pytest.raises(est.InputError, match="No sampled row is a member"):
        crop_total("barley", occupied_clusters, VILLAGES.assign(barley=0))


def test_one_occupied_cluster_gives_no_standard_error_unless_it_is_the_only_one():
    data = VILLAGES.assign(barley=[7] + [0] * 59)
    found, only = crop_total("barley", 5, data), crop_total("barley", 1, data)
    assert found.value == 35
    assert math.isnan(found.se)
    assert "only one sampled cluster" in found.undefined["interval"]
    assert (only.se, only.interval()) == (0, (7, 7))


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"population": None}, "number of all clusters"),
        ({"population": "size", "stratum": "half"}, "has strata"),
        ({"weight": "village"}, "other weights"),
        ({"cluster": "half", "subsampled_from": "size"}, "second stage"),
    ],
)
def test_a_known_count_needs_a_simple_sample_of_whole_clusters(design, message):
    with pytest.raises(est.InputError, match=message):
        crop_total("barley", 150, VILLAGES.assign(half=VILLAGES.village % 2, size=99), **design)


def test_both_means_agree_between_a_row_per_element_and_a_row_per_cluster():
    random = np.random.default_rng(0)
    data = pd.DataFrame({"c": np.arange(60) % 12, "y": random.normal(5, 2, 60)})
    data["member"] = (random.random(60) < 0.6) & (data.c > 3)
    totals = data.assign(y=data.y * data.member).groupby("c").sum()
    by_element, by_cluster = (
        est.Sample(data, cluster="c", population=40),
        est.Sample(totals, population=40),
    )
    for known in ({}, {"members": 90}, {"members": 90, "occupied_clusters": 25}):
        first = est.subpopulation_mean(by_element, "y", where=data.member, **known)
        second = est.subpopulation_mean(
            by_cluster, "y", where=totals.member > 0, size="member", **known
        )
        assert first.interval() == pytest.approx(second.interval())

    inside = totals[totals.member > 0]
    ratio = est.subpopulation_mean(by_element, "y", where=data.member)
    found, squares = len(inside), ((inside.y - ratio.value * inside.member) ** 2).sum()
    in_paper = (1 / found - 12 / (found * 40)) * squares / (inside.member.mean() ** 2 * (found - 1))
    assert occupied(by_element, "y", data.member).ratio_se_in_paper(ratio) ** 2 == pytest.approx(
        in_paper
    )


@pytest.mark.parametrize(
    ("known", "message"),
    [({"members": 49}, "fewer than the 50"), ({"occupied_clusters": 150}, "Give members too")],
)
def test_a_mean_refuses_counts_it_cannot_use(known, message):
    with pytest.raises(est.InputError, match=message):
        est.subpopulation_mean(
            est.Sample(VILLAGES, population=183), "barley", where=VILLAGES.barley > 0, **known
        )


@pytest.mark.parametrize("count", range(120, 174, 3))
def test_a_count_that_would_seldom_give_the_sample_is_noted(count):
    law = stats.hypergeom(183, count, 60)
    seldom = min(law.cdf(50), law.sf(49)) < 0.0005
    assert any("very unlikely" in note for note in crop_total("barley", count).notes) == seldom


def test_the_synthetic_populations_variances_are_those_over_all_samples():
    population = synthetic_population(9, 5, seed=3)
    found = {"known": [], "unknown": []}
    for chosen in map(list, combinations(range(9), 7)):
        totals, members = population.totals[chosen], population.members[chosen]
        found["known"].append(5 * totals[members > 0].mean() / population.members.sum())
        found["unknown"].append(9 * totals.mean() / population.members.sum())
    variances = population.variances(7)
    assert np.mean(found["known"]) == pytest.approx(population.mean)
    assert variances["known"] == pytest.approx(np.var(found["known"]))
    assert variances["unknown"] == pytest.approx(np.var(found["unknown"]))


def test_the_ratios_first_order_variance_is_close_in_a_large_sample():
    population = synthetic_population(1000, 400)
    chosen = np.random.default_rng(0).random((6000, 1000)).argpartition(300)[:, :300]
    ratios = population.totals[chosen].sum(axis=1) / population.members[chosen].sum(axis=1)
    # Three times the simulation's own error.
    assert population.variances(300)["ratio"] == pytest.approx(
        ratios.var(), rel=3 * (2 / 6000) ** 0.5
    )


def test_a_cluster_without_members_cannot_count_as_occupied():
    data = pd.DataFrame({"y": [0, 4, 8, 0], "m": [0, 2, 3, 1]})
    sample, known = est.Sample(data, population=20), {"occupied_clusters": 15, "members": 30}
    assert est.subpopulation_mean(sample, "y", where=data.m > 0, size="m", **known).value == 2
    with pytest.raises(est.InputError, match='"m" is 0 in row 1'):
        est.subpopulation_mean(sample, "y", where=[True] * 4, size="m", **known)


def test_a_mean_over_known_members_says_that_dropped_rows_add_nothing():
    sample = est.Sample(pd.DataFrame({"y": [2, 4, None, 6]}), population=20)
    found = est.subpopulation_mean(sample, "y", where=[True] * 4, members=20, missing="drop")
    assert found.value == 3
    assert "add nothing" in found.notes[-1]


def test_the_only_occupied_cluster_gives_a_zero_that_is_explained():
    sample = est.Sample(pd.DataFrame({"y": [0, 4, 0]}), population=5)
    found = est.subpopulation_total(sample, "y", where=sample.data.y > 0, occupied_clusters=1)
    assert found.interval() == (4, 4)
    assert "holds all the members" in found.notes[0]
