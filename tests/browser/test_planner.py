import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from samplescope import read_table
from tests.browser.acting import click, confirm, grab, saved, select, shows, slider, type_in, upload
from tools.browser import settle
from tools.servers import Server

GONE = "no longer has your data"
# Messages to Streamlit wait until `sendHeld` is called.
HOLD_MESSAGES = """() => {
  const { send } = WebSocket.prototype;
  window.held = [];
  WebSocket.prototype.send = function (message) {
    held.push([this, message.slice()]);
  };
  window.stopHolding = () => void (WebSocket.prototype.send = send);
  window.sendHeld = () => {
    stopHolding();
    held.forEach(([socket, message]) => socket.send(message));
  };
}"""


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


def with_two_strata(page):
    load(page, b"name,size,sd\nconfidential,12,80\nmany,900,1\n", "strata.csv")
    confirm(page)
    shows(page, "confidential")
    settle(page)
    return page


def planned(page):
    return page.locator('[data-block="allocations"] .ss-plot').evaluate("plot => plot.data[0].y")


def test_own_strata_follow_a_held_slider_and_never_go_to_the_route(open_page):
    page, routed = with_two_strata(open_page("planner")), []
    page.on("request", lambda request: "/_live/" in request.url and routed.append(request.url))
    move = grab(page, "n", 0.9)
    for share in (0.6, 0.8, 0.7):
        move(share, steps=4)
        page.wait_for_timeout(100)
        page.wait_for_function(
            """() => {
              const range = document.querySelector('#ss-setting-n');
              const [few, many] = document.querySelector('.ss-plot').data[0].y;
              return few === 12 && String(12 + many) === range.getAttribute('aria-valuetext');
            }"""
        )
    assert "n=" not in page.url
    page.mouse.up()
    settle(page)
    n = int(slider(page, "n").get_attribute("aria-valuetext"))
    assert 30 < n < 600
    assert planned(page) == [12, n - 12]
    assert f"n={n}&" in page.url
    assert read_table(saved(page, "Save the plan as CSV"))["Responses"].tolist() == [12, n - 12]
    assert read_table(saved(page, "Download as CSV: The methods"))["Responses"].tolist() == [n] * 5
    assert not routed


def test_example_saves_and_draws_the_settings_on_screen(open_page):
    page = open_page("planner")
    type_in(page, "Responses (n)", 777)
    plan = read_table(saved(page, "Save the plan as CSV"))
    assert plan["Responses"].sum() == 777
    click(page, "Draw the sample")
    assert len(read_table(saved(page, "Save the sample as CSV"))) == plan["Invite"].sum()
    type_in(page, "Responses (n)", 778)
    expect(page.get_by_role("button", name="Save the sample as CSV")).to_have_count(0)


def test_a_refusal_takes_the_plan_away_and_its_offer_brings_it_back(open_page):
    page = open_page("planner")
    type_in(page, "Responses (n)", 5)
    shows(page, "need n of at least 12")
    expect(page.locator(".ss-plot, .ss-figures, .ss-table")).to_have_count(0)
    expect(page.get_by_role("button", name="Save the plan")).to_have_count(0)
    click(page, "Use n = 12")
    assert planned(page) == [2] * 6
    expect(page.get_by_role("button", name="Save the plan")).to_have_count(2)
    page.get_by_label("Find").select_option("margins")
    expect(page.get_by_test_id("stDataFrame")).to_have_count(2)


def test_own_plan_is_marked_out_of_date_while_the_server_is_gone(open_page):
    with Server() as server:
        page = with_two_strata(open_page("planner", at=server))
        server.stop()
        lost = page.get_by_text("The server is not answering")
        expect(lost).to_be_visible(timeout=30_000)
        slider(page, "n").press("ArrowRight")
        server.start()
        expect(lost).to_have_count(0, timeout=60_000)
        # The visit's memory went with the server, so the example is back.
        shows(page, "allocation of 700 responses costs")
        expect(page.get_by_text(GONE)).to_be_visible()
        with_two_strata(page)
        expect(page.get_by_text(GONE)).to_have_count(0)


def test_example_still_saves_what_is_on_screen_after_the_server_restarts(open_page):
    with Server() as server:
        page = open_page("planner", at=server)
        server.stop()
        lost = page.get_by_text("The server is not answering")
        expect(lost).to_be_visible(timeout=30_000)
        page.evaluate(HOLD_MESSAGES)
        server.start()
        expect(page.locator('[data-test-connection-state="CONNECTED"]')).to_be_attached(
            timeout=60_000
        )
        type_in(page, "Responses (n)", 777)
        # The setting reaches the new visit before its script has opened the line.
        page.evaluate("sendHeld()")
        assert read_table(saved(page, "Save the plan as CSV"))["Responses"].sum() == 777
        expect(page.get_by_text(GONE)).to_have_count(0)


def test_a_setting_that_arrives_after_its_page_was_left_does_not_blank_the_next(open_page):
    page = open_page("planner")
    page.evaluate(HOLD_MESSAGES)
    type_in(page, "Responses (n)", 777)
    page.wait_for_function("held.length")
    page.evaluate("stopHolding()")
    page.evaluate("history.pushState({}, '', '/survey'); dispatchEvent(new Event('popstate'))")
    shows(page, "Download as Excel")
    settle(page)
    title = page.locator("h1").inner_text()
    page.evaluate("sendHeld()")
    page.wait_for_timeout(1000)
    expect(page.locator("h1")).to_have_text(title)
    assert "survey" in page.url
    shows(page, "Download as Excel")


def test_a_value_typed_without_enter_is_in_the_download_and_the_draw(open_page):
    page = open_page("planner")
    page.get_by_label("Responses (n), exact value").fill("177")
    assert read_table(saved(page, "Save the plan as CSV"))["Responses"].sum() == 177
    page.get_by_label("Seed, exact value").fill("12")
    click(page, "Draw the sample")
    drawn = saved(page, "Save the sample as CSV")
    other = open_page("planner?n=177&seed=12")
    click(other, "Draw the sample")
    assert saved(other, "Save the sample as CSV") == drawn
