import warnings

import numpy as np
import pandas as pd
import pytest

import estimators as est


@pytest.fixture
def data():
    return pd.DataFrame(
        {
            "region": ["N"] * 4 + ["S"] * 4,
            "village": [1, 1, 2, 2] * 2,
            "villages": [10] * 4 + [30] * 4,
            "homes": [8, 8, 6, 6, 4, 4, 20, 20],
            "w": [1.5, 2, 3, 4, 5, 6, 7, 8],
            "y": [3.0, 5, 9, 11, 2, 4, 20, 26],
        }
    )


def test_weights_follow_from_both_stages(data):
    sample = est.Sample(
        data, stratum="region", cluster="village", population="villages", subsampled_from="homes"
    )
    assert sample.weights.tolist() == pytest.approx([20, 20, 15, 15, 30, 30, 150, 150])


def test_two_stages_give_the_textbook_figures():
    data = pd.DataFrame(
        {
            "c": [1] * 4 + [2] * 3 + [3] * 2,
            "size": [100] * 4 + [50] * 3 + [75] * 2,
            "y": [23, 33, 77, 25, 35, 74, 27, 37, 72],
        }
    )
    sample = est.Sample(data, cluster="c", population=23, subsampled_from="size")
    total, mean = est.total(sample, "y"), est.mean(sample, "y")
    assert (total.value, total.se) == pytest.approx((78998.61, 13642.63), abs=0.005)
    assert (mean.value, mean.se) == pytest.approx((45.7963, 5.54826), abs=5e-6)


@pytest.mark.parametrize(
    "relabel",
    [
        lambda ids: ids,
        lambda ids: ids * 10**15 - 7,
        lambda ids: ids.map({1: -(2**63), 2: 2**63 - 1}),
        lambda ids: ids.map({1: "0451", 2: "451"}),
        lambda ids: ids.map({1: "NA", 2: 2}),
        lambda ids: ids / 4,
        lambda ids: ids.astype("Int8"),
        lambda ids: ids.astype("uint64"),
        lambda ids: ids == 1,
        lambda ids: pd.Categorical(ids, categories=[7, 2, 1]),
        lambda ids: pd.to_datetime(ids, unit="D"),
    ],
)
def test_clusters_with_the_same_label_in_two_strata_are_different(data, relabel):
    sample = est.Sample(data.assign(id=relabel(data.village)), stratum="region", cluster="id")
    found = est.total(sample, "y")
    # With two clusters a stratum, the variance is the sum of their squared differences.
    assert (found.se**2, found.df) == (pytest.approx(12**2 + 40**2), 2)


@pytest.mark.parametrize(
    ("change", "design", "message"),
    [
        ({"w": [1, 2, -3, 4, 5, 6, 7, 8]}, {"weight": "w"}, "negative weight in row 3"),
        ({"w": [1, None, 3, 4, 5, 6, None, 8]}, {"weight": "w"}, r"2 rows \(the first is row 2\)"),
        ({"w": 0}, {"weight": "w"}, "Every weight"),
        ({"w": np.inf}, {"weight": "w"}, "too large"),
        ({"w": [1, 2, 3, "n/a*", 5, 6, 7, 8]}, {"weight": "w"}, r'text in row 4 \("n/a\*"\)'),
        ({"w": pd.Timestamp("2020")}, {"weight": "w"}, "plain numbers"),
        ({"region": [*"NNNNSSS", None]}, {"stratum": "region"}, "row 8.*its stratum"),
        ({"region": [*"NN NSSSS"]}, {"stratum": "region"}, "row 3.*its stratum"),
        ({"village": np.nan}, {"cluster": "village"}, "its cluster"),
        ({"village": [[1]] * 8}, {"cluster": "village"}, "cannot serve as labels"),
        ({"villages": 0.1}, {"stratum": "region", "population": "villages"}, "sampling fraction"),
        ({}, {"population": 0.25}, "sampling fraction"),
        ({}, {"population": 7}, "fewer than its 8 sampled rows"),
        ({}, {"population": float("nan")}, "cannot be used"),
        ({}, {"stratum": "region", "population": "homes"}, 'varies within stratum "N"'),
        ({}, {"stratum": "region", "population": 50}, "one number"),
        ({}, {"cluster": "village", "subsampled_from": "homes"}, 'varies within cluster "1"'),
        ({}, {"cluster": "village", "subsampled_from": 3}, "fewer than its 4 sampled rows"),
        ({}, {"subsampled_from": "homes"}, "without clusters"),
        ({}, {"stratum": "regoin"}, 'no column "regoin". Choose from "region"'),
        ({}, {"weight": np.ones(8)}, "where a column's name belongs"),
        ({}, {"single_cluster": "remove"}, "not known"),
    ],
)
def test_a_faulty_design_is_refused_with_its_cause(data, change, design, message):
    with pytest.raises(est.InputError, match=message):
        est.Sample(data.assign(**change), **design)


