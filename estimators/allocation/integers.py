"""From a fractional allocation to whole numbers, where costs differ or several variances count.

These are knapsack problems, so the answer is a greedy one, improved by trying the allocations
near it. Each row of `terms` is one variance; the relaxed solution is for a mixture of the rows.
"""

import math

import numpy as np

from estimators.allocation.limits import ROUNDING, Limits
from estimators.allocation.relaxed import Relaxed
from estimators.allocation.threshold import wholes_at
from estimators.allocation.variance import unsampled
from estimators.checks import Floats, Ints

# The search tries this many allocations, which vary so many strata by up to so many units.
TRIED, VARIED, REACH = 6000, 32, 64


def most_precise(
    terms: Floats,
    limits: Limits,
    relaxed: Relaxed,
    budget: float,
    start: Floats | None = None,
) -> Floats:
    """Whole numbers within `budget` whose greatest variance is as low as the search can find."""
    if start is None:
        start = np.maximum(np.floor(relaxed.samples / ROUNDING), limits.low)
    samples = _spend(start, limits, relaxed.terms, budget)
    worst = float((terms @ unsampled(limits.sizes, samples)).max())
    strata, options, _, worsts = _rivals(terms, limits, relaxed, samples, worst, budget)
    if worsts.size and worsts.min() * ROUNDING < worst:
        samples[strata] = options[worsts.argmin()]
    return _spend(samples, limits, relaxed.terms, budget)


def cheapest(terms: Floats, limits: Limits, relaxed: Relaxed, goal: float) -> Floats:
    """Whole numbers with no variance above `goal`, as cheap as the search can find.

    The maximums must meet the goal.
    """
    samples, extra = np.ceil(relaxed.samples), 1e-12
    while (terms @ unsampled(limits.sizes, samples)).max() > goal * ROUNDING:
        samples, extra = np.minimum(np.ceil(relaxed.samples * (1 + extra)), limits.high), 4 * extra
    samples = _save(samples, limits, terms, relaxed.terms, goal)
    cost = float(limits.costs @ samples)
    strata, options, costs, worsts = _rivals(terms, limits, relaxed, samples, goal, cost)
    if costs.size:
        tied = costs <= costs.min() * ROUNDING
        samples[strata] = options[tied][worsts[tied].argmin()]
    return _save(samples, limits, terms, relaxed.terms, goal)


