import numpy as np
import pytest

import estimators as est
from estimators.allocation.counting import Counting
from estimators.allocation.inversion import inverted_spreads
from tests.estimators.allocation.enumeration import allocations, curves, variances_by_count


def close(expected, rel=1e-9):
    return pytest.approx(np.array(expected, dtype=float), rel=rel, abs=0)


@pytest.mark.parametrize(
    ("sizes", "samples"),
    [
        ((9,), (4,)),
        ((3, 5, 7), (1, 2, 3)),
        ((1, 4, 4, 6), (1, 4, 1, 2)),
        ((1, 2, 2, 3, 2, 1, 5), (1, 1, 1, 2, 2, 1, 1)),
    ],
)
def test_average_and_guarantee_equal_enumeration(sizes, samples):
    splits, N = variances_by_count(sizes, samples), sum(sizes)
    means = [sum(row) / len(row) for row in splits]
    assert est.averaged_variance(np.arange(N + 1) / N, sizes, samples) == close(means, 1e-12)
    for first in range(N + 1):
        for last in range(first, N + 1, 2):
            found = est.guaranteed_variance(sizes, samples, theta_range=(first / N, last / N))
            assert found == close(max(map(max, splits[first : last + 1])), 1e-12)


def test_one_stratum_is_a_simple_random_sample():
    theta = [0.001, 0.3, 0.5]
    assert est.averaged_variance(theta, [10**9], [50]) == close(est.srs_variance(theta, 10**9, 50))


@pytest.mark.parametrize(
    "sizes",
    [
        (10,) * 60 + (3000,),
        (2000, 2001, 3, 3, 3, 3, 3),
        tuple(np.random.default_rng(0).integers(1, 60, 40).tolist()),
        (1, 3, 9, 27, 81, 243, 729, 2187),
    ],
)
def test_every_count_matches_exact_convolution_into_the_tails(sizes):
    samples, N = np.ceil(np.array(sizes) / 7), sum(sizes)
    found = est.averaged_variance(np.arange(N + 1) / N, sizes, samples)
    assert found == close(curves(sizes, samples))


def test_fifty_strata_of_a_billion_units_are_right_in_the_tail():
    # While K is below every N_h, the splits are the compositions of K, whose moments are known.
    sizes = np.random.default_rng(1).integers(10**7, 3 * 10**7, 50)
    N, samples = sizes.sum(), np.arange(2, 52)
    K = np.array([1, 2, 7, 1000, 10**7])[:, None]
    spreads = sizes * K / 50 - K * (2 * K + 49) / (50 * 51)
    expected = spreads @ ((sizes - samples) / (samples * (sizes - 1))) / N**2
    assert est.averaged_variance(K[:, 0] / N, sizes, samples) == close(expected)
    assert est.averaged_variance(1 - K[:, 0] / N, sizes, samples) == close(expected)


@pytest.mark.parametrize(
    ("sizes", "error"),
    [
        ([1e9, 5, 6, 7, 8, 9, 10], 1e-9),
        ([1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9], 1e-9),
        ([8e7, 1e7, 1.1e7, 3e7, 2e8, 1.3e8, 5e7, 4e8], 1e-9),
        ([5e8, 5e8, 5, 5, 5, 5, 5], 1e-4),
    ],
)
def test_inversion_has_its_stated_error_against_exact_counting(sizes, error):
    sizes = np.array(sizes)
    half = sizes.sum() // 2
    K = np.unique(np.rint([*np.geomspace(1, half, 15), *np.minimum(sizes, half)]))
    assert inverted_spreads(K, sizes) == close(Counting(sizes).spreads(K), error)


def test_counting_equals_the_closed_form_on_two_strata():
    sizes, samples = np.array([4e8, 6e8]), np.array([30, 70])
    K = np.array([1, 1e3, 3e8, 4e8, 4.5e8, 5e8])
    counted = Counting(sizes).spreads(K) @ ((sizes - samples) / (samples * (sizes - 1))) / 1e18
    assert est.averaged_variance(K / 1e9, sizes, samples) == close(counted, 1e-13)


