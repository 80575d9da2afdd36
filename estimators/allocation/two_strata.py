"""Closed forms for two strata, after Sieradzki and Zieliński (2017).

K units have the attribute, K_h of them in stratum h, and that stratum's *spread* is
K_h(N_h − K_h). Spreads are the same at K and N − K, so K here is at most N/2.
"""

import math
from typing import TypeVar

import numpy as np

from estimators.checks import Floats

# The minimax search calls these with plain floats, which are far quicker than tiny arrays.
Number = TypeVar("Number", float, Floats)


def mean_spreads(K: Floats, sizes: Floats) -> Floats:
    """Each stratum's spread, averaged over the splits of K. Strata run along a new last axis."""
    N1, N2 = sizes.tolist()
    return np.stack(_spreads(K, np.minimum(K, min(N1, N2)), N1, N2), axis=-1)


def extreme_variances(K: Floats, sizes: Floats, weights: Floats) -> Floats:
    """The least and greatest variance over the splits of K, along a new last axis."""
    (N1, N2), (g1, g2) = sizes.tolist(), weights.tolist()
    first, last = np.maximum(K - N2, 0), np.minimum(K, N1)
    vertex = (g1 * N1 + g2 * (2 * K - N2)) / (2 * (g1 + g2) or 1)
    K1 = np.stack([first, last, np.clip(np.rint(vertex), first, last)])
    variances = g1 * K1 * (N1 - K1) + g2 * (K - K1) * (N2 - K + K1)
    return np.stack([variances.min(axis=0), variances.max(axis=0)], axis=-1)


def peak(sizes: Floats, weights: Floats, first: float, last: float) -> tuple[Floats, Floats]:
    """The whole K from `first` to `last` with the greatest averaged variance, and that variance.

    Up to the smaller stratum's size the curve is one parabola. From there it rises to N/2.
    """
    N1, N2 = sizes.tolist()
    g1, g2 = weights[..., 0], weights[..., 1]
    vertex = np.rint(_vertex(g1, g2, N1, N2))
    inner = np.clip(vertex, first, max(first, min(N1, N2, last)))
    at_inner = (mean_spreads(inner, sizes) * weights).sum(axis=-1)
    s1, s2 = _spreads(last, min(last, N1, N2), N1, N2)
    at_last = g1 * s1 + g2 * s2
    return np.where(at_inner > at_last, inner, last), np.maximum(at_inner, at_last)


def minimax_first_sample(
    sizes: Floats, n: int, least: float, most: float, first: float, last: float
) -> float:
    """The fractional n1 from `least` to `most` whose peak is lowest.

    The peak is convex in n1, so bisection on the sign of its slope finds the minimum.
    """
    N1, N2 = sizes.tolist()
    if least == most:
        return least
    smaller = min(N1, N2)
    edge = max(first, min(smaller, last))
    b1, b2 = N1 / (N1 - 1), N2 / (N2 - 1)
    e1, e2 = _spreads(last, min(last, smaller), N1, N2)
    if e1 == e2 == 0:
        return float(min(max(n * N1 / (N1 + N2), least), most))
    for _ in range(60):
        n1 = math.sqrt(least * most)
        n2 = n - n1
        g1, g2 = b1 * (N1 - n1) / (N1 * n1), b2 * (N2 - n2) / (N2 * n2)
        K = min(max(round(_vertex(g1, g2, N1, N2)), first), edge)
        s1, s2 = _spreads(K, min(K, smaller), N1, N2)
        if g1 * s1 + g2 * s2 <= g1 * e1 + g2 * e2:
            s1, s2 = e1, e2
        if b1 * s1 * n2 * n2 > b2 * s2 * n1 * n1:
            least = n1
        else:
            most = n1
    return least


def _spreads(K: Number, width: Number, N1: float, N2: float) -> tuple[Number, Number]:
    """The smaller stratum's count is uniform on 0..width, and the larger one has the rest."""
    scatter = width * (width + 2) / 12
    K1 = width / 2 if N1 <= N2 else K - width / 2
    return K1 * (N1 - K1) - scatter, (K - K1) * (N2 - K + K1) - scatter


def _vertex(g1: Number, g2: Number, N1: float, N2: float) -> Number:
    # The tiny term keeps a census, where both weights are 0, from dividing by zero.
    return (3 * (g1 * N1 + g2 * N2) / (g1 + g2 + 1e-300) - 1) / 4
