"""The settings of /clusters, and the comparison that they lead to."""

from dataclasses import dataclass
from functools import lru_cache, partial

import streamlit as st

import estimators as est
from samplescope import palette, visit
from samplescope.examples import city_blocks
from samplescope.live.settings import Choice, Slider, Toggle, Values
from samplescope.text import number, percent, quoted
from samplescope.views.example_or_file import LEVEL
from samplescope.views.known_number import known_number
from samplescope.views.side_by_side import Rival

_DESIGN = visit.Design(population=city_blocks.BLOCKS)
_STYLES = {"ratio": palette.CHOSEN, "expansion": palette.SECOND, "ignored": palette.NAIVE}
NAMES = {"ratio": "Ratio", "expansion": "Expansion", "ignored": "Clusters ignored"}


@dataclass(frozen=True)
class Question:
    """The arguments of `est.compare_cluster_estimators`."""

    y: str
    size: str | None = None
    elements: int | None = None
    category: object = None
    counts: bool = False
    missing: str = "fail"

    @property
    def options(self) -> Values:
        plain = vars(Question(self.y))
        return {name: value for name, value in vars(self).items() if value is not plain[name]}

    def compare(self, sample: est.Sample) -> est.ClusterComparison:
        return est.compare_cluster_estimators(sample, self.y, **self.options)


@dataclass(frozen=True)
class Study:
    """`subject` names the quantity in a sentence; the axes name a cluster's size and total."""

    settings: Values
    question: Question
    found: est.ClusterComparison
    subject: str
    cluster: str
    size_axis: str
    total_axis: str
    is_example: bool = False

    @property
    def is_share(self) -> bool:
        yes_no = self.question.counts or self.question.category is not None
        return yes_no and self.settings["statistic"] == "mean"

    def show(self, value: float) -> str:
        return percent(value) if self.is_share else number(value)

    def rivals(self, statistic: str | None = None) -> list[Rival]:
        """Ratio, expansion and clusters ignored, for the mean or the total."""
        fields = {kind: f"{kind}_{statistic or self.settings['statistic']}" for kind in NAMES}
        return [
            Rival(
                NAMES[kind], getattr(self.found, name) or self.found.undefined[name], _STYLES[kind]
            )
            for kind, name in fields.items()
        ]


_SUBJECTS = {
    ("income", "mean"): "mean income in dollars",
    ("income", "total"): "total income in dollars",
    ("renting", "mean"): "share of adult males who rent",
    ("renting", "total"): "number of adult males who rent",
}


def example_data(v: Values) -> visit.Example:
    arguments = [str(v["m"])] * (v["m"] < city_blocks.SAMPLED) + [f"pull={v['pull']}"] * bool(
        v["pull"]
    )
    return visit.Example(
        f"{city_blocks.SAMPLED} of a city's {city_blocks.BLOCKS} blocks (Waterloo STAT 332)",
        partial(city_blocks.load, v["m"], pull=v["pull"]),
        "from samplescope.examples import city_blocks\n\n"
        f"data = city_blocks.load({', '.join(arguments)})",
        _DESIGN,
    )


def example(v: Values) -> Study:
    y = v["variable"]
    question = Question(y, "adult_males", v["N"] if v["known"] else None, counts=y == "renting")
    return Study(
        v,
        question,
        _compare_blocks(question, v["m"], v["pull"]),
        _SUBJECTS[y, v["statistic"]],
        "block",
        "Adult males in the block",
        "Block's total income ($)" if y == "income" else "Renters in the block",
        is_example=True,
    )


@lru_cache(maxsize=256)
def _compare_blocks(question: Question, blocks: int, pull: float) -> est.ClusterComparison:
    return question.compare(_DESIGN.sample(city_blocks.load(blocks, pull=pull)))


def of_file(survey: visit.Survey, question: Question, v: Values) -> Study:
    sample, y = survey.sample, quoted(question.y)
    found = survey.memo("comparison", question, partial(question.compare, sample))
    subjects = {"mean": f"mean of {y} per element", "total": f"total of {y}"}
    if question.counts or question.category is not None:
        which = f"counted in {y}"
        if question.category is not None:
            which = f"with {y} equal to {survey.label(question.y, question.category)}"
        subjects = {"mean": f"share of elements {which}", "total": f"number of elements {which}"}
    size_axis = question.size or "Elements in the cluster"
    return Study(
        v, question, found, subjects[v["statistic"]], "cluster", size_axis, f"Total of {question.y}"
    )


def ask(survey: visit.Survey) -> Question:
    """Let the visitor say what their file's rows are, and what to estimate from them."""
    cluster = survey.design.cluster
    repeats = cluster and survey.memo("repeats", (), lambda: not survey.data[cluster].is_unique)
    left, right = st.columns(2)
    with left:
        by_element = visit.choose(
            "A row is",
            [True, False],
            key=f"clusters.rows.{bool(repeats)}",
            default=bool(repeats),
            show=lambda by_element: "An element" if by_element else "A cluster",
        )
    with right:
        yes_no = visit.choose(
            "Values are",
            [False, True],
            key="clusters.yes_no",
            show=lambda yes_no: ("Categories" if by_element else "Counts") if yes_no else "Amounts",
            help="Choose categories or counts for a proportion.",
        )
    size = category = None
    if not by_element:
        likely = ("size", "cluster_size", "elements", "members", "households", "adult_males")
        label = "Number of elements in the cluster"
        size = survey.pick_optional(
            label, "size", kind="number", default=likely, none="Choose a column"
        )
        if size is None:
            raise est.InputError(
                "Choose the column that counts each cluster's elements. If a row is one element, "
                'name the cluster column under "File and design" instead.'
            )
    if by_element and yes_no:
        y = survey.pick("Variable", "answer", kind="any")
        category = survey.pick_value("Value to count", "category", y)
    else:
        others = [name for name in survey.columns("number") if name != size]
        y = survey.pick("Variable" if by_element else "Cluster's total", "y", default=others)
    elements = known_number(survey, "Elements in the population (N)", "elements")
    return Question(y, size, elements, category, yes_no and not by_element, "drop")


CONTROLS = (
    Choice("variable", "Variable", "income", {"income": "Income", "renting": "Renting"}),
    Choice("statistic", "Estimate", "mean", {"mean": "Mean or proportion", "total": "Total"}),
    Toggle("known", "The city's number of adult males is known", True),
    Slider(
        "N",
        "Adult males in the city (N)",
        city_blocks.ADULT_MALES,
        1500,
        3500,
        10,
        when=lambda v: v["known"],
    ),
    Slider("m", "Blocks used (m)", city_blocks.SAMPLED, 2, city_blocks.SAMPLED),
    Slider("pull", "What if: pull totals to the line", 0.0, 0, 0.95, 0.01),
    LEVEL,
)
