"""Mean spreads for a few strata, by inclusion and exclusion in exact integers.

Leave out the limits K_h ≤ N_h, and K has C(K + H − 1, H − 1) splits between H strata. Those that
overfill a set of strata are the splits of x = K − Σ(N_h + 1) over that set, so each set adds a
polynomial in K once x reaches 0. The same holds with each split weighted by a spread.
"""

import itertools
from math import comb

import numpy as np
from numpy.typing import NDArray

from estimators.checks import Floats

# Python's own integers, which never overflow.
Exact = NDArray[np.object_]


class Counting:
    """E[K_h(N_h − K_h) | K] as ratios of polynomials, with a new piece as each set comes in."""

    def __init__(self, sizes: Floats) -> None:
        H = sizes.size
        distinct, self.position, alike = np.unique(sizes, return_inverse=True, return_counts=True)
        lengths, repeats = _exact(distinct) + 1, _exact(alike)
        # Sets that hold as many strata of each size count as one, with a multiplicity.
        sets = np.array(list(itertools.product(*map(range, repeats + 1))), dtype=object)
        starts = sets @ lengths
        order = np.argsort(starts)[: np.count_nonzero(starts <= sizes.sum() // 2)]
        sets, starts = sets[order], starts[order, None]

        # A row per set and a column per power of K, leaving out the common factor 1 / (H − 1)!.
        ways = np.zeros((order.size, H + 2), dtype=object)
        alike_sets = np.frompyfunc(comb, 2, 1)(repeats, sets).prod(axis=1)
        ways[:, 0] = alike_sets * (-1) ** sets.sum(axis=1)
        for i in range(1, H):
            ways = _times(ways, i - starts)
        by_x = _times(ways, -starts)
        # Summed over a set's splits, H(H + 1) times a spread is this many times their number:
        # (H + 1)(N_h + 1)x − 2x(x + H), less (H + 1)(N_h + 1)(2x + H) if the set holds h.
        held = (2 * by_x + H * ways)[..., None] * sets[:, None] // repeats
        spreads = (H + 1) * lengths * (by_x[..., None] - held)
        spreads -= 2 * _times(by_x, H - starts)[..., None]
        self.starts = starts[:, 0].astype(np.float64)
        self.pieces = np.cumsum(np.dstack([H * (H + 1) * ways, spreads]), axis=0)

    def spreads(self, counts: Floats) -> Floats:
        """A row of mean spreads for each of the whole `counts` from 0 to N/2."""
        piece, K = np.searchsorted(self.starts, counts, side="right") - 1, _exact(counts)[:, None]
        sums = self.pieces[piece, -1]
        for power in reversed(range(self.pieces.shape[1] - 1)):
            sums = sums * K + self.pieces[piece, power]
        means: Floats = (sums[:, 1:] / sums[:, :1]).astype(np.float64)
        return means[:, self.position]


def _exact(wholes: NDArray[np.number]) -> Exact:
    return wholes.astype(np.int64).astype(object)


def _times(polynomials: Exact, constants: Exact) -> Exact:
    """Each row times (K + its constant). The last column must be free."""
    product: Exact = polynomials * constants
    product[:, 1:] += polynomials[:, :-1]
    return product
