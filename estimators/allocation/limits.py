"""What an allocation must respect, checked once on entry, and the result it comes back as."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimators.checks import (
    LARGEST_WHOLE,
    Floats,
    InputError,
    Ints,
    real,
    reals,
    shown,
    whole,
    wholes,
)

# Forgives rounding only, so that three units at 0.1 fit a budget of 0.3.
ROUNDING = 1 + 1e-13

# Keeps squares and ratios of the inputs within what a float can hold.
TINY, HUGE = 1e-50, 1e50


@dataclass(frozen=True, eq=False)
class Allocation:
    """A sample split between strata.

    `samples` are the whole numbers n_h, with their `variance` and `cost`. `shares` is the best
    fractional split within the same limits, and `bound` its variance, which no allocation can
    beat. Where a standard error was asked for, `bound` is for the money that `samples` cost, and
    `cost_bound` is the cost below which no allocation reaches that standard error.
    """

    samples: Ints
    variance: float
    shares: Floats
    bound: float
    cost: float
    cost_bound: float | None = None


@dataclass(frozen=True, eq=False)
class Limits:
    """Each stratum's size, least and greatest sample, and cost per unit."""

    sizes: Floats
    low: Floats
    high: Floats
    costs: Floats

    def per_unit(self) -> "Limits":
        """The same limits with every cost 1, so that a budget counts units."""
        return Limits(self.sizes, self.low, self.high, np.ones_like(self.sizes))

    def checked_n(self, n: int) -> int:
        """`n`, if these strata can supply it."""
        n = whole("n", n)
        least, most, units = self.low.sum(), self.high.sum(), self.sizes.sum()
        if n < least:
            raise InputError(
                f"n = {n:,} is too small: these minimums need n of at least {shown(least)}. "
                "Raise n or lower the minimums."
            )
        if n > most and most == units:
            raise InputError(
                f"n = {n:,} is more than the {shown(units)} units in these strata. "
                "Lower n or add strata."
            )
        if n > most:
            raise InputError(
                f"n = {n:,} is too large: these maximums allow n of at most {shown(most)}. "
                "Lower n or raise the maximums."
            )
        return n

    def checked_budget(self, budget: float) -> float:
        """`budget`, if it pays for the minimums."""
        budget = real("budget", budget, 0)
        least = float(self.costs @ self.low)
        if least > budget * ROUNDING:
            raise InputError(
                f"budget = {shown(budget)} is too small: these minimums need a budget of at least "
                f"{shown(rounded_up(least, 12))}. Raise the budget or lower the minimums."
            )
        return budget


def checked_sizes(sizes: ArrayLike) -> Floats:
    """The stratum sizes, as floats that hold whole numbers."""
    array = wholes("sizes", sizes, 1).astype(np.float64)
    if array.ndim != 1 or not array.size:
        raise InputError(f"sizes = {sizes!r:.60} is not a list of strata. Give one size for each.")
    if array.sum() > LARGEST_WHOLE:
        raise InputError(f"sizes add up to {shown(array.sum())}. Give at most 2^53 units in all.")
    return array


def checked_samples(samples: ArrayLike, sizes: Floats, *, stacked: bool = False) -> Floats:
    """A sample size, whole or not, for each stratum; if `stacked`, any array of such rows."""
    array = reals("samples", samples)
    if array.shape[-1:] != sizes.shape or (array.ndim > 1 and not stacked):
        raise InputError(_miscounted("samples", array, sizes))
    bad = (array < TINY) | (array > sizes)
    if bad.any():
        place = tuple(np.argwhere(bad)[0])
        raise InputError(
            f"samples[{place[-1]}] = {shown(array[place])} cannot be drawn from a stratum of "
            f"{shown(sizes[place[-1]])} units. Give more than 0 and at most the stratum's size."
        )
    return array


def per_stratum(name: str, values: Floats | Ints, sizes: Floats) -> Floats:
    """One value for each stratum, from either that or one value for all."""
    if values.ndim and values.shape != sizes.shape:
        raise InputError(_miscounted(name, values, sizes))
    return np.full(sizes.shape, values, dtype=np.float64)


def checked_sds(sds: ArrayLike, sizes: Floats) -> Floats:
    """A standard deviation for each stratum."""
    return per_stratum("sds", reals("sds", sds, 0, HUGE), sizes)


def checked_limits(
    sizes: ArrayLike,
    minimum: ArrayLike,
    maximum: ArrayLike | None = None,
    costs: ArrayLike | None = None,
) -> Limits:
    """The limits on an allocation. A stratum smaller than its minimum is taken whole."""
    units = high = checked_sizes(sizes)
    low = np.minimum(per_stratum("minimum", wholes("minimum", minimum, 1), units), units)
    if maximum is not None:
        high = np.minimum(per_stratum("maximum", wholes("maximum", maximum, 1), units), units)
        if (high < low).any():
            h = int(np.argmax(high < low))
            raise InputError(
                f"maximum[{h}] = {shown(high[h])} is below that stratum's minimum. "
                f"Raise it to at least {shown(low[h])}, or lower the minimum."
            )
    if costs is None:
        return Limits(units, low, high, np.ones_like(units))
    return Limits(units, low, high, per_stratum("costs", reals("costs", costs, TINY, HUGE), units))


def checked_counts(theta_range: tuple[float, float], N: float) -> tuple[float, float]:
    """The least and greatest whole K with K/N in `theta_range`."""
    ends = reals("theta_range", theta_range, 0, 1)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(f"theta_range = {theta_range!r:.60} is not a range. Give (low, high).")
    start, end = ends.tolist()
    least, most = math.ceil(start * N * (1 - 4e-16)), math.floor(end * N * (1 + 4e-16))
    if least > most:
        raise InputError(
            f"No whole number of the {shown(N)} units gives a proportion from {shown(start)} to "
            f"{shown(end)}. Widen the range to take in {most / N!r} or {least / N!r}."
        )
    return float(least), min(float(most), N)


def one_question(n: int | None, budget: float | None, se: float | None) -> None:
    """Refuse anything but exactly one of the three."""
    given = [
        name for name, value in [("n", n), ("budget", budget), ("se", se)] if value is not None
    ]
    if len(given) != 1:
        found = f"{' and '.join(given)} were given together" if given else "Nothing was asked for"
        raise InputError(f"{found}. Give exactly one of n, budget and se.")


def rounded_up(value: float, digits: int = 4) -> float:
    """`value` to so many significant digits and never less, so that typing it in will work."""
    if value <= 0:
        return 0.0
    nearest = float(f"{value:.{digits - 1}e}")
    if nearest * (1 + 1e-14) >= value:
        return nearest
    return float(f"{nearest + 10.0 ** (math.floor(math.log10(value)) - digits + 1):.{digits - 1}e}")


def _miscounted(name: str, values: Floats | Ints, sizes: Floats) -> str:
    held = f"{values.size} values" if values.ndim < 2 else f"shape {values.shape}"
    return f"{name} has {held} for {sizes.size} strata. Give one value for each stratum."
