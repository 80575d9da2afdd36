"""How the route reaches a visit's data: by a secret token that only that visit's browser has."""

import copy
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakValueDictionary

from estimators import InputError
from samplescope.live.recent import Recent

D = TypeVar("D")
P = ParamSpec("P")
R = TypeVar("R")

# Only the visit's own state keeps a snapshot alive, so the data goes when the visit does.
_BY_TOKEN: WeakValueDictionary[str, "Snapshot"] = WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One page's data, which must not change afterwards. New data gets a new snapshot."""

    page: str
    data: object = field(repr=False)
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32), init=False, repr=False)

    def __post_init__(self) -> None:
        _BY_TOKEN[self.token] = self

    def holds(self, data: object) -> bool:
        try:
            return bool(self.data == data)
        except ValueError:  # Two tables that are not the same object.
            return False


def find(page: str, token: str) -> Snapshot | None:
    snapshot = _BY_TOKEN.get(token)
    return snapshot if snapshot and snapshot.page == page else None


def remembered(
    most: int,
) -> Callable[[Callable[Concatenate[D, P], R]], Callable[Concatenate[D, P], R]]:
    """Like `lru_cache`, but the results are kept on the first argument, and go when it does.

    So what comes from a visitor's data stays in their visit, and what comes from an example is
    shared. An `InputError` is remembered too.
    """

    def decorate(compute: Callable[Concatenate[D, P], R]) -> Callable[Concatenate[D, P], R]:
        place = f"remembered {compute.__module__}.{compute.__qualname__}"

        @wraps(compute)
        def recall(data: D, /, *args: P.args, **options: P.kwargs) -> R:
            known: Recent[R | InputError] = vars(data).setdefault(place, Recent(most))
            key = (args, *options.items())
            try:
                result = known[key]
            except KeyError:
                try:
                    result = compute(data, *args, **options)
                except InputError as error:
                    result = copy.copy(error)  # without its traceback
            known.keep(key, result)
            if isinstance(result, InputError):
                raise copy.copy(result)
            return result

        return recall

    return decorate
