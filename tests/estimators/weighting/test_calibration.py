import copy
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import estimators as est
from estimators.design.groups import Groups
from estimators.design.members import members
from estimators.design.sampling_error import share_covariance

SEX = {"F": 520, "M": 480}
AGE = {"old": 300, "young": 700}


def poll(counts=(3, 1, 4, 2), **design):
    """Old women, young women, old men and young men, in these numbers."""
    cells = [(sex, age) for sex in SEX for age in AGE]
    data = pd.DataFrame(np.repeat(cells, counts, axis=0), columns=["sex", "age"])
    data["y"] = np.random.default_rng(1).normal(10, 2, len(data))
    return est.Sample(data, **design)


def refusal(sample, totals, **options):
    with pytest.raises(est.CalibrationError) as caught:
        est.calibrate(sample, totals, **options)
    assert caught.value.hint
    return copy.copy(caught.value)


def with_sex(labels):
    return est.Sample(pd.DataFrame({"sex": labels}))


def random_case(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(20, 120))
    data = pd.DataFrame({name: random.integers(k, size=n) for name, k in {"a": 2, "b": 5}.items()})
    data["x"] = random.lognormal(size=n) * 10.0 ** random.integers(-3, 7) + random.choice([0, 2e3])
    data["d"] = random.uniform(1, 9, n)
    other = data["d"] * random.lognormal(0, 0.7, n) * np.where(data["b"] == 0, 2, 0.8)
    totals = {name: other.groupby(data[name]).sum().to_dict() for name in "ab"}
    return est.Sample(data, weight="d"), totals | ({"x": other @ data["x"]} if seed % 2 else {})


def equations(sample, totals):
    """The dense matrix that the library avoids, and the targets."""
    data = sample.data
    pairs = [(data[name] == k, v) for name in "ab" for k, v in totals[name].items()]
    if "x" in totals:
        centre, unit = data["x"].mean(), data["x"].std()
        total = totals["x"] - centre * sum(totals["a"].values())
        pairs.append(((data["x"] - centre) / unit, total / unit))
    return np.array([x for x, _ in pairs], dtype=float), np.array([t for _, t in pairs])


def can_be_met(sample, totals, bounds):
    x, targets = equations(sample, totals)
    costs = np.zeros(sample.n)
    return optimize.linprog(costs, A_eq=x * sample.weights, b_eq=targets, bounds=bounds).success


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 10_000), st.sampled_from([1e-4, 1, 1e6]))
def test_raking_meets_any_targets_that_positive_weights_can(seed, scale):
    sample, totals = random_case(seed)
    sample = est.Sample(sample.data.assign(d=sample.data["d"] * scale), weight="d")
    x, targets = equations(sample, totals)
    weights = est.calibrate(sample, totals).weights
    # Where x hardly varies, the last digits of its total are a visible part of the centred target.
    rounding = 16 * math.ulp(totals.get("x", 0)) / sample.data["x"].std()
    assert x @ weights == pytest.approx(targets, rel=1e-9, abs=1e-7 + rounding)
    assert weights.min() > 0


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_offered_work_and_linear_programming_finds_none_nearer(seed):
    sample, totals = random_case(seed)
    low, high = refusal(sample, totals, bounds=(0.9, 1.1)).bounds
    weighted = est.calibrate(sample, totals, bounds=(low, high))
    x, targets = equations(sample, totals)
    assert x @ weighted.weights == pytest.approx(targets, rel=1e-9, abs=1e-7)
    factors = weighted.weights / sample.weights
    assert low - 1e-12 <= factors.min() <= factors.max() <= high + 1e-12
    assert low == 0.9 or not can_be_met(sample, totals, (low + 0.0101, high))
    assert high == 1.1 or not can_be_met(sample, totals, (low, high - 0.0101))


def test_post_stratification_by_hand():
    sample = poll()
    weighted = est.calibrate(sample, {"sex": SEX})
    assert weighted.weights == pytest.approx([130] * 4 + [80] * 6)
    assert (sample.calibration, sample.weights.sum(), weighted.notes) == (None, 10, ())
    table = weighted.calibration.table().set_index("category")
    assert table.loc["F"].tolist() == ["sex", 4, 0.4, pytest.approx(0.52), pytest.approx(0.52)]


def test_shares_keep_the_sum_of_the_weights_and_forgive_rounding():
    targets = {"sex": {"F": 52.1, "M": 48}, "age": {"old": 0.3, "young": 0.7}, "y": 10.1}
    weighted = est.calibrate(poll(), targets, shares=True)
    assert weighted.weights.sum() == pytest.approx(10)
    assert weighted.weights[:4].sum() == pytest.approx(10 * 52.1 / 100.1)
    assert est.mean(weighted, "y").value == pytest.approx(10.1)
    assert est.mean(est.calibrate(poll(), {"y": 11}, shares=True), "y").value == pytest.approx(11)
    assert "add up to 90" in str(refusal(poll(), {"sex": {"F": 42, "M": 48}}, shares=True))


