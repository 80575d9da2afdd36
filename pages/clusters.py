from functools import partial

import streamlit as st

from samplescope import sources, visit
from samplescope.live.blocks import Link
from samplescope.page import Page
from samplescope.views import clusters as view
from samplescope.views import clusters_study as study
from samplescope.views.side_by_side import dropped_rows

FORMULA = r"""
$m$ of $M$ clusters are drawn. Cluster $j$ has $l_j$ elements with total $y_j$, and the population
has $N$ elements. Write $q = 1/m - 1/M$. The **ratio** estimator of the mean is $r$, and of the
total $N r$:

$$
r = \frac{\sum y_j}{\sum l_j},
$$

$$
\operatorname{se}(r) = \frac{1}{\bar l}\sqrt{q\,\frac{\sum (y_j - r l_j)^2}{m-1}},
$$

$$
\widehat{\text{bias}} = q\,\frac{\sum l_j (r l_j - y_j)}{(m-1)\,\bar l^{\,2}} .
$$

The **expansion** estimator of the total is $M\bar y$, with standard error $M s_y \sqrt q$, and
of the mean $M \bar y / N$. A positive ratio is the more precise when it is below twice the slope of
$y$ on $l$. With strata or weights, the design's variances and covariances replace these sums.
"""
DIFFERENCES = """
- The text's 90% interval for the share renting uses the normal 1.64485. We use Student's t with 24
  degrees of freedom, 1.710882, so ours is a little wider.
- Its Table 2.16.4 prints 2,021,245 for the standard error that its own working gives as 2,021,425.
- In our copy, equations 2.16.16 and 2.16.17 have a spare factor 1/(M − 1), and the slope is written
  over the standard deviation of the sizes. It is the covariance over their variance.
"""

page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("clusters", study.example_data(page.values))
    pickers = st.container()
    page.controls(*(() if survey.is_example else ("statistic", "level")))
own = None
if not survey.is_example:
    question = page.from_file(pickers, lambda: study.ask(survey))
    own = page.from_file(top.answer, lambda: study.of_file(survey, question, page.values))
parts = partial(view.PARTS.of, own)
with top.answer:
    page.show(*parts(view.answer))
with top.main:
    page.show(*parts(view.figures))
    page.row(*parts(view.scatter, view.intervals))
    page.show(*parts(view.cautions))
    if own and (dropped := own.found.ratio_mean.dropped):
        page.show(dropped_rows(dropped), Link("Fill in the missing values instead", "imputation"))

page.section("Which to use, and why")
page.row(*parts(view.verdict, view.bias))
page.show(*parts(view.estimates))
page.fold("The clusters as a table", *parts(view.cluster_table))
if survey.is_example:
    page.lessons()
page.show(*parts(view.simulate))
page.closing(
    formula=[FORMULA, sources.WATERLOO],
    differences=[DIFFERENCES],
    code=lambda: view.code(survey, own or study.example(page.values)),
)
