"""Sixty visitors on one server: each changing a setting every two seconds, then all dragging."""

import json
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from benchmarks.measure import report
from benchmarks.visitor import Visitor
from samplescope.live.settings import resolve
from samplescope.live.view import to_json
from samplescope.views import all_views
from tools.servers import Server

FORMULA_PAGES = ("bias", "models", "allocation")
OTHER_PAGES = ("clusters", "subpopulations", "imputation", "hidden-share", "simulate")
CLASS = 60
SECONDS_BETWEEN_CHANGES = 2
DRAG_SECONDS = 6

Result = TypeVar("Result")
Change = Callable[[Visitor], None]


def together(
    server: Server, page: str, size: int, act: Callable[[Visitor], Result]
) -> list[Result]:
    arrived = threading.Barrier(size, timeout=120)

    def visit(seed: int) -> Result:
        with Visitor(server, page, seed=1000 * size + seed) as visitor:
            arrived.wait()
            return act(visitor)

    with ThreadPoolExecutor(size) as threads:
        return list(threads.map(visit, range(size)))


def change_settings(
    visitor: Visitor, changes: int, pause: float, change: Change = Visitor.move_a_slider
) -> list[tuple[float, float]]:
    """For each change, the wait for the first screen and for the whole page."""
    waits = []
    time.sleep(visitor.random.uniform(0, pause))
    for _ in range(changes):
        visitor.rest()
        change(visitor)
        start = time.perf_counter()
        visitor.frame(visitor.on_screen)
        first = time.perf_counter() - start
        visitor.release()
        waits.append((first, time.perf_counter() - start))
        time.sleep(max(0, pause * visitor.random.uniform(0.8, 1.2) - waits[-1][1]))
    return waits


def paced(
    server: Server, page: str, change: Change = Visitor.move_a_slider, doing: str = ""
) -> None:
    # Alone, the pauses only take time.
    alone = together(server, page, 1, lambda visitor: change_settings(visitor, 60, 0.05, change))
    crowd = together(
        server,
        page,
        CLASS,
        lambda visitor: change_settings(visitor, 6, SECONDS_BETWEEN_CHANGES, change),
    )
    one, many = (1000 * np.percentile(np.concatenate(w), 95, axis=0) for w in (alone, crowd))
    for part, single, sixty in zip(("first screen", "whole page"), one, many, strict=True):
        if part == "whole page" or page in FORMULA_PAGES:
            what = f"/{page}{doing}, {part}, 95th percentile wait of {CLASS} visitors over one's"
            report(
                what, sixty / single, at_most=8, detail=f"{sixty:.0f} ms against {single:.1f} ms"
            )


def dragging(server: Server, page: str) -> None:
    def drag(visitor: Visitor) -> tuple[list[float], dict[str, str], object]:
        waits, end = [], time.perf_counter() + DRAG_SECONDS
        while (start := time.perf_counter()) < end:
            visitor.move_a_slider()
            asked = dict(visitor.settings)
            frame = visitor.frame(visitor.on_screen)
            waits.append(time.perf_counter() - start)
        return waits, asked, frame["blocks"]["figures"]

    view, drags = all_views()[page], together(server, page, CLASS, drag)
    wrong = sum(
        json.loads(to_json(view.drawn("figures", resolve(view.controls, asked).values))) != shown
        for _, asked, shown in drags
    )
    early, late = (
        np.median([wait for waits, *_ in drags for wait in np.array_split(waits, 2)[half]])
        for half in (0, 1)
    )
    rate = np.mean([len(waits) for waits, *_ in drags]) / DRAG_SECONDS
    detail = f"{rate:.1f} frames a second each; {wrong} ended on a wrong value"
    what = f"/{page}, {CLASS} dragging, late wait over early wait"
    report(what, float(late / early), at_most=1.5, detail=detail)


def main() -> None:
    with Server() as server:
        for page in FORMULA_PAGES:
            paced(server, page)
            dragging(server, page)
        for page in OTHER_PAGES:
            paced(server, page)
        paced(server, "simulate", Visitor.draw_ten_more, " (the same draws)")
        report("errors in the server's log", server.log().count("Traceback"), at_most=0)


if __name__ == "__main__":
    main()
