from samplescope import sources, visit
from samplescope.page import Page
from samplescope.topics.imputation import curves, settings, study, tables, view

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
- The data of Heo (2017) are not published. Our example has the households, missing answers and
  weights of the paper's Table 3.1, but its answers are synthetic, so our figures are not the
  printed ones.
- The paper's linearised variances are 20% to 27% above its jackknife's (up to 37% in its text). We
  could not reproduce that: on samples of this shape the linearised one is slightly smaller.
"""

page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("imputation", study.example())
    data = page.use(lambda: None if survey.is_example else settings.ask(survey))
    page.controls()
with top.answer:
    page.show(view.answer)
with top.main:
    if data:
        visit.ask(data.survey)
    page.show(view.figures, curves.as_more_go_missing, view.what_if, view.cautions)

page.row(curves.intervals, curves.replicates)
page.section(
    "What was filled in",
    "Filling in a blank is called imputation. The rows are sorted into classes, and each blank "
    "gets the mean of those in its class who answered.",
    tables.response,
    tables.downloads,
)
if survey.is_example:
    page.fold("The imputed file, to see and download", tables.imputed_example)
page.section(
    "Do more classes help?",
    "Only if the classes predict the answer. The methods are from Heo's 2017 paper on variance "
    "estimation with missing values, and this table is laid out like its Table 3.2.",
    tables.standard_errors,
)
page.fold(
    "The workings: residual totals (Heo's Table 3.3) and replicates",
    tables.residual_totals,
    tables.replicate_values,
)
if survey.is_example:
    page.lessons()
page.show(view.simulate)
page.closing(
    formula=[FORMULA, sources.HEO], differences=[DIFFERENCES, tables.printed], code=[view.code]
)
