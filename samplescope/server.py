"""What `app.py` builds the server from."""

import asyncio
import gc
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.routing import Route
from threadpoolctl import threadpool_limits

from samplescope import addresses, internals, sharing
from samplescope.live.routes import OUR_FAULT, live_routes
from samplescope.topics import all_views

SECONDS_BETWEEN_COLLECTIONS = 30


def routes() -> list[Route]:
    root = f"{addresses.base_path()}/_live"
    return [*live_routes(all_views(), root), Route(f"{root}/share", sharing.share)]


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    internals.stay_offline()
    # Whoever has Streamlit watch the source wants to see their edits, not a recording.
    if st.get_option("server.fileWatcherType") == "none":
        internals.open_from_recordings()
    # One thread each: numpy's idle threads would spin, and take the cores from other visitors.
    threadpool_limits(1)
    # A busy worker thread hands the interpreter back to the event loop after this many seconds.
    sys.setswitchinterval(0.001)
    _welcome()
    internals.send_without_delay(st.get_option("server.port"))
    # Leave out what was imported, so that a collection takes milliseconds.
    gc.freeze()
    # The timer below does the collecting, so that it does not interrupt a class as it arrives.
    gc.set_threshold(50_000, 20, 100)
    collector = asyncio.create_task(_collect_garbage())
    if not st.get_option("server.headless"):
        # Streamlit opens no browser for an `st.App`. Some browsers block their caller.
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, addresses.own_address())
    try:
        yield
    finally:
        collector.cancel()


def show_failure(_: Exception) -> bool:
    """Stand in for a traceback, which Streamlit still writes to the server's log."""
    st.error(OUR_FAULT)
    return True


def _welcome() -> None:
    print(f"\n  SampleScope is at {addresses.own_address()}", flush=True)
    if (for_others := addresses.class_address()) not in (None, addresses.own_address()):
        print(f"  Others on your network can open {for_others}", flush=True)


async def _collect_garbage() -> None:
    """Free what visitors left behind. Streamlit's own collection, after every run, is off."""
    kept_for = st.get_option("server.disconnectedSessionTTL")
    while True:
        await asyncio.sleep(min(SECONDS_BETWEEN_COLLECTIONS, max(kept_for, 1)))
        internals.drop_ended_visits()
        gc.collect()
