"""Reading a table from a file, whatever its format."""

import math
import os
import re
import warnings
from collections.abc import Mapping
from numbers import Real
from typing import IO, Any, Unpack

import pandas as pd

from estimators.checks import InputError, one_of, whole
from samplescope.tables.archives import ZIP, unpack
from samplescope.tables.codes import offer_for_all_columns
from samplescope.tables.columns import build_table
from samplescope.tables.delimited import read_delimited
from samplescope.tables.footers import point_out_sums, trim, without_rows
from samplescope.tables.header import column_names
from samplescope.tables.marks import MARKS
from samplescope.tables.packages import is_package, read_package
from samplescope.tables.parquet import is_parquet, read_parquet
from samplescope.tables.r_files import is_r_file, read_r_file
from samplescope.tables.records import MAX_BYTES, Detected, Grid, Overrides, Reading
from samplescope.tables.ticks import fill_unticked
from samplescope.tables.workbooks import read_workbook
from samplescope.text import quoted

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

BY_COLUMN = (
    "text_columns",
    "number_columns",
    "column_missing",
    "column_values",
    "column_decimal",
    "ignore_case",
    "fill_down",
)
_WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")
_NOT_TABLES = {
    rb"%PDF": "is a PDF. Copy the table into a spreadsheet and save that",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "is a picture. Save the table as CSV or Excel",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\0 ]": "is an archive other than zip or "
    "gzip. Unpack it, and give the table inside",
    rb"\x1c\0{7}ENCRYPTED": "has a password. Save a copy without it",
    rb"RD[AB][23]\r?\n|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n": "is not in R's usual binary form. "
    "Save it with the defaults of saveRDS()",
}


def read_table(source: Source, **overrides: Unpack[Overrides]) -> pd.DataFrame:
    """The table in a CSV, text, Excel, ODS, Parquet, SPSS, Stata, SAS or R file.

    `source` is a path, an open file or the file's bytes. The file may be compressed, and its
    format and layout are detected.
    A guess that could change an estimate, such as leaving out a Total row, gives a warning.
    An ambiguous number, or a word among numbers, raises `InputError` with its column and row.

    These overrule what is detected:

    - `encoding`, `separator`, `decimal` ("." or ","), `sheet` (a name) and `member` (a file
      in a zip file).
    - `stack_sheets`: read all the sheets with the same columns as one table.
    - `header_row`: the row with the column names, counted from 1, or 0 if there is none.
    - `label_rows`: how many rows under the names describe the columns, and are not data.
    - `missing`: codes that mean missing everywhere. `column_missing`: the same, by column.
    - `column_values`: by column, the number that a word or code stands for.
    - `column_decimal`: by column, its own decimal mark.
    - `keep_total`: count a Total row at the top or bottom as data.
    - `skip_rows`: rows to leave out, numbered as a spreadsheet shows them.
    - `ignore_case`: columns in which labels that differ only in capitals are one label.
    - `fill_down`: columns in which an empty cell repeats the value above it.
    - `text_columns`, `number_columns`: columns to read so, whatever they look like.
    """
    reading = inspect_table(source, **overrides)
    if reading.detected.problems:
        raise InputError(" ".join(list(reading.detected.problems.values())[:5]))
    for caution in reading.detected.cautions:
        warnings.warn(caution, stacklevel=2)
    return reading.table


def inspect_table(
    source: Source, found: Detected | None = None, /, **overrides: Unpack[Overrides]
) -> Reading:
    """Like `read_table`, but reports what it detected, with no warnings.

    A column that cannot be read as numbers stays text, and `.detected.problems` says why.
    Pass your own `found` to learn how far the detection got when the file is refused.
    """
    _check(overrides)
    found = Detected() if found is None else found
    grid = _cells(unpack(_load(source), overrides, found), overrides, found)
    grid = without_rows(grid, overrides.get("skip_rows", ()), overrides.get("fill_down", ()), found)
    grid = trim(grid, overrides.get("keep_total", False), found)
    grid = Grid(column_names(grid.names, found), grid.columns, grid.rows)
    given: Mapping[str, Any] = overrides
    for name in (name for option in BY_COLUMN for name in given.get(option, ())):
        if name not in grid.names:
            listed = ", ".join(map(quoted, grid.names[:20]))
            raise InputError(f"There is no column {quoted(name)}. The columns include {listed}.")
    table = build_table(grid, overrides, found)
    for name in overrides.get("fill_down", ()):
        table[name] = table[name].ffill()
    fill_unticked(table, found)
    point_out_sums(table, grid.rows, found)
    offer_for_all_columns(found)
    return Reading(table, found, grid.rows)


def _cells(data: bytes, overrides: Overrides, found: Detected) -> Grid:
    for start, what in _NOT_TABLES.items():
        if re.match(start, data):
            raise InputError(f"This file {what}.")
    if data.startswith(_WORKBOOKS):
        return read_workbook(data, overrides, found)
    if is_parquet(data):
        return read_parquet(data, overrides, found)
    if is_r_file(data):
        return read_r_file(data, overrides, found)
    return (read_package if is_package(data) else read_delimited)(data, overrides, found)


def _check(overrides: Overrides) -> None:
    for option in overrides:
        one_of("option", option, tuple(Overrides.__annotations__))
    given: Mapping[str, Any] = overrides
    for option in ("column_missing", "column_values", "column_decimal"):
        if not isinstance(given.get(option, {}), Mapping):
            raise InputError(f"{option} = {given[option]!r} is not a dict by column name.")
    for mark in (overrides.get("decimal", "."), *overrides.get("column_decimal", {}).values()):
        one_of("decimal", mark, tuple(MARKS))
    for name, values in given.get("column_values", {}).items():
        if not isinstance(values, Mapping) or not all(
            isinstance(value, Real) and math.isfinite(value) for value in values.values()
        ):
            raise InputError(
                f"column_values has {values!r} for {quoted(name)}. "
                'Give each code a number, as in {"None": 0}.'
            )
    whole("label_rows", overrides.get("label_rows", 0), 0, 100)
    whole("header_row", overrides.get("header_row", 0), 0, 10_000)
    listed = ("missing", "text_columns", "number_columns", "skip_rows", "ignore_case", "fill_down")
    lists = {name: given.get(name, ()) for name in listed}
    for name, value in (*lists.items(), *overrides.get("column_missing", {}).items()):
        if not isinstance(value, list | tuple | set):
            raise InputError(f"{name} = {value!r} is not a list. Write [{value!r}].")
    for row in overrides.get("skip_rows", ()):
        whole("skip_rows", row, 1)


def _load(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size)
                return _load(file)
        except OSError as error:
            raise InputError(
                f"The file {quoted(source)} cannot be opened ({error.strerror}). Check the path."
            ) from None
    if not isinstance(source, bytes) and not hasattr(source, "read"):
        raise InputError(f"source = {source!r:.60} is not a file. Give a path or an open file.")
    try:
        content = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
        if not content and not isinstance(source, bytes) and source.seekable():
            source.seek(0)  # it has just been written, or read once already
            content = source.read(MAX_BYTES + 1)
    except UnicodeError:
        raise InputError("The file is open in the wrong encoding. Open it with 'rb'.") from None
    data = content.encode(errors="replace") if isinstance(content, str) else content
    _check_size(len(data))
    return data


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is over the limit of {MAX_BYTES // 2**20} MB. "
            "Save only the columns you need, or save it as Parquet."
        )
