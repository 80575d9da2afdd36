"""The quick ways to a result agree with the plain ones, and keep a run small."""

import pickle

import numpy as np
import pandas as pd
import pytest

import estimators as est
from estimators.design.class_means import class_means, replicate_shifts
from estimators.design.estimate import korn_graubard_holds, korn_graubard_interval
from estimators.design.groups import Groups
from estimators.design.variance import Layout, Stage
from estimators.simulation.batches import smallest


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_an_interval_holds_the_shares_between_its_ends_and_no_others(level):
    random = np.random.default_rng(1)
    value = np.append(random.beta(0.5, 0.5, 2000), [0, 1] * 50)
    se = np.sqrt(value * (1 - value) / 10 ** random.uniform(-1, 6, len(value)))
    df = random.integers(1, 200, len(value))
    low, high = korn_graubard_interval(value, se, df, 200, level)
    near = [end + step * (high - low) for end in (low, high) for step in (-1e-6, 1e-6)]
    for share in np.clip([*near, value, random.random(len(value))], 1e-9, 1 - 1e-9):
        held = korn_graubard_holds(share, value, se, df, 200, level)
        assert held.tolist() == ((low <= share) & (share <= high)).tolist()


@pytest.mark.parametrize("count", [1, 4])
def test_groups_take_columns_as_pandas_does(count):
    random = np.random.default_rng(count)
    codes, values = random.permutation(np.arange(30) % count), random.normal(size=(30, 3))
    groups = Groups.single(30) if count == 1 else Groups(codes, count)
    grouped = pd.DataFrame(values).groupby(codes)
    np.testing.assert_allclose(groups.sum(values), grouped.sum())
    np.testing.assert_allclose(groups.each(groups.sum(values)), grouped.transform("sum"))


@pytest.mark.parametrize("count", [1, 3])
def test_columns_of_weights_are_imputed_as_each_would_be_alone(count):
    random = np.random.default_rng(count)
    values = np.where(random.random(60) < 0.3, np.nan, random.normal(size=60))
    weights = random.uniform(1, 5, (60, 5))
    classes, strata = Groups(np.arange(60) % count, count), Groups(np.arange(60) // 15, 4)

    def results(values, weights, drawn):
        imputed = class_means(values, weights, classes)
        layout = Layout(None, strata, Stage(drawn, np.zeros(4)))
        return imputed.filled(), imputed.linearised(), replicate_shifts(imputed, layout)

    together = results(np.tile(values[:, None], 5), weights, np.full((4, 1), 15))
    alone = [results(values, column, np.full(4, 15)) for column in weights.T]
    np.testing.assert_allclose(together, np.stack(alone, axis=-1), atol=1e-12, equal_nan=False)


def test_tied_keys_still_give_a_sample_of_the_right_size():
    keys = np.array([[0.5, 0.1, 0.5, 0.9], [0.4, 0.3, 0.2, 0.1]])
    tied, untied = smallest(keys, 2)
    assert tied.tolist() in ([0, 1], [1, 2])
    assert untied.tolist() == [2, 3]


@pytest.mark.parametrize(
    "scenario",
    [
        est.StrataScenario(n=10_000),
        est.AtLeastOneScenario(),
        est.AtLeastOneScenario(n=10_000),
        est.ClusterScenario(2000, 2000),
        est.SubpopulationScenario(2000, 2000),
        est.ImputationScenario(households=500),
    ],
    ids=repr,
)
def test_a_run_holds_under_64_kb_and_its_last_sample_is_that_of_a_longer_run(scenario):
    run = est.simulate(scenario, 30, seed=1)
    assert run.sample(30).equals(run.extended(31).sample(30))
    assert len(pickle.dumps(run)) < 64_000


def test_changing_a_table_leaves_the_run_as_it_was():
    run = est.simulate(est.AtLeastOneScenario(), 30, seed=1)
    for table in (run.summary, run.histogram, run.recent, lambda: run.sample(30)):
        before, changed = table().copy(), table()
        changed.iloc[0, 2] = -1
        assert table().equals(before)
