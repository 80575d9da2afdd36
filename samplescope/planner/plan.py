"""Every method's answer to one request."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import estimators as est
from estimators import InputError
from estimators.allocation.limits import ROUNDING, rounded_up
from estimators.allocation.proportional import apportioned, least_enough
from estimators.allocation.variance import unsampled
from estimators.checks import Floats
from samplescope.planner.request import (
    MOST_MINIMAX_STRATA,
    Goal,
    Request,
    least_margin,
    refusal,
    unreachable,
)
from samplescope.planner.strata import GROUP, NAME, SIZE, Strata, Variable

SAMPLE, INVITE = "Responses", "Invite"


class Outcome(NamedTuple):
    """What a design takes, and the margin it gives if the guesses are right."""

    n: int
    invited: int
    cost: float
    margin: float
    meets_goals: bool


@dataclass(frozen=True, eq=False)
class Plan:
    """`excess` is how far a method's variance, or its cost for a margin, is above the bound."""

    strata: Strata
    request: Request
    goals: list[Goal]
    allocations: dict[str, Floats]
    excess: dict[str, float]
    minimax_aims_at_request: bool

    @property
    def variable(self) -> Variable:
        return self.strata.variables[self.request.variable]

    @property
    def samples(self) -> Floats:
        return self.allocations[self.request.method]

    @property
    def is_exact(self) -> bool:
        """Whether the optimal method is known to give the whole-number optimum here."""
        ask = self.request.ask
        return ask == "n" or (ask != "margins" and not np.ptp(self.strata.limits.costs))

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        limits, level = self.strata.limits, self.request.level
        return {
            method: Outcome(
                int(samples.sum()),
                int(limits.invited(samples).sum()),
                float(limits.costs @ samples),
                self.variable.margin(self.variable.variance(samples), level),
                _meets(samples, self.goals, level),
            )
            for method, samples in self.allocations.items()
        }

    @cached_property
    def simple_random(self) -> Outcome:
        """The same request, met by one sample from all units at the average cost and response."""
        limits, request = self.strata.limits, self.request
        N, expected = limits.sizes.sum(), limits.sizes @ limits.rates
        if self.goals:
            needed = math.ceil(max(map(self._simple_random_n, self.goals)) / ROUNDING)
        elif request.ask == "budget":
            needed = math.floor(request.budget * ROUNDING / self.average_cost)
        else:
            needed = request.n
        n = max(min(needed, int(max(expected, limits.high.sum()))), 1)
        invited = int(min(math.ceil(n * N / expected / ROUNDING), N))
        return Outcome(n, invited, n * self.average_cost, self.simple_random_margin(n), n >= needed)

    @cached_property
    def average_cost(self) -> float:
        limits = self.strata.limits
        return float(np.average(limits.costs, weights=limits.sizes * limits.rates))

    def simple_random_margin(self, n: float) -> float:
        share = unsampled(self.strata.limits.sizes.sum(keepdims=True), np.array([n]))[0]
        return self.variable.margin(self._unstratified_sd**2 * share, self.request.level)

    @cached_property
    def knowing_nothing(self) -> dict[str, tuple[float, float]]:
        """Each method's worst margins in points for an unknown proportion: averaged, guaranteed."""
        if "minimax" not in self.allocations:
            return {}
        sizes, span = self.strata.limits.sizes, self.request.theta_range(self.strata)
        averaged = est.worst_case(sizes, list(self.allocations.values()), theta_range=span).variance
        variances = {
            method: (mean, est.guaranteed_variance(sizes, samples, theta_range=span))
            for (method, samples), mean in zip(self.allocations.items(), averaged, strict=True)
        }
        plain = est.guaranteed_variance([sizes.sum()], [self.simple_random.n], theta_range=span)
        return {
            method: tuple((100 * est.margin_of_error(pair, self.request.level)).tolist())
            for method, pair in (variances | {"simple": (plain, plain)}).items()
        }

    @cached_property
    def by_stratum(self) -> pd.DataFrame:
        strata, samples, variable = self.strata, self.samples, self.variable
        limits = strata.limits
        variances = variable.sds**2 * unsampled(limits.sizes, samples)
        held = {
            "taken whole": samples == limits.sizes,
            "maximum": samples == strata.maximum,
            "all invited": samples == limits.high,
            "minimum": samples == limits.low,
        }
        return pd.DataFrame(
            {
                NAME: strata.names,
                **({GROUP: strata.groups} if any(strata.groups) else {}),
                SIZE: limits.sizes.astype(np.int64),
                SAMPLE: samples.astype(np.int64),
                INVITE: limits.invited(samples),
                "Weight": limits.sizes / samples,
                "Total cost": limits.costs * samples,
                "Margin": variable.scale * est.margin_of_error(variances, self.request.level),
                "Held at": np.select(list(held.values()), list(held), ""),
            }
        )

    @cached_property
    def _unstratified_sd(self) -> float:
        return self.variable.unstratified_sd()

    def _simple_random_n(self, goal: Goal) -> float:
        """The n at which the goal's part of the population expects enough of the sample."""
        sizes = self.strata.limits.sizes
        spread = goal.variable.unstratified_sd(goal.within) ** 2
        allowed = goal.variable.se(goal.margin, self.request.level) ** 2
        return float(spread and sizes.sum() / (1 + sizes[goal.within].sum() * allowed / spread))


