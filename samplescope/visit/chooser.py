"""The control that offers "the example or my file", and the dialog for the file and its design."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from estimators import InputError
from samplescope.tables import Detected, Reading, to_csv
from samplescope.text import counted, plain_markdown
from samplescope.visit.design import ROLES, Design, guess_design
from samplescope.visit.files import File
from samplescope.visit.memory import bind, kept, memo
from samplescope.visit.surveys import NO_COLUMN, Example, Survey
from samplescope.visit.uploads import drop_zone, forget, loaded, slot, upload

_KEY = "survey"
_TYPED = " "  # the option of typing the population size; no column has this name
_HELP = {
    "weight": "How many units of the population each row stands for. Without it, the weights "
    "follow from the population size, or are all 1.",
    "stratum": "The parts of the population that each got their own sample, such as regions.",
    "cluster": "The groups that were drawn first, such as villages or schools. Their numbers may "
    "start again in each stratum.",
    "population": "How many clusters the row's stratum has in all, or how many units if there are "
    "no clusters. It narrows the interval when a good part of them was sampled.",
    "subsampled_from": "How many elements the row's cluster has in all, where the rows are only "
    "some of them.",
}
_REMEDIES = {
    "fail": "Stop and name it",
    "certainty": "Treat it as certain",
    "adjust": "Centre it on the overall mean",
    "average": "Use the other strata's average",
}


@dataclass
class _Own:
    """The visit's design, and the reading of the file that it was last fitted to."""

    design: Design = field(default_factory=Design)
    confirmed: bool = False
    typing: bool = False  # the population size, in place of naming its column
    token: str = ""
    content: bytes = b""
    on_example: set[str] = field(default_factory=set)
    open_on: str | None = None


def survey(page: str, example: Example) -> Survey:
    """Offer the example or the visitor's own file, and give whichever is chosen."""
    own, mine = _own(), _mine(page)

    def switch(source: str | None) -> None:
        (own.on_example.add if source == "Example" else own.on_example.discard)(page)

    use_file = mine is not None and page not in own.on_example
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if mine is not None:
            st.segmented_control(
                "Data",
                ["Example", "My file"],
                required=True,
                label_visibility="collapsed",
                **bind(f"{page}.source", "My file" if use_file else "Example", switch),
            )
        st.button(
            "File and design" if mine else "Use my own file",
            icon=None if mine else ":material/upload_file:",
            key=f"{page}.open",
            on_click=_open,
            args=(page,),
        )
    about, dialog = st.empty(), st.container()
    if own.open_on == page:
        with dialog:
            _dialog(page)
    if mine is not None and use_file:
        about.caption(_summary(mine, own))
        return mine
    about.caption(plain_markdown(example.title))
    data = memo(f"{page}.example", example.code, example.load)
    return Survey(page, example.title, data, example.design, example.code)


def survey_drop_zone(page: str) -> None:
    """A box on the page itself to drop a file on. The dialog then opens."""
    if _own().open_on is None:
        drop_zone(_KEY, "Or drop your file here", place="page", then=partial(_open, page))


def hand_over(data: pd.DataFrame, design: Design, *, name: str = "drawn sample.csv") -> None:
    """Make `data` the visit's survey, in place of any other, with its design confirmed.

    Snippets read it from a file called `name`, so offer `to_csv(data)` under that name.
    """
    data = data.reset_index(drop=True).rename(columns=str)
    found = Detected("Text", "utf-8", ",", header_row=1)
    held, own = slot(_KEY), _own()
    held.file = File(name, to_csv(data), {}, Reading(data, found, np.arange(len(data)) + 2))
    held.go_back()
    own.design, own.confirmed = design, True
    own.token, own.content = held.file.token, held.file.content
    own.on_example.clear()


def _own() -> _Own:
    return kept("design", _Own)


def _open(page: str | None) -> None:
    _own().open_on = page


