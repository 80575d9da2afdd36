"""A run's tables as plain arrays, for the dashboard: a DataFrame costs more than a chart does.

The arrays belong to the run, so do not write to them.
"""

from estimators.checks import Floats, Ints
from estimators.simulation.clusters import ClusterScenario
from estimators.simulation.run import Simulation
from estimators.simulation.scenario import Columns, Scenario
from estimators.simulation.subpopulations import SubpopulationScenario


def names(scenario: Scenario) -> tuple[str, ...]:
    """The estimators, in the order of every array here."""
    return tuple(scenario._theories)


def theory(scenario: Scenario) -> Columns:
    """The columns of `scenario.theory`."""
    return scenario._theory


def population(scenario: ClusterScenario | SubpopulationScenario) -> Columns:
    """The columns of `scenario.population`."""
    return scenario._population


def summary(run: Simulation) -> Columns:
    """The columns of `run.summary()`."""
    return run._summary


def histogram(run: Simulation) -> tuple[Floats, Ints]:
    """The finite edges of `run.histogram()`, and a row of its counts for each estimator."""
    return run._tally.edges, run._tally.counts


def recent(run: Simulation) -> Columns:
    """The numbers of `run.recent()`, each with a row per sample and a column per estimator."""
    return run._recent()


def latest_estimates(run: Simulation) -> Floats:
    """What each estimator gave on the last sample."""
    return run._tally.recent[:, 0, -1]


def latest_sample(run: Simulation) -> Columns:
    """The columns of `run.sample(run.samples)`."""
    return run._sample(run.samples)
