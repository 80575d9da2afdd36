import io

import numpy as np
import pandas as pd
import pytest

from samplescope.examples import households
from samplescope.text import number
from samplescope.topics.imputation import view
from tests.driving import NOT_A_NUMBER, visit
from tests.pages.own_files import choose, run_snippet_beside, with_file

MINE = pd.DataFrame(
    {
        "size": [1, 2, 3, 4, 5, 6, 7],
        "kind": ["<b>a</b>"] * 3 + ["b"] * 4,
        "income": [2, 4, None, 9, 13, None, None],
        "owns": ["yes", "no", "no", None, "yes", "yes", "no"],
    }
)


def by_kind(table):
    return choose(with_file("imputation", table), "imputation.file.classes", ["kind"])


def imputed_mean(data):
    known = data.dropna(subset="led_tv")
    means = (known.weight * known.led_tv).groupby(known.region).sum()
    means /= known.groupby("region").weight.sum()
    return np.average(data.led_tv.fillna(data.region.map(means)), weights=data.weight)


def test_example_is_labelled_synthetic_and_has_the_papers_shape():
    page = visit("imputation")
    assert "22 of 90" in page.answer
    assert "synthetic" in page.app.caption[0].value
    assert page.figures["Estimate"] == f"{imputed_mean(households.load()):.1%}"
    assert page.table("Response by class")["Missing"] == ["8", "7", "7"]
    assert page.table("Standard errors by")["Classes"] == ["1", "3", "6"]
    assert page.unfold().table("Residual totals")["Residual total"] == ["0"] * 3


def test_a_missing_answer_is_shown_as_blank_beside_the_value_filled_in():
    table = visit("imputation").unfold().table("Synthetic households")
    blanks = [table[name].count("blank") for name in ("led_tv", "standby_watts", "appliances")]
    assert blanks == [22, 22, 11]
    assert (table["led_tv"][:2], table["led_tv_filled"][:2]) == (["blank", "1"], ["0.8180", "1"])


def test_a_drawn_replicate_is_what_leaving_that_household_out_gives():
    data = households.load()
    rest = data.iloc[1:].assign(weight=lambda d: d.weight * np.where(d.region == 1, 30 / 29, 1))
    drawn = visit("imputation").chart("The jackknife's")["Replicate"]["y"]
    assert drawn[0] == pytest.approx(imputed_mean(rest) - imputed_mean(data), rel=0.01)


@pytest.mark.parametrize("statistic", ["proportion", "mean", "total", "ratio"])
def test_the_naive_margin_shrinks_as_the_honest_one_grows_and_the_snippet_agrees(statistic):
    page = visit("imputation", statistic=statistic, classes=6, missing=0.4)
    curves = page.chart("With more blanks")
    naive, honest = curves["Naive"]["y"], curves["Jackknife"]["y"]
    assert naive[-1] < naive[0]
    assert honest[-1] > honest[0]
    table, printed = page.table("Standard errors by"), page.run_snippet()
    shown = [table[name][2] for name in ("Estimate", "Naive", "Jackknife", "Linearised")]
    assert shown == [number(value) for value in (printed[0], *printed[1::4])]


def test_the_lessons_claims_hold():
    many, none, six = (view.VIEW.at(**x.settings) for x in view.LESSONS)
    assert (
        many.imputed.estimates["naive"].se
        < many.complete.se
        < many.imputed.estimates["jackknife"].se
    )
    errors = [found.se for found in none.imputed.estimates.values()]
    assert errors == pytest.approx([errors[0]] * 3, rel=0.01)
    assert six.imputed.estimates["jackknife"].se > 0.9 * six.by_classes[0].estimates["jackknife"].se


def test_own_file_is_imputed_within_its_classes(tmp_path, monkeypatch):
    page, mean = by_kind(MINE), (3 * 3 + 4 * 11) / 7
    assert "3 of 7" in page.answer
    assert page.table("Response by class")["Class"] == ["kind <b>a</b>", "kind b"]
    assert page.table("Standard errors by")["Estimate"] == ["7", f"{mean:.3f}"]
    assert run_snippet_beside(page, MINE, tmp_path, monkeypatch)[0] == pytest.approx(mean)


def test_download_has_the_filled_values_and_their_flag():
    table = pd.read_csv(io.BytesIO(by_kind(MINE).download("Download the imputed file")))
    assert "Open doubts" not in table
    assert table.income_filled.tolist() == [2, 4, 3, 9, 13, 11, 11]
    assert table.income_imputed.tolist() == MINE.income.isna().tolist()


@pytest.mark.parametrize(
    ("income", "problem"),
    [
        ([2, 4, 6, None, None, None, None], "no respondent"),
        ([2, 4, 6, 8, None, None, None], "one row"),
    ],
)
def test_a_class_with_too_few_respondents_is_refused_by_name(income, problem):
    (error,) = by_kind(MINE.assign(income=income)).errors
    assert all(words in error.replace("\\", "") for words in (problem, 'class "b"', "Merge it"))


@pytest.mark.parametrize("statistic", ["total", "proportion", "ratio"])
@pytest.mark.parametrize("copies", [1, 80])
def test_every_statistic_works_on_an_own_file(statistic, copies, tmp_path, monkeypatch):
    table = pd.concat([MINE] * copies)
    if statistic == "proportion":
        page = choose(by_kind(table), "imputation.file.y", "owns")
    else:
        page = choose(by_kind(table), "imputation.statistic.mean", statistic)
    expected = {"total": 53 * copies, "proportion": (3 * 1 / 3 + 4 * 2 / 3) / 7, "ratio": 53 / 28}
    assert run_snippet_beside(page, table, tmp_path, monkeypatch)[0] == pytest.approx(
        expected[statistic]
    )
    assert not NOT_A_NUMBER.search(page.unfold().words)


def test_a_constant_variable_has_no_error_and_says_why():
    page = with_file("imputation", MINE.assign(income=MINE.income * 0))
    choose(page, "imputation.file.y", "income")
    assert page.figures["Honest error (jackknife)"] == "0"
    assert "all agree" in page.words


def test_slider_shows_what_more_gaps_would_cost_and_leaves_the_files_estimate_alone():
    y = np.random.default_rng(4).normal(50, 10, 4000)
    y[::10] = np.nan
    page = with_file("imputation", pd.DataFrame({"id": range(4000), "y": y.round(2)}))
    answer, slider = page.answer, page.controls["missing"]
    assert (slider["min"], slider["max"]) == (0.1, 0.6)
    curves = page.set(missing=0.5).chart("The margin of error if")
    # With r of n answering, the honest error is σ/√r and the naive one σ·√r/n.
    half = curves["Jackknife"]["x"].index(0.5)
    assert curves["Jackknife"]["y"][half] == pytest.approx(1.96 * 10 / 2000**0.5, rel=0.04)
    assert curves["Naive"]["y"][half] == pytest.approx(1.96 * 10 * 2000**0.5 / 4000, rel=0.04)
    assert page.answer == answer
    assert "until 50% are missing" in page.words
    assert "no estimate" in by_kind(MINE).set(missing=0.6).words


def test_code_is_filled_in_as_a_gap_and_its_doubt_goes_into_every_download():
    page = with_file("imputation", pd.DataFrame({"days": [2, 4, 9, 99, 99]}))
    assert '2 of 5 rows lack "days"' in page.answer
    assert "99 in 2 rows" in page.app.warning[0].value
    for label in "Download the imputed file", "Standard errors by", "Response by class":
        assert "99 in 2 rows" in pd.read_csv(io.BytesIO(page.download(label)))["Open doubts"][0]