def _spend(start: Floats, limits: Limits, mixed: Floats, budget: float) -> Floats:
    """Add units, best value first, until no useful one is affordable."""
    samples, costs, step = start.copy(), limits.costs, 1.0
    while True:
        left = budget * ROUNDING - float(costs @ samples)
        open_ = np.flatnonzero((samples < limits.high) & (costs <= left) & (mixed > 0))
        if not open_.size:
            return samples
        value = (mixed / (costs * samples * (samples + 1)))[open_]
        for h in open_[np.argsort(-value, kind="stable")]:
            units = max(min(step, limits.high[h] - samples[h], left // costs[h]), 0)
            samples[h] += units
            left -= units * costs[h]
        step *= 2


def _save(start: Floats, limits: Limits, terms: Floats, mixed: Floats, goal: float) -> Floats:
    """Remove units, worst value first, until every removal would miss the goal."""
    samples, step = start.copy(), 1
    while True:
        slack = goal * ROUNDING - terms @ unsampled(limits.sizes, samples)
        rise = 1 / (samples * np.maximum(samples - 1, 1))
        fits = (terms * rise <= slack[:, None]).all(axis=0)
        open_ = np.flatnonzero((samples > limits.low) & fits)
        if not open_.size:
            return samples
        for h in open_[np.argsort((mixed * rise / limits.costs)[open_], kind="stable")]:
            units = min(step, int(samples[h] - limits.low[h]))
            while units:
                added = terms[:, h] * (units / (samples[h] * (samples[h] - units)))
                if (added <= slack).all():
                    samples[h] -= units
                    slack -= added
                    break
                units //= 2
        step *= 2


def _rivals(
    terms: Floats, limits: Limits, relaxed: Relaxed, samples: Floats, worst: float, cost: float
) -> tuple[Ints, Floats, Floats, Floats]:
    """Allocations near `samples` that are no worse than `worst` and no dearer than `cost`.

    Returns the strata varied, a row of their sizes per allocation, and each row's cost and
    greatest variance. Variance + price × cost is a sum over strata, and a rival cannot have
    more of it than `worst` and `cost` do. In a small problem that leaves so few allocations that
    all are tried, and the best of them is the exact optimum.
    """
    centre = wholes_at(relaxed.threshold, relaxed.weights, limits)

    def penalty(h: Ints | slice, units: Floats) -> Floats:
        per_unit = relaxed.price * limits.costs[h] - relaxed.terms[h] / (units * centre[h])
        allowed = (units >= limits.low[h]) & (units <= limits.high[h])
        return np.where(allowed, np.maximum((units - centre[h]) * per_unit, 0), np.inf)

    steps = [penalty(slice(None), np.maximum(centre + step, 0.5)) for step in (-1, 1)]
    strata = np.argsort(np.minimum(*steps), kind="stable")[:VARIED]
    base = samples.copy()
    base[strata] = centre[strata]
    allowance = worst * (1 + 1e-12) - relaxed.terms @ unsampled(limits.sizes, base)
    allowance += relaxed.price * (cost * ROUNDING - limits.costs @ base)
    units = np.maximum(centre[strata] + np.arange(-REACH, REACH + 1)[:, None], 0.5)
    picks = _least_sums(penalty(strata, units), max(float(allowance), 0.0))
    options = np.take_along_axis(units, picks, axis=0)

    costs = limits.costs @ base + (options - centre[strata]) @ limits.costs[strata]
    affordable = costs <= cost * ROUNDING
    options, costs = options[affordable], costs[affordable]
    others = unsampled(limits.sizes, base)
    hardest = (terms @ others).argmax()
    others[strata] = 0
    fixed, varied = terms @ others, terms[:, strata].T
    shares = unsampled(limits.sizes[strata], options)
    if len(terms) > 1:
        # One variance rules most of them out, which spares working out the rest.
        hopeful = fixed[hardest] + shares @ varied[:, hardest] <= worst * ROUNDING**2
        options, costs, shares = options[hopeful], costs[hopeful], shares[hopeful]
    pieces = np.array_split(shares, math.ceil((1 + len(options) * len(terms)) / 2**19))
    worsts = np.concatenate([(fixed + x @ varied).max(axis=1) for x in pieces])
    good = worsts <= worst * ROUNDING
    return strata, options[good], costs[good], worsts[good]


def _least_sums(penalties: Floats, allowance: float) -> Ints:
    """The ways to pick a row in each column with the least total penalty, within `allowance`."""
    sums = np.zeros(1)
    stages = []
    orders = np.argsort(penalties.T, kind="stable")
    # The j-th best pick cannot follow more than TRIED / j earlier ways and still be kept.
    most = TRIED // np.arange(1, len(penalties) + 1)
    for column, order in zip(penalties.T, orders, strict=True):
        counts = np.minimum(sums.searchsorted(allowance - column[order], side="right"), most)
        picks = order.repeat(counts)
        parents = np.arange(picks.size) - (counts.cumsum() - counts).repeat(counts)
        totals = sums[parents] + column[picks]
        kept = totals.argsort(kind="stable")[:TRIED]
        sums = totals[kept]
        allowance = float(sums[-1]) if sums.size == TRIED else allowance
        stages.append((kept, parents, picks))
    ways = np.arange(sums.size)
    chosen = []
    for kept, parents, picks in reversed(stages):
        ways = kept[ways]
        chosen.append(picks[ways])
        ways = parents[ways]
    return np.column_stack(chosen[::-1])
