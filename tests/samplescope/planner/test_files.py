from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from estimators import InputError
from samplescope import read_table
from samplescope.planner import outputs, own_files, plan_file, roles
from samplescope.planner.own_files import Frame
from samplescope.tables import inspect_table
from tests.samplescope.planner.planning import plan_for, random_case, settings_of

UNITS = pd.DataFrame(
    {
        "area": [1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 3.0],
        "side": ["west"] * 6 + ["east"],
        "income": [1, 2, 6, 10, np.nan, 14, 50],
        "owns": ["Yes", "No", "No", "Yes", "Yes", None, "No"],
    }
)
FRAME = Frame("units.csv", UNITS, "area", "")


def reopened(content):
    saved = plan_file.opened(inspect_table(content).table)
    return saved, plan_for(saved.table, saved.variable, saved.wishes, **saved.settings)


@pytest.mark.parametrize("write", [outputs.as_csv, outputs.as_excel])
@pytest.mark.parametrize("seed", range(10))
def test_saved_plan_opens_as_the_same_plan(write, seed):
    case = random_case(seed)
    plan = plan_for(**case)
    given = {name: case[name] for name in case.keys() - {"table", "variable", "wishes"}}
    saved, again = reopened(write(plan, settings_of(**given, seed=seed)))
    assert again.request == plan.request
    assert saved.settings["seed"] == str(seed)
    pd.testing.assert_frame_equal(again.by_stratum, plan.by_stratum, check_exact=True)
    assert again.outcomes == plan.outcomes


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_file_of_format_1_still_opens_with_the_allocation_saved_in_it(ending):
    saved, plan = reopened(Path(__file__).with_name(f"plan_format_1.{ending}").read_bytes())
    assert (plan.request.ask, plan.request.level, plan.variable.name) == ("margins", 0.9, "exports")
    assert len(plan.goals) == 5
    assert plan.samples.tolist() == [int(n) for n in saved.samples.values()]


def test_later_format_or_a_setting_with_two_values_is_refused():
    table = plan_file.as_table(plan_for(), settings_of())
    with pytest.raises(InputError, match='format "2"'):
        plan_file.opened(table.assign(**{plan_file.FORMAT: 2}))
    table.loc[3, "Setting: n"] = 7
    with pytest.raises(InputError, match='both "600" and "7"'):
        plan_file.opened(table)


def test_list_of_strata_is_recognised_by_its_column_names():
    table = read_table(
        b"Province;n;N;income_sd;p_low;p_high;unit cost;Response rate\n"
        b"A;5;100;2,5;0,1;0,2;3;80%\nB;5;200;4;0,3;0,4;1;50%\n"
    )
    assert not roles.is_frame(table)
    strata = own_files.from_list(table, roles.guess_roles(table))
    assert strata.dropna(axis=1).iloc[0].to_dict() == {
        "Stratum": "A",
        "Group": "",
        "Size": 100,
        "SD: income": 2.5,
        "Proportion: answer": 0.1,
        "Up to: answer": 0.2,
        "Cost": 3,
        "Response rate": 0.8,
    }


def test_frame_gives_sizes_spreads_and_proportions():
    strata = FRAME.strata(["income", "owns"], "side")
    assert strata["Stratum"].tolist() == ["1", "2", "3"]
    assert strata["Group"].tolist() == ["west", "west", "east"]
    assert strata["Size"].tolist() == [3, 3, 1]
    assert strata["SD: income"].tolist() == pytest.approx([7**0.5, 8**0.5, 0])
    assert strata["Mean: income"].tolist() == [3, 12, 50]
    assert strata["Proportion: owns"].tolist() == pytest.approx([1 / 3, 1, 0])


def test_draw_takes_the_number_to_invite():
    table = FRAME.strata(["income"]).assign(**{"Minimum": 1, "Response rate": [0.5, 1, 1]})
    drawn = FRAME.draw(plan_for(table, n=3), seed=4)
    assert drawn["area"].tolist() == [1, 1, 2, 3]
    assert drawn["sampling_weight"].tolist() == [1.5, 1.5, 3, 1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FRAME.strata([], "owns"), 'stratum "1" has several values'),
        (lambda: FRAME.strata(["side"]), '"west" beside yes and no'),
        (lambda: Frame("", UNITS, "owns", "").strata([]), "empty for 1 of the units"),
        (
            lambda: FRAME.draw(plan_for(FRAME.strata([]).assign(Size=[3, 4, 1]), n=5), 1),
            "4 units in the table and 3 in the frame",
        ),
        (
            lambda: FRAME.draw(plan_for(FRAME.strata([])[:2], n=5), 1),
            '"3" has 0 units in the table',
        ),
    ],
)
def test_frame_that_cannot_serve_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
