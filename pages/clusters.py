from samplescope import sources, visit
from samplescope.page import Page
from samplescope.topics.clusters import settings, study, view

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
- The 90% interval in Waterloo's course notes, for the share renting, uses the normal 1.64485.
  We use Student's t with 24 degrees of freedom, 1.710882, so ours is a little wider.
- Their Table 2.16.4 prints 2,021,245 for the standard error that their working gives as 2,021,425.
- In our machine-read copy of the notes, equations 2.16.16 and 2.16.17 have a spare factor
  1/(M − 1), and the slope divides the covariance by the standard deviation of the sizes. We divide
  by their variance.
"""

page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("clusters", study.example())
    data = page.use(lambda: None if survey.is_example else settings.ask(survey))
    page.controls("variable", "statistic", "m", "pull", "known", "N", "level")
with top.answer:
    page.show(view.answer)
with top.main:
    if data:
        visit.ask(data.survey)
    page.show(view.figures)
    page.row(view.scatter, view.intervals)
    page.show(view.cautions, view.left_out, view.fill_in)

page.section("Which to use, and why")
page.row(view.verdict, view.bias)
page.show(view.estimates)
page.fold("The clusters as a table", view.cluster_table)
if survey.is_example:
    page.lessons()
page.show(view.simulate)
page.closing(formula=[FORMULA, sources.WATERLOO], differences=[DIFFERENCES], code=[view.code])