def test_bounds_apply_to_the_weights_as_given_unless_they_are_rescaled():
    error = refusal(poll(), {"sex": SEX}, bounds=(0.5, 2))
    assert (error.bounds, error.categories) == ((0.5, pytest.approx(130, abs=0.011)), ("F",))
    assert "rescale" in error.hint
    weighted = est.calibrate(poll(), {"sex": SEX}, bounds=(0.5, 2), rescale=True)
    assert weighted.calibration.factors == pytest.approx([1.3] * 4 + [0.8] * 6)


def test_a_category_in_only_the_targets_or_only_the_sample_is_named():
    error = refusal(poll(), {"sex": SEX | {"X": 5}})
    assert (error.column, error.categories) == ("sex", ("X",))
    assert '"X", but the sample has nobody' in str(error)
    error = refusal(poll(), {"sex": {"F": 520}})
    assert (error.categories, error.matches) == (("M",), {})
    assert refusal(poll(), {"sex": {"F": 5, "M": 0}}).categories == ("M",)
    assert est.calibrate(poll(), {"sex": SEX | {"X": 0}}).weights.sum() == pytest.approx(1000)


def test_labels_that_nearly_match_are_offered_and_a_tuple_merges_them():
    sample = with_sex(["F", "f ", "M", "M"])
    assert refusal(sample, {"sex": SEX}).matches == {"f ": "F"}
    assert refusal(with_sex([1.0, 2.0]), {"sex": {"1": 4, "2": 6}}).matches == {1: "1", 2: "2"}
    merged = est.calibrate(sample, {"sex": {("F", "f ", "X"): 520, "M": 480}})
    assert merged.weights == pytest.approx([260, 260, 240, 240])
    assert "two targets" in str(refusal(sample, {"sex": {("F", "f "): 1, "F": 2, "M": 3}}))


def test_margins_must_agree():
    error = refusal(poll(), {"sex": SEX, "age": {"old": 300, "young": 701}})
    assert error.column == "age"
    assert "1,000" in str(error)
    assert "1,001" in str(error)


def test_a_missing_value_is_refused_or_given_no_weight():
    sample = with_sex(["F", None, "M", "M", "F"])
    error = refusal(sample, {"sex": SEX})
    assert (error.parameter, error.column, error.rows) == ("missing", "sex", (1,))
    weighted = est.calibrate(sample, {"sex": SEX}, missing="drop")
    assert weighted.weights == pytest.approx([260, 0, 240, 240, 260])
    assert (weighted.n, "1 row has no value" in weighted.notes[0]) == (4, True)


def test_rows_of_no_weight_need_no_target():
    data = pd.DataFrame({"sex": ["A", "F", "M", None], "d": [0, 1, 1, 0]})
    weighted = est.calibrate(est.Sample(data, weight="d"), {"sex": SEX})
    assert weighted.weights == pytest.approx([0, 520, 480, 0])
    assert "one row stands for" in weighted.notes[0]


@pytest.mark.parametrize("options", [{}, {"bounds": (0.1, 900)}])
def test_targets_that_no_positive_weights_meet_are_refused(options):
    # Every young person here is a man, so there cannot be more young people than men.
    error = refusal(poll((3, 0, 4, 2)), {"sex": SEX, "age": AGE}, **options)
    assert "do not converge: no positive weights" in str(error)
    assert (error.column, error.categories, error.bounds) == ("age", ("old",), None)


def test_negative_and_vanishing_weights_are_refused():
    error = refusal(poll((3, 0, 4, 2)), {"sex": SEX, "age": AGE}, method="linear")
    assert (error.parameter, error.rows) == ("method", (3,))
    assert 'has "M" in "sex" and "old" in "age"' in str(error)
    edge = {"sex": SEX, "age": {"old": 520, "young": 480}}
    assert "a weight of 0 in 4 rows" in str(refusal(poll((3, 0, 4, 2)), edge))


def test_columns_that_repeat_each_other_need_targets_that_do():
    sample = poll((3, 0, 0, 2))
    assert "follow from others" in str(refusal(sample, {"sex": SEX, "age": AGE}))
    weighted = est.calibrate(sample, {"sex": SEX, "age": {"old": 520, "young": 480}})
    assert est.mean(weighted, "y").se == pytest.approx(
        est.mean(est.calibrate(sample, {"sex": SEX}), "y").se
    )


