"""The settings of /allocation, and the two-strata problem that they describe."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated, NamedTuple

from numpy.typing import ArrayLike

import estimators as est
from samplescope.common import two_strata
from samplescope.live.controls import Limits, Slider
from samplescope.text import percent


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

    @cached_property
    def guaranteed(self) -> float:
        return self.guarantee(self.minimax.samples)

    def guarantee(self, samples: ArrayLike) -> float:
        """The greatest variance of these samples, however the strata share the attribute."""
        return est.guaranteed_variance(self.sizes, samples, theta_range=self.theta_range)

    def gain(self, variance: float) -> float | None:
        """The share of a simple random sample's worst variance that is saved, if it has any."""
        return 1 - variance / self.simple_worst if self.simple_worst else None


def _share_limits(s: "Settings") -> Limits:
    strata = TwoStrata(s.N, s.n, s.w1)
    (least, most), (first, second) = strata.first_sample_range, strata.sizes
    reason = f"each region gives at least 1 voter and at most all it has ({first:,} and {second:,})"
    return Limits(least / s.n, most / s.n, reason)


def _range_limits(s: "Settings") -> Limits:
    lowest = math.ceil(s.theta_low * s.N * (1 - 1e-15)) / s.N
    return Limits(lowest, 1, "the range must hold a share that so many voters can have")


@dataclass(frozen=True)
class Settings:
    N: Annotated[int, two_strata.POPULATION]
    n: Annotated[int, two_strata.SAMPLE]
    w1: Annotated[float, two_strata.FIRST_STRATUM]
    f: Annotated[
        float, Slider("North's share of the poll (f)", 0.3, 0, 1, 0.005, limits=_share_limits)
    ]
    theta_low: Annotated[float, Slider("Lowest possible yes share (θ)", 0.0, 0, 1, 0.01)]
    theta_high: Annotated[
        float, Slider("Highest possible yes share (θ)", 1.0, 0, 1, 0.01, limits=_range_limits)
    ]
    theta1: Annotated[float, two_strata.FIRST_PROPORTION]
    theta2: Annotated[float, two_strata.SECOND_PROPORTION]


class Poll(NamedTuple):
    """`yours` is the peak of the averaged variance at the visitor's own f."""

    settings: Settings
    strata: TwoStrata
    yours: est.WorstCase


# Moving f leaves the problem as it is, so its minimax is found once.
_strata = lru_cache(maxsize=256)(TwoStrata)


def study(s: Settings) -> Poll:
    strata = _strata(s.N, s.n, s.w1, (s.theta_low, s.theta_high))
    return Poll(s, strata, strata.worst(s.f))


def in_points(margin: float, unit: str = " points") -> str:
    return f"±{percent(margin, 2).removesuffix('%')}{unit}"
