"""Units with at least one marked subunit."""

from estimators.subunits.bias import least_examined, naive_bias
from estimators.subunits.estimate import AtLeastOne, at_least_one
from estimators.subunits.goodness import ModelCheck
from estimators.subunits.models import (
    BetaBinomial,
    Binomial,
    CountModel,
    PoissonBinomial,
    PowerLaw,
    Tabulated,
)
from estimators.subunits.small import SmallPopulation, small_population

__all__ = [
    "AtLeastOne",
    "BetaBinomial",
    "Binomial",
    "CountModel",
    "ModelCheck",
    "PoissonBinomial",
    "PowerLaw",
    "SmallPopulation",
    "Tabulated",
    "at_least_one",
    "least_examined",
    "naive_bias",
    "small_population",
]
