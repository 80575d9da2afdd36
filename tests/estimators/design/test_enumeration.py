"""Every sample of a tiny population, with the truth worked out in fractions."""

import math
from fractions import Fraction
from itertools import combinations, product
from statistics import fmean, pvariance

import pandas as pd
import pytest

import estimators as est

pytestmark = pytest.mark.filterwarnings("ignore:The population size equals")

CLUSTERS = [(3, 8, 4), (10, 1), (7, 7, 2, 12), (5, 20)]
TOTAL = sum(map(sum, CLUSTERS))


def assert_unbiased(outcomes, truth):
    """`outcomes` pairs each sample's chance with its estimate."""
    assert sum(chance for chance, _ in outcomes) == 1
    assert sum(chance * found.value for chance, found in outcomes) == pytest.approx(truth)
    variance = sum(chance * (found.value - truth) ** 2 for chance, found in outcomes)
    assert variance > 0
    assert sum(chance * found.se**2 for chance, found in outcomes) == pytest.approx(variance)


def equally_likely(estimates):
    return [(Fraction(1, len(estimates)), found) for found in estimates]


def elements(chosen, stratum=0):
    rows = [(stratum, c, y) for c in chosen for y in CLUSTERS[c]]
    return pd.DataFrame(rows, columns=["h", "c", "y"])


@pytest.mark.parametrize("least", [0, 6])
def test_a_stratified_cluster_total_and_its_variance_are_unbiased(least):
    found = []
    for first, second in product(combinations(range(4), 2), combinations(range(4), 3)):
        data = pd.concat([elements(first, 0), elements(second, 1)]).assign(size=4)
        sample = est.Sample(data, stratum="h", cluster="c", population="size")
        found.append(est.total(sample, "y", where=data.y > least))
    truth = 2 * sum(y for cluster in CLUSTERS for y in cluster if y > least)
    assert_unbiased(equally_likely(found), truth)


def test_a_two_stage_total_and_its_variance_are_unbiased():
    outcomes = []
    for chosen in combinations(range(4), 2):
        draws = list(product(*(combinations(CLUSTERS[c], 2) for c in chosen)))
        for draw in draws:
            data = pd.DataFrame(
                [(c, len(CLUSTERS[c]), y) for c, ys in zip(chosen, draw, strict=True) for y in ys],
                columns=["c", "size", "y"],
            )
            sample = est.Sample(data, cluster="c", population=4, subsampled_from="size")
            outcomes.append((Fraction(1, 6 * len(draws)), est.total(sample, "y")))
    assert_unbiased(outcomes, TOTAL)


def test_expansion_is_unbiased_but_the_ratio_and_the_mean_of_means_are_not():
    found = [
        est.compare_cluster_estimators(
            est.Sample(elements(chosen), cluster="c", population=4), "y", elements=11
        )
        for chosen in combinations(range(4), 2)
    ]
    assert_unbiased(equally_likely([each.expansion_total for each in found]), TOTAL)
    assert_unbiased(equally_likely([each.expansion_mean for each in found]), TOTAL / 11)
    assert abs(fmean(each.ratio_mean.value for each in found) - TOTAL / 11) > 0.05
    assert fmean(each.mean_of_means for each in found) == pytest.approx(fmean(map(fmean, CLUSTERS)))


def test_the_mean_of_means_is_unbiased_when_clusters_are_drawn_in_proportion_to_size():
    expectation = 0
    for draw in product(CLUSTERS, repeat=2):
        data = pd.DataFrame({"size": map(len, draw), "y": map(sum, draw)})
        found = est.compare_cluster_estimators(est.Sample(data), "y", size="size")
        expectation += Fraction(math.prod(map(len, draw)), 11**2) * found.mean_of_means
    assert expectation == pytest.approx(TOTAL / 11)


def subpopulation_totals(totals, n, occupied_clusters):
    found = []
    for chosen in combinations(totals, n):
        data = pd.DataFrame({"y": chosen})
        if data.y.any():
            sample = est.Sample(data, population=len(totals))
            found.append(
                est.subpopulation_total(
                    sample, "y", where=data.y > 0, occupied_clusters=occupied_clusters
                )
            )
    return found


@pytest.mark.parametrize("occupied_clusters", [5, None])
def test_both_subpopulation_totals_and_their_variances_are_unbiased(occupied_clusters):
    found = subpopulation_totals([4, 9, 1, 15, 6, 0, 0], 4, occupied_clusters)
    assert_unbiased(equally_likely(found), 35)


def test_the_known_count_total_is_unbiased_among_the_samples_that_give_one():
    found = subpopulation_totals([4, 9, 17, 0, 0, 0, 0], 3, 3)
    values = [each.value for each in found]
    assert len(found) == math.comb(7, 3) - math.comb(4, 3)
    assert fmean(values) == pytest.approx(30)
    variances = [each.se**2 for each in found if "se" not in each.undefined]
    assert fmean(variances) == pytest.approx(pvariance(values))


def test_the_mean_over_known_members_and_its_variance_are_unbiased():
    found = []
    for chosen in combinations(range(4), 3):
        data = elements(chosen)
        sample = est.Sample(data, cluster="c", population=4)
        found.append(
            est.subpopulation_mean(sample, "y", where=data.y > 9, occupied_clusters=3, members=3)
        )
    assert_unbiased(equally_likely(found), 14)


@pytest.mark.parametrize("variance", ["jackknife", "linearized", "naive"])
def test_with_nothing_missing_every_imputed_variance_is_unbiased_with_replacement(variance):
    found = []
    for draw in product([3, 8, 20], repeat=3):
        sample = est.Sample(pd.DataFrame({"y": draw, "w": 2}), weight="w")
        found.append(est.imputed_total(sample, "y", variance=variance))
    assert_unbiased(equally_likely(found), 62)


def test_the_imputed_total_is_unbiased_when_response_is_random_within_classes():
    population = {"a": [3, 8, 20, 1], "b": [40, 55, 61]}
    values = []
    for first, second in product(combinations(range(4), 3), combinations(range(3), 2)):
        rows = [("a", population["a"][i], 4) for i in first]
        rows += [("b", population["b"][i], 3) for i in second]
        for silent in product(range(3), range(3, 5)):
            data = pd.DataFrame(rows, columns=["class", "y", "size"])
            data["y"] = data.y.mask(data.index.isin(silent))
            sample = est.Sample(data, stratum="class", population="size")
            values.append(est.Imputation(sample, "y", statistic="total", classes="class").value)
    assert fmean(values) == pytest.approx(32 + 156)
