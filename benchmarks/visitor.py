"""A visitor without a browser, who sends a server on loopback what the pages' scripts send."""

import gzip
import http.client
import json
import random
from contextlib import ExitStack
from typing import Any, Self
from urllib.parse import parse_qsl

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tools.servers import Server

PATIENCE_SECONDS = 60


class Visitor:
    """`address` is a page's, with any settings that the visit starts from."""

    def __init__(self, server: Server, address: str, seed: int) -> None:
        self._port = server.port
        self._page, _, self._query = address.partition("?")
        self.random = random.Random(seed)
        self.settings = dict(parse_qsl(self._query))
        self._unfinished = False

    def __enter__(self) -> Self:
        self._open = ExitStack()
        address = f"ws://localhost:{self._port}/_stcore/stream"
        self._socket = self._open.enter_context(
            connect(address, max_size=None, proxy=None, open_timeout=PATIENCE_SECONDS)
        )
        self._http = http.client.HTTPConnection("localhost", self._port, timeout=PATIENCE_SECONDS)
        self._open.callback(self._http.close)
        self._run_script(BackMsg())
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def _run_script(self, request: BackMsg) -> None:
        """Have Streamlit run the page or its line, and take note of what was mounted."""
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = self._query
        self._socket.send(request.SerializeToString())
        slots: list[dict[str, Any]] = []
        while True:
            received = self._socket.recv(PATIENCE_SECONDS)
            assert isinstance(received, bytes)
            message = ForwardMsg.FromString(received)
            element = message.delta.new_element
            if message.HasField("script_finished"):
                if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    break
                slots = []
            if element.HasField("exception") or "fault of its own" in element.alert.body:
                raise RuntimeError(f"/{self._page} failed at {self.settings}")
            if element.HasField("bidi_component"):
                slots.append(json.loads(json.loads(element.bidi_component.json)))
                if slots[-1].get("role") == "head":
                    self._line = element.bidi_component.id, message.delta.fragment_id
        if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
            self._take_in(slots)

    def _take_in(self, slots: list[dict[str, Any]]) -> None:
        live = {slot["live"]: slot["payload"]["kind"] for slot in slots if "live" in slot}
        # A laptop's first screen reaches to the first chart.
        names, fold = list(live), list(live.values()).index("chart") + 1
        self.on_screen, self.off_screen = names[:fold], names[fold:]
        self._listens = any(slot["listens"] for slot in slots)
        self._facts = slots[-1]["facts"]
        panels = [slot["panel"] for slot in slots if "panel" in slot]
        self._controls: list[dict[str, Any]] = panels[-1]["controls"]

    def move_a_slider(self) -> None:
        """To anywhere on its track, so that little can come from a cache. Or make a choice."""
        sliders = [c for c in self._controls if c["kind"] == "slider"]
        # Long simulations are rationed by a queue of their own, and are no change of setting.
        sliders = [control for control in sliders if control["name"] != "samples"]
        control = self.random.choice(sliders or self._controls)
        if "options" in control:
            value, _ = self.random.choice(control["options"])
        elif "stops" in control:
            value = self.random.choice(control["stops"])
        else:
            steps = round((control["max"] - control["min"]) / control["step"])
            value = round(control["min"] + self.random.randint(0, steps) * control["step"], 9)
        self.settings[control["name"]] = str(value)

    def draw_ten_more(self) -> None:
        """On /simulate, as a class does that has opened one link."""
        self.settings["samples"] = str(int(self.settings.get("samples", 1000)) + 10)

    def frame(self, blocks: list[str], *, held: bool = False) -> dict[str, Any]:
        frame = self._post("frame", blocks=blocks, held=held, unseen=blocks is self.off_screen)
        self._controls, self.settings = frame["panel"]["controls"], frame["panel"]["address"]
        self._unfinished = frame["panel"]["unfinished"]
        return frame

    def release(self) -> None:
        """What follows when the hand stops: the work ends, and the rest of the page catches up."""
        if self.off_screen:
            self.frame(self.off_screen)
        if self._unfinished:
            while self._unfinished:
                self._post("turn")
                self.frame(self.on_screen)
            self.frame(self.off_screen)
        if self._listens:
            request = BackMsg()
            state = request.rerun_script.widget_states.widgets.add()
            state.id, request.rerun_script.fragment_id = self._line
            state.json_value = json.dumps({"settings": self.settings})
            self._run_script(request)

    def _post(self, route: str, **wish: object) -> dict[str, Any]:
        request = {"settings": self.settings, "facts": self._facts, **wish}
        headers = {"Accept-Encoding": "gzip"}
        self._http.request("POST", f"/_live/{route}/{self._page}", json.dumps(request), headers)
        response = self._http.getresponse()
        body = response.read()
        if response.status != 200:
            raise RuntimeError(f"/{self._page} answered {response.status} at {self.settings}")
        zipped = response.getheader("Content-Encoding") == "gzip"
        answer: dict[str, Any] = json.loads(gzip.decompress(body) if zipped else body)
        return answer

    def rest(self) -> None:
        """Drop the connection, as the server does with one that has been idle for long."""
        self._http.close()
