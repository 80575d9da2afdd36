"""Seeds, sums kept in batches, and samples that give no estimate."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import estimators as est
from benchmarks.simulation import PUBLIC, peak_in_batches

DEFAULTS = [kind() for kind in PUBLIC]
each_default = pytest.mark.parametrize("scenario", DEFAULTS, ids=lambda s: type(s).__name__)


@each_default
def test_a_longer_run_begins_with_the_draws_of_a_shorter_one(scenario):
    long = est.simulate(scenario, 2500, seed=7)
    grown = est.simulate(scenario, 1, seed=7)
    for samples in (1, 10, 1000, 2500):
        grown = grown.extended(samples)
        pd.testing.assert_frame_equal(grown.estimates(), long.estimates(samples))
        pd.testing.assert_frame_equal(grown.sample(samples), long.sample(samples))
    pd.testing.assert_frame_equal(grown.summary(), long.summary(), rtol=1e-9)
    pd.testing.assert_frame_equal(grown.histogram(), long.histogram())
    pd.testing.assert_frame_equal(grown.recent(), long.recent())


def test_a_hundred_thousand_samples_begin_with_the_first_thousand():
    thousand = est.simulate(est.StrataScenario(), 1000, seed=7)
    many = est.simulate(est.StrataScenario(), 100_000, seed=7)
    assert many.histogram().equals(thousand.extended(100_000).histogram())
    assert many.estimates(1000).equals(thousand.estimates())


@each_default
def test_another_seed_gives_other_draws(scenario):
    one, other = (est.simulate(scenario, 5, seed=seed).estimates()["value"] for seed in (1, 2))
    assert not one.equals(other)


def test_batches_do_not_repeat_each_other():
    values = est.simulate(est.ClusterScenario(), 5000, seed=1).estimates()
    assert values[values["estimator"] == "Ratio"]["value"].is_unique


@pytest.mark.parametrize("scenario", [*DEFAULTS, est.SubpopulationScenario(20, 5, 4)], ids=repr)
def test_summary_and_histogram_are_those_of_the_single_estimates(scenario):
    run = est.simulate(scenario, 2200, seed=2)
    everything, summary, histogram = run.estimates(), run.summary(), run.histogram()
    for name, rows in everything.groupby("estimator"):
        errors = rows["value"].dropna() - scenario.truth
        rmse = math.sqrt((errors**2).mean())
        bounded = rows.dropna()
        expected = {
            "bias": errors.mean(),
            "bias_error": errors.sem(),
            "sd": errors.std(),
            "rmse": rmse,
            "rmse_error": (errors**2).sem() / (2 * rmse),
            "coverage": ((bounded.low <= scenario.truth) & (scenario.truth <= bounded.high)).mean(),
            "reported_se": math.sqrt((bounded.se**2).mean()),
            "no_estimate": len(rows) - len(errors),
            "no_interval": len(rows) - len(bounded),
        }
        assert summary.loc[name, list(expected)].to_dict() == pytest.approx(expected, rel=1e-8)
        binned = pd.cut(rows["value"], histogram.index).value_counts(sort=False)
        assert histogram[name].tolist() == binned.tolist()
    tail = everything[everything["sample"] > 2175].reset_index(drop=True)
    pd.testing.assert_frame_equal(run.recent(), tail)


def test_simulation_errors_are_the_spread_between_seeds():
    scenario = est.ClusterScenario(30, 4, chances="size")
    summaries = pd.concat([est.simulate(scenario, 150, seed=seed).summary() for seed in range(200)])
    by_estimator = summaries.groupby("estimator")
    for measure in ("bias", "sd", "rmse", "coverage"):
        ratios = by_estimator[measure].std() / by_estimator[f"{measure}_error"].mean()
        # The spread of 200 runs is itself known to 5%.
        assert ratios.between(0.82, 1.18).all(), measure


def test_samples_without_members_are_counted_as_often_as_they_should_occur():
    run = est.simulate(est.SubpopulationScenario(20, 5, 4), 20_000, seed=1)
    summary, law = run.summary(), stats.hypergeom(20, 4, 5)
    for column, chance in ("no_estimate", law.pmf(0)), ("no_interval", law.cdf(1)):
        assert stats.binomtest(summary.loc["Count known", column], 20_000, chance).pvalue > 1e-3
    assert summary.loc["Count unknown", "no_estimate"] == 0
    assert (run.histogram().sum() + summary["no_estimate"] == 20_000).all()


def test_one_sample_has_an_error_but_no_spread():
    summary = est.simulate(est.StrataScenario(), 1, seed=1).summary()
    assert summary[["sd", "bias_error", "rmse_error"]].isna().all(axis=None)
    assert (summary["rmse"] == summary["bias"].abs()).all()


def test_memory_does_not_grow_with_the_number_of_samples():
    scenario = est.ClusterScenario()
    assert peak_in_batches(scenario, 40_000) < 1.2 * peak_in_batches(scenario, 4000)


@pytest.mark.parametrize(
    "scenario",
    [
        est.AtLeastOneScenario(est.BetaBinomial(0.5, 4), 2, 1, 20, False, 0.3),
        est.ImputationScenario(0.6, 1, 5),
    ],
    ids=repr,
)
def test_equal_estimates_on_an_edge_share_a_bin_however_they_were_rounded(scenario):
    run = est.simulate(scenario, 2000, seed=1)
    histogram, ties = run.histogram(), 0
    bins = pd.IntervalIndex.from_breaks([-np.inf, *histogram.index.right.to_numpy().round(11)])
    for name, rows in run.estimates().groupby("estimator"):
        values = rows["value"].round(11)
        ties += values.isin(bins.right).sum()
        assert histogram[name].tolist() == pd.cut(values, bins).value_counts(sort=False).tolist()
    assert ties > 0


def test_bins_hold_equally_many_possible_proportions():
    bins = est.simulate(est.StrataScenario(n=2000), 1, seed=1).histogram().index[1:-1]
    held = pd.cut(np.arange(2001) / 2000, bins).value_counts()
    assert held.nunique() == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: est.simulate("strata", 1, seed=1), "StrataScenario"),
        (lambda: est.simulate(DEFAULTS[0], 0, seed=1), "samples = 0"),
        (lambda: est.simulate(DEFAULTS[0], 5, seed=-1), "seed = -1"),
        (lambda: est.simulate(DEFAULTS[0], 5, seed=1).extended(4), "at least 5"),
        (lambda: est.simulate(DEFAULTS[0], 5, seed=1).sample(6), "from 1 to 5"),
        (lambda: est.StrataScenario(N=10, n=11), "n = 11"),
        (lambda: est.StrataScenario(N=10, n=5, w1=0.01), "stratum empty"),
        (lambda: est.StrataScenario(split="even"), "split"),
        (lambda: est.AtLeastOneScenario(2), "varied=False"),
        (lambda: est.AtLeastOneScenario(M=2), "m = 3"),
        (lambda: est.AtLeastOneScenario(est.PowerLaw(1, 1)), "marked"),
        (lambda: est.ClusterScenario(link=2), "link = 2"),
        (lambda: est.SubpopulationScenario(occupied=101), "occupied = 101"),
        (lambda: est.ImputationScenario(classes=2), "classes = 2"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(est.InputError, match=cause):
        call()
