"""Neyman's allocation beside the others, once each region's θ is guessed."""

from functools import lru_cache

import numpy as np

import estimators as est
from samplescope import palette
from samplescope.live import charts
from samplescope.live.blocks import Table, Text
from samplescope.live.charts import Axis, Chart
from samplescope.text import count, percent, strong
from samplescope.topics.allocation.study import Poll, TwoStrata, in_points

STYLES = {"Neyman": palette.SECOND, "Proportional": palette.THIRD, "Minimax": palette.BEST}


@lru_cache(maxsize=256)
def _allocations(strata: TwoStrata, *thetas: float) -> dict[str, tuple[int, int, float]]:
    """Each method's whole n1 and n2, and its true variance if the guesses are right."""
    sizes, n = strata.sizes, strata.n
    sds = est.proportion_sds(thetas, sizes)
    splits = {
        "Neyman": est.optimal_allocation(sizes, sds, n=n, minimum=1).samples,
        "Proportional": est.proportional_allocation(sizes, n, minimum=1),
        "Minimax": strata.minimax.samples,
    }
    return {
        name: (int(split[0]), int(split[1]), est.stratified_variance(thetas, sizes, split))
        for name, split in splits.items()
    }


def verdict(poll: Poll) -> Text:
    allocations = _allocations(poll.strata, poll.settings.theta1, poll.settings.theta2)
    first, second, neyman = allocations["Neyman"]
    minimax = allocations["Minimax"][2]
    if not minimax:
        return Text("With these guesses, the minimax split already has no variance.")
    return Text(
        f"If these guesses are right, Neyman allocation asks {strong(count(first))} in the North "
        f"and {strong(count(second))} in the South. Knowing them saves "
        f"{strong(percent(1 - neyman / minimax))} of the minimax split's variance."
    )


def by_split(poll: Poll) -> Chart:
    return _by_split(poll.strata, poll.settings.theta1, poll.settings.theta2)


@lru_cache(maxsize=64)
def _by_split(strata: TwoStrata, *thetas: float) -> Chart:
    n, allocations = strata.n, _allocations(strata, *thetas)
    marked = [first for first, _, _ in allocations.values()]
    firsts = np.unique([*np.linspace(*strata.first_sample_range, 25), *marked])
    variances = [est.stratified_variance(thetas, strata.sizes, (n1, n - n1)) for n1 in firsts]
    margins = 100 * est.margin_of_error(variances)
    top = charts.round_ceiling(140 * float(est.margin_of_error(strata.simple_worst)))
    return Chart(
        "The margin of each split, if the guesses are right",
        f"The margin is least, {in_points(margins.min() / 100)}, near Neyman's {marked[0]:,} "
        "voters in the North.",
        [
            charts.line("Margin", firsts, margins, palette.CHOSEN, showlegend=False),
            *(
                charts.points(name, first, margins[firsts == first], style, size=14)
                for (name, style), first in zip(STYLES.items(), marked, strict=True)
            ),
        ],
        Axis("Voters asked in the North (n₁)", (0, n)),
        Axis("Margin (± points)", (0, max(top, 1.1 * margins[np.isin(firsts, marked)].max()))),
        height=280,
    )


def comparison(poll: Poll) -> Table:
    allocations = _allocations(poll.strata, poll.settings.theta1, poll.settings.theta2)
    firsts, seconds, variances = zip(*allocations.values(), strict=True)
    return Table(
        "Three allocations, if the guesses are right",
        {
            "Allocation": list(allocations),
            "North (n₁)": firsts,
            "South (n₂)": seconds,
            "Margin (95%)": est.margin_of_error(variances),
            "True variance": variances,
        },
        formats={"Margin (95%)": in_points},
    )
