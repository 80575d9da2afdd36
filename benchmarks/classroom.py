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
from samplescope.live.view import is_unfinished, to_json
from samplescope.simulation.controls import SCENARIOS
from samplescope.views import all_views
from tools.servers import Server

PAGES = (
    *all_views(),
    *(f"planner?{query}" for query in ("ask=budget", "ask=margin", "method=minimax")),
    *(f"simulate?scenario={scenario}" for scenario in list(SCENARIOS)[1:]),
)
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
        what = f"/{page}{doing}, {part}, 95th percentile wait of {CLASS} visitors over one's"
        report(what, sixty / single, at_most=8, detail=f"{sixty:.0f} ms against {single:.1f} ms")


def dragging(server: Server, page: str) -> None:
    def drag(visitor: Visitor) -> tuple[list[float], dict[str, str], object]:
        waits, end = [], time.perf_counter() + DRAG_SECONDS
        while (start := time.perf_counter()) < end:
            visitor.move_a_slider()
            visitor.frame(visitor.on_screen, held=True)
            waits.append(time.perf_counter() - start)
        visitor.release()
        return waits, visitor.settings, visitor.frame(["figures"])["blocks"]["figures"]

    def expected(settings: dict[str, str]) -> object:
        while is_unfinished(values := view.read({"settings": settings}).values) and view.work:
            view.work.take_turn(values)
        return json.loads(to_json(view.drawn("figures", values)))

    view, drags = all_views()[page], together(server, page, CLASS, drag)
    wrong = sum(expected(settings) != shown for _, settings, shown in drags)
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
        for page in PAGES:
            paced(server, page)
        for page in all_views():
            dragging(server, page)
        paced(server, "simulate", Visitor.draw_ten_more, " (the same draws)")
        report("errors in the server's log", server.log().count("Traceback"), at_most=0)


if __name__ == "__main__":
    main()
