"""One visitor's run in Streamlit: progress, Stop and refusal.

A long run shows what it has, draws for one turn and reruns the script. So the histogram fills up in
place, and a click is never more than a turn from being heard.
"""

import streamlit as st

import estimators as est
from samplescope.live.blocks import Text
from samplescope.live.settings import Values, resolve
from samplescope.simulation import controls
from samplescope.simulation.runs import RUNS, Request, few_samples, most_samples
from samplescope.text import count

_RUN, _STEADY, _STOPPED = "simulate-run", "simulate-steady", "simulate-stopped"


class Drawing:
    """`run` is what there is to show now. It may have fewer samples than were asked for.

    `steady` is the same, but holds still during a long run. It is for the charts of single
    samples, which a phone could not redraw at every turn.
    """

    def __init__(self, v: Values) -> None:
        scenario, state = controls.scenario(v), st.session_state
        self._request = request = Request(scenario, v["seed"], v["samples"])
        self._refused = request.samples > most_samples(scenario)
        self._stopped = stopped = state.get(_STOPPED) == request
        if not stopped:
            state[_STOPPED] = None
        own: est.Simulation | None = state.get(_RUN)
        if (stopped or self._refused) and own and request.begins_with(own):
            self.run = own
        elif self._refused:
            self.run = RUNS.at_once(request._replace(samples=few_samples(scenario)))
        else:
            self.run = RUNS.at_once(request, own)
        state[_RUN] = self.run
        self._unfinished = self.run.samples < request.samples and not (stopped or self._refused)
        if not (self._unfinished and _STEADY in state and request.begins_with(state[_STEADY])):
            state[_STEADY] = self.run
        self.steady: est.Simulation = state[_STEADY]
        if stopped:
            _write_address(v | {"samples": self.run.samples})

    def refusal(self) -> Text | None:
        if not self._refused:
            return None
        return Text(
            f"{count(self._request.samples)} samples is more than this shared server draws for "
            f"one visitor. With these settings it accepts up to "
            f"{count(most_samples(self._request.scenario))}. For more, use “Show the code” below.",
            "warning",
        )

    def progress(self) -> Text | None:
        if self._unfinished:
            with st.container(horizontal=True, vertical_alignment="center"):
                self._bar = st.empty()
                self._report("Drawn")
                st.button("Stop", key="simulate-stop", type="primary", on_click=self._stop)
        # The browser reads the new address only when a block arrives, so one must.
        return Text("Stopped.", "caption") if self._stopped else None

    def go_on(self) -> None:
        """Call last of all: it reruns the script while there is more to draw."""
        if self._unfinished:
            st.session_state[_RUN] = RUNS.take_turn(
                self._request, self.run, waiting=lambda: self._report("Waiting a turn at")
            )
            st.rerun()

    def _report(self, state: str) -> None:
        drawn, wanted = self.run.samples, self._request.samples
        self._bar.progress(drawn / wanted, f"{state} {count(drawn)} of {count(wanted)}")

    def _stop(self) -> None:
        st.session_state[_STOPPED] = self._request


def _write_address(v: Values) -> None:
    """So that the link gives what is on screen, and the draw buttons add to that."""
    written = {control.name: control.write(v[control.name]) for control in controls.CONTROLS}
    st.query_params.from_dict(resolve(controls.CONTROLS, written).address)
