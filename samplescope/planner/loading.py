"""The dialog that takes a list of strata, a frame or a saved plan."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from estimators import InputError
from samplescope import visit
from samplescope.live.settings import resolve
from samplescope.page import explained_errors
from samplescope.planner import own_files, plan_file, roles, strata, workspace
from samplescope.planner.own_files import Frame
from samplescope.planner.plan import solve
from samplescope.planner.request import Request, table_of
from samplescope.planner.workspace import Edited, Workspace
from samplescope.text import counted, plain_markdown, quoted
from samplescope.views.planner import CONTROLS
from samplescope.visit.memory import choose_several

KEY = "planner.file"
_OPEN = "planner.loading"
_SEVERAL = "Choose several columns, such as region and size class, to cross them."
_MOST_NAMED = 8
_KINDS = {False: "A list of strata: a row for each stratum", True: "A frame: a row for each unit"}


def offer(held: Workspace) -> None:
    """The button that opens the dialog, and the dialog while it is open."""
    st.button(
        "Use my own strata, frame or plan",
        icon=":material/upload_file:",
        key="planner.open",
        on_click=partial(_show, True),
    )
    st.caption(plain_markdown(held.title))
    with st.container():
        if st.session_state.get(_OPEN):
            _dialog()


def _show(is_open: bool) -> None:
    st.session_state[_OPEN] = is_open


@st.dialog("Your strata, frame or saved plan", width="large", on_dismiss=partial(_show, False))
def _dialog() -> None:
    if not st.session_state.get(_OPEN):
        st.rerun()
    file = visit.upload(KEY)
    if file is None:
        return
    with explained_errors():
        if plan_file.is_plan(file.table):
            chosen = _from_plan(file)
        else:
            guess_kind = partial(roles.is_frame, file.table, file.detected.problems)
            guess = visit.memo("planner.kind", file.token, guess_kind)
            pick = partial(_key, file)
            is_frame = visit.choose(
                "This file is",
                [False, True],
                key=pick("kind"),
                default=guess,
                show=_KINDS.__getitem__,
            )
            chosen = (_from_frame if is_frame else _from_list)(file, pick)
        if st.button("Use this file", type="primary", key="planner.confirm"):
            workspace.replace(chosen())
            _show(False)
            st.rerun()


def _key(file: visit.File, name: str) -> str:
    return f"planner.{hash(tuple(file.table.columns))}.{name}"


def _from_plan(file: visit.File) -> Callable[[], Workspace]:
    saved = plan_file.opened(file.table)
    st.markdown(f"This is a saved plan with {counted(len(saved.table), 'stratum', 'strata')}.")
    if visit.memo("planner.changed", file.token, lambda: _has_changed(saved)):
        st.warning(
            "Its strata and settings no longer give the allocation saved with them, as happens if "
            "the file was edited. The page will work the allocation out afresh.",
            icon=":material/warning:",
        )
    frame = workspace.current().own_frame
    return lambda: Workspace(
        file.name,
        Edited(saved.table),
        Edited(table_of(saved.wishes)),
        frame,
        saved.variable,
        pending=saved.settings,
    )


def _has_changed(saved: plan_file.Saved) -> bool:
    try:
        request = Request.of(resolve(CONTROLS, saved.settings).values, saved.variable, saved.wishes)
        plan = solve(strata.checked(saved.table), request)
    except InputError:
        return True
    return saved.samples != dict(
        zip(plan.strata.names, map(strata.label, plan.samples), strict=True)
    )


def _from_list(file: visit.File, key: Callable[[str], str]) -> Callable[[], Workspace]:
    data = file.table
    guessed = roles.guess_roles(data, file.detected.problems)
    st.markdown("**Which column is which?** Only the size is needed. Please check these guesses.")
    chosen, parts = {}, []
    with st.container(horizontal=True):
        for role in roles.on_offer(guessed):
            with st.container(width=280):
                if role == strata.NAME:
                    parts = _stratum_columns(file, key(role), guessed.get(role))
                elif name := _column(file, role, key(role), guessed.get(role)):
                    chosen[role] = name
    _require_numbers(file, [name for role, name in chosen.items() if role != strata.GROUP])
    if parts:
        # No column of a file has an empty name.
        data, chosen[strata.NAME] = data.assign(**{"": own_files.crossed(data, parts)}), ""
    table = own_files.from_list(data, chosen)
    if percents := own_files.in_percent(data, chosen):
        _remark(f"Read as percentages, so that 60 is 0.6: {_listed(percents)}.")
    used = {*parts, *(name for role, name in chosen.items() if role in table)}
    if unused := [name for name in file.table.columns if name not in used]:
        _remark(f"The plan will not use {_listed(unused)}.")
    return lambda: workspace.on_table(file.name, table)


def _from_frame(file: visit.File, key: Callable[[str], str]) -> Callable[[], Workspace]:
    data = file.table
    left, right = st.columns(2)
    with left:
        guess = roles.guess_frame_stratum(data.head(5000))
        parts = _stratum_columns(file, key("frame.stratum"), guess)
    with right:
        group = _column(file, "Group of strata (optional)", key("frame.group"), None)
    usable = [
        name
        for name in data.columns
        if own_files.can_be_planned(data[name].head(5000)) or name in file.detected.problems
    ]
    variables = choose_several(
        "Variables to plan for",
        usable,
        key=key("frame.variables"),
        help="Numbers, or yes and no, that are like what the survey will ask. With none, the plan "
        "is for a proportion about which nothing is known.",
    )
    held = workspace.current()
    keep = not held.has_example_table and st.checkbox(
        "Keep my table of strata: the frame is only to draw from"
    )
    if not parts:
        raise InputError("Choose the column that says which stratum each unit is in.")
    _require_numbers(file, variables)

    def summarised() -> tuple[Frame, pd.DataFrame]:
        made = Frame.by(file.name, data, parts, file.code)
        return made, made.strata(variables, group)

    frame, table = visit.memo("planner.frame", (file.token, parts, group, variables), summarised)
    st.caption(f"{counted(len(data), 'unit')} in {counted(len(table), 'stratum', 'strata')}.")
    for name in variables:
        if gaps := int(data[name].isna().sum()):
            _remark(
                f"{quoted(name)} is missing for {counted(gaps, 'unit')}. Its guesses come from the "
                "others; every unit still counts in the sizes and can be drawn."
            )

    def attached() -> Workspace:
        held.frame = frame
        return held

    return attached if keep else lambda: workspace.on_table(file.name, table, frame)


def _column(file: visit.File, label: str, key: str, guess: str | None) -> str | None:
    options = ["", *file.table.columns]
    chosen = visit.choose(
        plain_markdown(label), options, key=key, default=guess, show=lambda name: name or "(None)"
    )
    return chosen or None


def _stratum_columns(file: visit.File, key: str, guess: str | None) -> list[str]:
    options, default = list(file.table.columns), [guess] if guess else []
    return choose_several(strata.NAME, options, key=key, default=default, help=_SEVERAL)


def _require_numbers(file: visit.File, names: list[str]) -> None:
    for name in names:
        if name in file.detected.problems:
            raise InputError(
                f"The plan needs numbers in {quoted(name)}: see the warning above. To leave a "
                'word\'s cell blank, open "What was detected" and give the word as a missing-value '
                "code."
            )


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(map(quoted, names[:_MOST_NAMED])) + f" and {more:,} more" * (more > 0)


def _remark(words: str) -> None:
    st.info(plain_markdown(words), icon=":material/info:")
