import pytest

from samplescope.live.settings import Choice, Limits, Slider, Toggle, resolve

SIZE = Slider("N", "Size", 1000, 2, 10**10, log=True)
PART = Slider("n", "Part", 10, 1, 10**10, limits=lambda v: Limits(1, v["N"], "N is small"))
SHARE = Slider("p", "Share", 0.5, 0, 1, 0.01)
CONTROLS = (
    SIZE,
    PART,
    SHARE,
    Choice("c", "Kind", "a", {"a": "A", "b": "B"}),
    Toggle("t", "T", False),
)


@pytest.mark.parametrize("typed", ["2,000,000", "2 000 000", "2e6", " 2000000 ", "2'000'000"])
def test_whole_numbers_are_read_as_people_type_them(typed):
    settings = resolve(CONTROLS, {"N": typed})
    assert (settings.values["N"], settings.address["N"]) == (2_000_000, "2000000")
    assert not settings.warnings


@pytest.mark.parametrize("typed", ["0.25", "0,25", "0,250", ".25", "25%"])
def test_shares_are_read_as_people_type_them(typed):
    assert resolve(CONTROLS, {"p": typed}).values["p"] == 0.25


@pytest.mark.parametrize(
    ("asked", "warning"),
    [
        ({"N": "nan"}, "Size: “nan” is not a number. Using 1,000 instead."),
        ({"N": "20.000"}, "Size: “20.000” could mean thousands or decimals. Using 1,000 instead."),
        ({"n": "2.6"}, "Part: 2.6 is not a whole number. Using 3 instead."),
        ({"N": "5"}, "Part: 10 is outside 1 to 5, because N is small. Using 5 instead."),
        ({"p": "-3"}, "Share: -3 is outside 0 to 1. Using 0 instead."),
        ({"c": "z"}, "Kind: “z” is not one of a, b. Using A instead."),
        ({"t": "maybe"}, "T: “maybe” is neither yes nor no. Using no instead."),
        ({"P": "0.1"}, "This page has no setting “P”, so that was ignored."),
    ],
)
def test_no_value_is_replaced_without_a_warning(asked, warning):
    assert resolve(CONTROLS, asked).warnings == [warning]


def test_unreadable_text_keeps_the_value_before_it():
    assert resolve(CONTROLS, {"p": "?"}, previous={"p": "0.9"}).values["p"] == 0.9


def test_default_that_follows_another_setting_stays_out_of_the_address():
    controls = (SIZE, Slider("half", "Half", lambda v: v["N"] // 2, 1, 10**10))
    assert resolve(controls, {"N": "50"}).address == {"N": "50"}
    assert resolve(controls, {"N": "50", "half": "7"}).address == {"N": "50", "half": "7"}


def test_log_slider_stops_at_round_numbers_and_at_its_ends():
    stops = Slider("x", "X", 2, 2, 137, log=True).describe({})["stops"]
    assert stops == [*range(2, 21), 25, 30, 40, 50, 60, 70, 80, 90, 100, 120, 137]


def test_a_slider_with_one_possible_value_is_not_told_of_a_range():
    only = Slider("n", "Part", 10, 1, 100, limits=lambda v: Limits(2, 2, "N is 2"))
    assert resolve([only], {}).warnings == [
        "Part: 10 is not possible, because N is 2. Using 2 instead."
    ]
