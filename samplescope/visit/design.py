"""How a sample was drawn, in terms of a file's columns, and a first guess at it."""

import re
from dataclasses import asdict, dataclass

import pandas as pd

import estimators as est
from samplescope.text import quoted

ROLES = {
    "weight": "Weight",
    "stratum": "Stratum",
    "cluster": "Cluster",
    "population": "Population size",
    "subsampled_from": "Cluster size",
}

# Matched against a name in lower case with a space between its words. Earlier ones win.
_WEIGHTS = (
    r"(sampling|sample|survey|final|design) ?(weights?|wt|wgt)",
    r"weights?|w|p?wt|pw|wgt|gewicht|waga|poids|peso|h?v005",
    r"(?!.*\b(kg|g|lbs?|body|birth|net|rep\w*)\b|birth|body).*(weight|wgt|wght|wt\b|\bwt).*",
)
_STRATA = (r"strat(um|a|e)?|stype|sdmvstra|h?v022|schicht|estrato|warstwa", r".*strat(um|a)\b.*")
_CLUSTERS = (r"psu|cluster|dnum|sdmvpsu|h?v021|ea|upm|grappe", r".*(psu|\bcluster)( ?(id|no))?\b.*")
_POPULATIONS = (r"fpc ?1?|strat(um|a) ?size|(clusters|psus) in stratum",)
_PERHAPS_POPULATIONS = (r"pop(ulation)? ?(size|n)?|n ?h?",)
_CLUSTER_SIZES = (r"fpc ?2|subsampled from|(cluster|psu) ?size|\w+ in cluster",)


@dataclass(frozen=True)
class Design:
    """The arguments of `est.Sample`."""

    weight: str | None = None
    stratum: str | None = None
    cluster: str | None = None
    population: str | int | None = None
    subsampled_from: str | None = None
    single_cluster: str = "fail"

    @property
    def columns(self) -> list[str]:
        return [name for role in ROLES if isinstance(name := getattr(self, role), str)]

    def sample(self, data: pd.DataFrame) -> est.Sample:
        return est.Sample(data, **asdict(self))

    @property
    def code(self) -> str:
        """Python that makes `sample` from `data`."""
        plain = asdict(Design())
        given = [f"{key}={value!r}" for key, value in asdict(self).items() if value != plain[key]]
        return f"sample = est.Sample({', '.join(['data', *given])})"

    @property
    def words(self) -> str:
        parts = [
            f"{label.lower()} {quoted(value) if isinstance(value, str) else format(value, ',')}"
            for role, label in ROLES.items()
            if (value := getattr(self, role)) is not None
        ]
        return ", ".join(parts) or "a simple random sample with no weights"


def guess_design(data: pd.DataFrame) -> Design:
    """A design from the columns' names, for the visitor to confirm."""
    free = {name: _spaced(name) for name in data.columns}

    def take(patterns: tuple[str, ...], *, numeric: bool = False) -> str | None:
        for pattern in patterns:
            for name, words in free.items():
                if re.fullmatch(pattern, words) and (not numeric or data[name].dtype.kind in "if"):
                    del free[name]
                    return str(name)
        return None

    population = take(_POPULATIONS, numeric=True)
    cluster_size = take(_CLUSTER_SIZES, numeric=True)
    weight, stratum, cluster = take(_WEIGHTS, numeric=True), take(_STRATA), take(_CLUSTERS)
    if population is None and (perhaps := take(_PERHAPS_POPULATIONS, numeric=True)):
        population = perhaps if _constant_within(data, perhaps, stratum) else None
    if population and not stratum and data[population].nunique() > 1:
        # Sizes that differ belong to strata, whatever their column is called.
        fitting = [name for name in list(free)[:30] if _constant_within(data, population, name)]
        stratum = min(fitting, key=lambda name: data[name].nunique(), default=None)
    return Design(
        weight, stratum, cluster, population, cluster_size if cluster and population else None
    )


def _spaced(name: str) -> str:
    return " ".join(re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", name)).lower().strip()


def _constant_within(data: pd.DataFrame, name: str, stratum: str | None) -> bool:
    if stratum is None:
        return data[name].nunique() == 1
    some = data.iloc[:: len(data) // 20_000 + 1]
    distinct = some[name].groupby(some[stratum]).nunique()
    return 0 < len(distinct) < len(some) and bool(distinct.max() == 1)
