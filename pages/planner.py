import streamlit as st

from samplescope import sources
from samplescope.live.blocks import Buttons, Text
from samplescope.page import Page, explained_errors
from samplescope.planner import charts, editors, loading, outputs, results, snippet, workspace
from samplescope.planner.request import Request, reach, refusal, wishes_in
from samplescope.views import planner as view

FORMULA = r"""
Stratum $h$ has $N_h$ of the $N$ units, standard deviation $S_h$ and cost $c_h$, and gives $n_h$
responses. The margin is a normal quantile times the square root of

$$
\text{variance} = \sum_h \Bigl(\frac{N_h S_h}{N}\Bigr)^2 \Bigl(\frac{1}{n_h} - \frac{1}{N_h}\Bigr) .
$$

**Optimal** is Neyman's allocation, $n_h \propto N_h S_h / \sqrt{c_h}$, within the limits.
It is solved in whole numbers, not rounded. For a proportion $\theta_h$,
$S_h^2 = \theta_h (1 - \theta_h) N_h / (N_h - 1)$.

**Minimax** uses no guesses. For each number of units that might have the attribute, it averages the
variance over all the ways they could be split between the strata, each taken as equally likely.
It then makes the greatest of these averages as small as it can.
"""
DIFFERENCES = """
The paper solves two strata and leaves more as an open problem. We keep its definition and solve it
for any number, with costs and limits. Its average over splits is no promise about your population,
so the guaranteed margin always stands beside it.
"""

work = workspace.current()
if work.pending is not None:
    st.query_params.from_dict(work.pending)
    work.pending = None

page = Page(view.VIEW)
top = page.top()
page.section("Your strata", "Double-click a cell to change it, or paste from a spreadsheet.")
editors.edit_strata(work)
strata = work.usable

with top.side:
    loading.offer(work)
    editors.choose_variable(work)
    is_proportion = strata is not None and strata.variables[work.variable].is_proportion
    tracks = reach(strata) if strata else {}
    page.give({"proportion": is_proportion, "opened": work.opened, **tracks})
    page.controls("ask", "n", "budget", "margin", "points", "method", "low", "high", "level")
    with st.container():
        if page.values["ask"] == "margins":
            editors.edit_wishes(work)

plan = None
with top.answer, explained_errors():
    if strata is None:
        page.show(Text(f"The table of strata below needs a change. {work.problem}", "error"))
    else:
        request = Request.of(page.values, work.variable, wishes_in(work.wishes.now))
        if refused := refusal(strata, request):
            nearest = Buttons("The nearest that works", {refused.offer: refused.changes})
            page.show(Text(refused.reason, "error"), nearest)
        else:
            plan = work.plan(strata, request)
            page.show(results.answer(plan))
        if work.problem:
            stale = "This is for the table as it last could be used."
            page.show(Text(f"{stale} {work.problem}", "warning"))

if plan is not None:
    with top.main:
        page.show(results.figures(plan), charts.allocations(plan), *results.cautions(plan))
        if plan.request.ask == "margins":
            page.show(results.margins(plan))
    page.section("The plan")
    page.show(results.allocation(plan))
    outputs.downloads(work, plan, {c.name: page.values[c.name] for c in view.CONTROLS})
    page.section("Could you do better?")
    page.show(results.comparison(plan), charts.trade_off(plan))

    page.section("What if the guesses are off?")
    side, main = page.beside()
    verdict, losses = work.sensitivity(plan, page.values["factor"])
    with side:
        page.controls("factor")
        page.show(verdict)
    with main:
        page.show(losses)

    page.section("Draw the sample")
    drawn_from = outputs.draw(page, work, plan)
    if work.is_untouched_example:
        page.lessons()
    page.closing(
        formula=[FORMULA, sources.SIERADZKI_ZIELINSKI],
        differences=[DIFFERENCES],
        code=lambda: snippet.code(plan, drawn_from, page.values["seed"]),
    )
