"""Ways for urgent jobs to pass others, but not for ever."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

# A request takes about six rounds of the event loop, from a new connection to its answer.
_ROUNDS_GIVEN = 12


async def give_way() -> None:
    """Let the requests that have arrived be answered in full, not just moved on by one step."""
    for _ in range(_ROUNDS_GIVEN):
        await asyncio.sleep(0)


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
