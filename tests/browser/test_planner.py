import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from samplescope import read_table
from tests.browser.acting import click, confirm, saved, select, shows, type_in, upload
from tools.browser import settle


def load(page, content, name):
    click(page, "Use my own strata, frame or plan")
    upload(page, content, name)


def set_first_size(page, value):
    grid = page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    # The grid is a canvas, and misses a click that comes straight after a scroll.
    grid.hover()
    page.wait_for_timeout(300)
    grid.click(position={"x": 70, "y": 52}, delay=100)
    for key in ("Control+Home", "ArrowRight", "ArrowRight", "Enter"):
        page.wait_for_timeout(200)
        page.keyboard.press(key)
    cell = page.locator("#portal input")
    cell.fill(str(value))
    page.wait_for_timeout(200)
    cell.press("Enter")
    settle(page)


def test_frame_to_plan_to_draw_to_estimate(open_page):
    frame = pd.DataFrame(
        {
            "unit": range(912),
            "stratum": ["few"] * 12 + ["many"] * 900,
            "sales": [*range(1000, 13_000, 1000), *np.arange(900) % 7],
        }
    )
    page = open_page("planner")
    load(page, frame.to_csv(index=False).encode(), "frame.csv")
    select(page, "Variables to plan for", "sales")
    confirm(page)
    type_in(page, "Responses (n)", 60)
    shows(page, "allocation of 60 responses")
    click(page, "Draw the sample")

    drawn = read_table(saved(page, "Save the sample as CSV"))
    assert drawn["unit"].is_unique
    assert drawn["stratum"].value_counts().to_dict() == {"few": 12, "many": 48}
    assert drawn["sampling_weight"].sum() == pytest.approx(912)

    click(page, "Estimate from this sample")
    page.wait_for_url(lambda url: "survey" in url)
    settle(page)
    select(page, "Variable", "sales")
    mean = np.average(drawn["sales"], weights=drawn["sampling_weight"])
    shows(page, f'"sales" is estimated at {mean:.2f}')


def test_edited_table_outlasts_a_bad_edit_a_change_of_page_and_a_save(open_page):
    page = open_page("planner?ask=budget&budget=12345")
    set_first_size(page, 7777)
    shows(page, "7,777")
    answer = page.get_by_text("The optimal allocation of").inner_text()
    plan = saved(page, "Save the plan as Excel")

    set_first_size(page, 0)
    shows(page, 'For "North small", "Size" is 0')
    shows(page, answer)
    page.get_by_role("link", name="Home").click()
    page.wait_for_url(lambda url: "planner" not in url)
    settle(page)
    page.go_back()
    shows(page, 'For "North small", "Size" is 0')
    settle(page)
    set_first_size(page, 8888)
    shows(page, "8,888")

    # Another visitor, who has already changed a setting, opens the saved plan twice.
    other = open_page("planner")
    for n in (700, 800):
        other.get_by_label("Find").select_option("n")
        type_in(other, "Responses (n)", n)
        shows(other, f"allocation of {n} responses")
        load(other, plan, "plan.xlsx")
        confirm(other)
        shows(other, answer)
        expect(other.get_by_label("Budget, exact value")).to_have_value("12,345")
