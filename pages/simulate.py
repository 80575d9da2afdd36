import streamlit as st

from samplescope import sources
from samplescope.page import Page
from samplescope.simulation import blocks, controls, drawing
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


def source() -> None:
    page.show(SOURCES[page.values["scenario"]])


page = Page(view.VIEW)
top = page.top()
with top.answer:
    page.show(blocks.answer)
with top.side:
    page.controls(*(control.name for control in controls.SCENARIO_CONTROLS))
    page.show(blocks.story_beside)
with top.main:
    buttons, progress = st.columns([5, 3], vertical_alignment="center")
    with buttons:
        page.show(view.draw)
    with progress:
        page.show(drawing.progress)
    page.show(drawing.refusal, blocks.figures, blocks.histogram, view.formulas, blocks.left_out)

page.show(blocks.story_below)
page.row(blocks.picture, blocks.intervals)
page.show(blocks.table)
page.fold("The latest sample, unit by unit", blocks.listing)
side, main = page.beside()
with side:
    page.controls("samples", "seed")
with main:
    page.show(
        "The seed and the number of samples are in the address, so everyone who opens your link "
        "sees the same draws. More samples add to those already drawn.",
        drawing.refusal_by_control,
    )

page.show(blocks.study_title, blocks.study_recipe, blocks.findings)
page.row(blocks.paper_totals, blocks.paper_means)
page.show(blocks.coverage_curve)
page.lessons()
page.closing(formula=[FORMULA, source], code=view.code)
