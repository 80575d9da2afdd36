"""The command, its configuration, and what we rely on in Streamlit."""

import asyncio
import gc
import inspect
import socket
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit import config, net_util
from streamlit.runtime.scriptrunner import script_runner
from streamlit.web import bootstrap

from samplescope import cli, server, sitemap

SETTINGS = tomllib.loads((sitemap.ROOT / ".streamlit" / "config.toml").read_text())


@pytest.fixture
def options(monkeypatch):
    chosen, usual = {}, config.get_option
    for name in ("streamlit.config.get_option", "streamlit.get_option"):
        monkeypatch.setattr(name, lambda key: chosen[key] if key in chosen else usual(key))
    return chosen


def start_and_stop():
    async def live():
        async with server.lifespan(None):
            gc.unfreeze()

    # Playwright may be running its own loop on this thread.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, live()).result()


def test_defaults_are_private():
    assert SETTINGS["server"]["address"] == "localhost"
    assert SETTINGS["server"]["showEmailPrompt"] is False
    assert SETTINGS["browser"]["gatherUsageStats"] is False


def test_streamlit_still_has_every_option_we_set():
    ours = {f"{part}.{name}" for part in SETTINGS if part != "theme" for name in SETTINGS[part]}
    assert "runner.postScriptGC" in ours
    assert ours <= set(config.get_config_options())
    assert "runner.postScriptGC" in inspect.getsource(script_runner)


def test_flags_are_passed_to_streamlit(monkeypatch):
    calls = []
    monkeypatch.setattr(cli.streamlit_cli, "main", lambda words, **_: calls.append(words))
    monkeypatch.setattr(sys, "argv", ["samplescope", "--server.port", "9"])
    cli.main()
    assert calls == [["run", str(sitemap.ROOT / "app.py"), "--server.port", "9"]]


def test_serving_a_class_asks_no_web_service_for_the_address(monkeypatch, options, capsys):
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "the-web-service-answered")
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: "classroom")
    options.update({"server.headless": True, "server.address": "0.0.0.0"})
    bootstrap._print_url(is_running_hello=False)
    assert "the-web-service-answered" in capsys.readouterr().out
    cli.stay_offline()
    bootstrap._print_url(is_running_hello=False)
    assert "the-web-service-answered" not in capsys.readouterr().out


@pytest.mark.parametrize(("headless", "opened"), [(False, ["http://localhost:9/x/"]), (True, [])])
def test_browser_opens_unless_headless(monkeypatch, options, headless, opened):
    calls = []
    monkeypatch.setattr(server.webbrowser, "open", calls.append)
    options.update({"server.headless": headless, "server.address": "0.0.0.0"})
    options.update({"server.port": 9, "server.baseUrlPath": "/x"})

    start_and_stop()
    assert calls == opened


def test_connections_send_without_delay(options):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        options.update({"server.headless": True, "server.port": listener.getsockname()[1]})
        start_and_stop()
        with socket.create_connection(listener.getsockname()), listener.accept()[0] as accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
