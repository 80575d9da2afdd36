import pytest

from samplescope import text


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        (0.00001234567, "0.00001235"),
        (1e-30, "1.000e−30"),
        (-1234567.8, "−1,234,568"),
        (2.0, "2"),
        (-0.0, "0"),
        (float("nan"), "undefined"),
        (None, "undefined"),
    ],
)
def test_number_never_prints_a_false_zero_or_nan(value, printed):
    assert text.number(value) == printed


@pytest.mark.parametrize(
    ("share", "printed"),
    [(-0.0, "0%"), (1, "100%"), (-1, "−100%"), (0.00004, "0.0040%"), (0.99999, ">99.9%")],
)
def test_only_none_and_all_print_as_0_and_100_percent(share, printed):
    assert text.percent(share) == printed
