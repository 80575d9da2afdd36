"""How a class shares one process."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import estimators as est
from samplescope.simulation import controls, runs
from samplescope.simulation.runs import Request, Runs, most_samples
from samplescope.views.simulate import VIEW

SCENARIO = est.ClusterScenario()
LONG = Request(SCENARIO, seed=1, samples=30_000)


def never():
    raise AssertionError("had to wait")


def test_equal_requests_share_one_run_and_others_do_not(monkeypatch):
    shared = Runs()
    first = shared.at_once(Request(est.ClusterScenario(), 1, 500))
    for other in Request(SCENARIO, 2, 500), Request(est.ClusterScenario(link=0), 1, 500):
        assert not shared.at_once(other).summary().equals(first.summary())
    assert shared.at_once(Request(SCENARIO, 1, 499)).samples == 499
    monkeypatch.setattr(est.ClusterScenario, "_draw", None)
    assert shared.at_once(Request(est.ClusterScenario(), 1, 500)).summary().equals(first.summary())


def test_only_so_many_runs_are_remembered(monkeypatch):
    monkeypatch.setattr(runs, "REMEMBERED", 3)
    shared = Runs()
    for seed in range(5):
        shared.at_once(Request(SCENARIO, seed, 2))
    assert [request.seed for request in shared._remembered] == [2, 3, 4]


def test_a_long_run_goes_in_turns_and_ends_where_one_call_would(monkeypatch):
    monkeypatch.setattr(runs, "SECONDS_PER_TURN", 0)
    shared = Runs()
    steps = [shared.at_once(LONG)]
    while steps[-1].samples < LONG.samples:
        steps.append(shared.take_turn(LONG, steps[-1], never))
    assert len(steps) > 10
    assert steps[-1].histogram().equals(est.simulate(SCENARIO, LONG.samples, seed=1).histogram())


def test_a_third_long_run_waits_while_a_short_one_does_not(monkeypatch):
    monkeypatch.setattr(runs, "SECONDS_PER_TURN", 0.01)
    shared, start = Runs(), est.simulate(SCENARIO, 1, seed=1)
    computing, finish, draw = threading.Semaphore(0), threading.Event(), SCENARIO._draw

    def slow_draw(self, random, samples):
        computing.release()
        finish.wait(60)
        return draw(random, samples)

    monkeypatch.setattr(est.ClusterScenario, "_draw", slow_draw)
    with ThreadPoolExecutor() as pool:
        try:
            turns = [pool.submit(shared.take_turn, LONG, start, never) for _ in range(2)]
            assert all(computing.acquire(timeout=60) for _ in turns)
            with pytest.raises(AssertionError, match="had to wait"):
                shared.take_turn(LONG, start, never)
            assert shared.at_once(Request(est.StrataScenario(), 1, 1000)).samples == 1000
        finally:
            finish.set()
    assert all(turn.result().samples > 1 for turn in turns)
    assert shared.take_turn(LONG, start, never).samples > 1


@pytest.mark.parametrize("name", controls.SCENARIOS)
def test_each_scenario_opens_at_once_and_accepts_every_draw_button(name):
    v = VIEW.values(scenario=name)
    scenario = controls.scenario(v)
    assert Runs().at_once(Request(scenario, v["seed"], v["samples"])).samples == 1000
    assert most_samples(scenario) >= 1000 + 1 + 10 + 1000 + 100_000
