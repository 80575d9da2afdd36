from functools import partial

import pandas as pd
import streamlit as st

from samplescope import visit
from samplescope.live.blocks import Link, Text
from samplescope.page import Page, explained_errors
from samplescope.tables import to_csv, to_excel
from samplescope.views import survey as view
from samplescope.views import survey_results as blocks

FORMULA = r"""
A total is $\hat Y = \sum_i w_i y_i$, where $w_i$ is the weight of row $i$. A ratio is
$\hat R = \hat Y / \hat X$; a mean or a share is the ratio with $x_i = 1$. Each row gets a score:
$z_i = y_i$ for a total, $z_i = (y_i - \hat R x_i) / \hat X$ for a ratio, and 0 outside the group.
With $t_{hj}$ the sum of $w_i z_i$ in cluster $j$ of stratum $h$, where $n_h$ of $N_h$ clusters
were drawn,

$$
\text{variance} = \sum_h \Bigl(1 - \frac{n_h}{N_h}\Bigr) \frac{n_h}{n_h - 1}
\sum_j (t_{hj} - \bar t_h)^2 .
$$

Without population sizes, $n_h / N_h$ is taken as 0. With cluster sizes too, the same formula inside
each cluster is added, times $n_h / N_h$. Intervals use Student's $t$ on clusters minus strata; a
share's is Korn and Graubard's, which stays between 0 and 100%.

These are the methods of R's survey package, which our tests compare them with.
"""
OF_NUMBERS = {
    "mean": "Mean",
    "total": "Total",
    "proportion": "Share with one value",
    "ratio": "Ratio to another column",
}
OF_LABELS = {"proportion": "Share with one answer", "total": "Number with one answer"}


def ask(survey: visit.Survey, level: float) -> blocks.Question:
    """The controls for the visitor's own file."""
    y = survey.pick("Variable", "y", kind="any", default=survey.likely_answers())
    survey.require_numbers(y)
    is_number = survey.data[y].dtype.kind in "if"
    names = OF_NUMBERS if is_number else OF_LABELS
    statistic = visit.choose(
        "Estimate", list(names), key=f"survey.statistic.{is_number}", show=names.__getitem__
    )
    x = category = within = None
    if statistic == "ratio":
        others = [name for name in survey.columns("number") if name != y]
        x = survey.pick("Divided by", "x", default=others)
    elif statistic == "proportion" or not is_number:
        category = survey.pick_value("Value to count", "category", y)
    by = survey.pick_several("Groups", "by", most=3)
    if part := survey.pick_optional("Only rows with one value of", "within", none="Use all rows"):
        within = (part, survey.pick_value("That value", "within", part))
    return blocks.Question(y, statistic, x, category, tuple(by), within, level)


page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("survey", view.example(page.values))
    pickers = st.container()
    page.controls(*(("estimate", "by", "design", "level") if survey.is_example else ("level",)))
    if survey.is_example:
        visit.survey_drop_zone("survey")

results = None
with top.main, explained_errors():
    with pickers:
        level = float(page.values["level"])
        question = view.example_question(page.values) if survey.is_example else ask(survey, level)
    results = survey.memo(
        "results", question, lambda: blocks.estimate(survey.sample, question, survey.label)
    )

if results is not None:
    with top.answer:
        page.show(blocks.answer(results))
    with top.main:
        page.show(blocks.figures(results))
        if left_out := blocks.missing(results):
            page.show(left_out)
        if results.dropped:
            page.show(Link("Fill the gaps and see what they cost", "imputation"))
        page.show(*(Text(note, "warning") for note in results.notes), blocks.chart(results))
    table = blocks.table(results)
    page.show(table)
    with st.container(horizontal=True):
        about = {
            "Estimate": results.subject,
            "Confidence level": f"{100 * level:g}%",
            "Data": survey.name,
            "Design": survey.design.words,
            "Notes": " ".join(results.notes) or "None",
        }
        sheets = {
            "Estimates": pd.DataFrame(table.columns),
            "About": pd.DataFrame(about.items(), columns=["Item", "Value"]),
        }
        workbook = partial(to_excel, sheets)
        st.download_button("Download as Excel", workbook, "estimates.xlsx", on_click="ignore")
        if survey.is_example:
            rows = partial(to_csv, survey.data)
            st.download_button("Download the example's data", rows, "survey.csv", on_click="ignore")

if survey.file and (doubts := survey.file.doubts):
    page.section("To check in your file", 'The reading options are under "File and design".')
    page.show(*(Text(doubt, "warning") for doubt in doubts[:10]))
if survey.is_example:
    page.lessons()
page.closing(
    formula=[FORMULA],
    code=blocks.code(results, survey.code) if results else "There is no estimate to show yet.",
)
