"""The internal routes behind live charts. They read no visit's data."""

import asyncio
import gzip
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any

import orjson
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from samplescope.live import assets
from samplescope.live.settings import Settings, Values
from samplescope.live.turns import Queue
from samplescope.live.view import View, is_nearly_finished, to_json

LARGEST_REQUEST = 64 * 1024

Handler = Callable[[View, dict[str, Any], Request], Awaitable[Response]]


def live_routes(views: Mapping[str, View]) -> list[Route]:
    # Long work has its own queue, so that short work need not wait for a long turn to end.
    queues = {is_long: Queue() for is_long in (False, True)}
    unseen = asyncio.Lock()

    async def take_turn(view: View, values: Values, request: Request) -> None:
        if view.work is None:
            raise TypeError("this view has no work to go on with")
        async with queues[values["stage"].is_long].turn(values["stage"].patience):
            # The browser gives up its place when the settings change.
            if not await request.is_disconnected():
                await run_in_threadpool(view.work.take_turn, values)

    # Frames take milliseconds and are computed on the event loop itself: that serves visitors
    # in turn, where threads would only contend for the interpreter.
    async def frame(view: View, asked: dict[str, Any], request: Request) -> Response:
        settings = view.read(asked)
        # With no hand to follow and nobody ahead, a moment's wait beats a half-drawn picture.
        can_wait = not (asked.get("held") or queues[False].is_busy)
        if can_wait and is_nearly_finished(settings.values):
            await take_turn(view, settings.values, request)
            settings = view.read(asked)
        if asked.get("unseen"):
            content = to_json(await unseen_frame(view, asked, settings))
        else:
            content = to_json(view.frame(asked, settings))
        # Streamlit would compress it harder, for a tenth of the frame's time.
        return _response(
            request, "application/json", lambda: content, partial(gzip.compress, content, 1)
        )

    async def unseen_frame(view: View, asked: dict[str, Any], settings: Settings) -> dict[str, Any]:
        """Blocks that are off screen, one at a time, so that frames being watched can pass."""
        frame = view.frame(asked | {"blocks": []}, settings)
        async with unseen:
            for name in set(asked["blocks"]):
                await asyncio.sleep(0)
                frame["blocks"][name] = view.drawn(name, settings.values)
        return frame

    async def turn(view: View, asked: dict[str, Any], request: Request) -> Response:
        await take_turn(view, view.read(asked).values, request)
        return Response(b"{}", media_type="application/json")

    def route(name: str, handle: Handler) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                view = views[request.path_params["view"]]
                return await handle(view, await _read(request), request)
            except (LookupError, TypeError, ValueError, ArithmeticError, ClientDisconnect):
                return PlainTextResponse("This is not a request that a page makes.", 400)

        return Route(f"{root}/{name}/{{view}}", endpoint, methods=["POST"])

    root = f"{assets.base_path()}/_live"
    return [
        route("frame", frame),
        route("turn", turn),
        Route(root + "/files/{version}/{name}", _file),
    ]


async def _read(request: Request) -> dict[str, Any]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_REQUEST:
            raise ValueError("too large")
    return dict(orjson.loads(body))


def _file(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in assets.FILES:
        return PlainTextResponse("No such file.", 404)
    media_type = "text/css" if name.endswith(".css") else "text/javascript"
    response = _response(
        request, media_type, assets.FILES[name].read_bytes, partial(assets.compressed, name)
    )
    response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
    return response


def _response(
    request: Request, media_type: str, plain: Callable[[], bytes], zipped: Callable[[], bytes]
) -> Response:
    headers = {"Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return Response(plain(), headers=headers, media_type=media_type)
    return Response(zipped(), headers=headers | {"Content-Encoding": "gzip"}, media_type=media_type)
