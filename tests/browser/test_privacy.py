"""A visitor's file on a real server: who can see it, and for how long."""

import json
import time
import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

from tests.browser.acting import click, confirm, shows, upload
from tools.servers import SAMPLESCOPE, Server

SECONDS_KEPT = 3
FILE = b"private_harvest,fpc\n0,40\n7,40\n0,40\n5,40\n9,40\n"


def frame(server, token):
    wish = json.dumps({"settings": {}, "blocks": ["answer"], "token": token}).encode()
    try:
        with urllib.request.urlopen(f"{server.url}/_live/frame/subpopulations", wish) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


@pytest.fixture(scope="module")
def forgetful():
    with Server([*SAMPLESCOPE, "--server.disconnectedSessionTTL", str(SECONDS_KEPT)]) as server:
        yield server


def with_file(open_page, server):
    """A page on the file, and the requests that it has made since it opened."""
    page, requests = open_page("subpopulations", at=server), []
    page.on("request", lambda request: requests.append(request))
    click(page, "Use my own file")
    upload(page, FILE)
    confirm(page)
    shows(page, "private_harvest")
    expect(page.locator(".ss-answer")).to_contain_text("168")  # 40 × 21 / 5
    return page, requests


def token_in(requests):
    return [r for r in requests if "/_live/frame/" in r.url][-1].post_data_json["token"]


def test_file_is_seen_only_with_its_token_and_goes_with_the_visit(open_page, forgetful):
    page, requests = with_file(open_page, forgetful)
    token = token_in(requests)
    assert "private_harvest" in frame(forgetful, token)[1]
    assert "barley" in frame(forgetful, "")[1]
    assert frame(forgetful, token[::-1])[0] == 410
    assert "private_harvest" not in open_page("subpopulations", at=forgetful).content()
    assert not any(token in address for address in [page.url, *(r.url for r in requests)])
    page.close()
    deadline = time.monotonic() + 120
    while frame(forgetful, token)[0] != 410:
        assert time.monotonic() < deadline, "the file outlived its visit"
        time.sleep(0.5)
    for secret in (token, "private_harvest", "PRIVACY"):
        assert secret not in forgetful.log()


KEEP_SOCKETS = """window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(...given) { super(...given); sockets.push(this); }
};"""


def test_file_survives_a_dropped_connection(open_page, server):
    page, requests = with_file(lambda *a, **k: open_page(*a, script=KEEP_SOCKETS, **k), server)
    token = token_in(requests)
    page.evaluate("sockets.splice(0).forEach((socket) => socket.close())")
    page.wait_for_function("sockets.some((socket) => socket.readyState === 1)")
    page.get_by_text("Show the code").click()
    shows(page, "read_table")
    assert token_in(requests) == token
    expect(page.locator(".ss-answer")).to_contain_text("private_harvest")
    expect(page.locator(".ss-notice")).to_have_count(0)


def test_visitor_is_told_when_a_restart_has_lost_the_file(open_page, forgetful):
    page, _ = with_file(open_page, forgetful)
    forgetful.stop()
    shows(page, "The server is not answering")
    forgetful.start()
    shows(page, "no longer has your data")
    expect(page.locator(".ss-answer")).to_contain_text("barley")
