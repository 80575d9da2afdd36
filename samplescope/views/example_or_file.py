"""One set of blocks for a page's example, where they are live, and for the visitor's file."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from estimators import InputError
from samplescope.live.blocks import Block
from samplescope.live.settings import Choice, Values
from samplescope.live.view import LiveBlock, named_after

T = TypeVar("T")
LEVEL = Choice(
    "level", "Confidence level", "0.95", {"0.8": "80%", "0.9": "90%", "0.95": "95%", "0.99": "99%"}
)


class Parts(Generic[T]):
    """Functions from a page's results to its blocks.

    `example` gives the results for settings. A page may hand its like to `page.own`.
    """

    def __init__(self, example: Callable[[Values], T], *parts: Callable[[T], Block]) -> None:
        def live(part: Callable[[T], Block]) -> LiveBlock:
            return named_after(part, lambda v: part((v["own"] or example)(v)))

        self._live = {part: live(part) for part in parts}
        self.blocks = tuple(self._live.values())

    def live(self, *parts: Callable[[T], Block]) -> list[LiveBlock]:
        return [self._live[part] for part in parts]

    def of(self, own: T | None, *parts: Callable[[T], Block]) -> Sequence[Callable[..., Block]]:
        """The parts for the visitor's `own` results or, with none, live for the example."""
        return self.live(*parts) if own is None else [partial(part, own) for part in parts]


def or_reason(compute: Callable[[], T]) -> T | str:
    """`compute()`, or the reason that it was refused."""
    try:
        return compute()
    except InputError as error:
        return str(error)
