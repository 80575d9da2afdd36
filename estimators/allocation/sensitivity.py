"""What an allocation loses when the guessed standard deviations are wrong."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimators.allocation.limits import checked_limits, checked_samples, checked_sds
from estimators.allocation.relaxed import for_budget
from estimators.allocation.variance import unsampled, variance_terms
from estimators.checks import Floats, real, whole


@dataclass(frozen=True)
class Sensitivity:
    """Standard errors as multiples of the best that the same money buys with the true values.

    `typical` is the median over random errors in the guesses, and `worst` the greatest found by
    a search. `se_at_most` is the standard error itself when every guess is too low.
    """

    typical: float
    worst: float
    se_at_most: float


def guess_sensitivity(
    sizes: ArrayLike,
    sds: ArrayLike,
    samples: ArrayLike,
    factor: float,
    *,
    ceiling: ArrayLike | None = None,
    costs: ArrayLike | None = None,
    minimum: ArrayLike = 2,
    maximum: ArrayLike | None = None,
    seed: int = 0,
) -> Sensitivity:
    """The loss if each true standard deviation may be `factor` times its guess, or 1/`factor`.

    No true value exceeds `ceiling`, as a proportion's cannot exceed about 1/2.

    >>> loss = guess_sensitivity([10**9, 10**9], sds=[1, 1], samples=[50, 50], factor=2)
    >>> round(loss.worst, 3), round(loss.se_at_most, 3)
    (1.166, 0.2)
    """
    limits = checked_limits(sizes, minimum, maximum, costs)
    units = limits.sizes
    guesses, planned = checked_sds(sds, units), checked_samples(samples, units)
    factor = real("factor", factor, 1, 1e6)
    caps = np.inf if ceiling is None else np.maximum(checked_sds(ceiling, units), guesses)
    least = variance_terms(units, guesses / factor)
    most = variance_terms(units, np.minimum(guesses * factor, caps))
    ours, money = unsampled(units, planned), float(limits.costs @ planned)

    def against_best(terms: Floats) -> tuple[float, Floats]:
        best = for_budget(terms, limits, money)
        # A floor on the best variance keeps the ratio finite where a census was affordable.
        floor = max(best.variance, 1e-12 * float(terms @ ours))
        return float(terms @ ours) / floor if floor else 1.0, unsampled(units, best.samples)

    # Many strata average their errors out, so fewer draws settle the median.
    draws = int(np.clip(20_000 // units.size, 3, 41))
    errors = np.random.default_rng(whole("seed", seed)).uniform(-2, 2, (draws, units.size))
    tried = [against_best(np.minimum(least * factor ** (2 + error), most)) for error in errors]
    starts = sorted(tried, key=lambda pair: -pair[0])[:8]
    for h in np.argsort(-most * ours, kind="stable")[: draws // 5]:
        alone = np.arange(units.size) == h
        starts += [against_best(np.where(high, most, least)) for high in (alone, ~alone)]
    worst = 0.0
    for ratio, theirs in starts:
        # The ratio is greatest with every value at an end of its range: climb from end to end.
        for _ in range(20):
            higher, theirs = against_best(np.where(ours > ratio * theirs, most, least))
            if higher <= ratio:
                break
            ratio = higher
        worst = max(worst, ratio)
    typical = float(np.median([ratio for ratio, _ in tried]))
    return Sensitivity(typical**0.5, worst**0.5, float(most @ ours) ** 0.5)
