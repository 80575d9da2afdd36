"""A question put to a survey, its estimates, and the blocks that show them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

import estimators as est
from samplescope import palette
from samplescope.live import charts
from samplescope.live.blocks import NOTHING, Code, Figure, Figures, Link, Table, Text
from samplescope.live.charts import Axis, Chart
from samplescope.text import UNDEFINED, count, counted, number, percent, quoted, strong

MOST_GROUPS = 10_000
MOST_CHARTED = 30
MOST_CATEGORIES = 20
_LONGEST_TICK = 24
_HEADINGS = {
    "value": "Estimate",
    "se": "Standard error",
    "low": "Interval from",
    "high": "Interval to",
    "df": "Degrees of freedom",
    "design_effect": "Design effect",
    "n": "Rows (n)",
    "dropped": "Missing",
    "note": "Note",
}

Labeller = Callable[[str, object], str]


@dataclass(frozen=True)
class Question:
    """The arguments of `est.tabulate`. `within` is a column and the value that rows must have."""

    y: str
    statistic: str = "mean"
    x: str | None = None
    category: object = None
    by: tuple[str, ...] = ()
    within: tuple[str, object] | None = None
    level: float = 0.95

    @property
    def options(self) -> dict[str, Any]:
        given = {"statistic": self.statistic, "x": self.x, "category": self.category}
        options = {name: value for name, value in given.items() if value is not None}
        return options | {"missing": "drop", "level": self.level}


@dataclass(frozen=True, eq=False)
class Results:
    """`rows` has the whole population's estimate, if that is comparable, then each group's."""

    question: Question
    subject: str
    overall: "pd.Series[Any]"
    labels: pd.DataFrame
    rows: pd.DataFrame
    dropped: int
    ungrouped: int
    notes: tuple[str, ...]
    categories: tuple[object, ...] = ()

    def shown(self, value: float) -> str:
        """With enough digits to tell an estimate from the ends of its interval."""
        se = self.overall["se"]
        place = math.floor(math.log10(se) + 1e-9) if se > 0 else 0  # of the error's first digit
        if self.question.statistic == "proportion":
            return percent(value, min(max(1, -2 - place), 6))
        needed = math.floor(math.log10(abs(value))) - place + 2 if se > 0 and abs(value) > 0 else 0
        return number(value, min(max(4, needed), 12))

    @property
    def interval(self) -> str:
        low, high = self.overall["low"], self.overall["high"]
        return UNDEFINED if math.isnan(low) else f"{self.shown(low)} to {self.shown(high)}"


def estimate(
    sample: est.Sample, question: Question, label: Labeller = lambda _, v: str(v)
) -> Results:
    data, by = sample.data, list(question.by)
    where = None
    if question.within:
        column, value = question.within
        where = data[column].isin([value]).astype("boolean").mask(data[column].isna())

    def tabulated(asked: Question, groups: list[str] | None = None) -> pd.DataFrame:
        return est.tabulate(sample, asked.y, by=groups, where=where, **asked.options)

    overall = rows = tabulated(question)
    dropped, ungrouped = overall.attrs["dropped"], 0
    labels = pd.DataFrame({"Group": ["All"]})
    categories: tuple[object, ...] = ()
    if by:
        groups = tabulated(question, by)
        if len(groups) > MOST_GROUPS:
            raise est.InputError(
                f"That makes {len(groups):,} groups, and this page shows up to {MOST_GROUPS:,}. "
                "Group by a column with fewer values."
            )
        ungrouped = groups.attrs["dropped"] - dropped
        levels = {name: groups.index.get_level_values(i).tolist() for i, name in enumerate(by)}
        labels = pd.DataFrame(
            {name: ["All", *(label(name, v) for v in values)] for name, values in levels.items()}
        )
        rows = pd.concat([overall.reset_index(drop=True), groups.reset_index(drop=True)])
    elif question.category is not None and data[question.y].nunique() <= MOST_CATEGORIES:
        categories = tuple(sorted(data[question.y].dropna().unique().tolist()))
        labels = pd.DataFrame({question.y: [label(question.y, value) for value in categories]})
        rows = pd.concat([tabulated(replace(question, category=value)) for value in categories])
    return Results(
        question,
        _subject(question, label),
        overall.iloc[0],
        labels,
        rows.reset_index(drop=True),
        dropped,
        ungrouped,
        sample.notes,
        categories,
    )


def _subject(question: Question, label: Labeller) -> str:
    y = quoted(question.y)
    if question.category is not None:
        what = "share" if question.statistic == "proportion" else "number"
        subject = f"{what} whose {y} is {quoted(label(question.y, question.category))}"
    elif question.x is not None:
        subject = f"ratio of {y} to {quoted(question.x)}"
    else:
        subject = f"{question.statistic} of {y}"
    if question.within:
        subject += f", where {quoted(question.within[0])} is {quoted(label(*question.within))},"
    return subject


def answer(results: Results) -> Text:
    overall = results.overall
    if math.isnan(overall["value"]):
        return Text(f"The {results.subject} is undefined. {overall['note']}", "answer")
    words = f"The {results.subject} is estimated at {strong(results.shown(overall['value']))}"
    if results.interval == UNDEFINED:
        return Text(f"{words}. {overall['note']}", "answer")
    level = percent(results.question.level, 0)
    return Text(f"{words}, with a {level} interval from {strong(results.interval)}.", "answer")


def figures(results: Results) -> Figures:
    overall, shown = results.overall, results.shown
    return Figures(
        [
            Figure("Estimate", shown(overall["value"]), "for the population"),
            Figure(
                "Standard error",
                shown(overall["se"]),
                f"{counted(overall['df'], 'degree')} of freedom",
            ),
            Figure("Design effect", number(overall["design_effect"], 3), "1 if simple random"),
            Figure("Rows used (n)", count(overall["n"]), f"{count(results.dropped)} left out"),
        ]
    )


def missing(results: Results) -> Text:
    """What was left out for missing values, if anything was."""
    words = []
    if results.dropped:
        lower = " A total then falls short." if results.question.statistic == "total" else ""
        words.append(
            f"Left out for a missing value: {strong(counted(results.dropped, 'row'))}. "
            f"The estimate describes only those who would answer.{lower}"
        )
    if results.ungrouped:
        words.append(
            f"In no group, for a missing label: {strong(counted(results.ungrouped, 'row'))}, "
            'counted under "All" only.'
        )
    return Text(" ".join(words), "warning") if words else NOTHING


def fill_gaps(results: Results) -> Link | Text:
    return (
        Link("Fill the gaps and see what they cost", "imputation") if results.dropped else NOTHING
    )


def notes(results: Results) -> Text:
    return Text(" ".join(results.notes), "warning") if results.notes else NOTHING


def chart(results: Results) -> Chart:
    question = results.question
    # The grand total would squeeze its parts into a corner.
    first = int(bool(question.by) and question.statistic == "total")
    rows = results.rows.iloc[first : MOST_CHARTED + 1]
    names = [" / ".join(row) for row in results.labels.loc[rows.index].to_numpy().tolist()]
    places = np.arange(len(rows))
    hover = np.array(
        [
            f"{charts.plain(name)}: {results.shown(value)} "
            f"({results.shown(low)} to {results.shown(high)})"
            for name, value, low, high in zip(
                names, rows["value"], rows["low"], rows["high"], strict=True
            )
        ]
    )
    is_all = (rows.index == 0) & bool(question.by)
    traces = [
        charts.intervals(
            name,
            places[which],
            rows["value"][which].to_numpy(),
            rows["low"][which].to_numpy(),
            rows["high"][which].to_numpy(),
            style,
            hovertext=hover[which].tolist(),
            hoverinfo="text",
        )
        for name, which, style in (
            ("All together", is_all, palette.REFERENCE),
            ("Each group" if question.by else "Estimate", ~is_all, palette.CHOSEN),
        )
        if which.any()
    ]
    ticks = [
        charts.plain(name if len(name) <= _LONGEST_TICK else f"{name[: _LONGEST_TICK - 1]}…")
        for name in names
    ]
    notes = []
    if len(results.rows) > MOST_CHARTED + 1:
        notes.append(f"The first {MOST_CHARTED} groups; the table goes on.")
    if rows["low"].isna().any():
        notes.append("Where a point or an interval is absent, the table says why.")
    share = question.statistic == "proportion"
    return Chart(
        f"Estimates with their {percent(question.level, 0)} intervals",
        f"{answer(results).unmarked} The table below gives each row of this chart.",
        traces,
        Axis(_measure(question), format=".3~%" if share else ""),
        Axis(
            "",
            (len(rows) - 0.5, -0.5),
            more={"tickvals": places, "ticktext": ticks, "zeroline": False},
        ),
        height=max(360 if len(rows) > 1 else 170, 110 + 24 * len(rows)),
        hold_axes=False,
        note=" ".join(notes),
    )


def _measure(question: Question) -> str:
    if question.category is not None:
        return f"{'Share' if question.statistic == 'proportion' else 'Number'} in the population"
    over = f" to {quoted(question.x)}" if question.x else ""
    return f"{question.statistic.capitalize()} of {quoted(question.y)}{over}"


def table(results: Results) -> Table:
    unused = [name for name in ("dropped", "note") if not results.rows[name].astype(bool).any()]
    numbers = results.rows[list(_HEADINGS)].drop(columns=unused).rename(columns=_HEADINGS)
    labels = results.labels.rename(
        columns=lambda name: f"{name} (group)" if name in _HEADINGS.values() else name
    )
    formats: dict[str, Callable[[Any], str]] = {
        _HEADINGS[name]: results.shown for name in ("value", "se", "low", "high")
    }
    return Table(
        "Estimates",
        pd.concat([labels, numbers], axis=1),
        formats=formats | {"Design effect": lambda value: number(value, 3)},
        note=f"The {results.subject.rstrip(',')}. Intervals are at "
        f"{percent(results.question.level, 0)}.",
    )


def sheets(results: Results, data: str, design: str) -> dict[str, pd.DataFrame]:
    """A workbook of the estimates, which says what they are of."""
    about = {
        "Estimate": results.subject,
        "Confidence level": f"{100 * results.question.level:g}%",
        "Data": data,
        "Design": design,
        "Notes": " ".join(results.notes) or "None",
    }
    return {
        "Estimates": pd.DataFrame(table(results).columns),
        "About": pd.DataFrame(about.items(), columns=["Item", "Value"]),
    }


def code(results: Results, start: str) -> Code:
    """`start` imports `est` and sets `data` and `sample`."""
    question, lines = results.question, [start]
    options = ", ".join(f"{name}={value!r}" for name, value in question.options.items())
    lines.append(f"options = dict({options})")
    if question.within:
        column, value = question.within
        lines.append(f"part = data[{column!r}]")
        lines.append(f'options["where"] = part.eq({value!r}).astype("boolean").mask(part.isna())')
    if results.categories:
        lines.append(f"for category in {list(results.categories)!r}:")
        lines.append('    options["category"] = category')
        lines.append(f"    print(category, {_tabulation(question.y, None)})")
    else:
        lines.append(f"print({_tabulation(question.y, None)})")
    if question.by:
        lines.append(f"print({_tabulation(question.y, list(question.by))})")
    return Code("\n".join(lines))


def _tabulation(y: str, by: list[str] | None) -> str:
    return f"est.tabulate(sample, {y!r}, by={by!r}, **options).to_string()"
