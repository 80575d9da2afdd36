"""A visitor's own data and choices, kept in their visit's memory and nowhere else.

An Estimation page gets its example or the visitor's file in one call, which draws one row of
buttons and a caption. The file and its design are set in a dialog, and serve every page::

    EXAMPLE = visit.Example(
        "25 city blocks",
        city_blocks.load,
        "from samplescope.examples import city_blocks\\n\\ndata = city_blocks.load()",
        visit.Design(population=415),
    )

    with top.side:
        survey = visit.survey("clusters", EXAMPLE)  # .data, .design, .is_example
        y = survey.pick("Variable", "y", default="income")
    result = survey.memo("mean", (y,), lambda: est.mean(survey.sample, y))
    snippet = f"{survey.code}\\nprint(est.mean(sample, {y!r}))"

- `survey.sample` is built once for each table and design.
- `pick`, `pick_optional`, `pick_several` and `pick_value` are select boxes whose choices outlast a
  change of page. `choose` is the same for any other options.
- `survey.memo` keeps a result until the table, the design or the given choices change, and shows
  progress. Row numbers in its errors become those of the file. `memo` needs no survey.
- `survey.sample` and the pickers can raise `InputError`, so use them under `explained_errors()`.
- Labels and help are Markdown: pass users' text through `plain_markdown`. Options are plain text.

Any page can take a table of its own. Each key holds one file, through failed uploads and changes
of page. The widget is wide and tall, so put it in a fold or a dialog::

    file = visit.upload("planner.frame", "Your frame")  # None until one has been read
    file = visit.loaded("planner.frame")  # the same, without the widget
    # file.table, .name, .detected, .code, .token (new for each reading), .content (its bytes)

A column named in `file.detected.problems` was left as text, and the entry says why: show it if
that column is needed as numbers. `visit.forget(key)` drops a file.

To make a drawn sample the visit's survey::

    design = visit.Design(weight="sampling_weight", stratum="region", population="stratum_size")
    visit.hand_over(drawn, design, name="drawn sample.csv")
"""

from samplescope.visit.chooser import hand_over, survey, survey_drop_zone
from samplescope.visit.design import Design
from samplescope.visit.files import File
from samplescope.visit.memory import bind, choose, kept, memo
from samplescope.visit.surveys import Example, Survey
from samplescope.visit.uploads import forget, loaded, upload

__all__ = [
    "Design",
    "Example",
    "File",
    "Survey",
    "bind",
    "choose",
    "forget",
    "hand_over",
    "kept",
    "loaded",
    "memo",
    "survey",
    "survey_drop_zone",
    "upload",
]