def test_only_a_table_with_rows_and_distinct_column_names_is_a_sample(data):
    with pytest.raises(est.InputError, match="no rows"):
        est.Sample(data.iloc[:0])
    with pytest.raises(est.InputError, match="DataFrame"):
        est.Sample([1, 2])
    with pytest.raises(est.InputError, match="Several columns"):
        est.Sample(data[["w", "w"]], weight="w")
    with pytest.raises(est.InputError, match="Describe the design"):
        est.mean(data, "y")


def test_a_stratum_with_one_cluster_is_refused_by_name_with_the_remedies(data):
    with pytest.raises(est.InputError, match=r'stratum "S".*certainty.*adjust.*average'):
        est.Sample(data.iloc[:6], stratum="region", cluster="village")


@pytest.mark.parametrize(
    ("rule", "variance"),
    # The clusters' totals are 8 and 20 in one stratum, and 6 alone in the other.
    [("certainty", 144), ("average", 288), ("adjust", 144 + (6 - 34 / 3) ** 2)],
)
def test_each_remedy_for_a_single_cluster_gives_its_variance(data, rule, variance):
    sample = est.Sample(data.iloc[:6], stratum="region", cluster="village", single_cluster=rule)
    assert est.total(sample, "y").se ** 2 == pytest.approx(variance)


def test_a_single_cluster_taken_whole_adds_nothing(data):
    data = data.iloc[:6].assign(villages=[10] * 4 + [1] * 2)
    with pytest.warns(UserWarning, match="census"):
        sample = est.Sample(data, stratum="region", cluster="village", population="villages")
    assert est.total(sample, "y").se ** 2 == pytest.approx(0.8 * 25 * 144)


def test_one_row_from_a_larger_cluster_is_refused_or_noted(data):
    design = {"stratum": "region", "cluster": "village", "population": "villages"}
    with pytest.raises(est.InputError, match='cluster "2" of stratum "S"'):
        est.Sample(data.iloc[:7], **design, subsampled_from="homes")
    sample = est.Sample(data.iloc[:7], **design, subsampled_from="homes", single_cluster="adjust")
    assert "none is counted" in sample.notes[0]


def test_a_census_is_named_in_the_notes_but_not_in_the_warning(data):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sample = est.Sample(
            data.assign(size=[4] * 4 + [9] * 4), stratum="region", population="size"
        )
    assert 'stratum "N"' in sample.notes[0]
    assert "census" in str(caught[0].message)
    assert '"N"' not in str(caught[0].message)


def test_weights_that_cannot_give_a_total_are_noted(data):
    assert "sampled part only" in est.Sample(data).notes[0]
    assert "chances of selection" in est.Sample(data.assign(w=0.1), weight="w").notes[0]
    assert est.Sample(data, weight="w").notes == ()


def test_the_sample_and_the_callers_table_do_not_change_each_other(data):
    before = data.copy()
    sample = est.Sample(data, weight="w", stratum="region", cluster="village")
    first = est.mean(sample, "y")
    pd.testing.assert_frame_equal(data, before)
    data.loc[0, ["y", "w", "village"]] = 1000
    assert est.mean(sample, "y") == first
