"""Questions about rows and numbers of a frame that would make a plausible but wrong plan."""

from collections.abc import Iterator, Sequence

import numpy as np

from samplescope import visit
from samplescope.tables import Question
from samplescope.tables.footers import leaving_out
from samplescope.tables.records import Answers
from samplescope.text import counted, listed, number, quoted
from samplescope.topics.planner import frame_roles
from samplescope.topics.planner.draw_options import DrawOptions
from samplescope.topics.planner.frame import Frame
from samplescope.visit.codes import find_codes

_FEWEST_PARTS = 4
_FEW_UNITS = 20


def questions(
    file: visit.File, frame: Frame, options: DrawOptions, variables: Sequence[str]
) -> list[Question]:
    """Each has an answer that reads the file again, so the snippet reads the same frame."""
    found = [*_repeats(file, frame, options)]
    if options.count:
        found += [*_subtotals(file, frame, options), *_thousands(file, frame, options.count)]
    size = options.count or ("" if options.strata else frame.column_to_cut(options))
    for name in dict.fromkeys([size, *variables]):
        if name in file.table and name in frame.data and frame.data[name].dtype.kind in "if":
            found += _codes(frame, name)
    asked = [question.answers for question in file.detected.questions]
    return [question for question in found if question.answers not in asked]


def _repeats(file: visit.File, frame: Frame, options: DrawOptions) -> Iterator[Question]:
    if (found := frame_roles.repeated_rows(frame.data, options)) is None:
        return
    name, repeats = found
    rows, first = file.reading.rows[repeats], frame.data[name][repeats].iloc[0]
    more = f", and so {'do' if len(rows) > 2 else 'does'} {counted(len(rows) - 1, 'other row')}"
    yield Question(
        f"Row {rows[0]:,} ({quoted(name)} is {quoted(first)}) repeats an earlier row"
        f"{more * (len(rows) > 1)}. What is listed twice counts twice, and has two chances of "
        "being drawn.",
        answers=leaving_out(rows),
        keep="They are different",
    )


def _subtotals(file: visit.File, frame: Frame, options: DrawOptions) -> Iterator[Question]:
    """Census tables give each district a row of its own among its villages."""
    for area in (*options.strata, *options.sort_by)[:1]:
        sizes = frame.data[options.count]
        parts = sizes.groupby(frame.data[area], observed=True)
        is_sum = (sizes > 0) & np.isclose(2 * sizes, parts.transform("sum"), rtol=1e-6, atol=0)
        rows = file.reading.rows[is_sum & (parts.transform("count") > _FEWEST_PARTS)]
        # Among many areas, one will add up by chance.
        if len(rows) > parts.ngroups / 10:
            more = f", and so {'are' if len(rows) > 2 else 'is'} {counted(len(rows) - 1, 'other')}"
            yield Question(
                f"Row {rows[0]:,} is as large as all the other rows of its {quoted(area)} together"
                f"{more * (len(rows) > 1)}. For now such a row counts as a cluster. Is it a total?",
                answers=leaving_out(rows),
                keep="It is a cluster",
            )


def _thousands(file: visit.File, frame: Frame, count: str) -> Iterator[Question]:
    """Between commas the reader takes 1.743 for a decimal, which a count seldom is."""
    sizes = frame.data[count]
    fractions = sizes[sizes % 1 > 0]
    if len(fractions) and fractions.median() < _FEW_UNITS:
        first = float(fractions.iloc[0])
        decimals = [places for places in (2, 3) if fractions.equals(fractions.round(places))]
        can_reread = decimals == [3] and file.detected.format == "Text"
        reread: Answers = {f"It means {1000 * first:.0f}": {"column_decimal": {count: ","}}}
        yield Question(
            f"{quoted(count)} has small fractions such as {first:g}, which counts as "
            f"{np.ceil(first):g} units. If that stands for {1000 * first:,.0f}, "
            f"{'say so' if can_reread else 'correct the file'}.",
            count,
            reread if can_reread else {},
            keep="Round them up",
        )


def _codes(frame: Frame, name: str) -> Iterator[Question]:
    values = frame.data[name].to_numpy(np.float64)
    # Sizes have long tails, so a lone 666 is no suspect, and nor is a code below other values.
    found = find_codes(name, values)
    codes = [code for code in found if code.code > 0 and (code.rows > 1 or code.words[0] == "9")]
    others = values[~np.isin(values, [code.code for code in codes])]
    if codes := [code for code in codes if code.code > np.nanmax(others)]:
        named = listed([f"{code.words} in {counted(code.rows, 'row')}" for code in codes])
        yield Question(
            f"{quoted(name)} has {named}, while its other values end at "
            f"{number(np.nanmax(others))}. Is that a code for “not known”? For now it counts as "
            "a real value.",
            name,
            {"It means missing": {"column_missing": {name: [code.words for code in codes]}}},
            keep="It is a real value",
        )
