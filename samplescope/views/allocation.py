"""/allocation: the minimax split of a sample between two strata."""

import numpy as np

import estimators as est
from samplescope import palette
from samplescope.live import charts
from samplescope.live.blocks import Buttons, Code, Figure, Figures, Link, Table, Text
from samplescope.live.charts import Axis, Chart
from samplescope.live.settings import Values
from samplescope.live.view import Lesson, View
from samplescope.text import count, number, percent, strong
from samplescope.views import allocation_paper, known_split, two_strata
from samplescope.views.two_strata import TwoStrata, problem

NAMES = ("Your f", "Minimax f", "Simple random")


def answer(v: Values) -> Text:
    strata = problem(v)
    first, second = strata.minimax.samples
    gain = strata.gain(strata.minimax.variance)
    split = f"Take {strong(count(first))} from stratum 1 and {strong(count(second))} from stratum 2"
    if gain is None:
        why = "the whole population is sampled" if v["n"] == v["N"] else "all units are alike"
        return Text(f"{split}. No design has any variance here, because {why}.", "answer")
    yours = strata.gain(float(strata.worst(v["f"]).variance))
    return Text(
        f"{split}. At the worst proportion θ, the averaged variance is then "
        f"{strong(_against(gain))} a simple random sample's. With your f of {v['f']:.4g} it is "
        f"{_against(yours)}.",
        "answer",
    )


def figures(v: Values) -> Figures:
    strata = problem(v)
    best = strata.minimax
    margin, simple = est.margin_of_error([best.variance, strata.simple_worst])
    return Figures(
        [
            Figure("Minimax f", number(strata.minimax_f), f"yours is {v['f']:.4g}"),
            Figure("Whole n₁ and n₂", " + ".join(map(count, best.samples)), "the best split"),
            Figure("Gain in variance", percent(strata.gain(best.variance)), "over simple random"),
            Figure(
                "Worst margin (95%)",
                f"±{percent(margin, 2)}",
                f"simple random ±{percent(simple, 2)}",
            ),
        ]
    )


def _curves(strata: TwoStrata, f: float, thetas: np.ndarray) -> dict[str, np.ndarray]:
    yours, best = strata.samples(f), strata.samples(strata.minimax_f)
    least, greatest = est.variance_band(thetas, strata.sizes, yours)
    return {
        "θ": thetas,
        "Your f": est.averaged_variance(thetas, strata.sizes, yours),
        "Minimax f": est.averaged_variance(thetas, strata.sizes, best),
        "Simple random": est.averaged_variance(thetas, [strata.N], [strata.n]),
        "Your f, least": least,
        "Your f, greatest": greatest,
    }


def by_theta(v: Values) -> Chart:
    strata = problem(v)
    worst = strata.worst(v["f"])
    thetas = np.linspace(0, 1, min(strata.N, 100) + 1)
    shown = _thetas_shown(strata)
    closer = np.linspace(*shown, 41) if shown != (0, 1) else np.empty(0)
    thetas = np.unique([*thetas, *closer, worst.theta, 1 - worst.theta])
    simple = float(est.srs_variance(float(np.clip(0.5, *shown)), strata.N, strata.n))
    curves = _curves(strata, v["f"], thetas)
    least, greatest = curves["Your f, least"], curves["Your f, greatest"]
    styles = (palette.CHOSEN, palette.BEST, palette.REFERENCE)
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    ruled_out = [
        shade | {"x0": start, "x1": end, "fillcolor": palette.REFERENCE.tint(0.25)}
        for start, end in ((0, v["theta_low"]), (v["theta_high"], 1))
        if start < end
    ]
    return Chart(
        "Variance at each proportion θ, averaged over how the strata might share it",
        f"With your f the averaged variance peaks at {number(float(worst.variance))}, at θ = "
        f"{number(float(worst.theta), 3)}. The minimax f peaks at {number(strata.minimax.bound)} "
        f"and a simple random sample at {number(strata.simple_worst)}.",
        [
            charts.band("True range, your f", thetas, least, greatest, palette.CHOSEN),
            *(
                charts.line(name, thetas, curves[name], style)
                for name, style in zip(NAMES, styles, strict=True)
            ),
            charts.ring("Worst θ", worst.theta, worst.variance, palette.CHOSEN),
        ],
        Axis("Proportion with the attribute (θ)", shown),
        _variance_axis("Variance", simple, float(worst.variance)),
        layout={"shapes": ruled_out},
    )


def by_f(v: Values) -> Chart:
    strata = problem(v)
    best, yours = strata.minimax, float(strata.worst(v["f"]).variance)
    firsts = np.linspace(*strata.first_sample_range, 120)
    firsts = np.unique([*firsts, strata.samples(strata.minimax_f)[0], strata.samples(v["f"])[0]])
    splits = np.column_stack([firsts, strata.n - firsts])
    worst = est.worst_case(strata.sizes, splits, theta_range=strata.theta_range).variance
    return Chart(
        "The worst case for each f: the minimax is its lowest point",
        f"The worst averaged variance is least, {number(best.bound)}, at f = "
        f"{number(strata.minimax_f)}. At your f it is {number(yours)}.",
        [
            charts.line("Worst case", firsts / strata.n, worst, palette.CHOSEN),
            charts.line("Simple random", [0, 1], [strata.simple_worst] * 2, palette.REFERENCE),
            charts.points("Minimax f", strata.minimax_f, best.bound, palette.BEST, size=15),
            charts.ring("Your f", v["f"], yours, palette.CHOSEN),
        ],
        Axis("Share of the sample in stratum 1 (f)", (0, 1)),
        _variance_axis("Worst averaged variance", strata.simple_worst, yours),
    )


