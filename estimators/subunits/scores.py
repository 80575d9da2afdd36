"""What each estimator counts a unit as. Everything here broadcasts, and nothing is checked."""

import numpy as np

from estimators.checks import Floats, Ints
from estimators.subunits.models import CountModel


def corrected(found: Ints, hidden: Floats | float) -> Floats:
    """1 for a unit in which something was found, else its chance of hiding something."""
    return np.where(found > 0, 1.0, hidden)


def unit_scores(method: str, model: CountModel | None, M: Ints, m: Ints, found: Ints) -> Floats:
    """The values whose weighted sum is the naive estimate, A, or B (C, if `model` was fitted)."""
    if method == "naive" or model is None:
        return corrected(found, 0.0)
    if method == "A":
        return model.any_marked(M) + np.zeros(np.shape(found))
    return corrected(found, model.hidden(M, m))


def score_variance(model: CountModel, M: Ints, m: Ints) -> Floats:
    """The model's variance of a unit's score in B: p - p² - h P(X = 0), without its cancelling."""
    none = model.none_found(M, m)
    return none * (1 - none) * (1 - model.hidden(M, m)) ** 2
