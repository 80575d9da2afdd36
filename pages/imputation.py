from functools import partial

import streamlit as st

from samplescope import sources, visit
from samplescope.page import Page
from samplescope.tables import to_csv
from samplescope.views import imputation as view
from samplescope.views import imputation_study as study
from samplescope.views import imputation_tables as tables

FORMULA = r"""
In each class, $T$ is the weight of those who answered, $Z$ their weighted total and $U$ the weight
of everyone. A missing value gets $Z/T$, so the imputed total is $\hat Y = \sum U Z / T$.

The **jackknife** leaves out cluster $j$ of the $n_g$ in stratum $g$, scales up the stratum's other
weights by $n_g/(n_g-1)$ and imputes again:

$$
v_J = \sum_g \frac{n_g-1}{n_g} \sum_j \left(\hat Y_{(gj)} - \hat Y\right)^2 .
$$

The **linearised** variance is the usual one for the total of $(U/T)\,\delta\,(y - Z/T) + Z/T$,
where $\delta$ is 1 for those who answered. The **naive** one treats imputed values as observed.

For a ratio $\hat R = \hat Y/\hat X$, take the variance of the residual total
$\hat Y - \hat R \hat X$ and divide by $\hat X^2$. A mean or a proportion has $x = 1$.
No finite population correction applies.
"""
DIFFERENCES = """
- The paper's data are not published. Our example has the households, missing answers and weights of
  its Table 3.1, but its answers are synthetic, so our figures are not the printed ones.
- The paper's linearised variances are 20% to 27% above its jackknife's (up to 37% in its text). We
  could not reproduce that: on samples of this shape the linearised one is slightly smaller.
"""

page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("imputation", study.example_data(page.values))
    pickers = st.container()
    page.controls(*(() if survey.is_example else ("level",)))
own = None
if not survey.is_example:
    question = page.from_file(pickers, lambda: study.ask(survey))
    own = page.from_file(top.answer, lambda: study.of_file(survey, question, page.values))
parts = partial(view.PARTS.of, own)
with top.answer:
    page.show(*parts(view.answer))
with top.main:
    main_chart = view.intervals if own else view.as_more_go_missing
    page.show(*parts(view.figures, main_chart, view.cautions))

page.row(*parts(view.replicates) if own else parts(view.intervals, view.replicates))
page.section(
    "The classes",
    "A missing value is filled in with the mean of those in its class who answered. The download "
    "adds a column of filled values, and one that flags which were imputed.",
)
page.show(*parts(tables.response))
if own:
    imputed = own.work.imputation
    st.download_button(
        "Download the imputed file",
        lambda: to_csv(imputed.table()),
        "imputed.csv",
        icon=":material/download:",
        on_click="ignore",
    )
else:
    page.fold("The imputed file, to see and download", *parts(tables.imputed_example))
page.show(*parts(tables.standard_errors, tables.residual_totals))
page.fold("The replicates as a table", *parts(tables.replicate_values))
if survey.is_example:
    page.lessons()
page.show(*parts(view.simulate))
page.closing(
    formula=[FORMULA, sources.HEO],
    differences=[DIFFERENCES, tables.printed],
    code=lambda: view.code(survey, own or study.example(page.values)),
)
