"""A small cache for values that `lru_cache` cannot compute by itself."""

import threading
from collections.abc import Hashable
from typing import TypeVar

V = TypeVar("V")
_LOCK = threading.Lock()


class Recent(dict[Hashable, V]):
    """The `most` values that were last kept. Threads may share it."""

    def __init__(self, most: int) -> None:
        self._most = most

    def keep(self, key: Hashable, value: V) -> V:
        """Call it for a value that was found here too, so that those in use stay."""
        with _LOCK:
            self.pop(key, None)
            self[key] = value
            if len(self) > self._most:
                del self[next(iter(self))]
        return value