def solve(strata: Strata, request: Request) -> Plan:
    """Answer `request` by each method, or raise `InputError` with the nearest possible thing."""
    if refused := refusal(strata, request):
        raise InputError(refused.reason)
    goals, level = request.goals(strata), request.level
    for goal in goals:
        if least := least_margin(goal, strata, level):
            raise InputError(unreachable(goal, least))
    sizes, variable = strata.limits.sizes, strata.variables[request.variable]
    asked = question(strata, request)
    found: dict[str, est.Allocation | est.JointAllocation] = {}
    if request.ask == "margins":
        targets = [
            est.Target(g.variable.sds, g.variable.se(g.margin, level), g.within) for g in goals
        ]
        found["optimal"] = est.joint_allocation(sizes, targets, **strata.options)
    else:
        found["optimal"] = est.optimal_allocation(sizes, variable.sds, **asked, **strata.options)
    aim = None
    if sizes.size <= MOST_MINIMAX_STRATA:
        aim = _minimax_question(strata, request)
        found["minimax"] = est.minimax_allocation(
            sizes,
            theta_range=request.theta_range(strata),
            **aim or {"budget": found["optimal"].cost},
            **strata.options,
        )
    allocations = {
        "optimal": found["optimal"].samples.astype(np.float64),
        "proportional": _in_shape(sizes, strata, request, goals),
        **({"minimax": found["minimax"].samples.astype(np.float64)} if "minimax" in found else {}),
        "equal": _in_shape(np.ones_like(sizes), strata, request, goals),
    }
    excess = {method: _excess(result) for method, result in found.items()}
    return Plan(strata, request, goals, allocations, excess, aim is not None)


def question(strata: Strata, request: Request) -> dict[str, Any]:
    """The request as the library's `n`, `budget` or `se`. Several margins are none of those."""
    if request.ask == "margin":
        (goal,) = request.goals(strata)
        return {"se": goal.variable.se(goal.margin, request.level)}
    return {} if request.ask == "margins" else {request.ask: getattr(request, request.ask)}


def _minimax_question(strata: Strata, request: Request) -> dict[str, Any] | None:
    """The request as minimax takes it, or None if minimax cannot aim at its margins."""
    limits, asked = strata.limits, question(strata, request)
    variable, span = strata.variables[request.variable], request.theta_range(strata)
    if not asked or ("se" in asked and not variable.is_proportion):
        return None
    if "se" in asked:
        least = float(est.worst_case(limits.sizes, limits.high, theta_range=span).variance)
        if least > asked["se"] ** 2:
            if request.method == "minimax":
                margin = rounded_up(variable.margin(least, request.level) * ROUNDING**10, 3)
                raise InputError(unreachable(request.goals(strata)[0], margin))
            return None
    return asked


def _in_shape(shape: Floats, strata: Strata, request: Request, goals: list[Goal]) -> Floats:
    limits, n = strata.limits, request.n
    if goals:
        n = least_enough(shape, limits, lambda samples: _meets(samples, goals, request.level))
    elif request.ask == "budget":
        most = request.budget * ROUNDING
        n = least_enough(shape, limits, lambda samples: bool(limits.costs @ samples > most)) - 1
    return apportioned(shape, limits, n)


def _meets(samples: Floats, goals: list[Goal], level: float) -> bool:
    return all(
        variable.variance(samples, within) <= variable.se(margin, level) ** 2 * ROUNDING**2
        for variable, _, within, margin in goals
    )


def _excess(result: est.Allocation | est.JointAllocation) -> float:
    if isinstance(result, est.Allocation) and result.cost_bound is None:
        return result.variance / result.bound - 1 if result.bound else 0.0
    return result.cost / (result.cost_bound or result.cost) - 1
