"""The settings of /imputation, and the estimates that they lead to."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import pandas as pd

import estimators as est
from samplescope import visit
from samplescope.examples import households
from samplescope.live.settings import Choice, Slider, Values
from samplescope.text import quoted
from samplescope.views.example_or_file import LEVEL, or_reason

VARIANCES = {"naive": "Naive", "jackknife": "Jackknife", "linearized": "Linearised"}
MOST_MISSING = 0.6
_DESIGN = visit.Design(weight="weight", stratum="region")


@dataclass(frozen=True)
class Question:
    """What to estimate, as the arguments of `est.Imputation`."""

    statistic: str
    y: str
    x: str | None = None
    category: object = None
    classes: tuple[str, ...] = ()

    @property
    def options(self) -> Values:
        given = {"x": self.x, "category": self.category, "classes": list(self.classes) or None}
        chosen = {name: value for name, value in given.items() if value is not None}
        return {"statistic": self.statistic, **chosen}


class Work:
    """One imputation, with its estimate under each of the three variances."""

    def __init__(self, sample: est.Sample, question: Question) -> None:
        self.sample, self.question = sample, question
        self.imputation = est.Imputation(sample, question.y, **question.options)
        self.estimates = {name: self.imputation.estimate(name) for name in VARIANCES}

    @cached_property
    def response(self) -> pd.DataFrame:
        return self.imputation.response()

    @cached_property
    def replicates(self) -> pd.DataFrame:
        return self.imputation.replicates()

    @cached_property
    def known_size(self) -> est.Estimate | None:
        applies = self.question.statistic in ("mean", "proportion")
        return self.imputation.known_size_estimate() if applies else None

    @cached_property
    def residuals(self) -> tuple[est.Estimate, est.Estimate]:
        """The residual total, by the jackknife and linearised."""
        return self.imputation.residual_total(), self.imputation.residual_total("linearized")


@dataclass(frozen=True)
class Study:
    """`subject` names the quantity in a sentence. Only the example knows its `complete` data."""

    settings: Values
    subject: str
    work: Work
    by_classes: Callable[[], list[Work | str]]
    complete: est.Estimate | None = None

    @property
    def level(self) -> float:
        return float(self.settings["level"])


_EXAMPLES = {
    "proportion": ("share of households with an LED TV", Question("proportion", "led_tv")),
    "mean": ("mean standby power in watts", Question("mean", "standby_watts")),
    "total": ("number of households with an LED TV", Question("total", "led_tv")),
    "ratio": ("standby power per appliance", Question("ratio", "standby_watts", "appliances")),
}


def blanked(v: Values) -> int:
    """How many of the example's households gave no answer."""
    return round(float(v["missing"]) * households.HOUSEHOLDS)


def example_data(v: Values) -> visit.Example:
    return visit.Example(
        f"{households.CREDIT}: {households.HOUSEHOLDS} households",
        partial(households.load, blanked(v)),
        "from samplescope.examples import households\n\n"
        f"data = households.load(missing={blanked(v)})  # synthetic",
        _DESIGN,
    )


def example(v: Values) -> Study:
    work = partial(example_work, v["statistic"])
    return Study(
        v,
        _EXAMPLES[v["statistic"]][0],
        work(int(v["classes"]), blanked(v)),
        lambda: [work(classes, blanked(v)) for classes in households.CLASSES],
        work(1, 0).estimates["jackknife"],
    )


@lru_cache(maxsize=1024)
def example_work(statistic: str, classes: int, missing: int) -> Work:
    question = replace(_EXAMPLES[statistic][1], classes=tuple(households.CLASSES[classes]))
    return Work(_example_sample(missing), question)


@lru_cache(maxsize=64)
def _example_sample(missing: int) -> est.Sample:
    return _DESIGN.sample(households.load(missing))


def of_file(survey: visit.Survey, question: Question, v: Values) -> Study:
    sample = survey.sample
    work = survey.memo("work", question, partial(Work, sample, question), doing="Imputing")

    def coarser() -> list[Work | str]:
        fewer = (question.classes[:length] for length in range(len(question.classes)))
        return [or_reason(partial(Work, sample, replace(question, classes=c))) for c in fewer]

    counted = survey.label(question.y, question.category)
    subject = {
        "proportion": f"share with {quoted(question.y)} equal to {counted}",
        "ratio": f"ratio of {quoted(question.y)} to {quoted(question.x)}",
    }.get(question.statistic, f"{question.statistic} of {quoted(question.y)}")
    return Study(v, subject, work, lambda: [*survey.memo("coarser", question, coarser), work])


def ask(survey: visit.Survey) -> Question:
    """Let the visitor say what to estimate from their file."""
    statistics = ["mean", "total", "proportion", "ratio"]
    statistic = visit.choose(
        "Estimate", statistics, key="imputation.statistic", show=str.capitalize
    )
    gaps = survey.memo("gaps", (), lambda: survey.data.isna().any())
    incomplete = [name for name in survey.columns() if gaps[name]]
    x = category = None
    if statistic == "proportion":
        y = survey.pick("Variable", "answer", kind="any", default=incomplete)
        category = survey.pick_value("Value to count", "category", y, default="yes")
    else:
        y = survey.pick("Variable", "y", default=incomplete)
    if statistic == "ratio":
        others = [name for name in survey.columns("number") if name != y]
        x = survey.pick("Divided by", "x", default=others)
    classes = survey.pick_several(
        "Imputation classes",
        "classes",
        most=4,
        help="A missing value gets the mean of those who answered and match it in these columns.",
    )
    return Question(statistic, y, x, category, tuple(classes))


CONTROLS = (
    Slider("missing", "Share of answers missing", 0.25, 0, MOST_MISSING, 0.01),
    Choice(
        "classes",
        "Imputation classes",
        "3",
        {"1": "1: everyone together", "3": "3: by region", "6": "6: by region and district"},
    ),
    Choice(
        "statistic",
        "Estimate",
        "proportion",
        {
            "proportion": "Proportion with an LED TV",
            "mean": "Mean standby watts",
            "total": "Total with an LED TV",
            "ratio": "Ratio: watts per appliance",
        },
    ),
    LEVEL,
)
