"""Speed of the allocations, and the error of the many-strata variance.

Run with `python -m benchmarks.allocation`. All strata are synthetic.
"""

from functools import partial

import numpy as np

import estimators as est
from benchmarks.measure import peak_bytes, report, side_by_side
from estimators.allocation.counting import Counting
from estimators.allocation.inversion import inverted_spreads
from estimators.checks import Floats


def strata(count: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(count)
    return np.ceil(rng.lognormal(6, 1.5, count)) + 2, rng.lognormal(5, 3, count)


def bare_search(sizes: Floats, sds: Floats, n: int) -> Floats:
    """Bisection for the threshold and nothing else: no checks, ties, fractions or variance."""
    claims = (sizes * sds) ** 2
    low, high = float((claims / sizes**2).min()), float(claims.max())
    for _ in range(60):
        middle = (low * high) ** 0.5
        samples: Floats = np.minimum(
            np.maximum(np.floor(0.5 + np.sqrt(0.25 + claims / middle)), 2), sizes
        )
        total = samples.sum()
        if total == n:
            break
        low, high = (middle, high) if total > n else (low, middle)
    return samples


def optimal() -> None:
    for count, totals in [(969, [5_000, 50_000, 500_000]), (100_000, [500_000, 50_000_000])]:
        sizes, sds = strata(count)
        jobs = [
            partial(method, sizes, sds, n=n)
            for n in totals
            for method in (est.optimal_allocation, bare_search)
        ]
        seconds = side_by_side(*jobs, repeats=50 if count < 1000 else 5)
        for n, ours, bare in zip(totals, seconds[::2], seconds[1::2], strict=True):
            what = f"optimal over a bare search, {count:,} strata, n = {n:,}"
            report(what, ours / bare, at_most=5, detail=f"{ours * 1e3:.2f} ms")
        what = f"optimal at 100 times the n, {count:,} strata"
        report(what, seconds[-2] / seconds[0], at_most=1.5)


def with_costs() -> None:
    sizes, sds = strata(969)
    rng = np.random.default_rng(1)
    costs, region = rng.uniform(5, 60, 969), rng.integers(0, 30, 969)
    job = partial(est.optimal_allocation, sizes, sds, budget=1e6, costs=costs)
    best, (seconds,) = job(), side_by_side(job)
    what = "budget, 969 strata: variance above the bound, %"
    report(what, 100 * (best.variance / best.bound - 1), detail=f"{seconds * 1e3:.0f} ms")
    targets = []
    for guesses in rng.lognormal(0, 0.7, (3, 969)):
        targets.append(est.Target(guesses, 0.005))
        targets += [est.Target(guesses, 0.03, region == group) for group in range(30)]
    joint_job = partial(est.joint_allocation, sizes, targets, costs=costs)
    joint, (seconds,) = joint_job(), side_by_side(joint_job, repeats=2)
    what = f"{len(targets)} margins, 969 strata: cost above the bound, %"
    report(what, 100 * (joint.cost / joint.cost_bound - 1), detail=f"{seconds * 1e3:.0f} ms")


def minimax() -> None:
    small = partial(est.minimax_allocation, [30, 70], 20)
    large = partial(est.minimax_allocation, [3 * 10**9, 7 * 10**9], 10**8)
    few, many = side_by_side(small, large, repeats=100)
    what = "two-strata minimax, N = 10^10 over N = 100"
    report(f"{what}, time", many / few, at_most=1.5, detail=f"{many * 1e3:.2f} ms")
    report(f"{what}, memory", peak_bytes(large) / peak_bytes(small), at_most=1.5)
    rng = np.random.default_rng(2)
    shapes = {
        "alike": rng.uniform(1, 3, 50),
        "skewed": rng.lognormal(0, 2.5, 50),
        "two giants": np.r_[5e8, 5e8, rng.uniform(2, 500, 48)],
    }
    for name, shape in shapes.items():
        job = partial(est.minimax_allocation, np.ceil(shape / shape.sum() * 1e9), 5000)
        best, (seconds,) = job(), side_by_side(job, repeats=2)
        gap = f"{100 * (best.variance / best.bound - 1):.2g}% above the bound"
        report(f"minimax, 50 strata ({name}), N = 10^9, seconds", seconds, at_most=1, detail=gap)


def inversion_error() -> None:
    rng = np.random.default_rng(3)
    shapes = {
        "10 alike": rng.integers(10**7, 2 * 10**8, 10),
        "50 of two sizes": np.repeat([10**7, 3 * 10**7], 25),
        "powers of ten": 10 ** np.arange(2, 10),
        "one giant": np.array([10**9, 5, 6, 7, 8, 9, 10]),
        "two giants": np.array([5 * 10**8, 5 * 10**8, 5, 5, 5, 5, 5]),
    }
    for name, shape in shapes.items():
        sizes = shape.astype(np.float64)
        half = sizes.sum() // 2
        spaced = [*np.geomspace(1, half, 20), *np.linspace(1, half, 11), *np.minimum(sizes, half)]
        K = np.unique(np.rint(spaced))
        errors = np.abs(inverted_spreads(K, sizes) / Counting(sizes).spreads(K) - 1)
        what = f"inversion against exact counting ({name}), greatest relative error"
        report(what, errors.max(), at_most=1e-4, detail=f"median {np.median(errors):.1g}")


def main() -> None:
    optimal()
    with_costs()
    minimax()
    inversion_error()


if __name__ == "__main__":
    main()
