"""Running pages without a browser, and reading what they show."""

import contextlib
import io
import json
import random
import re
from dataclasses import dataclass

from streamlit.testing.v1 import AppTest

from samplescope import sitemap, text
from samplescope.live.settings import Choice, Slider, Toggle
from samplescope.live.view import is_unfinished
from samplescope.views import all_views

NOT_A_NUMBER = re.compile(r"\b(nan|NaN|inf|Infinity)\b|<NA>")


@dataclass
class Visit:
    app: AppTest
    address: str

    def run(self):
        self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace
        return self

    def finish(self):
        """Ask for turns of slow work until none is left, as the browser does."""
        view, request = all_views()[self.address], {"settings": self.slots[0]["asked"]}
        while is_unfinished(values := view.read(request).values):
            view.work.take_turn(values)
        return self.run()

    def unfold(self, *titles):
        """Open the named folds of `Page.fold`, or all of them."""
        for title in titles or [fold.label for fold in self.app.expander]:
            self.app.session_state[f"{self.address}-fold-{title}"] = True
        return self.run()

    @property
    def slots(self):
        mounted = (json.loads(element.proto.json) for element in self.app.get("bidi_component"))
        return [json.loads(slot) for slot in mounted]

    def blocks(self, kind=None):
        """The payloads on the page, top to bottom."""
        payloads = [slot["payload"] for slot in self.slots if "payload" in slot]
        return [payload for payload in payloads if kind in (None, payload["kind"])]

    @property
    def answer(self):
        (words,) = [block["words"] for block in self.blocks("text") if block["tone"] == "answer"]
        return text.without_emphasis(words)

    @property
    def figures(self):
        return {
            label: value for block in self.blocks("figures") for label, value, _ in block["figures"]
        }

    def table(self, title):
        """The printed cells of the table whose title starts so, by column."""
        (block,) = [block for block in self.blocks("table") if block["title"].startswith(title)]
        return {name: [row[i] for row in block["rows"]] for i, name in enumerate(block["header"])}

    def chart(self, title):
        """The traces of the chart whose title starts so, by name."""
        (block,) = [block for block in self.blocks("chart") if block["title"].startswith(title)]
        return {trace.get("name"): trace for trace in block["traces"]}

    @property
    def warnings(self):
        """What the page says about settings it had to replace."""
        panels = [slot["panel"] for slot in self.slots if "panel" in slot]
        return panels[-1]["warnings"] if panels else []

    @property
    def errors(self):
        blocks = [block["words"] for block in self.blocks("text") if block["tone"] == "error"]
        return blocks + [error.value for error in self.app.error]

    @property
    def words(self):
        """Everything a reader sees as text, but for code."""
        unread = ("source", "csv", "traces", "layout")
        blocks = [{k: v for k, v in block.items() if k not in unread} for block in self.blocks()]
        native = [
            element.value
            for kind in ("markdown", "caption", "info", "warning", "error")
            for element in self.app.get(kind)
        ]
        return " ".join([json.dumps(blocks, ensure_ascii=False), *native])

    def run_snippet(self):
        """The numbers that the page's "show the code" snippet prints."""
        (snippet,) = self.unfold("Show the code").blocks("code")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(snippet["source"], {})
        numbers = re.findall(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?", printed.getvalue())
        return [float(number) for number in numbers]


def visit(address, state=None, **settings):
    """Open a page with these settings in its address, and this session state."""
    app = AppTest.from_file(str(sitemap.NAVIGATION), default_timeout=120)
    if "-" in address:
        app.run()  # Until it has run, AppTest takes a page's address to be its file's name.
    app.switch_page(str(sitemap.PAGES[address].script))
    app.query_params.update({name: str(value) for name, value in settings.items()})
    for key, value in (state or {}).items():
        app.session_state[key] = value
    return Visit(app, address).run()


def wild_settings(view, seed):
    """Settings for `view`: ends of ranges, random values and nonsense."""
    generator = random.Random(seed)
    settings = {}
    for control in view.controls:
        if isinstance(control, Slider):
            low, high = control.low, control.high
            inside = low + (high - low) * generator.random() ** (8 if control.log else 1)
            inside = round(inside) if control.whole else inside
            options = [low, high, low + control.step, inside, inside, inside]
        elif isinstance(control, Choice):
            options = list(control.options) * 3
        else:
            options = ["yes", "no"] if isinstance(control, Toggle) else ["0, 1", "1 0 0", "1"]
        if generator.random() < 0.1:
            options = ["", "nan", "-1", "1e400", "1e-320", "<b>x</b>", "9" * 30]
        if generator.random() < 0.8:
            settings[control.name] = generator.choice(options)
    return settings
