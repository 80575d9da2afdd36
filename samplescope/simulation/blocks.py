"""The live blocks of /simulate that show a run, or the study that goes with its scenario."""

from collections.abc import Callable

import estimators as est
from samplescope.live.blocks import NOTHING, Awaited, Block, Text
from samplescope.live.settings import Values
from samplescope.live.view import LiveBlock, named_after
from samplescope.simulation import controls, pictures, piles, results, stories, studies
from samplescope.simulation.studies import Study

# These scenarios have few enough controls to leave their story room on the first screen.
_ROOMY = ("clusters", "subpopulations", "imputation")
_RECIPE = (
    "The paper draws 20, 40 and 70 of 100 clusters, 40 of them occupied, 1,000 times each. So do "
    "these tables. Its population is not published, so ours is synthetic, made to its recipe: "
    "compare the order of the variances with the printed ones, and not their size."
)


def _of_run(part: Callable[[est.Simulation], Block | None]) -> LiveBlock:
    return named_after(part, lambda v: part(v["stage"].run) or NOTHING)


def _of_study(scenario: str) -> Callable[[Callable[[Study], Block]], LiveBlock]:
    def live(part: Callable[[Study], Block]) -> LiveBlock:
        def block(v: Values) -> Block:
            if v["scenario"] != scenario:
                return NOTHING
            return Awaited() if v["stage"].study is None else part(v["stage"].study)

        return named_after(part, block)

    return live


answer = _of_run(results.answer)
figures = _of_run(results.figures)
left_out = _of_run(results.left_out)
table = _of_run(results.table)
histogram = _of_run(piles.histogram)
intervals = _of_run(piles.intervals)
picture = _of_run(pictures.picture)
listing = _of_run(pictures.listing)
findings = _of_study("subpopulations")(studies.findings)
coverage_curve = _of_study("imputation")(studies.coverage_curve)


def story_beside(v: Values) -> Text:
    return Text(stories.story(controls.scenario(v))) if v["scenario"] in _ROOMY else NOTHING


def story_below(v: Values) -> Text:
    return NOTHING if v["scenario"] in _ROOMY else Text(stories.story(controls.scenario(v)))


def study_title(v: Values) -> Text:
    title = Text("Hossaini and Roknabady's study", "heading")
    return title if v["scenario"] == "subpopulations" else NOTHING


def study_recipe(v: Values) -> Text:
    return Text(_RECIPE) if v["scenario"] == "subpopulations" else NOTHING


@_of_study("subpopulations")
def paper_totals(study: Study) -> Block:
    return studies.paper_table("total", study)


@_of_study("subpopulations")
def paper_means(study: Study) -> Block:
    return studies.paper_table("mean", study)


BLOCKS = (
    *(answer, figures, left_out, table, histogram, intervals, picture, listing),
    *(story_beside, story_below, study_title, study_recipe),
    *(findings, paper_totals, paper_means, coverage_curve),
)
