"""Sharing one process between a class: what is accepted, what is remembered, and who computes."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import estimators as est
from estimators.simulation.run import batch_size
from estimators.simulation.scenario import Scenario
from samplescope.live.blocks import Block

MOST_SAMPLES = 1_000_000
# Work is counted in units drawn. A short run is done at once; a longer one goes in turns.
MOST_WORK = 40_000_000
SHORT_WORK = 400_000
TURNS_AT_ONCE = 2
SECONDS_PER_TURN = 0.5
REMEMBERED = 128


class Request(NamedTuple):
    scenario: Scenario
    seed: int
    samples: int

    def begins_with(self, run: est.Simulation) -> bool:
        same_draws = run.seed == self.seed and run.scenario == self.scenario
        return same_draws and run.samples <= self.samples


def most_samples(scenario: Scenario) -> int:
    """The longest run that the page accepts, as a round number."""
    most = min(MOST_SAMPLES, MOST_WORK // scenario.work)
    return most - most % int(10 ** max(len(str(most)) - 2, 0))


def few_samples(scenario: Scenario) -> int:
    """Enough for a first picture, drawn at once."""
    return min(1000, SHORT_WORK // scenario.work)


class Runs:
    """The runs of all visitors. They follow from the address alone, so hold nobody's data."""

    def __init__(self) -> None:
        self._remembered: OrderedDict[Request, est.Simulation] = OrderedDict()
        self._lock = threading.Lock()
        self._turns = threading.Semaphore(TURNS_AT_ONCE)

    def at_once(self, request: Request, own: est.Simulation | None = None) -> est.Simulation:
        """The whole run if little of it is left to draw, or else its beginning."""
        run, samples = self._furthest(request, own), request.samples
        if (samples - run.samples) * request.scenario.work > SHORT_WORK:
            samples = max(run.samples, few_samples(request.scenario))
        return self._remember(run.extended(samples))

    def take_turn(
        self, request: Request, own: est.Simulation, waiting: Callable[[], object]
    ) -> est.Simulation:
        """Draw for one turn. Until there is one, call `waiting` often; it may raise to give up."""
        while not self._turns.acquire(timeout=SECONDS_PER_TURN):
            waiting()
        try:
            run, size = self._furthest(request, own), batch_size(request.scenario)
            end = time.monotonic() + SECONDS_PER_TURN
            while True:
                run = run.extended(min(request.samples, (run.samples // size + 1) * size))
                if run.samples == request.samples or time.monotonic() >= end:
                    return self._remember(run)
        finally:
            self._turns.release()

    def _furthest(self, request: Request, own: est.Simulation | None) -> est.Simulation:
        with self._lock:
            known = [*self._remembered.values(), *([own] if own else [])]
        usable = [run for run in known if request.begins_with(run)]
        if not usable:
            return est.simulate(request.scenario, 1, seed=request.seed)
        return max(usable, key=lambda run: run.samples)

    def _remember(self, run: est.Simulation) -> est.Simulation:
        key = Request(run.scenario, run.seed, run.samples)
        with self._lock:
            self._remembered[key] = run
            self._remembered.move_to_end(key)
            if len(self._remembered) > REMEMBERED:
                self._remembered.popitem(last=False)
        return run


RUNS = Runs()


@dataclass(frozen=True)
class _SameDraws:
    request: Request
    run: est.Simulation = field(compare=False)


def shared(make: Callable[[est.Simulation], Block], run: est.Simulation) -> Block:
    """`make(run)`, made once for a class that is looking at the same draws."""
    return _made(make, _SameDraws(Request(run.scenario, run.seed, run.samples), run))


@lru_cache(maxsize=REMEMBERED)
def _made(make: Callable[[est.Simulation], Block], draws: _SameDraws) -> Block:
    return make(draws.run)