@pytest.mark.parametrize(
    ("totals", "options", "parameter"),
    [
        ({}, {}, "totals"),
        ({"sex": {"F": -1, "M": 2}}, {}, "totals"),
        ({"sex": {"F": math.nan, "M": 2}}, {}, "totals"),
        ({"y": "many"}, {}, "totals"),
        ({"y": 5}, {"rescale": True}, "rescale"),
        ({"sex": SEX}, {"bounds": (1, 3)}, "bounds"),
    ],
)
def test_bad_input_is_named(totals, options, parameter):
    assert refusal(poll(), totals, **options).parameter == parameter


def replicated(data):
    halves = {f"r{at}": np.where(np.arange(len(data)) == at, 0, 1.1) for at in range(len(data))}
    data = data.assign(d=1, **halves)
    return est.Sample(data, weight="d", replicates=list(halves), replicate_method="jackknife")


def test_a_replicate_that_loses_a_category_is_named():
    error = refusal(replicated(poll((1, 0, 4, 2)).data), {"sex": SEX})
    assert 'Replicate 1 cannot be calibrated: it has nobody in "F"' in str(error)


@pytest.mark.parametrize("sample", [poll((3, 3, 4, 2)), replicated(poll((3, 3, 4, 2)).data)])
def test_what_the_weights_were_made_to_meet_has_no_error_and_says_why(sample):
    weighted = est.calibrate(sample, {"sex": SEX, "age": AGE})
    share = est.proportion(weighted, "sex", category="F")
    assert share.interval() == pytest.approx((0.52, 0.52))
    assert "made to meet" in share.notes[0]
    table = est.tabulate(weighted, "age", by="age", statistic="total", category="old")
    assert table["se"].tolist() == [0, 0]
    assert ["made to meet" in note for note in table["note"]] == [True, False]


def test_a_tables_covariance_agrees_with_the_standard_errors_of_its_shares():
    sample, totals = random_case(3)
    cell = np.random.default_rng(0).integers(4, size=sample.n)
    weighted = est.calibrate(est.Sample(sample.data.assign(cell=cell), weight="d"), totals)
    among = members(weighted, where=cell < 3)
    covariance = share_covariance(weighted, among, Groups(cell, 3).take(among.rows))
    errors = [est.proportion(weighted, "cell", category=k, where=cell < 3).se for k in range(3)]
    assert np.sqrt(covariance.diagonal()) == pytest.approx(errors)


def test_estimators_that_cannot_account_for_it_refuse_by_name():
    weighted = est.calibrate(poll(population=1000), {"sex": SEX})
    for name, attempt in {
        "Imputation": lambda: est.imputed_mean(weighted, "y"),
        "cluster estimators": lambda: est.compare_cluster_estimators(weighted, "y", size="y"),
        "calibrated already": lambda: est.calibrate(weighted, {"age": AGE}),
    }.items():
        with pytest.raises(est.InputError, match=name):
            attempt()


def test_design_weights_from_a_table_of_sizes():
    data = poll().data.assign(stratum_size="taken")
    sample = est.design_weights(data, "sex", SEX)
    assert sample.weights.tolist() == [130] * 4 + [80] * 6
    spreads = data.groupby("sex")["y"].var()
    variance = 520 * 516 * spreads["F"] / 4 + 480 * 474 * spreads["M"] / 6
    assert est.total(sample, "y").se == pytest.approx(math.sqrt(variance))
    assert est.design_weights(data, "sex", {("F", "M"): 50}).weights.tolist() == [5] * 10
    with pytest.raises(est.CalibrationError, match=r'"F" has a size of 0\.52, but 4 sampled'):
        est.design_weights(data, "sex", {"F": 0.52, "M": 0.48})


@pytest.mark.slow
def test_intervals_cover_when_replying_depends_only_on_the_weighting_columns():
    random, size = np.random.default_rng(14), 200_000
    age, region = random.integers(3, size=size), random.integers(4, size=size)
    people = pd.DataFrame({"age": age, "region": region, "town": random.random(size) < 0.5})
    people["y"] = 2 * age + region + random.normal(0, 2, size)
    chance = np.array([0.2, 0.4, 0.8])[age] * np.array([0.5, 0.7, 0.9, 1])[region]
    totals = {name: people[name].value_counts().to_dict() for name in ("age", "region")}
    truths = [people["y"].mean(), people["y"].mean(), people["y"][people["town"]].mean()]
    held = []
    for _ in range(1500):
        asked = random.choice(size, 3000, replace=False)
        sample = est.Sample(people.iloc[asked[random.random(3000) < chance[asked]]])
        weighted = est.calibrate(sample, totals)
        found = (
            est.mean(sample, "y"),
            est.mean(weighted, "y"),
            est.mean(weighted, "y", where="town"),
        )
        ends = [each.interval() for each in found]
        held.append([low <= truth <= high for (low, high), truth in zip(ends, truths, strict=True)])
    unweighted, *weighted = np.mean(held, axis=0)
    assert unweighted < 0.05
    assert all(0.93 <= share <= 0.97 for share in weighted), weighted
