from functools import partial

import streamlit as st

from samplescope import sources, visit
from samplescope.page import Page
from samplescope.views import hidden_share as view
from samplescope.views import hidden_share_charts as charts
from samplescope.views import hidden_share_study as study

EXAMPLE = """
Each adult (a unit) took up to 12 courses (subunits), but is asked about only a few. We count
adults with a job-related one (a marked subunit).
"""
FORMULA = r"""
Unit $i$ has weight $d_i$ and $M_i$ subunits, of which $X_i$ are marked. $Y_i$ are found among the
$m_i$ examined. A count model gives $p_i = P(X_i > 0)$ and $h_i = P(X_i > 0 \mid Y_i = 0)$, and

$$
\text{naive} = \sum_{Y_i > 0} d_i, \qquad A = \sum_i d_i\, p_i,
$$

$$
B = \text{naive} + \sum_{Y_i = 0} d_i\, h_i .
$$

C is B with the model fitted by weighted maximum likelihood, and its standard error includes the
fit. A share is the total over $\sum d_i$; a unit with no subunits counts as 0. The bounds set every
$h_i$ to 0, or to 1 where $m_i < M_i$; they leave out sampling error.

The test of fit is Pearson's, with Rao and Scott's correction for the design. We call a fit bad when
$p < 0.01$.
"""
DIFFERENCES = """
- The paper's data are not published, so the example is synthetic. The beta-binomial, the bounds and
  the test of fit are our additions.
- Its variance estimate for B needs independent units. Ours has the same expectation then, and also
  holds when like units share a cluster.
- Its Proposition C treats the fit as separate for each unit. All units share one fit, so we carry
  its error into the standard error.
- Its p̂ for estimator C lacks the factor P̂(Y = 0), which its equation 6 has.
"""

page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("hidden-share", study.example_data(page.values))
    pickers = st.container()
    if survey.is_example:
        page.controls("m", "bunching", "fit")
        page.show(EXAMPLE)
    else:
        page.controls("fit")
columns, results = study.EXAMPLE_COLUMNS, study.example
if not survey.is_example:
    columns = page.from_file(pickers, lambda: study.ask(survey))
    results = partial(study.of_file, survey, columns)
    page.from_file(top.answer, lambda: results(page.values))
page.own(None if survey.is_example else results)
parts = view.PARTS.live
with top.answer:
    page.show(*parts(view.answer))
with top.main:
    page.show(*parts(view.figures, charts.by_model, view.verdict))

page.section(
    "Does the model fit?",
    "Estimator C counts a unit as 1 if something was found, and otherwise as its chance of hiding "
    "something under a model fitted to the sample. The model should reproduce what was found.",
)
page.show(*parts(charts.observed, view.models))
page.section(
    "If you know the model",
    "A and B take a model from outside the sample, such as an earlier survey. A counts each unit "
    "as its chance of having a marked subunit, and ignores what was found. B works as C does. "
    "The opening values suit the example: set your own for your file.",
)
side, main = page.beside()
with side:
    page.controls(*study.KNOWN_MODEL, "level")
with main:
    page.show(*parts(charts.by_method, view.known_verdict))
page.show(*parts(view.estimates))
page.fold("Observed against expected under your model", *parts(view.known_observed))
if survey.is_example:
    page.lessons()
page.show(*parts(view.simulate))
page.closing(
    formula=[FORMULA, sources.KRAPAVICKAITE],
    differences=[DIFFERENCES],
    code=lambda: view.code(survey, columns, results(page.values)),
)
