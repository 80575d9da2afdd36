import json
import urllib.error
import urllib.request

import pytest


@pytest.fixture
def ask(server):
    def ask(path, body=None):
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        try:
            with urllib.request.urlopen(f"{server.url}/_live/{path}", data) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    return ask


def test_frame_checks_its_settings_as_the_page_does(ask):
    _, body = ask("frame/bias", {"settings": {"M": "1e99", "m": "5000"}, "blocks": ["figures"]})
    frame = json.loads(body)
    assert "Using 10,000 instead" in frame["panel"]["warnings"][0]
    assert list(frame["blocks"]) == ["figures"]
    assert frame["blocks"]["figures"]["figures"][2][1] == "−1,000,000"


@pytest.mark.parametrize(
    ("view", "body"),
    [
        ("bias", b"not json"),
        ("bias", [1]),
        ("bias", {"settings": 3, "blocks": []}),
        ("bias", {"settings": {}, "blocks": ["__init__"]}),
        ("bias", {"settings": {}, "csv": "answer"}),
        ("bias", {"settings": {"m": "1" * 70_000}, "blocks": []}),
        ("nowhere", {"settings": {}, "blocks": []}),
    ],
)
def test_request_that_no_page_makes_is_refused(ask, view, body):
    assert ask(f"frame/{view}", body)[0] == 400


def test_only_listed_files_are_served(ask):
    assert b"class Store" in ask("files/any/store.js")[1]
    assert ask("files/any/routes.py")[0] == 404
