"""A plan in words, figures and tables."""

from typing import Any

import estimators as est
from samplescope.live.blocks import Figure, Figures, Table, Text
from samplescope.planner.plan import INVITE, SAMPLE, Outcome, Plan
from samplescope.planner.request import METHODS
from samplescope.planner.strata import MEAN, RATE
from samplescope.text import count, counted, number, percent, strong

SIMPLE = "Simple random"


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00") if 1 <= amount < 1e15 else number(amount)


def confidence(plan: Plan) -> str:
    return f"{100 * plan.request.level:g}% confidence"


def answer(plan: Plan) -> Text:
    request, variable = plan.request, plan.variable
    outcome = plan.outcomes[request.method]
    start = (
        f"The {request.method} allocation of {strong(counted(outcome.n, 'response'))} costs "
        f"{strong(money(outcome.cost))} and"
    )
    if request.ask == "margins":
        met = "the margin" if len(plan.goals) == 1 else f"all {len(plan.goals):,} margins"
        return Text(f"{start} meets {strong(met)} at {confidence(plan)}.", "answer")
    if request.method == "minimax":
        averaged, guaranteed = map(_points, plan.knowing_nothing["minimax"])
        return Text(
            f"{start} gives an unknown proportion to {strong(averaged)} if every split between "
            f"strata is equally likely; only {strong(guaranteed)} is guaranteed.",
            "answer",
        )
    margin = strong(variable.show(outcome.margin))
    return Text(f"{start} gives {variable.words} to {margin} at {confidence(plan)}.", "answer")


def figures(plan: Plan) -> Figures:
    outcome, plain, show = (
        plan.outcomes[plan.request.method],
        plan.simple_random,
        plan.variable.show,
    )
    if plan.goals:
        rival = Figure(
            SIMPLE, money(plain.cost), "its cost" if plain.meets_goals else "falls short"
        )
    else:
        rival = Figure(SIMPLE, show(plain.margin), "its margin, with no strata")
    return Figures(
        [
            Figure("Responses (n)", count(outcome.n), f"invite {count(outcome.invited)}"),
            Figure("Cost", money(outcome.cost), f"{money(outcome.cost / outcome.n)} a response"),
            Figure("Margin of error", show(outcome.margin), f"{plan.variable.name}, as guessed"),
            rival,
        ]
    )


def standing(plan: Plan) -> str:
    """How good the chosen allocation is known to be."""
    method = plan.request.method
    if method not in plan.excess:
        return ""
    if method == "optimal" and plan.is_exact:
        return "No allocation in whole numbers does better."
    what = "cost" if plan.goals else "worst variance" if method == "minimax" else "variance"
    excess = plan.excess[method]
    gap = f"{percent(excess, 2)} above" if excess > 1e-9 else "at"
    return f"Its {what} is {gap} the bound that not even fractions of a unit could beat."


def cautions(plan: Plan) -> list[Text]:
    lone = int(((plan.samples == 1) & (plan.strata.limits.sizes > 1)).sum())
    words = (
        f"{counted(lone, 'stratum has', 'strata have')} a single response, which cannot show how "
        "the stratum varies. A minimum of 2 lets the survey estimate its own margin."
    )
    return [Text(words, "warning")] if lone else []


def allocation(plan: Plan) -> Table:
    note = (
        "Weight is the stratum's size over its responses. Margin is for the stratum on its own. "
        "“Held at” names the limit that the stratum has reached."
    )
    if (plan.strata.table[RATE] < 1).any():
        note += " Margins assume that those who respond are like those who do not."
    return Table(
        f"{METHODS[plan.request.method]} allocation",
        plan.by_stratum,
        formats={"Margin": plan.variable.show, "Total cost": money},
        note=f"{standing(plan)} {note}".strip(),
    )


