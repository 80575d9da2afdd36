"""Slow work in the routes: who waits for whom."""

import asyncio
import json
import threading
from typing import NamedTuple

from starlette.requests import Request

from samplescope.live.blocks import Text
from samplescope.live.routes import live_routes
from samplescope.live.settings import Slider
from samplescope.live.view import View, Work


class Stage(NamedTuple):
    is_finished: bool
    is_long: bool


class Class:
    """Jobs are numbered. Those from 100 are long, and job 100 lasts until it is let go."""

    def __init__(self):
        self.done, self.begun, self.let_go = [], threading.Event(), threading.Event()
        work = Work(lambda v: Stage(v["job"] in self.done, v["job"] >= 100), self.take_turn)
        view = View("jobs", "", controls=(Slider("job", "", 0, 0, 999),), blocks=(said,), work=work)
        self.frame, self.turn, _ = (route.endpoint for route in live_routes({"jobs": view}))

    def take_turn(self, v):
        if v["job"] == 100:
            self.begun.set()
            assert self.let_go.wait(60)
        self.done.append(v["job"])

    async def ask(self, route, job, *, leaves=False, **wish):
        body = json.dumps({"settings": {"job": job}, "blocks": ["said"], **wish}).encode()
        messages = asyncio.Queue()
        messages.put_nowait({"type": "http.request", "body": body})
        if leaves:
            messages.put_nowait({"type": "http.disconnect"})
        scope = {"type": "http", "headers": [], "path_params": {"view": "jobs"}}
        return json.loads((await route(Request(scope, messages.get))).body)


def said(v):
    return Text("finished" if v["stage"].is_finished else "begun")


def test_long_work_queues_in_order_while_frames_and_short_work_pass_it():
    async def lesson():
        room = Class()
        long = [asyncio.create_task(room.ask(room.turn, job)) for job in (100, 103, 101)]
        left = asyncio.create_task(room.ask(room.turn, 102, leaves=True))
        await asyncio.to_thread(room.begun.wait, 60)
        assert (await room.ask(room.frame, 104))["panel"]["unfinished"]
        await room.ask(room.turn, 1)
        assert room.done == [1]
        room.let_go.set()
        await asyncio.gather(*long, left)
        assert room.done == [1, 100, 103, 101]

    asyncio.run(lesson())


def test_a_frame_waits_for_short_work_unless_a_slider_is_held():
    async def lesson():
        room = Class()
        frames = [await room.ask(room.frame, 1, held=held) for held in (True, False, True)]
        assert [f["blocks"]["said"]["words"] for f in frames] == ["begun", "finished", "finished"]
        assert [frame["panel"]["unfinished"] for frame in frames] == [True, False, False]

    asyncio.run(lesson())


def test_a_frame_on_screen_passes_earlier_ones_that_are_not():
    async def lesson():
        room, answered = Class(), []

        async def ask(job, unseen):
            frame = await room.ask(room.frame, job, held=True, unseen=unseen)
            answered.append((job, frame["blocks"]["said"]["words"]))

        await asyncio.gather(ask(1, True), ask(2, True), ask(3, False))
        assert answered == [(3, "begun"), (1, "begun"), (2, "begun")]

    asyncio.run(lesson())