def _mine(page: str) -> Survey | None:
    file, own = loaded(_KEY), _own()
    if file is None:
        return None
    if file.token != own.token:
        # A corrected copy of the file keeps the design that was confirmed for it.
        same_file = file.content is own.content
        chosen = own.confirmed and (same_file or bool(own.design.columns))
        if not chosen or not set(own.design.columns) <= set(file.table.columns):
            own.design, own.confirmed = guess_design(file.table), False
        elif not same_file:
            own.confirmed = False
        own.token, own.content = file.token, file.content
        own.on_example.clear()
    return Survey(page, file.name, file.table, own.design, file.code, file)


def _summary(mine: Survey, own: _Own) -> str:
    words = plain_markdown(f"{mine.name}, {counted(len(mine.data), 'row')}: {mine.design.words}.")
    if not own.confirmed:
        words += " **This design is a guess: please confirm it.**"
    if mine.file and (doubts := len(mine.file.doubts)):
        words += f" **{counted(doubts, 'thing')} to check in the file.**"
    return words


@st.dialog("Your file and its design", width="large", on_dismiss=partial(_open, None))
def _dialog(page: str) -> None:
    # A change here reruns the dialog alone. The page behind it catches up when it closes.
    if _own().open_on is None:
        st.rerun()
    upload(_KEY)
    mine, own = _mine(page), _own()
    if mine is None:
        return
    st.markdown(
        "**How was the sample drawn?** "
        + ("" if own.confirmed else "These are guesses from the column names: please check them.")
    )
    _design_form(mine, own)
    try:
        sample = mine.sample
    except InputError as error:
        st.error(plain_markdown(error), icon=":material/error:")
    else:
        for note in sample.notes:
            st.warning(plain_markdown(note), icon=":material/warning:")
    with st.container(horizontal=True):
        if st.button("Use this file and design", type="primary", key="survey.confirm"):
            own.confirmed, own.open_on = True, None
            own.on_example.discard(page)
            st.rerun()
        st.button("Remove my file", key="survey.remove", on_click=_remove)


def _remove() -> None:
    forget(_KEY)
    own = _own()
    own.design, own.confirmed, own.content, own.open_on = Design(), False, b"", None


def _design_form(mine: Survey, own: _Own) -> None:
    def change(role: str, value: Any) -> None:
        if role == "population":
            own.typing = value == _TYPED
        changed: dict[str, Any] = {role.removeprefix("typed "): None if value in names else value}
        own.design, own.confirmed = replace(own.design, **changed), True

    design, numbers = own.design, set(mine.columns("number"))
    names = {NO_COLUMN: "(None)", _TYPED: "(One number, typed in)"}
    cells = [*st.columns(3), *st.columns(3)]
    for cell, (role, label) in zip(cells, ROLES.items(), strict=False):
        value = getattr(design, role)
        typed = role == "population" and (isinstance(value, int) or (own.typing and not value))
        any_kind = role in ("stratum", "cluster")
        options = [name for name in mine.data if any_kind or name in numbers or name == value]
        cell.selectbox(
            label,
            [NO_COLUMN, *[_TYPED] * (role == "population"), *options],
            format_func=lambda name: names.get(name, name),
            help=_HELP[role],
            **bind(
                f"design.{role}", _TYPED if typed else value or NO_COLUMN, partial(change, role)
            ),
        )
        if typed:
            cell.number_input(
                f"{'Clusters' if design.cluster else 'Units'} in the population",
                min_value=1,
                value=None,
                **bind("design.typed", value, partial(change, "typed population")),
            )
    cells[-1].selectbox(
        "If a stratum has one cluster",
        _REMEDIES,
        format_func=_REMEDIES.__getitem__,
        help="One cluster cannot show how its stratum varies. Treating it as certain adds no "
        "variance; centring it on the overall mean errs on the safe side.",
        **bind("design.single_cluster", design.single_cluster, partial(change, "single_cluster")),
    )
