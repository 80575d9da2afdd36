import io

import pandas as pd
import pytest

from samplescope.examples import cereal_villages
from tests.driving import NOT_A_NUMBER, visit
from tests.pages.own_files import run_snippet_beside, set_box, with_file

VILLAGES = cereal_villages.load().assign(fpc=183)[["barley", "fpc"]]


def test_opens_on_barley_and_the_snippet_gives_both_totals():
    page = visit("subpopulations")
    assert "150 of the 183" in page.answer
    assert page.figures["Knowing the count saves"] == "25%"
    assert page.table("The two totals")["Standard error"] == ["994.1", "750.3"]
    printed = page.run_snippet()
    assert printed[:2] + printed[4:6] == pytest.approx([13575.55, 994.077212, 13353, 750.31086])


def test_knowing_that_every_village_grows_wheat_is_worth_nothing():
    page = visit("subpopulations", crop="wheat")
    assert "183 of the 183" in page.answer
    assert page.table("The two totals")["Standard error"] == ["3,236", "3,236"]
    assert "the same standard error" in page.answer


def test_a_count_that_contradicts_or_strains_the_sample_is_pointed_out():
    (warning,) = visit("subpopulations", occupied=180).warnings
    assert "outside 50 to 173, because that contradicts the sample" in warning
    assert "very unlikely" in visit("subpopulations", occupied=100).words
    assert "very unlikely" not in visit("subpopulations").words


def test_the_reciprocals_and_the_printed_figures_are_shown():
    page = visit("subpopulations").unfold("Where we differ from the source")
    assert page.table("At the paper's n")["Exact"] == ["0.134342", "0.0640246", "0.0359515"]
    assert page.table("The paper's example")["Total"] == ["114,304.85", "88,471.35", "13,575.55"]
    assert page.table("The paper's example")["Printed total"] == ["114,245", "90,057", "13,575"]


def test_the_papers_findings_hold_for_positive_values_and_fade_around_zero():
    page = visit("subpopulations")
    assert "The ratio is more precise" in page.words
    assert len(page.table("That sample's two means (synthetic)")["Estimate"]) == 2
    assert "little to choose" in visit("subpopulations", centre=0).words


def test_a_file_gives_the_example_and_both_means(tmp_path, monkeypatch):
    page = with_file("subpopulations", VILLAGES, occupied=150)
    assert page.table("The two totals")["Standard error"] == ["994.1", "750.3"]
    set_box(page, "Members in the population", 150)
    assert page.table("The two means")["Estimate"] == ["89.02", "89.02"]
    # The slider alone, with no run of the script: the total is 160/150 as large.
    assert page.set(occupied=160).table("The two means")["Estimate"] == ["94.95", "89.02"]
    page.set(occupied=150)
    printed = run_snippet_beside(page, VILLAGES, tmp_path, monkeypatch)
    assert printed[-2:] == pytest.approx([89.02, 750.31086 / 150])


def test_one_occupied_cluster_is_explained():
    page = with_file("subpopulations", pd.read_csv(io.StringIO("y,fpc\n0,40\n7,40\n0,40\n0,40\n")))
    assert "only one sampled cluster holds members" in page.answer
    assert "it would be 21. There is no standard error" in page.set(occupied=3).answer


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("y,fpc\n0,40\n0,40\n", "No sampled row is a member"),
        ("y,fpc\n0,40\n,40\n5,40\n9,40\n", "1 row with a missing value"),
        ("y\n0\n5\n9\n", "needs the number of all clusters"),
        ("y,stratum,fpc\n0,a,9\n5,a,9\n9,b,7\n2,b,7\n", "this sample has strata"),
        ("y,fpc\n0,9\n5,9\n5,9\n", "all agree"),
    ],
)
def test_an_awkward_file_is_explained(content, words):
    page = with_file("subpopulations", pd.read_csv(io.StringIO(content))).unfold()
    assert words in page.words
    assert not NOT_A_NUMBER.search(page.words)


def test_members_can_be_marked_by_another_column():
    content = "psu,fpc,y,kind\n1,30,4,a\n1,30,6,b\n2,30,1,a\n2,30,2,a\n3,30,8,b\n"
    page = set_box(
        with_file("subpopulations", pd.read_csv(io.StringIO(content))),
        "Members are marked by",
        "kind",
    )
    assert page.figures["Occupied in the sample"] == "2"
    assert page.figures["Count unknown"] == "70"
    assert page.table("The two means")["Estimate"] == ["2.333"]
