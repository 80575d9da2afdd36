import streamlit as st

from samplescope import sources
from samplescope.page import Page
from samplescope.simulation import controls, pictures, piles, results, studies
from samplescope.simulation.drawing import Drawing
from samplescope.simulation.runs import shared
from samplescope.views import simulate as view

FORMULA = r"""
With $R$ samples, estimates $\hat\theta_1, \dots, \hat\theta_R$ and the truth $\theta$,

$$
\text{bias} = \bar{\hat\theta} - \theta, \quad
\text{SD}^2 = \frac{\sum_r (\hat\theta_r - \bar{\hat\theta})^2}{R-1}, \quad
\text{RMSE}^2 = \frac{\sum_r (\hat\theta_r - \theta)^2}{R} .
$$

The simulation error of the bias is $\text{SD}/\sqrt{R}$, and that of a coverage $c$ is about
$\sqrt{c(1-c)/R}$. A simulated figure lies within two such errors of its exact formula about 95
times in 100.

Each sample gets the estimate and the interval that the other pages would give it. A proportion has
Korn and Graubard's interval, which errs on the wide side, so its coverage is often above 95%. The
rest have Student's *t*, which covers less when a few large clusters hold most of the total.
"""
SOURCES = {
    "strata": sources.SIERADZKI_ZIELINSKI,
    "at-least-one": sources.KRAPAVICKAITE,
    "clusters": sources.WATERLOO,
    "subpopulations": sources.HOSSAINI_ROKNABADY,
    "imputation": sources.HEO,
}
STUDY = """
The paper draws 20, 40 and 70 of 100 clusters, 40 of them occupied, 1,000 times each. So do these
tables. Its population is not published, so ours is synthetic, made to its recipe: compare the order
of the variances with the printed ones, and not their size.
"""

page = Page(view.VIEW)
v = page.values
drawing = Drawing(v)
run = drawing.run
# These scenarios have few enough controls to leave their story room on the first screen.
story_fits = v["scenario"] in ("clusters", "subpopulations", "imputation")

top = page.top()
with top.answer:
    page.show(shared(results.answer, run))
with top.side:
    page.controls(*(control.name for control in controls.SCENARIO_CONTROLS))
    if story_fits:
        page.show(view.story)
with top.main:
    buttons, progress = st.columns([5, 3], vertical_alignment="center")
    with buttons:
        page.show(view.draw)
    with progress:
        page.show(drawing.progress)
    with st.container():
        page.show(drawing.refusal)
    page.show(shared(results.figures, run), shared(piles.histogram, run), view.formulas)
    with st.container():
        page.show(lambda: results.left_out(run))

with st.container():
    if not story_fits:
        page.show(view.story)
page.row(shared(pictures.picture, drawing.steady), shared(piles.intervals, drawing.steady))
page.show(shared(results.table, run))
page.fold("The latest sample, unit by unit", lambda: pictures.listing(drawing.steady))
side, main = page.beside()
with side:
    page.controls("samples", "seed")
with main:
    page.show(
        "The seed and the number of samples are in the address, so everyone who opens your link "
        "sees the same draws. More samples add to those already drawn."
    )

with st.container():
    if v["scenario"] == "subpopulations":
        page.section("Hossaini and Roknabady's study", STUDY)
        page.show(studies.findings(v["centre"], v["seed"]))
        page.row(*(studies.paper_table(name, v["centre"], v["seed"]) for name in ("total", "mean")))
    elif v["scenario"] == "imputation":
        page.show(studies.coverage_curve(int(v["classes"]), v["seed"]))
page.lessons()
page.closing(formula=[FORMULA, SOURCES[v["scenario"]]], code=view.code)
drawing.go_on()
