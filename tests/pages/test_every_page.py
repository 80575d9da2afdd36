"""What holds for all pages alike."""

from urllib.parse import parse_qsl

import pytest

from samplescope.live.settings import resolve
from samplescope.sitemap import PAGES
from samplescope.views import all_views
from tests.driving import NOT_A_NUMBER, visit, wild_settings

VIEWS = all_views()
TOPICS = (
    "bias",
    "models",
    "allocation",
    "clusters",
    "subpopulations",
    "imputation",
    "hidden-share",
)


def test_home_links_to_every_other_page():
    linked = {link.proto.page for link in visit("").app.get("page_link")}
    assert linked == set(PAGES) - {""}


@pytest.mark.parametrize("address", [address for address in PAGES if address])
def test_opens_on_an_answer_with_figures_and_a_chart(address):
    page = visit(address)
    assert page.app.title[0].value.endswith("?")
    assert any(character.isdigit() for character in page.answer)
    assert page.figures
    assert all(chart["summary"] for chart in page.blocks("chart"))
    assert page.blocks("chart")
    assert page.blocks("terms")
    assert (page.warnings, page.errors) == ([], [])
    assert not page.blocks("code"), "a folded section was computed"
    assert page.run_snippet()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("address", [name for name, view in VIEWS.items() if view.controls])
def test_wild_settings_give_no_traceback_and_no_nan(address, seed):
    page = visit(address, **wild_settings(VIEWS[address], seed)).unfold()
    assert not NOT_A_NUMBER.search(page.words)


@pytest.mark.parametrize("address", VIEWS)
def test_every_live_block_is_drawn_at_any_setting(address):
    view = VIEWS[address]
    for seed in range(150):
        asked = wild_settings(view, seed)
        settings = view.read({"settings": asked})
        for block in view.blocks:
            payload = block(settings.values).payload()
            words = {key: value for key, value in payload.items() if key != "traces"}
            assert not NOT_A_NUMBER.search(str(words)), asked
        again = resolve(view.controls, settings.address)
        assert again.values.items() <= settings.values.items(), asked
        assert again.warnings == [], asked


@pytest.mark.parametrize("address", TOPICS)
def test_topic_page_has_lessons_that_it_can_show(address):
    (block,) = visit(address).blocks("lessons")
    assert 3 <= len(block["lessons"]) <= 4
    for lesson in block["lessons"]:
        tried = visit(address, **lesson["settings"])
        assert (tried.warnings, tried.errors) == ([], [])


@pytest.mark.parametrize("address", TOPICS)
def test_topic_page_links_to_a_simulation_that_takes_its_settings(address):
    links = [link for link in visit(address).blocks("link") if link["page"] == "simulate"]
    assert links
    for link in links:
        assert resolve(VIEWS["simulate"].controls, dict(parse_qsl(link["query"]))).warnings == []


@pytest.mark.parametrize("address", VIEWS)
def test_no_two_live_blocks_share_a_name(address):
    assert len(VIEWS[address].block_named) == len(VIEWS[address].blocks)
