"""/survey: estimates from a survey file. Only the example's settings are in the address."""

from dataclasses import replace
from functools import cache, lru_cache

import estimators as est
from samplescope.examples import survey as households
from samplescope.live.settings import Choice, Values
from samplescope.live.view import Lesson, View
from samplescope.text import count, number, strong
from samplescope.views import survey_results as blocks
from samplescope.views.example_or_file import LEVEL, Parts
from samplescope.views.survey_results import Question, Results, estimate
from samplescope.visit import Design, Example

QUESTIONS = {
    "mean-income": ("Mean income", Question("income")),
    "total-people": ("Total number of people", Question("people", "total")),
    "internet": ("Share with internet", Question("internet", "proportion", category="Yes")),
    "renting": ("Share who rent", Question("tenure", "proportion", category="Rents")),
    "income-per-person": ("Income per person (a ratio)", Question("income", "ratio", x="people")),
    "savings": ("Mean savings (some missing)", Question("savings")),
}
GROUPS = {
    "none": ("No groups", ()),
    "region": ("Region", ("region",)),
    "tenure": ("Tenure", ("tenure",)),
    "region-internet": ("Region and internet", ("region", "internet")),
}
DESIGNS = {
    "full": (
        "As it was drawn",
        Design("weight", "region", "cluster", "clusters_in_stratum", "households_in_cluster"),
    ),
    "no-clusters": ("Wrongly, without clusters", Design("weight", "region")),
    "no-weights": ("Wrongly, without weights", Design(None, "region", "cluster")),
}


def example(v: Values) -> Example:
    code = "from samplescope.examples import survey\n\ndata = survey.load()"
    return Example(households.CREDIT, households.load, code, DESIGNS[v["design"]][1])


def example_question(v: Values) -> Question:
    return replace(QUESTIONS[v["estimate"]][1], by=GROUPS[v["by"]][1], level=float(v["level"]))


def example_results(v: Values, **changes: str) -> Results:
    v = v | changes
    return _estimated(v["design"], example_question(v))


# Few are kept, as pandas notes each later look at a table, and a long-lived one keeps growing.
@lru_cache(maxsize=16)
def _estimated(design: str, question: Question) -> Results:
    return estimate(_sample(design), question)


@cache
def _sample(design: str) -> est.Sample:
    return DESIGNS[design][1].sample(households.load())


def _overall(v: Values, field: str, **changes: str) -> str:
    return number(example_results(v, **changes).overall[field])


def _smallest_group(v: Values) -> str:
    results = example_results(v)
    smallest = results.rows.sort_values("n").iloc[0]
    return (
        f"Much wider. Its {count(smallest['n'])} households give a standard error of "
        f"{strong(number(smallest['se']))}, against {number(results.overall['se'])} for all "
        f"{count(results.overall['n'])}. A survey that suits the whole can say little of a part."
    )


LESSONS = (
    Lesson(
        "The households were drawn a village at a time. If you forget that, does the standard "
        "error of the mean income rise or fall?",
        {"design": "no-clusters"},
        lambda v: (
            f"It falls from {_overall(v, 'se', design='full')} to {strong(_overall(v, 'se'))}, "
            "which claims a precision that is not there. Neighbours are alike, so each further "
            "household in a village tells you less."
        ),
    ),
    Lesson(
        "The small, poorer regions were sampled more heavily. Without the weights, is the mean "
        "income too high or too low?",
        {"design": "no-weights"},
        lambda v: (
            f"Too low: {strong(_overall(v, 'value'))} in place of "
            f"{_overall(v, 'value', design='full')}. The weights give each region back its true "
            "share of the population."
        ),
    ),
    Lesson(
        "Few households neither own nor rent. How does their interval compare with everyone's?",
        {"by": "tenure"},
        _smallest_group,
    ),
    Lesson(
        "You want to be 99% sure in place of 95%. What happens to the estimate and the interval?",
        {"level": "0.99"},
        lambda v: (
            f"The estimate stays at {_overall(v, 'value')}. The interval widens from "
            f"{example_results(v, level='0.95').interval} and becomes "
            f"{strong(example_results(v).interval)}."
        ),
    ),
)

PARTS = Parts(
    example_results,
    *(blocks.answer, blocks.figures, blocks.missing, blocks.fill_gaps),
    *(blocks.notes, blocks.chart, blocks.table),
)
VIEW = View(
    "survey",
    "What are the estimates and margins from my file?",
    controls=(
        Choice("estimate", "Estimate", "mean-income", {k: q[0] for k, q in QUESTIONS.items()}),
        Choice("by", "Groups", "region", {k: group[0] for k, group in GROUPS.items()}),
        Choice("design", "Analyse it", "full", {k: design[0] for k, design in DESIGNS.items()}),
        LEVEL,
    ),
    blocks=PARTS.blocks,
    lessons=LESSONS,
    terms=(
        *("weight", "stratum", "cluster", "standard error", "interval"),
        *("design effect", "degrees of freedom"),
    ),
)
