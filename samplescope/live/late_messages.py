"""Drop a message on the line that arrives after the visitor has left its page."""

from streamlit.runtime.scriptrunner import RerunData, ScriptRunner

_run_script = ScriptRunner._run_script


def drop_late_messages() -> None:
    """Streamlit would take such a message for a return to its page, and leave the screen blank.

    The browser cannot prevent it, since it hears of the change of page only afterwards.
    """
    ScriptRunner._run_script = _run_unless_late  # type: ignore[method-assign]


def _run_unless_late(self: ScriptRunner, rerun_data: RerunData) -> None:
    is_for_this_page = rerun_data.page_script_hash in (
        "",
        self._pages_manager.current_page_script_hash,
    )
    if is_for_this_page or not rerun_data.fragment_id_queue:
        _run_script(self, rerun_data)
