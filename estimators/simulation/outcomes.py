"""What an estimator gives on each sample of a batch, and the intervals that follow from it.

An outcome has a column per sample and four rows: the value, its standard error, the degrees of
freedom, and the sample size of a proportion (else 0). NaN marks what is undefined on a sample.
The intervals' ends are slow to find, so they wait until they are asked for.
"""

import numpy as np
from numpy.typing import ArrayLike

from estimators.checks import Bools, Floats
from estimators.design.estimate import korn_graubard_holds, korn_graubard_interval, t_interval
from estimators.simulation.scenario import LEVEL, ROUNDING


def outcome(
    value: Floats, variance: Floats, df: ArrayLike, *, out_of: int = 0, exact: bool = False
) -> Floats:
    """A proportion `out_of` so many units gets Korn and Graubard's interval, the rest Student's.

    An `exact` estimate, from a census, has no variance and is its own interval.
    """
    parts = np.empty((4, len(value)))
    parts[0], parts[1] = value, np.sqrt(variance)
    parts[2], parts[3] = (np.inf, 0) if exact else (df, out_of)
    return parts


def interval_ends(outcomes: Floats) -> tuple[Floats, Floats]:
    """The lower and upper ends. Here and below, `outcomes` has an outcome for each estimator."""
    value, se, df, n = outcomes.swapaxes(0, 1)
    (low, high), share = t_interval(value, se, df, LEVEL), n > 0
    if share.any():
        low[share], high[share] = korn_graubard_interval(
            value[share], se[share], df[share], n[share], LEVEL
        )
    return low, high


def verdicts(outcomes: Floats, truth: float) -> tuple[Bools, Bools]:
    """Where there is an interval, and where it holds the truth or misses it only by rounding."""
    value, se, df, n = outcomes.swapaxes(0, 1)
    slack = ROUNDING * abs(truth)
    nearest = np.clip(value, truth - slack, truth + slack)
    bounded, hit = ~np.isnan(value + se) & (df > 0), np.zeros(value.shape, dtype=bool)
    if (share := bounded & (n > 0)).any():
        hit[share] = korn_graubard_holds(
            nearest[share].clip(0, 1), value[share], se[share], df[share], n[share], LEVEL
        )
    if (other := bounded & (n == 0)).any():
        low, high = t_interval(value[other], se[other], df[other], LEVEL)
        hit[other] = (low <= nearest[other]) & (nearest[other] <= high)
    return bounded, hit
