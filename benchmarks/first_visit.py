"""A class whose browsers have never seen the dashboard, and so fetch its scripts and fonts too."""

import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import Request

from benchmarks.classroom import CLASS, LECTURE, SECONDS_TO_ARRIVE
from benchmarks.measure import report
from benchmarks.visitor import Visitor
from tools.browser import chromium, settle
from tools.servers import Server


def fetched(server: Server, address: str) -> tuple[list[str], int]:
    """What a real browser fetches to open the page, and how many bytes that is."""
    requests: list[Request] = []
    with chromium() as browser:
        page = browser.new_page()
        page.on("requestfinished", lambda request: requests.append(request))
        page.goto(f"{server.url}/{address}")
        settle(page)
        got = [r for r in requests if r.method == "GET" and r.url.startswith(server.url)]
        return [urlsplit(r.url).path for r in got], sum(r.sizes()["responseBodySize"] for r in got)


def measure(server: Server, address: str) -> None:
    files, size = fetched(server, address)

    def wait(seed: int, within: float = SECONDS_TO_ARRIVE) -> float:
        visitor = Visitor(server, address, seed, files)
        time.sleep(visitor.random.uniform(0, within))
        start = time.perf_counter()
        with visitor:
            return time.perf_counter() - start

    alone = np.percentile([wait(seed, 0) for seed in range(20)], 95)
    for visitors in (CLASS, LECTURE):
        with ThreadPoolExecutor(visitors) as threads:
            together = np.percentile(list(threads.map(wait, range(visitors))), 95)
        what = (
            f"/{address}, {len(files)} files of {size / 1e6:.1f} MB, {visitors} visitors over one"
        )
        detail = f"{1000 * together:.0f} ms against {1000 * alone:.0f} ms"
        report(what, together / alone, detail=detail)


def main() -> None:
    with Server() as server:
        for address in ("", "nonresponse", "planner"):
            measure(server, address)


if __name__ == "__main__":
    main()
