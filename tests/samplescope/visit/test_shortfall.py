"""A drawn sample that comes back without its nonrespondents. The frames are synthetic."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import estimators as est
from samplescope.visit.clues import find_clues, first_guess
from samplescope.visit.dataset import Dataset
from samplescope.visit.prepared import Preparer
from tests.samplescope.topics.planner.frames import villages
from tests.samplescope.visit.uploading import answer

LIST = villages()
PEOPLE = pd.DataFrame({"stratum": np.repeat(["a", "b"], [300, 900]), "id": range(1200)})
DRAWS = {
    "villages": (
        LIST,
        {"stratum": "District", "size": "Households", "take": 10},
        LIST["Households"].sum(),
    ),
    "villages, no strata": (
        LIST[["Village", "Households"]],
        {"size": "Households", "take": 10},
        LIST["Households"].sum(),
    ),
    "people": (PEOPLE, {"stratum": "stratum"}, 1200),
}


def returned(name, responding):
    frame, options, _ = DRAWS[name]
    samples = dict.fromkeys(frame[options["stratum"]], 20) if "stratum" in options else 20
    drawn = est.draw_sample(frame, samples=samples, seed=1, **options).reset_index(drop=True)
    drawn = drawn[np.random.default_rng(2).random(len(drawn)) < responding].assign(one=1.0)
    dataset = Dataset("mine.csv", drawn.reset_index(drop=True), "pass")
    clues = find_clues(dataset, {})
    return Preparer(dataset, first_guess(dataset, clues), clues)


@pytest.mark.parametrize("name", DRAWS)
def test_raised_weights_count_the_whole_frame_again_on_the_page_and_in_the_snippet(name):
    assert returned(name, 1).prepare().doubts == ()
    preparer, units = returned(name, 0.8), DRAWS[name][2]
    (doubt,) = preparer.prepare().doubts
    assert f"drawn to stand for {units:,}" in doubt
    raised, names = (
        answer(preparer, "Yes, raise the weights").prepare(),
        {"data": preparer.dataset.table.copy()},
    )
    exec(raised.code, names)
    assert raised.doubts == ()
    for sample in (raised.sample, names["sample"]):
        assert est.total(sample, "one").value == pytest.approx(units)


def test_weights_that_were_raised_by_hand_raise_no_question():
    data = answer(returned("villages", 0.8), "Yes, raise the weights").prepare().sample.data
    dataset = Dataset("mine.csv", data.round({"sampling_weight": 1}))
    clues = find_clues(dataset, {})
    assert Preparer(dataset, first_guess(dataset, clues), clues).prepare().doubts == ()


def test_a_row_entered_twice_in_one_stratum_does_not_hide_anothers_loss():
    table = returned("people", 1).dataset.table
    dataset = Dataset("mine.csv", pd.concat([table[:1], table[:-5]], ignore_index=True))
    clues = find_clues(dataset, {})
    (doubt,) = Preparer(dataset, first_guess(dataset, clues), clues).prepare().doubts
    assert "add up to 990" in doubt  # 21 rows of weight 15, and 15 of weight 45


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
@pytest.mark.parametrize("name", DRAWS)
def test_r_raises_them_too(name, tmp_path):
    data = answer(returned(name, 0.8), "Yes, raise the weights").prepare()
    data.dataset.table.to_csv(tmp_path / "in.csv", index=False)
    script = f'data <- read.csv("in.csv")\n{data.r_steps}\ncat(sum(data$sampling_weight))'
    (tmp_path / "steps.R").write_text(script)
    added = subprocess.check_output(["Rscript", "steps.R"], cwd=tmp_path)
    assert float(added) == pytest.approx(DRAWS[name][2])
