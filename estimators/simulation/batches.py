"""Drawing and estimating on a batch: a row for each sample, a column for each of its units."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.allocation.variance import srs_variance
from estimators.checks import Bools, Floats, Ints
from estimators.design.estimate import korn_graubard_interval, t_interval
from estimators.design.groups import divide
from estimators.design.variance import Stage
from estimators.simulation.scenario import LEVEL, Outcome, Theory

MOST_CLUSTERS = 100_000


def without_replacement(random: np.random.Generator, samples: int, N: int, n: int) -> Ints:
    """Simple random samples of n of the numbers below N: those with the n smallest random keys."""
    smallest = np.argpartition(random.random((samples, N)), n - 1, axis=1)[:, :n]
    return np.sort(smallest, axis=1)


def cluster_work(N: int, n: int) -> int:
    """The work of such a sample: a key costs far less than a unit that is picked."""
    return 8 + N // 16 + n // 2


def mean_variance(values: Floats, fraction: float = 0.0) -> Floats:
    """The estimated variance of each row's mean, when the row is this `fraction` of a stratum."""
    n = values.shape[-1]
    return np.asarray(Stage(np.array(n), np.array(fraction)).scale * values.var(axis=-1) / n)


def ratio(tops: Floats, bottoms: Floats, fraction: float) -> tuple[Floats, Floats]:
    """Each row's ratio of means and its linearised variance. NaN where the bottoms are all 0."""
    size = bottoms.mean(axis=1)
    value = divide(tops.mean(axis=1), size)
    return value, divide(mean_variance(tops - value[:, None] * bottoms, fraction), size**2)


def with_t_interval(
    value: Floats, variance: Floats, df: ArrayLike, *, exact: bool = False
) -> Outcome:
    """An `exact` estimate, from a census, is its own interval."""
    se = np.sqrt(variance)
    return value, se, *((value, value) if exact else t_interval(value, se, df, LEVEL))


def with_proportion_interval(
    value: Floats, variance: Floats, df: int, n: int, *, exact: bool = False
) -> Outcome:
    """Korn and Graubard's interval, which is slow, so worked out once for each distinct result."""
    se = np.sqrt(variance)
    if exact:
        return value, se, value, value
    low, high = np.full((2, len(value)), np.nan)
    known: Bools = ~np.isnan(value + se) & (df > 0)
    distinct, position = np.unique(value[known] + 1j * se[known], return_inverse=True)
    ends = korn_graubard_interval(distinct.real, distinct.imag, df, n, LEVEL)
    low[known], high[known] = ends[0][position], ends[1][position]
    return value, se, low, high


def mean_theory(values: Floats, chances: Floats, factor: float) -> Theory:
    """A sample mean, whose variance is `factor` times that of a single draw."""
    mean = float(chances @ values)
    return Theory(mean, float(np.sqrt(factor * (chances @ (values - mean) ** 2))))


def ratio_theory(tops: Floats, bottoms: Floats, chances: Floats, factor: float) -> Theory:
    """A ratio of sample means, to the first order in `factor`."""
    size = float(chances @ bottoms)
    ratio = float(chances @ tops) / size
    residuals = (tops - ratio * bottoms) / size
    bias = -factor * float(chances @ (bottoms * residuals)) / size
    return Theory(ratio + bias, mean_theory(residuals, chances, factor).sd, exact=False)


def simple_factor(N: int, n: int) -> float:
    """The variance of the mean of n draws without replacement, over that of a single draw."""
    return float(4 * srs_variance(0.5, N, n))
