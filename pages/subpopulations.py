from samplescope import sources, visit
from samplescope.page import Page
from samplescope.topics.subpopulations import data, means, reciprocal, view
from samplescope.topics.subpopulations.settings import can_use_count

FORMULA = r"""
$n$ of $N$ clusters are drawn. $N_c$ clusters of the population and $n_c$ of the sample are
occupied. Let $y$ be a cluster's total over its members, and 0 where it has none.

With $N_c$ **unknown**, use all $n$ clusters. The total and its variance are

$$
N\bar y, \quad v = N^2 s^2\left(\frac1n - \frac1N\right).
$$

With $N_c$ **known**, use the $n_c$ occupied ones:

$$
N_c\,\bar y_c, \quad v = N_c^2\, s_c^2\left(E\!\left[\frac1{n_c}\right] - \frac1{N_c}\right).
$$

$n_c$ is hypergeometric, and the expectation is over the samples with $n_c > 0$. The paper
approximates it by $N/(nN_c) + N(N-N_c)/(nN_c)^2$.

The **mean** per member is the known-$N_c$ total over the known number of members, or the **ratio**
of the sample's total to the sample's members.
"""
DIFFERENCES = """
- We use the exact $E[1/n_c]$, where the paper approximates it.
- The paper's variance of the ratio has $n_c/(n_c-1)$ where ours, the usual one, has $n/(n-1)$.
- Our machine-read copy of the paper gives village 56's barley as 8. We use 81, which yields the
  printed total and variance. For grain and wheat our figures differ a little from the printed ones,
  perhaps because the copy has other slips.
- In our copy, theorems 2.1c and 2.2c lack the factors $N_c^2$ and $N^2$. Table 3's variances are in
  millions.
- The paper's simulated population is not published. Ours follows its description.
"""

page = Page(view.VIEW)
top = page.top()
with top.side:
    survey = visit.survey("subpopulations", data.EXAMPLE)
    own = page.use(lambda: None if survey.is_example else data.ask(survey))
    page.controls("crop", "occupied", "level")
    with page.when(can_use_count):
        page.show(view.caution)
with top.answer:
    page.show(view.answer)
with top.main:
    if own:
        visit.ask(own.survey)
    with page.when(can_use_count):
        page.show(view.figures, view.totals)
    if own:
        page.show(view.only_total, view.no_count, view.left_out, view.fill_in)
with page.when(can_use_count):
    page.row(view.errors, view.table)
if own:
    page.section("The mean per member, in your file", means.own_means)

page.section(
    "Two ways to a mean, on a synthetic population",
    "For a mean per member, such as the harvest per farm, you can divide the estimated total by "
    "the known number of members. Or you can take the ratio of the two within the sample. The "
    "paper by Hossaini and Roknabady does not count its villages' farms, so we made a population "
    "like the one that it simulates: 100 clusters. An occupied cluster is one that holds members.",
)
side, main = page.beside()
with side:
    page.controls("drawn", "holding", "centre", "seed")
with main:
    page.show(means.means_answer)
    page.row(means.precision, means.means_chart)
page.show(means.means_table)

page.section(
    "How good is the paper's approximation?",
    "The number of occupied clusters that fall in the sample (nc) is a matter of chance. So the "
    "standard error with the count known needs the average of 1/nc over all samples, written "
    "E[1/nc]. The paper approximates that average, and we work it out exactly.",
)
side, main = page.beside()
with side:
    page.controls("n", "Nc")
    page.show(reciprocal.reciprocal_table)
with main:
    page.show(reciprocal.reciprocal_answer, reciprocal.reciprocal_chart)
if survey.is_example:
    page.lessons()
page.show(means.simulate)
page.closing(
    formula=[FORMULA, sources.HOSSAINI_ROKNABADY],
    differences=[DIFFERENCES, view.printed],
    code=[view.code],
)