def margins(plan: Plan) -> Table:
    level = plan.request.level
    reached = [
        variable.margin(variable.variance(plan.samples, within), level)
        for variable, _, within, _ in plan.goals
    ]
    asked = [goal.margin for goal in plan.goals]
    return Table(
        "The margins, asked for and reached",
        {
            "Variable": [goal.variable.name for goal in plan.goals],
            "Within": [goal.place for goal in plan.goals],
            "Asked (±)": asked,
            "Reached (±)": reached,
            "Tight": [got > 0.99 * wanted for got, wanted in zip(reached, asked, strict=True)],
        },
        note="A tight margin is within 1% of what was asked: easing it is the way to save money.",
    )


def comparison(plan: Plan) -> Table:
    rows: dict[str, Outcome] = plan.outcomes | {"simple": plan.simple_random}
    n, invited, cost, margin, meets = zip(*rows.values(), strict=True)
    columns = {
        "Method": [METHODS.get(method, SIMPLE) for method in rows],
        SAMPLE: n,
        INVITE: invited,
        "Cost": cost,
        "Margin": margin,
    }
    note = f"Margin is for {plan.variable.words}, if the guesses are right."
    if plan.goals:
        columns["Meets the request"] = meets
    if plan.knowing_nothing:
        averaged, guaranteed = zip(*(plan.knowing_nothing[method] for method in rows), strict=True)
        columns |= {"Unknown proportion, averaged": averaged, "Guaranteed": guaranteed}
        note += (
            " The last two columns are the worst margins for a proportion with no guess. Minimax "
            "makes the first of them least, which assumes that every split between strata is "
            "equally likely. The second holds for any split."
        )
    variable = plan.variable
    if not variable.is_proportion and plan.strata.table[MEAN + variable.name].isna().all():
        note += " With no means given, the simple random sample looks better here than it will be."
    return Table(
        "The methods side by side",
        columns,
        formats={
            "Cost": money,
            "Margin": variable.show,
            "Unknown proportion, averaged": _points,
            "Guaranteed": _points,
        },
        marked_row=list(rows).index(plan.request.method),
        note=note,
    )


def _losses(plan: Plan, factor: float) -> dict[str, est.Sensitivity]:
    limits, variable = plan.strata.limits, plan.variable
    ceiling = est.proportion_sds(0.5, limits.sizes) if variable.is_proportion else None
    # A given n is compared with the best use of that n, and anything else with that of its money.
    costs = None if plan.request.ask == "n" else limits.costs
    options: dict[str, Any] = {
        "minimum": limits.low,
        "maximum": limits.high,
        "ceiling": ceiling,
        "costs": costs,
    }
    return {
        method: est.guess_sensitivity(limits.sizes, variable.sds, samples, factor, **options)
        for method, samples in plan.allocations.items()
    }


def sensitivity(plan: Plan, factor: float) -> tuple[Text, Table]:
    found, variable = _losses(plan, factor), plan.variable
    widest = [variable.margin(loss.se_at_most**2, plan.request.level) for loss in found.values()]
    row = list(found).index(plan.request.method)
    chosen = found[plan.request.method]
    words = (
        f"If each standard deviation may be {factor:g} times too high or too low, this plan's "
        f"margin is typically {strong(percent(chosen.typical - 1))} wider than hindsight would "
        f"have made it. If every guess is too low, it is {strong(variable.show(widest[row]))}."
    )
    return Text(words), Table(
        "How much wider the margin is than with hindsight",
        {
            "Method": [METHODS[method] for method in found],
            "Typically": [loss.typical - 1 for loss in found.values()],
            "Worst found": [loss.worst - 1 for loss in found.values()],
            "Margin if every guess is too low": widest,
        },
        formats={
            "Typically": percent,
            "Worst found": percent,
            "Margin if every guess is too low": variable.show,
        },
        marked_row=row,
        note=f"Hindsight is the best allocation for {variable.words} alone, at the same "
        f"{'n' if plan.request.ask == 'n' else 'cost'}, had the true values been known.",
    )


def _points(margin: float) -> str:
    return f"±{number(margin, 3)} points"
