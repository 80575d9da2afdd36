"""E[K_h(N_h − K_h) | K] for any number of strata, and the search for the worst K."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from estimators.allocation import two_strata
from estimators.allocation.counting import Counting
from estimators.allocation.inversion import inverted_spreads
from estimators.checks import Floats

# Counting takes 2^H terms, so beyond this many strata the Fourier inversion is used.
MOST_COUNTED = 6
_GRIDS_KEPT = 32


def mean_spreads(K: Floats, sizes: Floats) -> Floats:
    """Each stratum's spread, averaged over the splits of whole K up to N/2, on a new last axis."""
    if sizes.size == 2:
        return two_strata.mean_spreads(K, sizes)
    counts, position = np.unique(K, return_inverse=True)
    return _method(sizes)(counts)[position.reshape(K.shape)]


class Spreads:
    """The mean spreads of some strata. Later searches mostly try the same grids, so it keeps them.

    Whole grids are kept, as the inversion's last digits depend on which K it takes together.
    """

    def __init__(self, sizes: Floats) -> None:
        self.sizes, method = sizes, _method(sizes)
        self.at: Callable[[tuple[float, ...]], Floats] = lru_cache(_GRIDS_KEPT)(
            lambda counts: method(np.array(counts))
        )


class PeakSearch:
    """Finds the worst whole K from `first` to `last`, at most N/2, and keeps the rows it tried."""

    def __init__(self, source: Spreads, first: float, last: float) -> None:
        self.sizes = sizes = source.sizes
        self._source = source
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
        padded = _padded(curve)
        left, right = padded[:-2], padded[2:]
        drop = curve - np.minimum(left, right)
        promising = (curve >= np.maximum(left, right)) & (curve + 2 * drop >= curve.max())
        summits = np.flatnonzero(promising & (drop > 1e-11 * curve))
        summits = summits[np.argsort(-curve[summits], kind="stable")[:4]]
        around = _padded(self.counts)
        return any(self._add(around[i], around[i + 2], 17) for i in summits)

    def _add(self, start: float, end: float, points: int) -> bool:
        grid = np.rint(np.linspace(start, end, points))
        new = tuple(sorted(set(grid.tolist()).difference(self.counts.tolist())))
        if not new:
            return False
        counts = np.concatenate([self.counts, new])
        order = np.argsort(counts)
        self.counts = counts[order]
        self.spreads = np.vstack([self.spreads, self._source.at(new)])[order]
        return True


def _method(sizes: Floats) -> Callable[[Floats], Floats]:
    """What gives these strata's mean spreads at ascending counts."""
    if sizes.size == 2:
        return partial(two_strata.mean_spreads, sizes=sizes)
    if sizes.size <= MOST_COUNTED:
        return Counting(sizes).spreads
    return partial(inverted_spreads, sizes=sizes)


def _padded(values: Floats) -> Floats:
    return np.concatenate([values[:1], values, values[-1:]])
