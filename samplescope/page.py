"""A page in Streamlit: the shape they all share, and the mounting of live blocks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st
from streamlit.components.v2 import component
from streamlit.delta_generator import DeltaGenerator

from estimators import InputError
from samplescope.glossary import TERMS
from samplescope.live import assets
from samplescope.live.blocks import Block, Table
from samplescope.live.settings import Values, resolve
from samplescope.live.view import LiveBlock, View, to_json
from samplescope.text import plain_markdown

# Our own Markdown, a live block of the view, a block computed in this run, or a function to call
# when it is shown, which returns a block or draws with Streamlit.
Item = str | LiveBlock | Block | Callable[[], Block | None]

Result = TypeVar("Result")

_LOADER = assets.FILES["loader.js"].read_text(encoding="utf-8")


class Top(NamedTuple):
    """The first screen: the answer across the page, then controls beside figures and chart."""

    answer: DeltaGenerator
    side: DeltaGenerator
    main: DeltaGenerator


class Page:
    """Writes the view's question and reads its settings from the address."""

    def __init__(self, view: View) -> None:
        self.view = view
        self._component = component("samplescope_live", js=_LOADER, isolate_styles=False)
        self._facts: Mapping[str, Any] | None = None
        self._reruns = view.reruns
        self._keys: dict[str, int] = {}
        self._asked = st.query_params.to_dict()
        st.title(view.question, anchor=False)
        head = self._mount("head", {"role": "head"}, on_settings_change=_nothing)
        # Streamlit does not notice that the browser rewrote the address, so the browser says so.
        if head.settings is not None:
            self._asked = dict(head.settings)
        self._settings = resolve(view.controls, self._asked)

    @property
    def values(self) -> Values:
        """The settings by name. They stay current only while the page reruns on each change."""
        return self._settings.values

    def give(self, facts: Mapping[str, Any]) -> None:
        """Hand a few summary numbers to live blocks and slider limits, as `values["facts"]`."""
        self._facts = facts
        self._settings = resolve(self.view.controls, self._asked, facts=facts)

    def from_file(self, place: DeltaGenerator, compute: Callable[[], Result]) -> Result:
        """Work on the visitor's file. If that is refused, the page ends with the reason."""
        self._reruns = True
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
        panel = self.view.panel(self._settings)
        self._mount(f"controls-{shown[0]}", {"role": "controls", "names": shown, "panel": panel})

    def show(self, *items: Item) -> None:
        for item in items:
            if isinstance(item, str):
                st.markdown(item)
            elif not callable(item):
                self._show_still(item)
            elif item in self.view.blocks:
                name = item.__name__
                self._mount(name, {"live": name, "payload": self.view.drawn(name, self.values)})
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
            # What this run computes from the settings would be left behind by the next change.
            self._reruns |= any(callable(item) and item not in self.view.blocks for item in items)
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
        self._mount(payload["kind"], {"payload": payload})

    def _mount(self, name: str, slot: dict[str, Any], **callbacks: Any) -> Any:
        slot |= {
            "view": self.view.name,
            "reruns": self._reruns,
            "base": assets.base_path(),
            "version": assets.VERSION,
            "asked": self._asked,
            "facts": self._facts,
        }
        return self._component(key=self._key(name), data=to_json(slot).decode(), **callbacks)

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


def _nothing() -> None:
    """Streamlit reports only the component values that have a callback."""
