"""Timing and reporting, shared by the benchmarks."""

import time
import tracemalloc
from collections.abc import Callable


def side_by_side(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each job's best time in seconds. Jobs take turns, so that they meet the same load."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for position, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def peak_bytes(job: Callable[[], object]) -> int:
    """The most that Python and numpy had allocated at once during `job`."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(
    what: str,
    value: float,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    detail: str = "",
) -> None:
    """Print one figure, and whether it meets its target."""
    verdict = ""
    if at_most is not None:
        verdict = f"target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    notes = "; ".join(filter(None, [verdict, detail]))
    print(f"{what}: {value:.3g}" + (f"  ({notes})" if notes else ""), flush=True)