def test_worst_case_is_the_highest_of_all_counts():
    rng = np.random.default_rng(2)
    for _ in range(25):
        sizes = np.ceil(np.exp(rng.uniform(0, 8, rng.integers(3, 9)))).astype(int)
        sizes[1] = sizes.max() * rng.uniform(0.6, 1)
        stack = np.where(
            rng.random((4, sizes.size)) < 0.3, sizes, np.ceil(sizes ** rng.random((4, 1)))
        )
        N = sizes.sum()
        first, last = (0, N) if rng.random() < 0.6 else np.sort(rng.integers(0, N + 1, 2))
        worst = est.worst_case(sizes, stack, theta_range=(first / N, last / N))
        assert worst.variance == close(curves(sizes, stack)[:, first : last + 1].max(axis=1))


@pytest.mark.parametrize(
    ("sizes", "n", "top", "samples", "variance"),
    [
        ([20, 30, 50], 20, 1, [4, 6, 10], 0.007486970172684),
        ([20, 30, 50], 20, 0.1, [5, 6, 9], 0.003268657412552),
        ([10, 15, 175], 30, 1, [1, 2, 27], 0.006786464985100),
        ([10, 15, 175], 30, 0.1, [3, 4, 23], 0.001588785054197),
    ],
)
def test_minimax_reference_values(sizes, n, top, samples, variance):
    best = est.minimax_allocation(sizes, n, theta_range=(0, top), minimum=1)
    assert best.samples.tolist() == samples
    assert best.variance == close(variance, 1e-12)


@pytest.mark.parametrize("seed", range(60))
def test_minimax_equals_enumeration_for_each_question(seed):
    rng = np.random.default_rng(seed)
    H = int(rng.choice([1, 2, 3, 3, 4, 5, 7]))
    sizes = rng.integers(1, max(5, 70 // H - 4), H)
    N, costs = sizes.sum(), rng.integers(1, 6, H)
    limits = {"minimum": rng.integers(1, 3, H), "maximum": rng.integers(2, 30, H)}
    every = allocations(sizes, **limits)
    first, last = (0, N) if seed % 2 else np.sort(rng.integers(0, N + 1, 2))
    worst = curves(sizes, every)[:, first : last + 1].max(axis=1)
    options = {"theta_range": (first / N, last / N), "costs": costs, **limits}
    pick = rng.integers(len(every))

    n = int(every[pick].sum())
    best = est.minimax_allocation(sizes, n, **options)
    assert best.samples.sum() == n
    assert best.samples.tolist() in every.tolist()
    assert best.variance == close(worst[every.sum(axis=1) == n].min())
    at_shares = curves(sizes, best.shares * n)[first : last + 1].max()
    assert best.bound == pytest.approx(at_shares, rel=1e-8, abs=1e-15)

    budget = every[pick] @ costs + 0.5
    best = est.minimax_allocation(sizes, budget=budget, **options)
    assert best.cost <= budget
    assert best.variance == close(worst[every @ costs <= budget].min())

    goal = worst[pick] * 1.001
    best = est.minimax_allocation(sizes, se=goal**0.5, **options)
    assert best.variance <= goal
    assert best.cost == (every @ costs)[worst <= goal].min()


def test_general_minimax_agrees_with_the_two_strata_one():
    for sizes in ([5_000, 95_000], [4 * 10**8, 6 * 10**8], [43 * 10**7, 57 * 10**7]):
        closed = est.minimax_allocation(sizes, 1000)
        general = est.minimax_allocation(sizes, budget=1000)
        assert general.samples.tolist() == closed.samples.tolist()
        assert general.bound == close(closed.bound)


def test_fifty_strata_come_close_to_the_bound_and_beat_proportional():
    sizes = np.geomspace(10**5, 2 * 10**8, 50).round()
    best = est.minimax_allocation(sizes, 5000)
    curve = est.averaged_variance(np.linspace(0, 1, 101), sizes, best.samples)
    assert best.samples.sum() == 5000
    assert best.variance == close(curve.max())
    assert best.variance <= best.bound * 1.001
    assert best.variance < est.worst_case(sizes, est.proportional_allocation(sizes, 5000)).variance
    assert best.variance < est.guaranteed_variance(sizes, best.samples)
