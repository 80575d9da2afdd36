"""The two-strata problem that the settings of /allocation describe."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import estimators as est
from samplescope.live.settings import Limits, Slider, Values
from samplescope.text import counted


@dataclass(frozen=True)
class TwoStrata:
    N: int
    n: int
    w1: float
    theta_range: tuple[float, float] = (0, 1)

    @property
    def sizes(self) -> tuple[int, int]:
        first = round(self.w1 * self.N)
        return first, self.N - first

    @property
    def first_sample_range(self) -> tuple[int, int]:
        """Each stratum gives at least one unit, and no more than it has."""
        first, second = self.sizes
        return max(1, self.n - second), min(first, self.n - 1)

    def samples(self, f: float) -> tuple[float, float]:
        least, most = self.first_sample_range
        first = min(max(f * self.n, least), most)
        return first, self.n - first

    def worst(self, f: float) -> est.WorstCase:
        return est.worst_case(self.sizes, self.samples(f), theta_range=self.theta_range)

    @cached_property
    def minimax(self) -> est.Allocation:
        return est.minimax_allocation(self.sizes, self.n, theta_range=self.theta_range, minimum=1)

    @property
    def minimax_f(self) -> float:
        return float(self.minimax.shares[0])

    @cached_property
    def simple_worst(self) -> float:
        """A simple random sample is a single stratum."""
        return float(est.worst_case([self.N], [self.n], theta_range=self.theta_range).variance)

    def gain(self, variance: float) -> float | None:
        """The share of a simple random sample's worst variance that is saved, if it has any."""
        return 1 - variance / self.simple_worst if self.simple_worst else None


_remembered = lru_cache(maxsize=256)(TwoStrata)


def problem(v: Values) -> TwoStrata:
    return _remembered(v["N"], v["n"], v["w1"], (v["theta_low"], v["theta_high"]))


def _sample_limits(v: Values) -> Limits:
    return Limits(2, v["N"], f"the population has {counted(v['N'], 'unit')}")


def _stratum_limits(v: Values) -> Limits:
    return Limits(1 / v["N"], 1 - 1 / v["N"], f"each stratum needs one of the {v['N']:,} units")


def _share_limits(v: Values) -> Limits:
    strata = TwoStrata(v["N"], v["n"], v["w1"])
    (least, most), (first, second) = strata.first_sample_range, strata.sizes
    reason = f"each stratum gives at least 1 unit and at most its size ({first:,} and {second:,})"
    return Limits(least / v["n"], most / v["n"], reason)


def _range_limits(v: Values) -> Limits:
    lowest = math.ceil(v["theta_low"] * v["N"] * (1 - 1e-15)) / v["N"]
    return Limits(lowest, 1, "the range must hold a proportion that these units can have")


POPULATION = Slider("N", "Population (N)", 100_000, 2, 10**10, log=True)
SAMPLE = Slider("n", "Sample size (n)", 100, 2, 10**10, log=True, limits=_sample_limits)
FIRST_STRATUM = Slider(
    "w1", "Share of N in stratum 1 (w₁)", 0.4, 0, 1, 0.01, limits=_stratum_limits
)
FIRST_SAMPLE = Slider("f", "Share of n in stratum 1 (f)", 0.3, 0, 1, 0.005, limits=_share_limits)
THETA_RANGE = (
    Slider("theta_low", "Lowest proportion (θ)", 0.0, 0, 1, 0.01),
    Slider("theta_high", "Highest proportion (θ)", 1.0, 0, 1, 0.01, limits=_range_limits),
)
