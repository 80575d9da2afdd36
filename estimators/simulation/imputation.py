"""A proportion after class-mean imputation, with three standard errors (Heo 2017)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.checks import Floats, Ints, one_of, real, whole
from estimators.design.class_means import class_means, jackknife_variances, replicate_shifts
from estimators.design.groups import Groups
from estimators.design.variance import Layout, Stage
from estimators.simulation.batches import variance_from_spread
from estimators.simulation.outcomes import outcome
from estimators.simulation.scenario import Columns, Draws, Scenario, Theory

# A synthetic population near that of the paper: the households of three regions, and the share
# that say yes in the urban and the rural half of each.
_HOUSEHOLDS = np.array([1_400_000, 1_450_000, 2_300_000])
_RATES = np.array([[0.60, 0.45], [0.55, 0.40], [0.70, 0.55]])
_SHARES = _HOUSEHOLDS / _HOUSEHOLDS.sum()
_REGIONS = len(_HOUSEHOLDS)
# A region has six kinds of household: urban or rural, with one of these answers.
_ANSWERS = np.array([0, 1, np.nan])
_KINDS = 2 * len(_ANSWERS)


@dataclass(frozen=True)
class ImputationScenario(Scenario):
    """`households` from each of three regions. Each fails to answer with chance `missing`.

    The 1, 3 or 6 imputation `classes` are everyone, the regions, or their urban and rural halves.
    The three estimators share one estimate and differ in its standard error.
    """

    missing: float = 0.25
    classes: int = 3
    households: int = 30

    def __post_init__(self) -> None:
        one_of("classes", self.classes, (1, 3, 6))
        self._store(missing=real("missing", self.missing, 0, 0.99), classes=int(self.classes))
        self._store(households=whole("households", self.households, 2, 10**5))

    @property
    def truth(self) -> float:
        return float(_SHARES @ _RATES.mean(axis=1))

    @property
    def work(self) -> int:
        return _REGIONS * self.households + 100

    @property
    def _possible(self) -> tuple[float, float]:
        return 0, 1

    def _class_of(self, rural: Ints) -> Ints:
        """The class of each household, given an array whose last two axes are region, household."""
        return (2 * np.arange(_REGIONS)[:, None] + rural) // (_RATES.size // self.classes)

    @cached_property
    def _theories(self) -> dict[str, Theory]:
        classes = Groups(self._class_of(np.array([0, 1])).ravel(), self.classes)
        weights, responding = np.repeat(_SHARES, 2), 1 - self.missing
        imputed = classes.sum(weights * _RATES.ravel()) / classes.sum(weights)
        means = classes.each(imputed).reshape(_RATES.shape)

        def sd(inflation: float) -> float:
            """Of the mean of a class's mean plus `inflation` times a respondent's residual."""
            centres = means + inflation * responding * (_RATES - means)
            squares = responding * (_RATES * (1 - _RATES) + (_RATES - means) ** 2)
            within = inflation**2 * (squares - (responding * (_RATES - means)) ** 2)
            return math.sqrt(_SHARES**2 @ (within.mean(1) + centres.var(1)) / self.households)

        sound = Theory(self.truth, sd(1 / responding), exact=False)
        naive = Theory(self.truth, sound.sd, exact=False, se=sd(1))
        return {"Naive": naive, "Jackknife": sound, "Linearised": sound}

    def _draw(self, random: np.random.Generator, samples: int, rows: slice) -> Draws:
        shape = samples, _REGIONS, self.households
        rural = random.integers(2, size=shape)[rows]
        rates = _RATES.take(2 * np.arange(_REGIONS)[:, None] + rural)
        says_yes = random.random(shape)[rows] < rates
        silent = random.random(shape)[rows] < self.missing
        return {"kind": len(_ANSWERS) * rural + np.maximum(says_yes, 2 * silent)}

    def _estimate(self, draws: Draws) -> list[Floats]:
        # The batch is imputed as one survey, in which each sample has its own strata and classes.
        samples, _, per_region = draws["kind"].shape
        strata = samples * _REGIONS
        cells = draws["kind"] + _KINDS * np.arange(strata).reshape(samples, _REGIONS, 1)
        counts = np.bincount(cells.ravel(), minlength=strata * _KINDS).reshape(samples, -1, _KINDS)
        # Households of a kind are alike, so two rows do for them: one household, and all the rest.
        one = np.minimum(counts, 1)
        households = np.concatenate([one, counts - one], axis=-1)
        shape, (rural, answer) = households.shape, _described(np.tile(np.arange(_KINDS), 2))
        codes = self._class_of(rural) + self.classes * np.arange(samples)[:, None, None]
        classes = Groups(codes.ravel(), samples * self.classes)
        weights = households * (_SHARES[:, None] / per_region)
        imputed = class_means(np.tile(answer, strata), weights.ravel(), classes)
        stage = Stage(np.full(strata, per_region), np.zeros(strata))
        layout = Layout(None, Groups(np.repeat(np.arange(strata), shape[-1]), strata), stage)

        def by_sample(values: Floats) -> Floats:
            return np.asarray(values.reshape(samples, -1).sum(axis=1))

        def by_kind(values: Floats) -> Floats:
            return values.reshape(shape)[..., :_KINDS]

        def variance(values: Floats) -> Floats:
            means = np.vecdot(counts, by_kind(values))[..., None] / per_region
            spread = np.vecdot(counts, (by_kind(values) - means) ** 2) / per_region
            return by_sample(variance_from_spread(spread, per_region) * _SHARES**2)

        respondents = classes.sum(households.ravel() * ~imputed.absent)

        def lost(fewer_than: int) -> Floats:
            """NaN in a sample that has a class with a gap and too few respondents, else 0."""
            return by_sample(np.where(imputed.incomplete & (respondents < fewer_than), np.nan, 0))

        # A class can be emptied only in a sample that is lost, or by leaving out "all the rest".
        with np.errstate(divide="ignore", invalid="ignore"):
            shifts = np.zeros(weights.size)
            # The shifts are squared, so this counts each once for every household of its kind.
            by_kind(shifts)[:] = np.sqrt(counts) * by_kind(replicate_shifts(imputed, layout))
            jackknife = by_sample(jackknife_variances(shifts, layout))
        unfilled, n = lost(1), _REGIONS * per_region
        value = by_sample(imputed.everyone * imputed.means) + unfilled
        variances = variance(imputed.filled()), jackknife + lost(2), variance(imputed.linearised())
        return [outcome(value, v + unfilled, n - _REGIONS, out_of=n) for v in variances]

    def _units(self, draw: Draws, random: np.random.Generator) -> Columns:
        rural, answer = _described(draw["kind"])
        return {
            "household": np.arange(1, answer.size + 1),
            "region": np.repeat(np.arange(1, _REGIONS + 1), self.households),
            "district": np.where(rural.ravel(), "rural", "urban"),
            "class": 1 + self._class_of(rural).ravel(),
            "weight": np.repeat(_HOUSEHOLDS / self.households, self.households),
            "answer": answer.ravel(),
        }


def _described(kinds: Ints) -> tuple[Ints, Floats]:
    """Whether each kind of household is rural, and its answer."""
    rural, answer = np.divmod(kinds, len(_ANSWERS))
    return rural, _ANSWERS[answer]
