import numpy as np
import pytest

import estimators as est

# E naive and E B, from Krapavickaitė's Table 3 and the chance that unit 3 shows a marked subunit.
CLOSED_FORMS = {
    1: lambda e: (1.5, 2),
    2: lambda e: (1.5, 2 - e),
    3: lambda e: (2 - e - e * e, 2 - e * e),
}


@pytest.mark.parametrize("model", CLOSED_FORMS)
def test_enumeration_gives_the_closed_forms_over_the_whole_valid_range(model):
    for epsilon in np.linspace(*est.small_population(model).epsilon_range, 7):
        result = est.small_population(model, epsilon)
        naive, total = CLOSED_FORMS[model](epsilon)
        assert result.outcomes.probability.sum() == pytest.approx(1)
        assert result.expectation("naive") == pytest.approx(naive)
        unbiased = [result.expectation("A"), result.expectation("B"), result.expected_total]
        assert unbiased == pytest.approx([total] * 3)


@pytest.mark.parametrize(
    ("model", "values", "variance"),
    [
        (1, [1.5, 1.5, 1.5, 3, 3], 0.5),
        (2, [1.5, 1.2, 1.5, 2.7, 3], 0.47),
        (3, [1.5, 1.363636, 1.5, 2.863636, 3], 0.496264),
    ],
)
def test_b_takes_the_five_known_values(model, values, variance):
    result = est.small_population(model, 0.1)
    assert result.outcomes.B.tolist() == pytest.approx(values, abs=1e-6)
    assert result.outcomes.naive.tolist() == [1.5, 0, 1.5, 1.5, 3]
    assert result.variance("B") == pytest.approx(variance, abs=1e-6)


def test_outcomes_that_cannot_happen_take_the_limit():
    outcomes = est.small_population(3, 0).outcomes
    assert outcomes.B[outcomes.probability == 0].tolist() == [1.5, 3]


@pytest.mark.parametrize(("model", "epsilon"), [(2, 0.51), (3, 0.42), (2, -0.1), (4, 0)])
def test_invalid_models_are_refused(model, epsilon):
    with pytest.raises(est.InputError):
        est.small_population(model, epsilon)
