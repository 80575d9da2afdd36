"""The settings of /subpopulations, and what the sample shows of the subpopulation."""

import math
from dataclasses import asdict, dataclass
from functools import lru_cache

import pandas as pd

import estimators as est
from estimators.checks import whole
from estimators.design.subpopulations import MOST_CLUSTERS, Occupied, occupied
from samplescope import visit
from samplescope.examples import cereal_villages
from samplescope.live.settings import Choice, Limits, Slider, Values
from samplescope.views.example_or_file import LEVEL

EXAMPLE = visit.Example(
    f"60 of South Khorasan's {cereal_villages.VILLAGES} villages (Hossaini and Roknabady)",
    cereal_villages.load,
    "from samplescope.examples import cereal_villages\n\ndata = cereal_villages.load()",
    visit.Design(population=cereal_villages.VILLAGES),
)
# Nobody counted the villages that grow barley, so the page opens on a supposition.
_SUPPOSED_BARLEY = 150
# More than a file can hold. Facts come back from the browser, and the work grows with this one.
_MOST_DRAWN = 10**7


@dataclass(frozen=True)
class Question:
    """The members are the rows whose `by` is `value` or, without `by`, whose `y` is not 0."""

    y: str
    by: str | None = None
    value: object = None
    size: str | None = None
    members: int | None = None

    def where(self, data: pd.DataFrame) -> "pd.Series[bool]":
        """The members' rows. It is missing, not False, where the deciding column is."""
        column = data[self.by or self.y]
        marks = column == self.value if self.by else column != 0
        return marks.astype("boolean").mask(column.isna()) if column.hasnans else marks

    @property
    def where_code(self) -> str:
        column = f"data[{self.by or self.y!r}]"
        test = f"== {self.value!r}" if self.by else "!= 0"
        return f'where = ({column} {test}).astype("boolean").mask({column}.isna())'


@lru_cache(maxsize=3)
def villages(crop: str) -> Occupied:
    data = EXAMPLE.load()
    return occupied(EXAMPLE.design.sample(data), crop, Question(crop).where(data))


def as_facts(seen: Occupied, subject: str) -> Values:
    """The few numbers that let the slider work on a visitor's file."""
    return {"seen": asdict(seen), "subject": subject}


def seen_in(v: Values) -> Occupied:
    """What the visitor's file shows, or else the example."""
    if not v["facts"]:
        return villages(v["crop"])
    given = _with_nan(v["facts"]["seen"])
    whole("n", given["n"], 1, _MOST_DRAWN)
    given["unknown"] = est.Estimate(**_with_nan(given["unknown"]))
    return Occupied(**given)


def _with_nan(fields: Values) -> Values:
    """NaN travels through the browser as null."""
    return {name: math.nan if value is None else value for name, value in dict(fields).items()}


def _supposed(v: Values) -> int:
    if not v["facts"] and v["crop"] == "barley":
        return _SUPPOSED_BARLEY
    return seen_in(v).likely


def _possible(v: Values) -> Limits:
    seen = seen_in(v)
    return Limits(
        *seen.possible,
        f"that contradicts the sample: {seen.found:,} of its {seen.n:,} clusters hold members, "
        f"in a population of {seen.N:,}",
    )


CONTROLS = (
    Choice("crop", "Crop", "barley", {"barley": "Barley", "wheat": "Wheat", "grain": "All grain"}),
    Slider("occupied", "Occupied clusters (Nc)", _supposed, 0, MOST_CLUSTERS, limits=_possible),
    LEVEL,
)
