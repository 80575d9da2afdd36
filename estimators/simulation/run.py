"""Drawing a scenario's samples, batch by batch."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from estimators.checks import Floats, InputError, whole
from estimators.simulation.scenario import Draws, Scenario
from estimators.simulation.tally import Tally, holds

# Part of what a seed means: another value would give other draws.
_WORK_PER_BATCH = 2**15


def simulate(scenario: Scenario, samples: int, *, seed: int) -> "Simulation":
    """Draw this many samples and apply the scenario's estimators to each.

    With one seed, a longer run begins with the samples of a shorter one.

    >>> from estimators import StrataScenario
    >>> few = simulate(StrataScenario(), 10, seed=1)
    >>> few.extended(1000).estimates(10).equals(few.estimates())
    True
    """
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario = {scenario!r:.60} cannot be simulated. Give one such as StrataScenario()."
        )
    nothing = Simulation(scenario, whole("seed", seed), 0, Tally.empty(scenario))
    return nothing.extended(whole("samples", samples, 1))


def batch_size(scenario: Scenario) -> int:
    """How many samples are drawn at once. It bounds the memory of any run."""
    return max(1, _WORK_PER_BATCH // scenario.work)


@dataclass(frozen=True, eq=False)
class Simulation:
    """The first `samples` samples that `seed` gives. They are numbered from 1.

    Only sums are kept, so its size does not grow. A sample is drawn again when it is asked for.
    """

    scenario: Scenario
    seed: int
    samples: int
    _tally: Tally = field(repr=False)

    def extended(self, samples: int) -> "Simulation":
        """The same run, continued until it has this many samples."""
        samples, tally = whole("samples", samples, self.samples), self._tally
        for outcomes in self._outcomes(self.samples, samples):
            tally = tally.plus(outcomes)
        return replace(self, samples=samples, _tally=tally)

    def summary(self) -> pd.DataFrame:
        """A row per estimator, to be read beside `scenario.theory`.

        `bias`, `sd`, `rmse` and `coverage` (of 95% intervals) each have a simulation error, such
        as `bias_error`. `reported_se` is the root mean square of the samples' own standard errors.
        `no_estimate` and `no_interval` count the samples that those measures could not use.
        """
        tally = self._tally
        unused = {
            "no_estimate": self.samples - tally.powers[:, 0].astype(np.int64),
            "no_interval": self.samples - tally.intervals[:, 0].astype(np.int64),
        }
        return pd.DataFrame({**tally.measures(), **unused}, index=self.scenario.theory.index)

    def histogram(self) -> pd.DataFrame:
        """Counts of estimates: a column per estimator, a row per bin. The end bins are open."""
        bins = pd.IntervalIndex.from_breaks([-np.inf, *self._tally.edges, np.inf])
        return pd.DataFrame(self._tally.counts.T, index=bins, columns=self.scenario.theory.index)

    def recent(self) -> pd.DataFrame:
        """The last 25 samples' part of `estimates`, which needs no drawing."""
        kept = self._tally.recent
        return self._table(kept, self.samples - kept.shape[-1])

    def estimates(self, samples: int | None = None) -> pd.DataFrame:
        """A row per sample and estimator: `value`, `se`, `low`, `high` and `hit`.

        It covers the first `samples`, or all. What is undefined on a sample is missing.
        """
        stop = self.samples if samples is None else whole("samples", samples, 1, self.samples)
        return self._table(np.concatenate(list(self._outcomes(0, stop)), axis=-1), 0)

    def sample(self, number: int) -> pd.DataFrame:
        """One of the samples, with a row for each unit that was picked."""
        position = whole("number", number, 1, self.samples) - 1
        batch, row = divmod(position, batch_size(self.scenario))
        draw = {name: array[row] for name, array in self._batch(batch).items()}
        return self.scenario._units(draw, self._random(batch, row))

    def _random(self, *place: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=place))

    def _batch(self, batch: int) -> Draws:
        # A batch is always drawn whole, from its own stream, so no sample depends on the run's end.
        return self.scenario._draw(self._random(batch), batch_size(self.scenario))

    def _outcomes(self, start: int, stop: int) -> Iterator[Floats]:
        size = batch_size(self.scenario)
        while start < stop:
            batch, row = divmod(start, size)
            rows = slice(row, row + stop - start)
            draws = {name: array[rows] for name, array in self._batch(batch).items()}
            yield np.array(self.scenario._estimate(draws))
            start += size - row

    def _table(self, outcomes: Floats, before: int) -> pd.DataFrame:
        names, samples = self.scenario.theory.index.to_numpy(), outcomes.shape[-1]
        value, se, low, high = outcomes.transpose(1, 2, 0).reshape(4, -1)
        columns = {
            "sample": np.repeat(np.arange(samples) + before + 1, len(names)),
            "estimator": np.tile(names, samples),
            **{"value": value, "se": se, "low": low, "high": high},
            "hit": pd.arrays.BooleanArray(holds(low, high, self._tally.truth), np.isnan(low)),
        }
        return pd.DataFrame(columns)
