from collections import Counter

import pandas as pd
import pytest
from scipy.stats import chisquare

import estimators as est

FRAME = pd.DataFrame({"region": list("abacabbab"), "id": range(9)}, index=[7] * 9)
SAMPLES = {"a": 2, "b": 3, "c": 1}


def draw(seed=1, frame=FRAME, stratum="region", samples=SAMPLES):
    return est.draw_sample(frame, stratum=stratum, samples=samples, seed=seed)


def test_draw_has_exactly_the_distinct_rows_asked_for_with_their_weights():
    drawn = draw()
    assert drawn["id"].is_unique
    assert drawn["region"].value_counts().to_dict() == SAMPLES
    assert drawn["region"].tolist() == FRAME["region"].iloc[drawn["id"]].tolist()
    sizes = {"a": 4, "b": 4, "c": 1}
    assert drawn.groupby("region")["sampling_weight"].sum().to_dict() == pytest.approx(sizes)
    assert drawn["stratum_size"].tolist() == drawn["region"].map(sizes).tolist()
    assert list(FRAME.columns) == ["region", "id"]


def test_same_seed_gives_the_same_rows():
    assert draw(5).equals(draw(5))


def test_every_possible_sample_is_equally_likely():
    seen = Counter(tuple(draw(seed)["id"]) for seed in range(720))
    assert len(seen) == 6 * 4
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_numbers_and_categories_can_label_strata():
    frame = pd.DataFrame({"h": pd.Categorical([2, 1, 2], categories=[1, 2, 3])})
    drawn = draw(frame=frame, stratum="h", samples=pd.Series({1: 1, 2: 1}))
    assert sorted(drawn["stratum_size"]) == [1, 2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stratum": "area"}, 'no columns named "area"'),
        ({"samples": {"a": 2, "b": 3}}, "no number for the stratum 'c'"),
        ({"samples": {**SAMPLES, "d": 1}}, "'d', which the frame lacks"),
        ({"samples": {**SAMPLES, "a": 5}}, "from 1 to 4"),
        ({"samples": {**SAMPLES, "a": 0}}, "from 1 to 4"),
        ({"samples": [2, 3, 1]}, "names no strata"),
        ({"frame": FRAME.assign(sampling_weight=1)}, "would overwrite"),
        ({"frame": FRAME.replace("c", None)}, "first in row 4"),
        ({"frame": FRAME[:0]}, "no rows"),
        ({"seed": -1}, "seed = -1"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(est.InputError, match=message):
        draw(**options)
