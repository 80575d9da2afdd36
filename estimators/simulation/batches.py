"""Drawing and estimating on a batch: a row for each sample, a column for each of its units."""

import numpy as np

from estimators.allocation.variance import srs_variance
from estimators.checks import Floats, Ints
from estimators.design.groups import divide
from estimators.design.variance import Stage
from estimators.simulation.scenario import Theory

MOST_CLUSTERS = 100_000
# More would leave the processor's cache. It does not change the draws.
_KEYS_AT_ONCE = 2**15


def without_replacement(random: np.random.Generator, rows: slice, N: int, n: int) -> Ints:
    """Simple random samples of n of the numbers below N: those with the n smallest random keys."""
    random.bit_generator.random_raw(rows.start * N, output=False)  # Skip the earlier rows' keys.
    step = max(1, _KEYS_AT_ONCE // N)
    parts = [min(step, rows.stop - start) for start in range(rows.start, rows.stop, step)]
    return np.concatenate([smallest(random.random((samples, N)), n) for samples in parts])


def smallest(keys: Floats, n: int) -> Ints:
    """The positions of each row's n smallest keys, in rising order."""
    picked = np.flatnonzero(keys <= np.partition(keys, n - 1, axis=1)[:, n - 1, None])
    if len(picked) > len(keys) * n:  # A tie, which only the slower way can break.
        return np.sort(np.argpartition(keys, n - 1, axis=1)[:, :n], axis=1)
    return np.asarray(picked.reshape(-1, n) - keys.shape[1] * np.arange(len(keys))[:, None])


def cluster_work(N: int, n: int) -> int:
    """The work of such a sample: a key costs far less than a unit that is picked."""
    return 8 + N // 16 + n // 2


def row_counts(codes: Ints, count: int) -> Ints:
    """How often each of the numbers below `count` occurs in each row."""
    cells = codes + count * np.arange(len(codes))[:, None]
    return np.bincount(cells.ravel(), minlength=len(codes) * count).reshape(-1, count)


def mean_variance(values: Floats, fraction: float = 0.0) -> Floats:
    """The estimated variance of each row's mean, when the row is this `fraction` of a stratum."""
    return variance_from_spread(values.var(axis=-1), values.shape[-1], fraction)


def variance_from_spread(spread: Floats, n: int, fraction: float = 0.0) -> Floats:
    """The same, from the mean squared deviation of a row's n values."""
    return np.asarray(Stage(np.array(n), np.array(fraction)).scale * spread / n)


def ratio(tops: Floats, bottoms: Floats, fraction: float) -> tuple[Floats, Floats]:
    """Each row's ratio of means and its linearised variance. NaN where the bottoms are all 0."""
    size = bottoms.mean(axis=1)
    value = divide(tops.mean(axis=1), size)
    return value, divide(mean_variance(tops - value[:, None] * bottoms, fraction), size**2)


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
