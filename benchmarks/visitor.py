"""A visitor without a browser, who sends a server on loopback what the pages' scripts send."""

import gzip
import http.client
import json
import random
from contextlib import ExitStack
from typing import Any, Self
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tools.servers import Server

PATIENCE_SECONDS = 60
# On a laptop's first screen: the answer, the figures, the presets and the main chart.
FIRST_SCREEN = {"answer", "figures", "presets"}


class Visitor:
    def __init__(self, server: Server, page: str, seed: int) -> None:
        self._port, self._page = server.port, page
        self.random = random.Random(seed)
        self.settings: dict[str, str] = {}

    def __enter__(self) -> Self:
        self._open = ExitStack()
        address = f"ws://localhost:{self._port}/_stcore/stream"
        self._socket = self._open.enter_context(
            connect(address, max_size=None, proxy=None, open_timeout=PATIENCE_SECONDS)
        )
        self._http = http.client.HTTPConnection("localhost", self._port, timeout=PATIENCE_SECONDS)
        self._open.callback(self._http.close)
        slots = self.run_script()
        live = {slot["live"]: slot["payload"]["kind"] for slot in slots if "live" in slot}
        charts = [name for name, kind in live.items() if kind == "chart"]
        self.on_screen = [name for name in live if name in FIRST_SCREEN] + charts[:1]
        self.off_screen = [name for name in live if name not in self.on_screen]
        self.reruns = any(slot["reruns"] for slot in slots)
        self._facts = slots[-1]["facts"] if slots else None
        panels = [slot["panel"] for slot in slots if "panel" in slot]
        self._controls: list[dict[str, Any]] = panels[-1]["controls"] if panels else []
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def run_script(self) -> list[dict[str, Any]]:
        """Have Streamlit run the page, and return what it mounted."""
        request = BackMsg()
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = urlencode(self.settings)
        self._socket.send(request.SerializeToString())
        slots: list[dict[str, Any]] = []
        while True:
            received = self._socket.recv(PATIENCE_SECONDS)
            assert isinstance(received, bytes)
            message = ForwardMsg.FromString(received)
            element = message.delta.new_element
            if message.HasField("script_finished"):
                if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return slots
                slots = []
            if element.HasField("exception") or "fault of its own" in element.alert.body:
                raise RuntimeError(f"/{self._page} failed at {self.settings}")
            if element.HasField("bidi_component"):
                slots.append(json.loads(json.loads(element.bidi_component.json)))

    def move_a_slider(self) -> None:
        """To anywhere on its track, so that little can come from a cache."""
        sliders = [c for c in self._controls if c["kind"] == "slider" and not c["hidden"]]
        # Long simulations are rationed by a queue of their own, and are no change of setting.
        sliders = [control for control in sliders if control["name"] != "samples"]
        if not sliders:
            return
        control = self.random.choice(sliders)
        if "stops" in control:
            value = self.random.choice(control["stops"])
        else:
            steps = round((control["max"] - control["min"]) / control["step"])
            value = round(control["min"] + self.random.randint(0, steps) * control["step"], 9)
        self.settings[control["name"]] = str(value)

    def draw_ten_more(self) -> None:
        """On /simulate, as a class does that has opened one link."""
        self.settings["samples"] = str(int(self.settings.get("samples", 1000)) + 10)

    def frame(self, blocks: list[str]) -> dict[str, Any]:
        request = {"settings": self.settings, "facts": self._facts, "blocks": blocks}
        headers = {"Accept-Encoding": "gzip"}
        self._http.request("POST", f"/_live/frame/{self._page}", json.dumps(request), headers)
        response = self._http.getresponse()
        body = response.read()
        if response.status != 200:
            raise RuntimeError(f"/{self._page} answered {response.status} at {self.settings}")
        zipped = response.getheader("Content-Encoding") == "gzip"
        frame: dict[str, Any] = json.loads(gzip.decompress(body) if zipped else body)
        self._controls, self.settings = frame["panel"]["controls"], frame["panel"]["address"]
        return frame

    def release(self) -> None:
        """What follows when the hand stops: the rest of the page catches up."""
        if self.off_screen:
            self.frame(self.off_screen)
        if self.reruns:
            self.run_script()

    def rest(self) -> None:
        """Drop the connection, as the server does with one that has been idle for long."""
        self._http.close()
