"""What is kept of any number of samples, in a fixed amount of memory."""

import math
from dataclasses import dataclass

import numpy as np

from estimators.checks import Floats, Ints
from estimators.design.groups import divide
from estimators.simulation.outcomes import verdicts
from estimators.simulation.scenario import ROUNDING, Scenario

RECENT = 25
_BINS = 80
_REACH = 4.5  # standard deviations on each side of an estimator's mean


@dataclass(frozen=True, eq=False)
class Tally:
    """The first axis is that of the estimators, unless a comment says otherwise."""

    truth: float
    edges: Floats  # of the histogram's bins, shared by all
    counts: Ints  # in each bin, with one more at each end for what lies beyond
    origin: Floats  # the first estimate. Powers about it keep their digits, whatever the bias
    powers: Floats  # the sums of (estimate − origin) to the powers 0 to 4
    intervals: Floats  # how many there were, how many held the truth, and the sum of their se²
    recent: Floats  # the outcomes of the last few samples

    @classmethod
    def empty(cls, scenario: Scenario) -> "Tally":
        estimators, edges = len(scenario._theories), _edges(scenario)
        return cls(
            scenario.truth,
            edges,
            np.zeros((estimators, len(edges) + 1), dtype=np.int64),
            np.full(estimators, np.nan),
            np.zeros((estimators, 5)),
            np.zeros((estimators, 3)),
            np.zeros((estimators, 4, 0)),
        )

    def plus(self, outcomes: Floats) -> "Tally":
        """With more samples. The axes of `outcomes` are estimator, part of an outcome, sample."""
        value, se = outcomes[:, 0], outcomes[:, 1]
        defined, (bounded, hits) = ~np.isnan(value), verdicts(outcomes, self.truth)
        first = value[np.arange(len(value)), defined.argmax(axis=1)]
        origin = np.where(np.isnan(self.origin), first, self.origin)
        d = np.where(defined, value - origin[:, None], 0)
        squares = d * d
        powers = [part.sum(axis=1) for part in (defined, d, squares, squares * d, squares**2)]
        intervals = [part.sum(axis=1) for part in (bounded, hits, np.where(bounded, se**2, 0))]
        # Estimates on an edge all go below it, whichever way they were rounded.
        edges = self.edges + ROUNDING * abs(self.edges).max()
        counts = [
            np.bincount(np.searchsorted(edges, row[kept]), minlength=len(edges) + 1)
            for row, kept in zip(value, defined, strict=True)
        ]
        return Tally(
            self.truth,
            self.edges,
            self.counts + counts,
            origin,
            self.powers + np.transpose(powers),
            self.intervals + np.transpose(intervals),
            np.concatenate([self.recent, outcomes[..., -RECENT:]], axis=-1)[..., -RECENT:],
        )

    def measures(self) -> dict[str, Floats]:
        """Each measure and its simulation error. NaN where too few samples gave an estimate."""
        R, tiny = self.powers[:, 0], ROUNDING * abs(self.truth)
        a, b, c, d = divide(self.powers[:, 1:], R[:, None]).T
        m2, m3 = b - a**2, c - 3 * a * b + 2 * a**3
        m4 = d - 4 * a * c + 6 * a**2 * b - 3 * a**4
        bias = self.origin - self.truth + a
        bias, m2 = np.where(abs(bias) <= tiny, 0, bias), np.where(m2 <= tiny**2, 0, m2)
        others = np.maximum(R - 1, 0)
        sd, rmse = np.sqrt(divide(R * m2, others)), np.sqrt(m2 + bias**2)

        def root_error(variance_of_squares: Floats, root: Floats) -> Floats:
            spread = np.sqrt(divide(np.maximum(variance_of_squares, 0), others))
            return np.where(sd == 0, 0, divide(spread, 2 * root))

        bounded, hits, variances = self.intervals.T
        variances = np.where(variances <= bounded * tiny**2, 0, variances)
        # One more hit and one more miss keep the error above 0 when all intervals agree.
        eased = (hits + 1) / (bounded + 2)
        return {
            "mean": self.truth + bias,
            "bias": bias,
            "bias_error": divide(sd, np.sqrt(R)),
            "sd": sd,
            # The second term, which vanishes in a long run, keeps a short one honest.
            "sd_error": root_error(m4 - m2**2 * divide(R - 3, others), sd),
            "rmse": rmse,
            "rmse_error": root_error(m4 - m2**2 + 4 * bias * m3 + 4 * bias**2 * m2, rmse),
            "coverage": divide(hits, bounded),
            "coverage_error": np.sqrt(divide(eased * (1 - eased), bounded)),
            "reported_se": np.sqrt(divide(variances, bounded)),
        }


def _edges(scenario: Scenario) -> Floats:
    """Bins that follow from the theory alone, so that they hold still as samples pile up."""
    mean, sd = scenario._theory["mean"], scenario._theory["sd"]
    low = min(float((mean - _REACH * sd).min()), scenario.truth)
    high = max(float((mean + _REACH * sd).max()), scenario.truth)
    room = (high - low) / _BINS or abs(high) / 20 or 0.05
    low, high = max(low - room, scenario._possible[0]), min(high + room, scenario._possible[1])
    # Bins that held unequal numbers of the possible values would draw a comb.
    step = scenario._step or (high - low) / _BINS
    width = step * max(1, round((high - low) / _BINS / step))
    start = (math.floor(low / step) - 0.5) * step
    return start + width * np.arange(math.floor((high - start) / width) + 2, dtype=np.float64)
