"""The line from the browser to a page's script, which lasts from one run of it to the next.

It is a Streamlit fragment, so a message costs no run of the page. Over it the browser tells the
script its settings, and asks for the frames that need the visit's own data.
"""

import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import streamlit as st
from streamlit.components.v2 import component

from samplescope.live import assets
from samplescope.live.settings import Settings, Values
from samplescope.live.view import View, is_nearly_finished, to_json

SECONDS_AHEAD = 0.06
_LOADER = assets.FILES["loader.js"].read_text(encoding="utf-8")


class Line:
    """Holds the settings as the browser last told them, and mounts slots on the page."""

    def __init__(self, view: View) -> None:
        self.view = view
        # Whether the browser is to tell of each change, and what makes the page run again then.
        self.listens = False
        self.reruns_on: list[Callable[[Values], object]] = []
        # Whether the page shows the visitor's own data, which the browser is to miss if it goes.
        self.is_personal = False
        self._visit = st.session_state.setdefault("line.visit", uuid.uuid4().hex)
        self._component = component("samplescope_live", js=_LOADER, isolate_styles=False)
        self._key = f"{view.name}-head-1"
        self._facts: Mapping[str, Any] | None = None
        self._own: object = None
        self._own_token: str | None = None
        self._run = uuid.uuid4().hex
        # Streamlit does not notice that the browser rewrote the address, so the browser says so.
        told = self._heard("settings")
        self._asked: dict[str, str] = st.query_params.to_dict() if told is None else told
        self.settings = self._opening_settings()
        self._replied: object = None
        self._is_open = False
        st.fragment(self._listen)()
        self._is_open = True

    def give(self, facts: Mapping[str, Any]) -> None:
        self._facts = facts
        self.settings = self._read()

    def own(self, data: object) -> None:
        # Any run may have changed the data, so each has a token that outdates earlier frames.
        self._own, self._own_token = data, "" if data is None else self._run
        self.is_personal |= data is not None
        self.settings = self._read()

    def mount(self, key: str, slot: dict[str, Any], **callbacks: Any) -> None:
        slot |= {
            "view": self.view.name,
            "listens": self.listens,
            "base": assets.base_path(),
            "version": assets.VERSION,
            "asked": self._asked,
            "facts": self._facts,
            "own": self._own_token,
            "visit": self._visit,
            "personal": self.is_personal,
        }
        self._component(key=key, data=to_json(slot).decode(), **callbacks)

    def _listen(self) -> None:
        request = self._heard("request")
        # A run of the whole page replies with no frame, and the browser asks again if it must.
        reply: dict[str, Any] = {"id": request and request["id"], "run": self._run}
        try:
            if self._is_open:
                self._take_settings()
            if self._is_open and request and request["id"] != self._replied:
                reply["failed"] = True
                reply["frames"] = list(self._frames(request))
                reply["failed"] = False
        finally:
            self._replied = reply["id"]
            callbacks = {"on_settings_change": _nothing, "on_request_change": _nothing}
            self.mount(self._key, {"role": "head", "reply": reply}, **callbacks)

    def _frames(self, request: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """The frame asked for and, while there is time, those that a held slider may want next."""
        end = time.monotonic() + SECONDS_AHEAD
        ahead: list[dict[str, str]] = request.get("ahead", [])
        for changes in [{}, *ahead]:
            asked = request | {"settings": request["settings"] | changes}
            yield self.view.frame(asked, self.view.read(asked, self._own))
            if time.monotonic() > end:
                return

    def _take_settings(self) -> None:
        told, before = self._heard("settings"), self.settings.values
        if told is None or told == self._asked:
            return
        self._asked = told
        aspects = [aspect(before) for aspect in self.reruns_on]
        self.settings = self._read()
        if aspects != [aspect(self.settings.values) for aspect in self.reruns_on]:
            st.rerun()

    def _heard(self, name: str) -> dict[str, Any] | None:
        message = st.session_state.get(self._key, {}).get(name)
        return None if message is None else dict(message)

    def _opening_settings(self) -> Settings:
        """The first paint waits for work that is short."""
        settings = self._read()
        if self.view.work is None or not is_nearly_finished(settings.values):
            return settings
        self.view.work.take_turn(settings.values)
        return self._read()

    def _read(self) -> Settings:
        return self.view.read({"settings": self._asked, "facts": self._facts}, self._own)


def _nothing() -> None:
    """Streamlit reports only the component values that have a callback."""
