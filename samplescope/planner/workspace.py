"""What a visit holds for the planner, and the two tables it edits."""

import uuid
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import pandas as pd
import streamlit as st

from estimators import InputError
from samplescope import visit
from samplescope.examples import strata as example
from samplescope.page import explained_errors
from samplescope.planner import request, strata
from samplescope.planner.own_files import Frame
from samplescope.planner.request import EXAMPLE_WISHES, OVERALL, Wish
from samplescope.planner.strata import Strata, checked, completed, label, variable_names
from samplescope.tables.records import quoted
from samplescope.text import plain_markdown

_HELP = {
    strata.GROUP: "Optional. Strata with the same group can be given a margin of their own.",
    strata.SIZE: "How many units the stratum has.",
    strata.SD: "A guess at the standard deviation inside the stratum, as from an earlier survey.",
    strata.MEAN: "Optional. It is used only to judge the simple random sample.",
    strata.PROPORTION: "A guess from 0 to 1, or the low end of a range. Blank means unknown.",
    strata.UP_TO: "Optional: the high end of the range. A range is planned at its worst.",
    strata.COST: "The cost of one response, with its share of the invitations that fail.",
    strata.MINIMUM: "The fewest responses. Blank means 2. A smaller stratum is taken whole.",
    strata.MAXIMUM: "The most responses. Blank means no limit.",
    strata.RATE: "The share of those invited who respond, such as 0.6. Blank means all.",
}


@dataclass
class Edited:
    """A table in an editor.

    Streamlit holds the edits apart from `start` and forgets them when the editor is off screen,
    so `now` keeps the result.
    """

    now: pd.DataFrame
    start: pd.DataFrame = field(default_factory=pd.DataFrame)
    key: str = "planner.editor"

    def edit(self, **options: Any) -> None:
        if self.key not in st.session_state:
            self.key = f"planner.editor.{uuid.uuid4().hex}"
            self.start = self.now.reset_index(drop=True)
        self.now = st.data_editor(
            self.start, key=self.key, num_rows="dynamic", hide_index=True, placeholder="", **options
        ).reset_index(drop=True)


@dataclass
class Workspace:
    """`usable` is the latest table that passed its checks, so that a bad edit loses nothing."""

    title: str
    table: Edited
    wishes: Edited
    frame: Frame | None = None
    variable: str = ""
    usable: Strata | None = None
    problem: str = ""
    drawn_for: object = None
    # Settings from a plan file that are yet to reach the page.
    pending: dict[str, str] | None = None
    opened: str = field(default_factory=lambda: uuid.uuid4().hex)
    _seen: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def is_example(self) -> bool:
        return self.title == example.CREDIT

    @property
    def is_untouched_example(self) -> bool:
        """Whether the lessons' answers are those that the page would give."""
        return (
            self.is_example
            and self.variable == EXAMPLE_WISHES[0].variable
            and self.table.now.equals(completed(example.load()))
            and request.wishes_in(self.wishes.now) == EXAMPLE_WISHES
        )

    def check(self) -> None:
        if self.table.now.equals(self._seen):
            return
        self._seen = self.table.now
        try:
            self.usable, self.problem = checked(self.table.now), ""
        except InputError as error:
            self.problem = str(error)

    def add_variable(self, name: str, is_proportion: bool) -> None:
        name = label(name)
        if not name or name in variable_names(self.table.now):
            taken = f"There is already a variable {quoted(name)}. " if name else ""
            raise InputError(f"{taken}Give the new variable a name of its own.")
        column = (strata.PROPORTION if is_proportion else strata.SD) + name
        self.table = Edited(completed(self.table.now.assign(**{column: float("nan")})))

    def remove_variable(self, name: str) -> None:
        columns = [prefix + name for prefix in strata.PREFIXES]
        self.table = Edited(completed(self.table.now.drop(columns=columns, errors="ignore")))
        wishes = self.wishes.now
        self.wishes = Edited(wishes[wishes[request.VARIABLE] != name])


