"""/subpopulations on the visitor's own file."""

from dataclasses import dataclass

import estimators as est
from estimators.design.subpopulations import occupied
from samplescope import palette, visit
from samplescope.live.blocks import Block, Table, Text
from samplescope.live.settings import Values
from samplescope.text import quoted, strong
from samplescope.views import side_by_side
from samplescope.views.example_or_file import or_reason
from samplescope.views.known_number import known_number
from samplescope.views.side_by_side import Rival, with_margin
from samplescope.views.subpopulation_means import both_means
from samplescope.views.subpopulations_study import Question, as_facts


@dataclass(frozen=True)
class Result:
    """`facts` is empty where the design cannot use a known N_c, and `refusal` then says why."""

    subject: str
    unknown: est.Estimate
    facts: Values
    refusal: str = ""


def ask(survey: visit.Survey) -> Question:
    """Let the visitor say what to total, and over which rows."""
    y = survey.pick("Variable", "y")
    by = survey.pick_optional("Members are marked by", "by", none="The variable is not 0")
    return Question(y, by, survey.pick_value("Members have the value", "value", by) if by else None)


def ask_members(survey: visit.Survey) -> tuple[str | None, int | None]:
    """The column of each row's number of members, and the population's number of them."""
    size = survey.pick_optional(
        "Members in each row",
        "size",
        kind="number",
        none="One: a row is an element",
        help="With a row per cluster, the column that counts its members.",
    )
    return size, known_number(survey, "Members in the population", "members")


def of_file(survey: visit.Survey, question: Question) -> Result:
    sample, subject = survey.sample, f"total of {quoted(question.y)}"
    if question.by:
        subject += f" where {quoted(question.by)} is {survey.label(question.by, question.value)}"

    def compute() -> Result:
        where = question.where(survey.data)
        seen = or_reason(lambda: occupied(sample, question.y, where, "drop"))
        if isinstance(seen, str):
            unknown = est.total(sample, question.y, where=where, missing="drop")
            return Result(subject, unknown, {}, seen)
        return Result(subject, seen.unknown, as_facts(seen, subject))

    return survey.memo("total", question, compute)


def answer(result: Result, level: float) -> Text:
    return Text(f"The {result.subject} is {strong(with_margin(result.unknown, level))}.", "answer")


def unknown_only(result: Result, level: float) -> list[Block]:
    rivals = [Rival("Nc unknown", result.unknown, palette.SECOND)]
    return [side_by_side.estimate_table("The total", rivals, level), Text(result.refusal, "info")]


def means_table(survey: visit.Survey, question: Question, known: int | None, level: float) -> Table:
    sample = survey.sample
    rivals = survey.memo("means", (question, known), lambda: both_means(sample, question, known))
    note = f"The total supposes {known:,} occupied clusters." if known and question.members else ""
    return side_by_side.estimate_table("The two means", rivals, level, note)
