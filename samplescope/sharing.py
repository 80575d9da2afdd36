"""What "Share this view" shows: a link that other machines can open, and its QR code."""

from urllib.parse import urlsplit

import segno
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response

from samplescope import addresses

# `make run` installs the command in its own .venv, where a shell does not find it.
ONLY_HERE = (
    "This link opens only on this computer. To let a class in and get a QR code, stop SampleScope "
    "with Ctrl+C, and add --server.address 0.0.0.0 to the command that started it. With make:\n"
    'make run FLAGS="--server.address 0.0.0.0"'
)
NO_NETWORK = (
    "This link opens only on this computer, because it has no network address that SampleScope "
    "could find. Connect it to the class's network, and share again."
)
TOO_LONG = "These settings make the link too long for a QR code. Copy it instead."


def shared(link: str) -> dict[str, str]:
    """`link` is the page's address as the sharer's browser has it."""
    parts, warning, code = urlsplit(link), "", ""
    if addresses.is_loopback(parts.hostname or "localhost"):
        if reachable := addresses.class_address():
            link = f"{reachable}{parts.path.rpartition('/')[2]}?{parts.query}".rstrip("?")
        else:
            warning = NO_NETWORK if addresses.listens_everywhere() else ONLY_HERE
    if not warning:
        try:
            code = segno.make_qr(link).png_data_uri(scale=8)
        except segno.DataOverflowError:
            warning = TOO_LONG
    return {"link": link, "code": code, "warning": warning}


def share(request: Request) -> Response:
    try:
        return JSONResponse(shared(request.query_params["link"]))
    except (KeyError, ValueError):
        return PlainTextResponse("This is not a request that a page makes.", 400)