def current() -> Workspace:
    return _holder()[0]


def replace(workspace: Workspace) -> None:
    _holder()[0] = workspace


def on_example() -> Workspace:
    wishes = request.table_of(EXAMPLE_WISHES)
    return Workspace(example.CREDIT, Edited(completed(example.load())), Edited(wishes), _frame())


def on_table(title: str, table: pd.DataFrame, frame: Frame | None = None) -> Workspace:
    """A workspace whose several margins start as one modest margin for each variable."""
    wishes = []
    for name, is_proportion in variable_names(table).items():
        typical = 50 if is_proportion else table[strata.SD + name].median()
        wishes.append(Wish(name, OVERALL, float(f"{typical / 10:.1g}") if typical > 0 else 1.0))
    return Workspace(title, Edited(table), Edited(request.table_of(tuple(wishes))), frame)


def edit_strata(workspace: Workspace) -> None:
    config: dict[str, Any] = {strata.NAME: st.column_config.TextColumn()}
    for name in workspace.table.now.columns[1:]:
        hint = next(words for start, words in _HELP.items() if name.startswith(start))
        kind = (
            st.column_config.TextColumn if name == strata.GROUP else st.column_config.NumberColumn
        )
        config[name] = kind(help=hint)
    workspace.table.edit(
        column_config=config, alt="Your strata, one to a row. Cells can be edited."
    )
    workspace.check()
    with st.container(horizontal=True, vertical_alignment="center"):
        _edit_variables(workspace)
        if not workspace.is_example or not workspace.table.now.equals(completed(example.load())):
            with st.popover("Start again"):
                st.markdown("This puts the example in place of your table.")
                st.button("Discard my table", on_click=lambda: replace(on_example()))
    with st.container():
        if workspace.problem:
            st.error(plain_markdown(workspace.problem), icon=":material/error:")


def _edit_variables(workspace: Workspace) -> None:
    with st.popover("Add or remove a variable"), explained_errors():
        with st.form("planner.variable.new", border=False):
            name = st.text_input("Name of a new variable", max_chars=60)
            kind = st.radio("To estimate", ["A mean", "A proportion"], horizontal=True)
            is_added = st.form_submit_button("Add its columns")
        names = list(variable_names(workspace.table.now))
        if len(names) > 1:
            old = st.selectbox("A variable to remove", names)
            st.button("Remove its columns", on_click=workspace.remove_variable, args=(old,))
        if is_added:
            workspace.add_variable(name, kind == "A proportion")
            st.rerun()


def choose_variable(workspace: Workspace) -> None:
    names = list(workspace.usable.variables) if workspace.usable else []
    if names and workspace.variable not in names:
        workspace.variable = names[0]
    with st.container():
        if len(names) > 1:
            store = partial(setattr, workspace, "variable")
            st.selectbox(
                "Variable", names, **visit.bind("planner.variable", workspace.variable, store)
            )


def edit_wishes(workspace: Workspace) -> None:
    groups = [label(group) for group in workspace.table.now[strata.GROUP].unique()]
    choice = st.column_config.SelectboxColumn
    workspace.wishes.edit(
        column_config={
            request.VARIABLE: choice(options=list(variable_names(workspace.table.now))),
            request.WITHIN: choice(options=request.scopes(groups)[:1000], default=OVERALL),
            request.MARGIN: st.column_config.NumberColumn("Margin (±)"),
        },
        alt="The margins to meet, one to a row. Cells can be edited.",
    )
    st.caption("A mean's margin is in its own units, and a proportion's in percentage points.")


def _holder() -> list[Workspace]:
    return visit.kept("planner", lambda: [on_example()])


@cache
def _frame() -> Frame:
    return Frame("the synthetic register", example.frame(), "stratum", example.FRAME_CODE)
