"""E[K_h(N_h − K_h) | K] for any number of strata, and the search for the worst K."""

from collections import Counter
from math import comb

import numpy as np

from estimators.allocation import two_strata
from estimators.allocation.inversion import inverted_spreads
from estimators.checks import Floats

# Counting takes 2^H terms, so beyond this many strata the Fourier inversion is used.
MOST_COUNTED = 6


def mean_spreads(K: Floats, sizes: Floats) -> Floats:
    """Each stratum's spread, averaged over the splits of whole K up to N/2, on a new last axis."""
    if sizes.size == 2:
        return two_strata.mean_spreads(K, sizes)
    counts, position = np.unique(K, return_inverse=True)
    method = counted_spreads if sizes.size <= MOST_COUNTED else inverted_spreads
    return method(counts, sizes)[position.reshape(K.shape)]


def counted_spreads(counts: Floats, sizes: Floats) -> Floats:
    """The mean spreads in exact integers, by inclusion and exclusion.

    A stratum's splits have the generating function (1 − z^(N+1)) / (1 − z), and weighted by its
    spread, ((N − 1)(z − z^(N+2)) − (N + 1)(z² − z^(N+1))) / (1 − z)³.
    """
    units = [int(size) for size in sizes]
    H = len(units)
    boxes = [[(0, 1), (N + 1, -1)] for N in units]
    ways = _product(boxes)
    weighted = [
        _product(
            [*boxes[:h], [(1, N - 1), (2, -N - 1), (N + 1, N + 1), (N + 2, 1 - N)], *boxes[h + 1 :]]
        )
        for h, N in enumerate(units)
    ]
    spreads = np.empty((counts.size, H))
    for row, K in enumerate(map(int, counts)):
        splits = _coefficient(ways, H, K)
        spreads[row] = [_coefficient(terms, H + 2, K) / splits for terms in weighted]
    return spreads


class PeakSearch:
    """Finds the worst whole K from `first` to `last`, at most N/2, and keeps the rows it tried."""

    def __init__(self, sizes: Floats, first: float, last: float) -> None:
        self.sizes = sizes
        # Until a stratum can be half full, every spread rises with K.
        self.first = max(first, min(last, float(sizes.min()) // 2))
        self.counts: Floats = np.empty(0)
        self.spreads: Floats = np.empty((0, sizes.size))
        self.lowest = self.first if last - self.first <= 256 else max(self.first, last // 2)
        self._add(self.lowest, last, 257 if last - self.first <= 256 else 33)
        # Beside two giants the curve turns a corner as the lesser fills, and may peak briefly
        # there. The narrower that peak the lower it is, so it can be skipped when very narrow.
        ordered = np.sort(sizes)
        corner, width = float(ordered[-2:][0]), float(ordered[:-2].sum())
        visible = sizes.size <= MOST_COUNTED or width > 1e-4 * corner
        if visible and width < corner / 4 and self.first <= corner + width and corner <= last:
            self._add(max(self.first, corner - 1), min(corner + width + 1, last), 17)

    def peak(self, weights: Floats) -> tuple[float, float]:
        """The K at which these `split_weights` give the greatest variance, and that variance."""
        while True:
            curve = self.spreads @ weights
            if not (self._extend(weights, curve.max()) or self._refine(curve)):
                return float(self.counts[curve.argmax()]), float(curve.max())

    def _extend(self, weights: Floats, highest: float) -> bool:
        """Try smaller K, unless no split of a smaller K could reach `highest`."""
        K = self.lowest
        most = np.minimum(K, self.sizes / 2)
        ceiling = min(weights @ (most * (self.sizes - most)), K * (weights * self.sizes).max())
        if ceiling <= highest or self.first == K:
            return False
        self.lowest = max(self.first, K // 2)
        self._add(self.lowest, K, 17)
        return True

    def _refine(self, curve: Floats) -> bool:
        """Look more closely around the highest summits, until they are flat or K is exhausted."""
        padded = np.pad(curve, 1, mode="edge")
        left, right = padded[:-2], padded[2:]
        drop = curve - np.minimum(left, right)
        promising = (curve >= np.maximum(left, right)) & (curve + 2 * drop >= curve.max())
        summits = np.flatnonzero(promising & (drop > 1e-11 * curve))
        summits = summits[np.argsort(-curve[summits], kind="stable")[:4]]
        around = np.pad(self.counts, 1, mode="edge")
        return any(self._add(around[i], around[i + 2], 17) for i in summits)

    def _add(self, start: float, end: float, points: int) -> bool:
        new = np.setdiff1d(np.rint(np.linspace(start, end, points)), self.counts)
        if not new.size:
            return False
        counts = np.concatenate([self.counts, new])
        order = np.argsort(counts)
        self.counts = counts[order]
        self.spreads = np.vstack([self.spreads, mean_spreads(new, self.sizes)])[order]
        return True


def _product(factors: list[list[tuple[int, int]]]) -> list[tuple[int, int]]:
    """The product of polynomials, each a list of (power, coefficient)."""
    terms = [(0, 1)]
    for factor in factors:
        sums: Counter[int] = Counter()
        for power, coefficient in terms:
            for step, multiple in factor:
                sums[power + step] += coefficient * multiple
        terms = [term for term in sums.items() if term[1]]
    return terms


def _coefficient(terms: list[tuple[int, int]], order: int, K: int) -> int:
    """The coefficient of z^K in terms / (1 − z)^order."""
    return sum(c * comb(K - power + order - 1, order - 1) for power, c in terms if power <= K)
