"""A view: the pure functions from a page's settings to what it shows."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np
import orjson

from estimators import InputError
from samplescope.live.blocks import Block, Table, Text, as_address
from samplescope.live.settings import Control, Settings, Values, resolve

LiveBlock = Callable[[Values], Block]


@dataclass(frozen=True)
class Lesson:
    """A question, the settings that answer it (the rest take their defaults), and the answer.

    The answer appears at the top of the page, or `above` the live block that shows it.
    """

    question: str
    settings: Mapping[str, object]
    answer: Callable[[Values], str]
    above: Callable[..., Block] | None = None


class Stage(Protocol):
    """How far a view's work has got. Equal stages must give equal blocks."""

    @property
    def is_finished(self) -> bool: ...

    @property
    def is_long(self) -> bool:
        """Whether the rest is long work, which short work may pass and nothing waits for."""

    @property
    def patience(self) -> float:
        """For how many seconds its next turn gives way to work that has less left to do."""


class Work(NamedTuple):
    """Work that is too slow for one frame. Blocks find its stage in `values["stage"]`.

    `so_far` takes no longer than a frame may. `take_turn` goes on for a fraction of a second.
    """

    so_far: Callable[[Values], Stage]
    take_turn: Callable[[Values], None]


@dataclass(frozen=True, eq=False)
class View:
    """`name` is the page's address."""

    name: str
    question: str
    _: KW_ONLY
    controls: tuple[Control, ...] = ()
    blocks: tuple[LiveBlock, ...] = ()
    lessons: tuple[Lesson, ...] = ()
    terms: tuple[str, ...] = ()
    work: Work | None = None

    @cached_property
    def block_named(self) -> dict[str, LiveBlock]:
        return {block.__name__: block for block in self.blocks}

    def values(self, **settings: object) -> Values:
        """These settings with the defaults of the rest. All must be possible."""
        resolved = resolve(self.controls, as_address(settings))
        if resolved.warnings:
            raise InputError(" ".join(resolved.warnings))
        return resolved.values

    def read(self, request: Mapping[str, Any], own: object = None) -> Settings:
        """The settings of a browser's request, with the stage that the work has reached."""
        settings = resolve(
            self.controls,
            _texts(request["settings"]),
            previous=_texts(request.get("previous") or {}),
            facts=dict(request.get("facts") or {}),
            own=own,
        )
        settings.values["stage"] = self.work and self.work.so_far(settings.values)
        return settings

    def frame(self, request: Mapping[str, Any], settings: Settings) -> dict[str, Any]:
        """What the request asks for: the controls and some blocks, or one table as CSV."""
        if "csv" in request:
            table = self.block_named[request["csv"]](settings.values)
            if not isinstance(table, Table):
                raise TypeError("only a table has a CSV form")
            return {"csv": table.csv.decode()}
        blocks = {name: self.drawn(name, settings.values) for name in set(request["blocks"])}
        return {"panel": self.panel(settings), "blocks": blocks}

    def panel(self, settings: Settings) -> dict[str, Any]:
        """The state of the controls that are on show, for the browser."""
        values = settings.values
        shown = [c for c in self.controls if c.when is None or c.when(values)]
        controls = [
            control.describe(values)
            | {
                "name": control.name,
                "label": control.label,
                "help": control.help,
                "value": control.write(values[control.name]),
                "display": control.display(values[control.name]),
                "refused": control.name in settings.refused,
            }
            for control in shown
        ]
        return {
            "controls": controls,
            "address": settings.address,
            "warnings": settings.warnings,
            "unfinished": is_unfinished(values),
        }

    def drawn(self, name: str, values: Values) -> orjson.Fragment:
        """One live block as JSON."""
        if values["facts"] or values["own"]:
            # What comes from a user's file stays out of the shared cache.
            return _draw(self.block_named[name], values)
        known = tuple(item for item in values.items() if item[0] != "facts")
        return _draw_shared(self.block_named[name], known)

    @cached_property
    def answered_lessons(self) -> dict[str, Any]:
        lessons = [
            {
                "question": lesson.question,
                "settings": as_address(lesson.settings),
                "answer": lesson.answer(self.values(**lesson.settings)),
                "above": lesson.above.__name__ if lesson.above else None,
            }
            for lesson in self.lessons
        ]
        return {"kind": "lessons", "lessons": lessons}


def named_after(part: Callable[..., object], block: LiveBlock) -> LiveBlock:
    """The browser asks for a block by name, so one made from `part` takes its name."""
    block.__name__ = part.__name__
    return block


def is_unfinished(values: Values) -> bool:
    return values.get("stage") is not None and not values["stage"].is_finished


def is_nearly_finished(values: Values) -> bool:
    return is_unfinished(values) and not values["stage"].is_long


def to_json(content: object) -> bytes:
    return orjson.dumps(content, default=_as_list, option=orjson.OPT_SERIALIZE_NUMPY)


def _draw(block: LiveBlock, values: Values) -> orjson.Fragment:
    try:
        drawn = block(values)
    except InputError as error:
        drawn = Text(str(error), "error")
    return orjson.Fragment(to_json(drawn.payload()))


# A class opens the same link at the same moment.
@lru_cache(maxsize=2048)
def _draw_shared(block: LiveBlock, known: tuple[tuple[str, Any], ...]) -> orjson.Fragment:
    return _draw(block, {"facts": {}, **dict(known)})


def _texts(settings: Any) -> dict[str, str]:
    return {str(name): str(value) for name, value in dict(settings).items()}


def _as_list(array: Any) -> Any:
    return np.asarray(array).tolist()
