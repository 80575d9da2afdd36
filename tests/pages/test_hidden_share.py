import numpy as np
import pandas as pd
import pytest

import estimators as est
from samplescope.examples.adult_education import adult_education
from samplescope.topics.hidden_share import view
from tests.driving import NOT_A_NUMBER, visit
from tests.pages.own_files import run_snippet_beside, with_file

# The binomial's p is 1/4, so the two units that could hide one count as 1/4 and 1 - (3/4)².
MINE = pd.DataFrame({"M": [0, 1, 3, 3], "m": [0, 1, 1, 2], "Y": [0, 1, 0, 0]})


def test_example_is_labelled_synthetic_and_shows_its_weighted_bounds():
    adults, page = adult_education(), visit("hidden-share")
    seen = adults.job_related > 0
    possible = seen | (adults.asked_about < adults.courses)
    shares = [f"{np.average(part, weights=adults.weight):.1%}" for part in (seen, possible)]
    assert [page.figures["Naive"], page.figures["Upper bound"]] == shares
    assert "synthetic" in page.app.caption[0].value
    assert page.table("C under each model")["Fits badly"] == ["yes", "no", "yes"]


@pytest.mark.parametrize(
    "model", ["binomial", "beta-binomial", "power-law", "per-subunit", "table"]
)
def test_snippet_gives_all_four_estimates_under_every_kind_of_model(model):
    page = visit("hidden-share", model=model, m=2, level=0.9)
    table, printed = page.table("Shares and totals"), page.run_snippet()
    assert table["Estimator"] == ["Naive", "A", "B", "C, beta-binomial"]
    for place, column in enumerate(["Share", "Share: interval from", "Share: interval to"]):
        assert table[column] == [f"{share:.1%}" for share in printed[place:16:4]]
    assert table["Total"] == [f"{total:,.0f}" for total in printed[3:16:4]]


def test_a_bad_fit_is_in_the_answer_itself():
    assert "which fits badly" in visit("hidden-share", fit="binomial").answer


def test_a_fit_that_cannot_be_identified_leaves_the_bounds_and_the_reason():
    page = visit("hidden-share", m=1)
    assert page.answer.startswith("Between")
    assert "no adult was asked about two courses" in page.words
    assert page.chart("What was found, and what the binomial model")


def test_a_model_that_rules_out_the_data_is_reported_and_the_rest_stays():
    page = visit("hidden-share", model="binomial", p=0)
    (error,) = page.errors
    assert "gives no chance" in error
    assert page.table("Shares and totals")["Estimator"] == ["Naive", "C, beta-binomial"]


def test_the_lessons_claims_hold():
    wrong, many, one, mistaken = (view.VIEW.at(**x.settings) for x in view.LESSONS)
    assert wrong.chosen.check.poor
    assert wrong.chosen.result.share.value - wrong.truth > wrong.truth - wrong.naive.share.value > 0
    assert np.ptp(many.naive.bounds) < 0.07
    assert 0 < many.naive.bounds[0] - many.truth < many.naive.share.se
    assert isinstance(one.chosen, str)
    a, b = mistaken.known
    assert a.share.value > b.result.share.value > mistaken.truth


def test_own_file_gives_the_share_worked_by_hand(tmp_path, monkeypatch):
    page = with_file("hidden-share", MINE, fit="binomial")
    share = (1 + 1 / 4 + 7 / 16) / 4
    assert page.figures == {
        "Corrected (C)": f"{share:.1%}",
        "Naive": "25.0%",
        "Upper bound": "75.0%",
    }
    assert run_snippet_beside(page, MINE, tmp_path, monkeypatch)[12] == pytest.approx(share)
    assert not {"m", "bunching"} & set(page.controls)
    assert "job-related" not in page.set(model="binomial").controls["p"]["label"] + page.words


def test_an_impossible_row_is_named_by_its_line_in_the_file():
    (error,) = with_file("hidden-share", MINE.assign(Y=[0, 1, 2, 0])).errors
    assert "in row 4" in error


def test_rows_left_out_are_counted():
    page = with_file("hidden-share", MINE.assign(Y=[0, 1, None, 0]))
    assert "1 row with a missing count left out" in page.words


@pytest.mark.parametrize(
    "table",
    [MINE * 0, MINE.assign(m=0, Y=0), MINE.assign(Y=MINE.m), MINE.assign(M=MINE.m)],
)
def test_degenerate_files_give_an_answer_and_no_nan(table):
    page = with_file("hidden-share", table).unfold()
    assert "%" in page.answer
    assert not NOT_A_NUMBER.search(page.words)


def test_file_with_other_columns_is_asked_about_and_not_guessed_at():
    page = with_file("hidden-share", MINE.set_axis(["staff", "sites", "vans"], axis=1))
    (request,) = page.errors
    assert request.startswith("Choose three columns")
    assert not page.figures


def test_a_slider_on_an_own_file_fits_nothing_again(monkeypatch):
    page, methods, usual = with_file("hidden-share", MINE), [], est.at_least_one
    before = page.table("Shares and totals")["Share"]
    monkeypatch.setattr(
        est, "at_least_one", lambda *a, **kw: methods.append(kw["method"]) or usual(*a, **kw)
    )
    assert page.set(a=2).table("Shares and totals")["Share"] != before
    assert methods == ["A", "B"]


def test_a_file_without_weights_claims_no_total_for_the_population():
    page = with_file("hidden-share", MINE)
    assert "in all" not in str(page.blocks("figures"))
    assert "the totals are not the population's" in page.words
    weighted = with_file("hidden-share", MINE.assign(weight=500))
    assert "500 in all" in str(weighted.blocks("figures"))


def test_a_correction_from_one_course_is_flagged_in_the_storys_own_words():
    page = visit("hidden-share", m=1, fit="power-law")
    assert page.answer.endswith("Read the caution below.")
    (caution,) = [b["words"] for b in page.blocks("text") if b["tone"] == "warning"][:1]
    assert caution.count("No adult was asked about two courses") == 1
    assert "subunit" not in caution
