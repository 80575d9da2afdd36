"""A page in Streamlit: the shape they all share, and the mounting of live blocks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from estimators import InputError
from samplescope.glossary import TERMS
from samplescope.live.blocks import Block, Table
from samplescope.live.line import Line
from samplescope.live.settings import Values
from samplescope.live.view import LiveBlock, View, is_unfinished
from samplescope.text import plain_markdown

# Our own Markdown, a live block of the view, a block computed in this run, or a function to call
# when it is shown, which returns a block or draws with Streamlit.
Item = str | LiveBlock | Block | Callable[[], Block | None]

Result = TypeVar("Result")


class Top(NamedTuple):
    """The first screen: the answer across the page, then controls beside figures and chart."""

    answer: DeltaGenerator
    side: DeltaGenerator
    main: DeltaGenerator


class Page:
    """Writes the view's question and reads its settings from the address."""

    def __init__(self, view: View) -> None:
        self.view = view
        self._keys: dict[str, int] = {}
        st.title(view.question, anchor=False)
        self._line = Line(view)

    @property
    def values(self) -> Values:
        """The settings by name. They stay current only on a page that listens."""
        return self._line.settings.values

    def listen(self, rerun_on: Callable[[Values], object] | None = None) -> None:
        """Keep `values` current after this run, and run again when `rerun_on(values)` changes."""
        self._line.listens = True
        if rerun_on:
            self._line.reruns_on.append(rerun_on)

    def rerun_on_change(self) -> None:
        """For a run that computes something from the settings, which a change would outdate."""
        self.listen(lambda v: [v[control.name] for control in self.view.controls])

    def give(self, facts: Mapping[str, Any]) -> None:
        """Hand a few summary numbers to live blocks and slider limits, as `values["facts"]`."""
        self._line.give(facts)

    def own(self, data: object) -> None:
        """Hand the visitor's own data, or None, to live blocks and limits as `values["own"]`."""
        self._line.own(data)

    def use_file(self) -> None:
        """For a run that shows results from the visitor's file."""
        self.rerun_on_change()
        self._line.is_personal = True

    def from_file(self, place: DeltaGenerator, compute: Callable[[], Result]) -> Result:
        """Work on the visitor's file. If that is refused, the page ends with the reason."""
        self.use_file()
        with place, explained_errors():
            return compute()
        self._mount("refused", {"role": "marker"})
        st.stop()

    def top(self) -> Top:
        """Lay out the first screen, with the page's terms below it, to be filled in any order."""
        answer = st.container()
        side, main = self.beside()
        if self.view.terms:
            terms = [[term, TERMS[term]] for term in self.view.terms]
            self._mount("terms", {"payload": {"kind": "terms", "terms": terms}})
        return Top(answer, side, main)

    def beside(self) -> tuple[DeltaGenerator, DeltaGenerator]:
        """A narrow column for controls and a wide one for results. A phone shows results first."""
        side, main = st.container(key=self._key("beside")).columns([3, 7], gap="medium")
        return side, main

    def controls(self, *names: str) -> None:
        """The named controls, or all of them."""
        shown = names or tuple(control.name for control in self.view.controls)
        panel = self.view.panel(self._line.settings)
        self._mount(f"controls-{shown[0]}", {"role": "controls", "names": shown, "panel": panel})

    def show(self, *items: Item) -> None:
        for item in items:
            if isinstance(item, str):
                st.markdown(item)
            elif not callable(item):
                self._show_still(item)
            elif item in self.view.blocks:
                name = item.__name__
                payload, unfinished = self.view.drawn(name, self.values), is_unfinished(self.values)
                self._mount(name, {"live": name, "payload": payload, "unfinished": unfinished})
            elif (block := cast(Callable[[], Block | None], item)()) is not None:
                self._show_still(block)

    def row(self, *items: Item) -> None:
        """Items side by side, or one under another on a phone."""
        for column, item in zip(st.columns(len(items), gap="large"), items, strict=True):
            with column:
                self.show(item)

    def section(self, title: str, introduction: str = "") -> None:
        st.header(title, anchor=False)
        if introduction:
            st.markdown(introduction)

    def lessons(self) -> None:
        self.section("Predict, then try")
        self._mount("lessons", {"payload": self.view.answered_lessons})

    def fold(self, title: str, *items: Item) -> None:
        """A folded section. Nothing in it is computed until it is opened."""
        fold = st.expander(title, key=f"{self.view.name}-fold-{title}", on_change="rerun")
        if fold.open:
            if any(callable(item) and item not in self.view.blocks for item in items):
                self.rerun_on_change()
            with fold, explained_errors():
                self.show(*items)

    def closing(
        self, *, formula: Sequence[Item], differences: Sequence[Item] = (), code: Item
    ) -> None:
        """The folds that end every page."""
        self.fold("The formula and its source", *formula)
        if differences:
            self.fold("Where we differ from the source", *differences)
        self.fold("Show the code", code)

    def _show_still(self, block: Block) -> None:
        payload = block.payload()
        if isinstance(block, Table) and block.download:
            payload["csv"] = block.csv.decode()
        # A live block may be named after its kind, and must not inherit this one's place.
        self._mount(f"still-{payload['kind']}", {"payload": payload})

    def _mount(self, name: str, slot: dict[str, Any]) -> None:
        self._line.mount(self._key(name), slot)

    def _key(self, name: str) -> str:
        # A key that is the same in every run keeps a chart on screen instead of rebuilding it.
        self._keys[name] = self._keys.get(name, 0) + 1
        return f"{self.view.name}-{name}-{self._keys[name]}"


@contextmanager
def explained_errors() -> Iterator[None]:
    """Show an `InputError` as a message in this place, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(plain_markdown(error), icon=":material/error:")
