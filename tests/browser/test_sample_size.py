from playwright.sync_api import expect

from tests.browser.acting import click, shows, slider


def test_from_villages_and_their_cheapest_take_to_the_same_plan_in_the_planner(open_page):
    page = open_page("sample-size")
    expect(slider(page, "icc")).to_be_hidden()
    page.get_by_label("Visit clusters").check()
    expect(slider(page, "icc")).to_be_visible()
    click(page, "Set the take to the cheapest")
    shows(page, "576 responses, 12 in each of 48 villages")
    page.get_by_role("link", name="to the planner").click()
    page.wait_for_url("**/planner*")
    expect(page.locator(".ss-answer")).to_contain_text("48 clusters")
    shows(page, "37,440")
