"""What `app.py` builds the server from."""

import asyncio
import gc
import socket
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import streamlit as st
from starlette.routing import Route

from samplescope.live import assets
from samplescope.live.late_messages import drop_late_messages
from samplescope.live.routes import live_routes
from samplescope.offline import stay_offline
from samplescope.views import all_views

SECONDS_BETWEEN_COLLECTIONS = 30


def routes() -> list[Route]:
    return live_routes(all_views())


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    stay_offline()
    drop_late_messages()
    _send_without_delay(st.get_option("server.port"))
    # Leave out what was imported, so that a collection takes milliseconds.
    gc.freeze()
    collector = asyncio.create_task(_collect_garbage())
    if not st.get_option("server.headless"):
        # Streamlit opens no browser for an `st.App`. Some browsers block their caller.
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, own_address())
    try:
        yield
    finally:
        collector.cancel()


def show_failure(_: Exception) -> bool:
    """Stand in for a traceback, which Streamlit still writes to the server's log."""
    st.error(
        "SampleScope could not finish this page, through a fault of its own. Your data and "
        "choices are kept: change a setting to go on. The server's log has the details."
    )
    return True


def own_address() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    if host in (None, "0.0.0.0", "::"):
        host = "localhost"
    host = f"[{host}]" if ":" in host else host
    return f"{scheme}://{host}:{st.get_option('server.port')}{assets.base_path()}/"


def _send_without_delay(port: int) -> None:
    """Turn off Nagle's algorithm on the listening socket, and so on its connections.

    asyncio leaves it on for a socket made as Streamlit makes it, and each frame's body would then
    wait 40 ms for its headers to be acknowledged. Streamlit does not hand us the socket.
    """
    for candidate in gc.get_objects():
        if type(candidate) is socket.socket and candidate.type == socket.SOCK_STREAM:
            with suppress(OSError):  # closed, or not a TCP socket
                if candidate.getsockname()[1:2] == (port,):
                    candidate.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


async def _collect_garbage() -> None:
    """Free what visitors left behind. Streamlit's own collection, after every run, is off."""
    while True:
        await asyncio.sleep(SECONDS_BETWEEN_COLLECTIONS)
        gc.collect()
