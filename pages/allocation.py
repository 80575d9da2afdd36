from samplescope import sources
from samplescope.live.blocks import Link
from samplescope.page import Page
from samplescope.views import allocation as view
from samplescope.views import allocation_paper, known_split

FORMULA = r"""
$K = \theta N$ units have the attribute. If $K_h$ of them are in stratum $h$, the variance is

$$
V = \frac{1}{N^2} \sum_h \frac{N_h - n_h}{n_h (N_h - 1)}\, K_h (N_h - K_h) .
$$

The averaged variance, the paper's equation 12, is the mean of $V$ over every possible $K_1$. The
minimax $f = n_1 / n$ makes its greatest value over $\theta$ least. A simple random sample has

$$
V = \frac{\theta (1 - \theta)}{n} \cdot \frac{N - n}{N - 1} .
$$

The gain is the share of that sample's worst variance that the best whole split saves. A margin is
$1.96 \sqrt{V}$.
"""
WHY_THE_TABLE_DIFFERS = """
Eight of the ten printed rows are not the minimax of the paper's own equation 12. Their variances
are the worst for θ ≤ w₁ only, and leave out the peak at θ = ½, which is higher whenever w₁ ≤ 0.40.
So the printed gains in those rows cannot be had.
"""
DIFFERENCES = """
The table below reproduces each printed variance, to its seventh decimal place give or take one, by
stopping at θ = w₁. The paper's equation 16 includes the peak at θ = ½, and so do we.

In our copy, equation 13 has the wrong sign on its θ² term, and equation 15 should subtract its
constant and have 2n(N+1)f² in it. These may be slips of the copy. Repaired, both equal equation 12.
"""

page = Page(view.VIEW)
top = page.top()
with top.answer:
    page.show(view.answer)
with top.side:
    page.controls("N", "n", "w1", "f")
    page.show(view.presets)
    page.controls("theta_low", "theta_high")
with top.main:
    page.show(view.figures, view.by_theta)

page.show(view.no_guarantee, view.by_f)
page.fold("The curves as a table", view.curve_table)
page.section(
    "If you can guess each stratum's proportion",
    "Neyman's allocation gives more of the sample to the stratum that is more varied, which is "
    "the one whose proportion is nearer ½.",
)
side, main = page.beside()
with side:
    page.controls("theta1", "theta2")
with main:
    page.show(known_split.verdict, known_split.comparison)
page.section("The paper's Table 1", WHY_THE_TABLE_DIFFERS)
page.show(allocation_paper.recomputed)
page.lessons()
page.show(view.simulate, Link("Plan a survey with more strata, costs and a budget", "planner"))
page.closing(
    formula=[FORMULA, sources.SIERADZKI_ZIELINSKI],
    differences=[DIFFERENCES, allocation_paper.explained],
    code=view.code,
)
