"""Chromium for the browser tests. With no Chromium they fail, not skip."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.acting import PATIENCE_MS
from tools.browser import chromium, settle

expect.set_options(timeout=PATIENCE_MS)


# While Playwright runs, its event loop keeps other tests from starting theirs.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def open_page(browser, server):
    """Open an address as a new visitor. A script error or a request elsewhere fails the test."""
    contexts, faults = [], []

    def open_page(address, *, at=server, script="", **options):
        def check(request):
            if request.url.startswith("http") and urlsplit(request.url).port != at.port:
                faults.append(f"request to {request.url}")

        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        context.set_default_timeout(PATIENCE_MS)
        contexts.append(context)
        if script:
            context.add_init_script(script)
        page = context.new_page()
        page.on("request", check)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(f"{at.url}/{address}")
        settle(page)
        return page

    yield open_page
    for context in contexts:
        for page in context.pages:
            page.unroute_all(behavior="ignoreErrors")
        context.close()
    assert not faults
