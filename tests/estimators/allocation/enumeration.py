"""The definitions, worked out the slow way in exact arithmetic."""

from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np


def split_variance(split, sizes, samples):
    return (
        sum(
            Fraction(N - n, n * (N - 1)) * K * (N - K)
            for K, N, n in zip(split, sizes, samples, strict=True)
            if N > 1
        )
        / Fraction(sum(sizes)) ** 2
    )


def variances_by_count(sizes, samples):
    """For each K from 0 to N, the variance of every split of K."""
    found = [[] for _ in range(sum(sizes) + 1)]
    for split in product(*(range(N + 1) for N in sizes)):
        found[sum(split)].append(split_variance(split, sizes, samples))
    return found


@cache
def spreads_by_convolution(sizes):
    """E[K_h(N_h − K_h) | K] for every K, from convolutions of Python's unbounded integers."""

    def with_box(counts, size):
        running = np.cumsum(np.concatenate([counts, np.zeros(size, dtype=object)]))
        return running - np.concatenate([np.zeros(size + 1, dtype=object), running[: -size - 1]])

    columns = {}
    for size in set(sizes):
        others = list(sizes)
        others.remove(size)
        totals = np.array([k * (size - k) for k in range(size + 1)], dtype=object)
        ways = np.ones(size + 1, dtype=object)
        for other in others:
            totals, ways = with_box(totals, other), with_box(ways, other)
        columns[size] = (totals / ways).astype(float)
    return np.column_stack([columns[size] for size in sizes])


def curves(sizes, samples):
    """The averaged variance at every K, for each row of `samples`."""
    N = np.array(sizes)
    g = (N - samples) / (samples * np.maximum(N - 1, 1))
    return g @ spreads_by_convolution(tuple(N.tolist())).T / N.sum() ** 2


def allocations(sizes, minimum=1, maximum=None):
    """Every allocation within the limits, one to a row."""
    low = np.minimum(minimum, sizes)
    high = sizes if maximum is None else np.minimum(maximum, sizes)
    return np.array(list(product(*(range(a, b + 1) for a, b in zip(low, high, strict=True)))))


def mean_variance(sizes, sds, samples):
    N = np.asarray(sizes, dtype=float)
    return ((N * sds) ** 2 * (1 / np.asarray(samples) - 1 / N)).sum(axis=-1) / N.sum() ** 2
