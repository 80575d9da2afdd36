"""A queue in which small jobs pass large ones, but not for ever."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager


class Queue:
    """One job goes at a time: the one whose patience ends first."""

    def __init__(self) -> None:
        self._deadlines: dict[asyncio.Event, float] = {}

    @property
    def is_busy(self) -> bool:
        return bool(self._deadlines)

    @asynccontextmanager
    async def turn(self, patience: float) -> AsyncIterator[None]:
        """For `patience` seconds, a job that comes later with less of it may go first."""
        called = asyncio.Event()
        if not self.is_busy:
            called.set()
        self._deadlines[called] = time.monotonic() + patience
        try:
            await called.wait()
            yield
        finally:
            del self._deadlines[called]
            if called.is_set() and self._deadlines:
                min(self._deadlines, key=self._deadlines.__getitem__).set()
