from fractions import Fraction
from math import comb

import pytest

from tests.driving import visit


def test_opens_on_the_papers_table_1():
    page = visit("bias")
    sizes = ["1,400,000", "933,333", "583,333", "333,333", "166,667", "66,667", "16,667"]
    table = page.table("Table 1 of Krapavickaitė (2009), recomputed")
    assert table["Bias (people)"] == [f"−{size}" for size in sizes] + ["0"] * 3
    assert page.figures["Expected count"] == "600,000"
    assert not page.warnings


def test_chart_follows_the_address():
    chart = visit("bias", N=900, M=12, m=4, k=3).chart("The fewer job-related courses")
    exact = [-Fraction(comb(12 - k, 4), comb(12, 4)) for k in range(1, 13)]
    assert chart["Bias"]["y"] == pytest.approx(exact)
    assert chart["Your setting"]["y"] == pytest.approx([exact[2]])


def test_printed_figures_are_shown_only_for_the_papers_settings():
    assert "In the paper, without sign" in visit("bias").table("Table 1")
    assert "In the paper, without sign" not in visit("bias", m=4).table("Table 1")


def test_nothing_marked_means_no_bias():
    figures = visit("bias", k=0).figures
    assert (figures["True count"], figures["Bias"]) == ("0", "0")


def test_examining_more_than_there_is_says_what_was_used():
    page = visit("bias", M=5, m=8)
    assert page.warnings == [
        "Courses asked about (m): 8 is outside 1 to 5, because a person has 5 courses. "
        "Using 5 instead."
    ]
    assert "no person is missed" in page.answer


@pytest.mark.parametrize(("M", "m", "k", "missed"), [(10, 3, 1, 7), (10, 3, 2, 5), (500, 50, 1, 9)])
def test_picture_marks_as_missed_the_units_with_no_find(M, m, k, missed):
    (picture,) = [c for c in visit("bias", M=M, m=m, k=k).blocks("chart") if "Why" in c["title"]]
    found = next(trace for trace in picture["traces"] if trace["name"] == "Job-related, found")
    verdicts = picture["layout"]["yaxis"]["ticktext"]
    assert {row for row, word in enumerate(verdicts) if word == "counted"} == set(found["y"])
    assert sum("missed" in word for word in verdicts) == missed
    assert max(found["x"]) <= m


def test_snippet_gives_the_pages_numbers():
    page = visit("bias", N=1200, k=2, tolerance=10)
    assert page.run_snippet() == pytest.approx([-560, -7 / 15, 7])
    assert page.figures["Bias"] == "−560"
    assert "at least 7 courses" in page.words


def test_a_story_changes_the_words_and_no_number():
    people, farms = visit("bias"), visit("bias", story="herds")
    assert farms.figures == people.figures
    assert farms.controls["m"]["label"] == "Cows tested (m)"
    assert "With 3 tested per farm, at random," in farms.answer
    assert "70.0% of the farms seem to have no infected cow" in farms.answer
    assert "course" not in str([farms.blocks("chart"), farms.controls["k"], farms.answer])
