"""A view: the pure functions from a page's settings to what it shows."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import orjson

from estimators import InputError
from samplescope.live.blocks import Block, Text, as_address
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


@dataclass(frozen=True, eq=False)
class View:
    """`name` is the page's address. With `reruns`, the page's script runs after each change."""

    name: str
    question: str
    _: KW_ONLY
    controls: tuple[Control, ...] = ()
    blocks: tuple[LiveBlock, ...] = ()
    lessons: tuple[Lesson, ...] = ()
    terms: tuple[str, ...] = ()
    reruns: bool = False

    @cached_property
    def block_named(self) -> dict[str, LiveBlock]:
        return {block.__name__: block for block in self.blocks}

    def values(self, **settings: object) -> Values:
        """These settings with the defaults of the rest. All must be possible."""
        resolved = resolve(self.controls, as_address(settings))
        if resolved.warnings:
            raise InputError(" ".join(resolved.warnings))
        return resolved.values

    def panel(self, settings: Settings) -> dict[str, Any]:
        """The state of the controls, for the browser."""
        values = settings.values
        controls = [
            control.describe(values)
            | {
                "name": control.name,
                "label": control.label,
                "help": control.help,
                "value": control.write(values[control.name]),
                "display": control.display(values[control.name]),
                "hidden": control.when is not None and not control.when(values),
                "refused": control.name in settings.refused,
            }
            for control in self.controls
        ]
        return {"controls": controls, "address": settings.address, "warnings": settings.warnings}

    def drawn(self, name: str, values: Values) -> orjson.Fragment:
        """One live block as JSON."""
        if values["facts"]:
            # Facts may come from a user's file, so they stay out of the shared cache.
            return _draw(self.block_named[name], values)
        known = tuple((control.name, values[control.name]) for control in self.controls)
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


def to_json(content: object) -> bytes:
    return orjson.dumps(content, default=_as_list, option=orjson.OPT_SERIALIZE_NUMPY)


def _draw(block: LiveBlock, values: Values) -> orjson.Fragment:
    try:
        drawn = block(values)
    except InputError as error:
        drawn = Text(str(error), "error")
    return orjson.Fragment(to_json(drawn.payload()))


# A class opens the same link at the same moment.
@lru_cache(maxsize=512)
def _draw_shared(block: LiveBlock, known: tuple[tuple[str, Any], ...]) -> orjson.Fragment:
    return _draw(block, {"facts": {}, **dict(known)})


def _as_list(array: Any) -> Any:
    return np.asarray(array).tolist()
