"""Mean spreads for many strata, by Fourier inversion under an exponential tilt.

If every split is equally likely, the K_h are independent and uniform, given their sum K.
Weighting each by exp(−u·K_h) changes nothing given the sum, but u can be chosen to make K a
typical sum. The inversion then has no small number to lose, however far out in the tail K is.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import erfc

from estimators.checks import Bools, Floats

Complexes = NDArray[np.complex128]

TOLERANCE = 1e-10
MOST_FREQUENCIES = 2**14
# The most array entries worked on at once, which bounds the memory.
BLOCK = 2**18


def inverted_spreads(counts: Floats, sizes: Floats) -> Floats:
    """E[K_h(N_h − K_h) | K], a row for each of the ascending whole `counts` from 0 to N/2."""
    distinct, position, repeats = np.unique(sizes, return_inverse=True, return_counts=True)
    spreads = np.zeros((counts.size, distinct.size))
    waiting = counts > 0
    while waiting.any():
        top = counts[waiting][-1]
        band = np.flatnonzero(waiting & (counts >= top / 2))[-256:]
        rows, reached = _band(counts[band], distinct, repeats.astype(np.float64))
        spreads[band[reached]] = rows[reached]
        waiting[band[reached]] = False
    return spreads[:, position]


def _band(counts: Floats, sizes: Floats, repeats: Floats) -> tuple[Floats, Bools]:
    """Spreads under the tilt that suits the last count, and which counts that tilt reaches."""
    u, sd = _tilt(float(counts[-1]), sizes, repeats)
    # An odd period long enough that the sums it confuses with K have no weight.
    period = 2 * math.ceil(min(float(sizes @ repeats), 36 * sd + 36) / 2) + 1
    every = period // 2 + 1
    rows = np.full((counts.size, sizes.size), np.inf)
    reached = np.ones(counts.size, dtype=np.bool_)
    unsettled = np.arange(counts.size)
    spectrum = np.empty((0, sizes.size + 1), dtype=np.complex128)
    while unsettled.size:
        have = len(spectrum)
        omega = np.arange(min(max(2 * have, 64), every), dtype=np.float64) * (2 * np.pi / period)
        spectrum = np.vstack([spectrum, _spectrum(u, omega[have:], sizes, repeats)])
        complete = omega.size == every or np.abs(spectrum[-omega.size // 4 :, 0]).max() < 1e-15
        # Fading the series out, not cutting it off, keeps a corner's ripples near the corner.
        window = np.full(omega.size, 2.0) if complete else erfc(np.linspace(-5.5, 5.5, omega.size))
        window[0] = 1
        sums = _invert(counts[unsettled], omega, spectrum * window[:, None])
        typical = (sums[:, 0] * sd / period > 1e-3) | (unsettled == counts.size - 1)
        reached[unsettled[~typical]] = False
        unsettled, sums = unsettled[typical], sums[typical]
        latest = np.where(sizes > 1, sums[:, 1:] / sums[:, :1], 0.0)
        moved = (np.abs(latest - rows[unsettled]) > TOLERANCE * latest).any(axis=1)
        rows[unsettled] = latest
        if complete or omega.size >= MOST_FREQUENCIES or spectrum.size > 4 * BLOCK:
            break
        unsettled = unsettled[moved]
    return rows, reached


def _tilt(K: float, sizes: Floats, repeats: Floats) -> tuple[float, float]:
    """The u that makes K the mean sum, and the sum's standard deviation under it."""
    length = sizes + 1

    def odds(x: Floats | float) -> Floats:
        ratio: Floats = np.exp(-x) / -np.expm1(-x)
        return ratio

    def excess(log_u: float) -> float:
        u = math.exp(log_u)
        return float(repeats @ (odds(u) - length * odds(u * length))) - K

    # Some tilt is kept even at N/2: it moves the transform's zeros off the path of integration.
    least = math.log(0.5 / math.sqrt(repeats @ (length**2 - 1) / 12))
    u = math.exp(brentq(excess, least, 40, xtol=1e-6) if excess(least) > 0 else least)
    near, far = odds(u), odds(u * length)
    return u, math.sqrt(repeats @ (near * (1 + near) - length**2 * far * (1 + far)))


def _spectrum(u: float, omega: Floats, sizes: Floats, repeats: Floats) -> Complexes:
    """A row per frequency: the sum's transform, then its transform weighted by each spread."""
    s, length = (u + 1j * omega[:, None]).astype(np.complex128), sizes + 1
    whole, one = np.expm1(-s * length), np.expm1(-s)
    boxes = whole / one * (math.expm1(-u) / np.expm1(-u * length))
    boxes[:, repeats > 1] **= repeats[repeats > 1]
    # From twice differentiating a box's transform, sinh(sL/2) / sinh(s/2), for its second moment.
    slope = length * _langevin(s * length / 2, whole) - _langevin(s / 2, one)
    spreads = -(2 + one) / one * slope / 2 - sizes / 2
    total = boxes.prod(axis=1, keepdims=True)
    return np.hstack([total, total * spreads])


def _langevin(x: Complexes, expm1: Complexes) -> Complexes:
    """coth(x) − 1/x, given exp(−2x) − 1. Near 0 the two cancel, so a series takes over."""
    values = -1 - 2 / expm1 - 1 / x
    small = (x.real < 0.1) & (x.imag < 0.1)
    series = [-1382 / 638512875, 2 / 93555, -1 / 4725, 2 / 945, -1 / 45, 1 / 3]
    values[small] = x[small] * np.polyval(series, x[small] ** 2)
    return values


def _invert(counts: Floats, omega: Floats, spectrum: Complexes) -> Floats:
    pieces = np.array_split(counts, math.ceil(counts.size * omega.size / BLOCK))
    return np.vstack([(np.exp(1j * np.outer(K, omega)) @ spectrum).real for K in pieces])
