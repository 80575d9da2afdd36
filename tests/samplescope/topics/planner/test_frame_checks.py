"""Synthetic untidy frames: each raises one question, whose answer gives the tidy frame."""

import numpy as np
import pandas as pd
import pytest

from samplescope.tables import inspect_table
from samplescope.topics.planner import frame_checks, frame_roles
from samplescope.topics.planner.frame import Frame
from samplescope.visit import File
from tests.samplescope.topics.planner.frames import firms, households, villages

VILLAGES = villages()
SUMS = VILLAGES.groupby("District", as_index=False)["Households"].sum()
FIRMS = firms().rename(columns={"firm": "Firm ID"})


def read(table, kind, **answer):
    content = table.to_csv(index=False).encode()
    file = File("mine.csv", content, answer, inspect_table(content, **answer))
    options = frame_roles.guess_options(file.table, kind)
    asked = frame_checks.questions(file, Frame.of("mine.csv", file.table, ""), options, [])
    return file.table, asked


def mended(table, kind, words):
    (question,) = read(table, kind)[1]
    assert words in question.text
    (answer,) = question.answers.values()
    table, asked = read(table, kind, **answer)
    assert asked == []
    return table


@pytest.mark.parametrize(
    ("untidy", "words"),
    [
        (pd.concat([VILLAGES, VILLAGES[5:8]]), 'Row 122 ("Village" is "V006") repeats'),
        (pd.concat([VILLAGES, VILLAGES[5:6]]).assign(No=range(121)), "Row 122"),
        (pd.concat([SUMS.assign(Village=SUMS["District"]), VILLAGES]), "and so are 2 others"),
        (pd.concat([VILLAGES, SUMS]), "Row 122 is as large as"),
        (VILLAGES.replace({"Households": {2500: "1.743"}}), "If that stands for 1,743"),
    ],
)
def test_list_of_clusters_is_mended_by_one_answer(untidy, words):
    sizes = mended(untidy, "clusters", words)["Households"].tolist()
    assert sizes[0] in (2500, 1743)
    assert sizes[1:] == VILLAGES["Households"][1:].tolist()


def test_id_that_repeats_is_asked_about_though_the_rest_differs():
    untidy = pd.concat([FIRMS, FIRMS[:20].assign(turnover=1.0)])
    assert mended(untidy, "units", "19 other rows").equals(FIRMS)


@pytest.mark.parametrize(
    ("tidy", "kind", "size"), [(VILLAGES, "clusters", "Households"), (FIRMS, "units", "turnover")]
)
def test_code_for_an_unknown_size_can_become_missing(tidy, kind, size):
    untidy = tidy.assign(**{size: tidy[size].mask(tidy.index.isin([3, 9]), 999999)})
    sizes = mended(untidy, kind, "999999 in 2 rows")[size]
    assert np.flatnonzero(sizes.isna()).tolist() == [3, 9]


@pytest.mark.parametrize(
    ("tidy", "kind"),
    [
        (VILLAGES, "clusters"),
        (VILLAGES.replace({"Village": {"V007": "V004"}}), "clusters"),
        (
            VILLAGES.assign(Village=np.arange(120) // 3).rename(columns={"Village": "EA no"}),
            "clusters",
        ),
        (VILLAGES.assign(**{"Ward code": np.arange(120) % 111}), "clusters"),
        (VILLAGES.assign(Households=(VILLAGES["Households"] * 1.027).round(3)), "clusters"),
        (households(), "units"),
        (FIRMS, "units"),
    ],
)
def test_tidy_frame_raises_no_question(tidy, kind):
    assert read(tidy, kind)[1] == []


def test_industry_code_is_no_size_to_cut():
    assert frame_roles.measures(FIRMS.assign(NACE=np.arange(1500) % 80 + 1011)) == ["turnover"]
