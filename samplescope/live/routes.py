"""The internal routes behind live charts. They keep no state and read no visit's data."""

from collections.abc import Mapping
from typing import Any

import orjson
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from samplescope.live import assets
from samplescope.live.blocks import Table
from samplescope.live.settings import resolve
from samplescope.live.view import View, to_json

LARGEST_REQUEST = 64 * 1024


def live_routes(views: Mapping[str, View]) -> list[Route]:
    # Frames take milliseconds and are computed on the event loop itself: that serves visitors
    # in turn, where threads would only contend for the interpreter.
    async def frame(request: Request) -> Response:
        try:
            view = views[request.path_params["view"]]
            return _answer(view, await _read(request))
        except (LookupError, TypeError, ValueError, ArithmeticError, ClientDisconnect):
            return PlainTextResponse("This is not a request that a page makes.", 400)

    root = f"{assets.base_path()}/_live"
    return [
        Route(root + "/frame/{view}", frame, methods=["POST"]),
        Route(root + "/files/{version}/{name}", _file),
    ]


def _answer(view: View, asked: dict[str, Any]) -> Response:
    settings = resolve(
        view.controls,
        _texts(asked["settings"]),
        previous=_texts(asked.get("previous", {})),
        facts=dict(asked.get("facts") or {}),
    )
    if "csv" in asked:
        table = view.block_named[asked["csv"]](settings.values)
        if not isinstance(table, Table):
            raise TypeError("only a table has a CSV form")
        return Response(table.csv, media_type="text/csv")
    blocks = {name: view.drawn(name, settings.values) for name in set(asked["blocks"])}
    content = to_json({"panel": view.panel(settings), "blocks": blocks})
    return Response(content, media_type="application/json")


async def _read(request: Request) -> dict[str, Any]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_REQUEST:
            raise ValueError("too large")
    return dict(orjson.loads(body))


def _texts(settings: Any) -> dict[str, str]:
    return {str(name): str(value) for name, value in dict(settings).items()}


def _file(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in assets.FILES:
        return PlainTextResponse("No such file.", 404)
    media_type = "text/css" if name.endswith(".css") else "text/javascript"
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return Response(assets.FILES[name].read_bytes(), headers=headers, media_type=media_type)
    headers["Content-Encoding"] = "gzip"
    return Response(assets.compressed(name), headers=headers, media_type=media_type)
