"""On /allocation: Neyman's allocation beside the others, once each stratum's θ is guessed."""

import estimators as est
from samplescope.live.blocks import Table, Text
from samplescope.live.settings import Slider, Values
from samplescope.text import count, percent, strong
from samplescope.views.two_strata import problem

CONTROLS = (
    Slider("theta1", "Proportion in stratum 1 (θ₁)", 0.5, 0, 1, 0.01),
    Slider("theta2", "Proportion in stratum 2 (θ₂)", 0.05, 0, 1, 0.01),
)


def _allocations(v: Values) -> dict[str, tuple[int, int, float]]:
    """Each method's whole n1 and n2, and its true variance if the guesses are right."""
    strata, thetas = problem(v), (v["theta1"], v["theta2"])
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


def verdict(v: Values) -> Text:
    allocations = _allocations(v)
    first, second, neyman = allocations["Neyman"]
    minimax = allocations["Minimax"][2]
    if not minimax:
        return Text("With these guesses, the minimax sample already has no variance.")
    return Text(
        f"If these guesses are right, Neyman's allocation takes {strong(count(first))} and "
        f"{strong(count(second))}, and knowing them saves {strong(percent(1 - neyman / minimax))} "
        "of the minimax sample's variance."
    )


def comparison(v: Values) -> Table:
    allocations = _allocations(v)
    firsts, seconds, variances = zip(*allocations.values(), strict=True)
    return Table(
        "Three allocations, if the guesses are right",
        {
            "Allocation": list(allocations),
            "n₁": firsts,
            "n₂": seconds,
            "True variance": variances,
            "Margin (95%)": est.margin_of_error(variances),
        },
        formats={"Margin (95%)": lambda margin: f"±{percent(margin, 2)}"},
    )