def no_guarantee(v: Values) -> Text:
    strata = problem(v)
    best = strata.minimax
    most = est.guaranteed_variance(strata.sizes, best.samples, theta_range=strata.theta_range)
    if not most:
        return Text("The minimax sample has no variance here, whatever the strata hold.", "info")
    averaged, guaranteed = est.margin_of_error([best.variance, most])
    return Text(
        f"{strong('The average is no guarantee.')} It treats every way of sharing θ between the "
        "strata as equally likely, and the shaded band shows how far the true variance can stray. "
        f"For the minimax sample the margin is ±{percent(averaged, 2)} on average, and at most "
        f"{strong('±' + percent(guaranteed, 2))} whatever the strata hold.",
        "info",
    )


def curve_table(v: Values) -> Table:
    return Table("Variance at each θ", _curves(problem(v), v["f"], np.arange(101) / 100))


def presets(v: Values) -> Buttons:
    strata = problem(v)
    least, most = (first / strata.n for first in strata.first_sample_range)
    f = min(max(float(f"{strata.minimax_f:.6g}"), least), most)
    return Buttons("", {"Set f to the minimax": {"f": f}, **allocation_paper.FIGURES})


def code(v: Values) -> Code:
    strata = problem(v)
    return Code(
        f"""
import estimators as est

sizes, n, thetas = {list(strata.sizes)}, {strata.n}, {strata.theta_range}
best = est.minimax_allocation(sizes, n, theta_range=thetas, minimum=1)
print("minimax f:", best.shares[0])
print("whole n1 and n2:", *best.samples)
print("worst margin:", est.margin_of_error(best.variance))

simple = est.worst_case([sum(sizes)], [n], theta_range=thetas)
yours = est.worst_case(sizes, {list(strata.samples(v["f"]))}, theta_range=thetas)
print("worst variance, minimax:", best.variance)
print("worst variance, your f:", yours.variance)
print("worst variance, simple random:", simple.variance)
"""
    )


def simulate(v: Values) -> Link:
    settings = {name: v[name] for name in ("N", "n", "w1", "theta1", "theta2")}
    return Link("Draw samples under each allocation", "simulate", {"scenario": "strata"} | settings)


def _thetas_shown(strata: TwoStrata) -> tuple[float, float]:
    """Every θ, unless the range is so narrow that it would be a sliver of the chart."""
    low, high = strata.theta_range
    if high - low > 0.2 or strata.N <= 100:
        return 0, 1
    spare = max((high - low) / 2, 0.01)
    return max(0, low - spare), min(1, high + spare)


def _variance_axis(title: str, simple: float, marked: float) -> Axis:
    # Set by the simple random sample's peak, unless the marked point would be out of sight.
    top = charts.round_ceiling(max(1.15 * simple, 1.05 * marked))
    return Axis(title, (0, top), format=".3~g")


def _against(gain: float | None) -> str:
    if gain is None or abs(gain) < 1e-12:
        return "equal to"
    return f"{percent(abs(gain))} {'below' if gain > 0 else 'above'}"


def _your_gain(v: Values) -> str:
    strata = problem(v)
    return strong(_against(strata.gain(float(strata.worst(v["f"]).variance))))


def _best_gain(v: Values) -> str:
    return strong(percent(problem(v).gain(problem(v).minimax.variance)))


LESSONS = (
    Lesson(
        "Stratum 1 has 40% of the people, and you give it 90% of the sample. Can stratifying be "
        "worse than not stratifying at all?",
        {"f": 0.9},
        lambda v: (
            f"Yes: the worst variance is {_your_gain(v)} a simple random sample's. Ten people "
            "now speak for 60% of the population."
        ),
    ),
    Lesson(
        "Stratum 1 holds only 5% of the people. How much can the best split gain?",
        {"w1": 0.05, "f": 0.04},
        lambda v: (
            f"Only {_best_gain(v)}. The other stratum is nearly the whole population, so its "
            "sample is nearly a simple random one."
        ),
    ),
    Lesson(
        "The population grows from 100,000 to 10 billion, and the sample stays at 100. What "
        "happens to the margin?",
        {"N": 10**10},
        lambda v: (
            f"Almost nothing: it goes from {figures(VIEW.values()).figures[-1].value} to "
            f"{strong(figures(v).figures[-1].value)}. Precision comes from the sample's size, not "
            "from the share of the population that it covers."
        ),
    ),
    Lesson(
        "Stratum 1 holds 10% of the people, and you know that the attribute is rare: θ is at most "
        "5%. Does stratum 1 get more or less than 10% of the sample?",
        {"w1": 0.1, "f": 0.1, "theta_high": 0.05},
        lambda v: (
            f"It gets {strong(percent(problem(v).minimax_f))}. A small stratum could hold many "
            "of the few who have the attribute, which would make it the more varied one."
        ),
    ),
)

VIEW: View = View(
    "allocation",
    "How do I split a sample between two strata, knowing nothing?",
    controls=(
        *(two_strata.POPULATION, two_strata.SAMPLE),
        *(two_strata.FIRST_STRATUM, two_strata.FIRST_SAMPLE),
        *two_strata.THETA_RANGE,
        *known_split.CONTROLS,
    ),
    blocks=(
        *(answer, figures, by_theta, by_f, no_guarantee, curve_table, presets, code, simulate),
        *(known_split.verdict, known_split.comparison, allocation_paper.recomputed),
    ),
    lessons=LESSONS,
    terms=(
        *("stratum", "θ (theta)", "variance", "minimax", "simple random sample"),
        "margin of error",
    ),
)
