"""What holds for every page as it is really drawn."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from samplescope.sitemap import PAGES

TOPICS = [address for address in PAGES if address]
OVERFLOWING = """() => [...document.querySelectorAll('.ss-slot, .ss-figures > div, .stMain')]
  .filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.innerText)"""


def serious_faults(page):
    ours = {"include": [[".ss-slot"], ["h1"]]}
    violations = Axe().run(page, context=ours).response["violations"]
    return [
        (violation["id"], violation["nodes"][0]["html"])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("address", TOPICS)
def test_laptop_shows_answer_figures_and_chart_on_the_first_screen(open_page, address):
    page = open_page(address)
    for part in (".ss-answer", ".ss-figures", ".ss-plot"):
        box = page.locator(part).first.bounding_box()
        assert box["y"] + box["height"] <= 768, part
    assert page.evaluate(OVERFLOWING) == []
    assert serious_faults(page) == []


@pytest.mark.parametrize("address", PAGES)
def test_dark_phone_has_nothing_cut_off_or_inaccessible(open_page, address):
    page = open_page(address, viewport={"width": 390, "height": 844}, color_scheme="dark")
    assert page.evaluate(OVERFLOWING) == []
    assert serious_faults(page) == []


@pytest.mark.parametrize("address", ["models", "allocation", "clusters", "hidden-share"])
def test_formulas_fit_a_phone(open_page, address):
    page = open_page(address, viewport={"width": 390, "height": 844})
    page.get_by_text("The formula and its source").click()
    formulas = page.locator(".katex-display")
    formulas.first.wait_for()
    assert max(formulas.evaluate_all("all => all.map((f) => f.scrollWidth - f.clientWidth)")) <= 1
