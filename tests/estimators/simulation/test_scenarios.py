"""Each scenario's theory, against enumeration, published findings and its own draws."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import estimators as est


@pytest.mark.parametrize(
    "scenario",
    [
        est.StrataScenario(),
        est.StrataScenario(split="averaged"),
        est.StrataScenario(N=9, n=5, theta1=0.75, theta2=0.6, split="averaged"),
        est.AtLeastOneScenario(n=100),
        est.AtLeastOneScenario(est.BetaBinomial(0.3, 1.2), n=100),
        est.AtLeastOneScenario(2, M=10, n=100, varied=False),
        est.ClusterScenario(drawn=40),
        est.ClusterScenario(drawn=40, link=0, chances="size"),
        est.SubpopulationScenario(drawn=40),
        est.SubpopulationScenario(drawn=70, statistic="mean"),
        est.ImputationScenario(0.4, classes=1, households=50),
        est.ImputationScenario(0.2, classes=6, households=50),
    ],
    ids=repr,
)
def test_draws_agree_with_the_formulas(scenario):
    summary, theory = est.simulate(scenario, 6000, seed=11).summary(), scenario.theory
    # A large-sample formula leaves out terms of order 1/n, which matter most in the bias.
    for measure, left_out in {"bias": 0.12, "sd": 0.04, "rmse": 0.12}.items():
        approximation = np.where(theory["exact"], 1e-12, left_out * theory["sd"])
        allowed = 4 * summary[f"{measure}_error"] + approximation
        assert ((summary[measure] - theory[measure]).abs() <= allowed).all(), measure
    assert summary["coverage"].to_numpy() == pytest.approx(theory["coverage"], abs=0.06)


def test_cluster_theory_is_that_of_every_possible_sample():
    for chances in ("equal", "size"):
        scenario = est.ClusterScenario(7, 3, link=0.3, chances=chances)
        size, total = (scenario.population[name].to_numpy() for name in ("size", "total"))
        every = combinations(range(7), 3) if chances == "equal" else product(range(7), repeat=3)
        rows = np.array(list(every))
        weights = None if chances == "equal" else size[rows].prod(axis=1)
        for name, values in {
            "Expansion": 7 * total[rows].mean(axis=1) / size.sum(),
            "Mean of cluster means": (total / size)[rows].mean(axis=1),
        }.items():
            errors = values - total.sum() / size.sum()
            expected = [np.average(errors**power, weights=weights) for power in (1, 2)]
            theory = scenario.theory.loc[name]
            assert [theory["bias"], theory["rmse"] ** 2] == pytest.approx(expected, abs=1e-9)


def test_ratio_bias_is_close_to_that_of_every_possible_sample():
    scenario = est.ClusterScenario(14, 7, link=0)
    size, total = (scenario.population[name].to_numpy() for name in ("size", "total"))
    rows = np.array(list(combinations(range(14), 7)))
    bias = (total[rows].sum(axis=1) / size[rows].sum(axis=1)).mean() - scenario.truth
    assert scenario.theory.loc["Ratio", "bias"] == pytest.approx(bias, rel=0.04)


def test_subpopulation_theory_is_that_of_every_possible_sample():
    scenario = est.SubpopulationScenario(9, 3, 4)
    rows = np.array(list(combinations(range(9), 3)))
    totals = scenario.population["total"].to_numpy()[rows]
    found = (scenario.population["members"].to_numpy()[rows] > 0).sum(axis=1)
    known, unknown = 4 * totals.sum(axis=1)[found > 0] / found[found > 0], 9 * totals.mean(axis=1)
    expected = [[known.mean(), known.std()], [unknown.mean(), unknown.std()]]
    assert scenario.theory[["mean", "sd"]].to_numpy() == pytest.approx(np.array(expected))


@pytest.mark.parametrize("link", [-1, 0, 0.3, 1])
def test_sizes_and_totals_have_the_correlation_asked_for(link):
    clusters = est.ClusterScenario(415, link=link).population
    assert clusters["size"].corr(clusters["total"]) == pytest.approx(link, abs=1e-12)
    assert (clusters["total"] > 0).all()


def test_ratio_overtakes_expansion_at_a_link_of_one_half_and_is_perfect_at_one():
    sds = est.ClusterScenario(link=0.5).theory["sd"]
    assert sds["Ratio"] == pytest.approx(sds["Expansion"])
    perfect = est.simulate(est.ClusterScenario(link=1), 500, seed=1).summary().loc["Ratio"]
    assert perfect[["bias", "sd", "coverage"]].tolist() == [0, 0, 1]


@pytest.mark.parametrize("drawn", [20, 40, 70])
def test_findings_of_tables_3_and_4_hold(drawn):
    total, mean = (
        est.simulate(est.SubpopulationScenario(drawn=drawn, statistic=statistic), 1000, seed=1)
        .summary()["sd"]
        .to_dict()
        for statistic in ("total", "mean")
    )
    assert total["Count known"] < total["Count unknown"]
    assert mean["Ratio"] < mean["Count known"]


def test_a_wrong_model_can_be_worse_than_no_correction():
    right = est.AtLeastOneScenario().theory
    assert right.loc[["Naive", "C"], "mean"].tolist() == pytest.approx([0.2584, 0.6047], abs=5e-5)
    wrong = est.simulate(est.AtLeastOneScenario(est.BetaBinomial(0.3, 1.2)), 500, seed=1).summary()
    assert wrong.loc["C", "bias"] > -wrong.loc["Naive", "bias"] > 0.1


def test_fixed_marks_give_the_bias_of_krapavickaites_table_1():
    theory = est.AtLeastOneScenario(2, M=10, m=3, varied=False).theory
    assert round(2_000_000 * theory.loc["Naive", "bias"]) == -933_333


def test_only_the_naive_interval_fails_as_nonresponse_grows():
    none, half = (
        est.simulate(est.ImputationScenario(missing), 2000, seed=1).summary()["coverage"]
        for missing in (0, 0.5)
    )
    assert none.nunique() == 1
    assert half["Naive"] < 0.75 < 0.93 < min(half["Jackknife"], half["Linearised"])


def test_every_unit_of_a_stratum_is_picked_equally_often():
    scenario = est.StrataScenario(N=20, n=8, theta1=0.5, theta2=0.25)
    run = est.simulate(scenario, 300, seed=1)
    units = pd.concat([run.sample(number).assign(sample=number) for number in range(1, 301)])
    assert not units.duplicated(["sample", "design", "unit"]).any()
    assert set(units[units["attribute"] == 1]["unit"]) == {1, 2, 3, 4, 9, 10, 11}
    for design, rows in units.groupby("design"):
        taken = scenario.allocations.get(design)
        chances = np.full(20, 0.4) if taken is None else np.repeat(taken / [8, 12], [8, 12])
        picks = np.bincount(rows["unit"], minlength=21)[1:]
        assert stats.chisquare(picks, 300 * chances).pvalue > 1e-3
