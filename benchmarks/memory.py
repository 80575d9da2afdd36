"""The server's memory over ten minutes of visitors coming and going, on every page."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor

import psutil

from benchmarks.classroom import CLASS, SECONDS_BETWEEN_CHANGES, change_settings
from benchmarks.measure import report
from benchmarks.visitor import Visitor
from samplescope.views import all_views
from tools.servers import Server

MINUTES = 10


def main() -> None:
    pages, seeds = list(all_views()), itertools.count()
    with Server() as server, ThreadPoolExecutor(CLASS) as threads:
        end = time.monotonic() + 60 * MINUTES

        def come_and_go() -> None:
            while time.monotonic() < end:
                seed = next(seeds)
                with Visitor(server, pages[seed % len(pages)], seed) as visitor:
                    change_settings(visitor, visitor.random.randint(3, 20), SECONDS_BETWEEN_CHANGES)

        seats = [threads.submit(come_and_go) for _ in range(CLASS)]
        process, megabytes = psutil.Process(server.process.pid), [0.0] * MINUTES
        while (left := end - time.monotonic()) > 0:
            minute = MINUTES - 1 - int(left // 60)
            megabytes[minute] = max(megabytes[minute], process.memory_info().rss / 1e6)
            time.sleep(1)
        for seat in seats:
            seat.result()
    by_minute = " ".join(f"{peak:.0f}" for peak in megabytes)
    report("peak MB", max(megabytes), at_most=500, detail=f"{next(seeds)} visits; {by_minute}")
    report("last minute's peak over the sixth's", megabytes[-1] / megabytes[5], at_most=1.05)


if __name__ == "__main__":
    main()
