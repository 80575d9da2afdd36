"""The data that an Estimation page works on: its example, or the visit's own survey."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import pandas as pd

import estimators as est
from estimators import InputError
from samplescope.visit.design import Design
from samplescope.visit.files import File
from samplescope.visit.memory import choose, choose_several, memo

T = TypeVar("T")
Kind = Literal["number", "any"]
NO_COLUMN = ""  # no column has an empty name
_MOST_VALUES = 2000
_REMEDY = (
    'choose a remedy under "File and design", in "If a stratum has one cluster": treat it as '
    "certain, centre it on the overall mean, or use the other strata's average."
)


class _InFileRows(InputError):
    """An error whose row numbers are already those of the file."""


@dataclass(frozen=True)
class Example:
    """A page's own data. `code` is the Python that sets `data`, and must differ when they do."""

    title: str
    load: Callable[[], pd.DataFrame]
    code: str
    design: Design = field(default_factory=Design)


@dataclass(frozen=True, eq=False)
class Survey:
    """A table and its design. `file` is None for the example."""

    page: str
    name: str
    data: pd.DataFrame
    design: Design
    data_code: str
    file: File | None = None

    @property
    def is_example(self) -> bool:
        return self.file is None

    @property
    def sample(self) -> est.Sample:
        """Built once for each table and design. Raises `InputError` if they do not fit."""
        for name in (self.design.weight, self.design.population, self.design.subsampled_from):
            self.require_numbers(name)
        owner = self.page if self.file is None else "file"  # the pages share the file's
        return memo(
            f"{owner}.sample",
            self._identity,
            lambda: self._naming_file_rows(self._build_sample),
            doing="Setting up the design",
        )

    @property
    def code(self) -> str:
        """The start of a snippet: it imports `est`, and sets `data` and `sample`."""
        return f"import estimators as est\n{self.data_code}\n{self.design.code}"

    def memo(
        self, key: str, depends_on: object, compute: Callable[[], T], *, doing: str = "Estimating"
    ) -> T:
        """`compute()`, run again only when the table, the design or `depends_on` changes."""
        return memo(
            self._key(key),
            (self._identity, depends_on),
            lambda: self._naming_file_rows(compute),
            doing=doing,
        )

    def columns(self, kind: Kind = "any") -> list[str]:
        """The columns of a kind, with those that are likeliest to be answers first."""
        unread = self.file.detected.problems if self.file else {}
        names = [
            str(name)
            for name, dtype in self.data.dtypes.items()
            if kind == "any" or dtype.kind in "biuf" or name in unread
        ]
        design = self.design.columns
        return sorted(names, key=lambda name: (name in design, _is_id(name), name in unread))

    def likely_answers(self) -> list[str]:
        """Columns of numbers that are no part of the design, no identifier and not in doubt."""
        ruled_out = {*self.design.columns, *(self.file.detected.problems if self.file else ())}
        return [
            name
            for name in self.columns("number")
            if name not in ruled_out and not _is_id(name) and self.data[name].iloc[:1000].any()
        ]

    def pick(
        self,
        label: str,
        key: str,
        *,
        kind: Kind = "number",
        default: str | Sequence[str] = (),
        help: str | None = None,
    ) -> str:
        """A select box of columns, which opens on the first of `default` that the table has.

        Raises `InputError` if there is no such column, or the chosen one has a stray word.
        """
        options = self.columns(kind)
        if not options:
            raise InputError(
                f"{label}: this needs a column of numbers, and the file has none. "
                'Look at what was detected under "File and design".'
            )
        first = next(iter(self._present(default, options)), None)
        name = choose(label, options, key=self._key(key), default=first, help=help)
        if kind == "number":
            self.require_numbers(name)
        return name

    def pick_optional(
        self,
        label: str,
        key: str,
        *,
        kind: Kind = "any",
        default: str | Sequence[str] = (),
        none: str = "None",
        help: str | None = None,
    ) -> str | None:
        """Like `pick`, with a first option that reads `none` and gives None."""
        options = self.columns(kind)
        name = choose(
            label,
            [NO_COLUMN, *options],
            key=self._key(key),
            default=next(iter(self._present(default, options)), NO_COLUMN),
            show=lambda name: name or f"({none})",
            help=help,
        )
        if kind == "number":
            self.require_numbers(name)
        return name or None

    def pick_several(
        self,
        label: str,
        key: str,
        *,
        default: Sequence[str] = (),
        most: int | None = None,
        help: str | None = None,
    ) -> list[str]:
        """Any number of columns, as for groups or classes."""
        options = self.columns()
        first = self._present(default, options)
        return choose_several(
            label, options, key=self._key(key), default=first, most=most, help=help
        )

    def pick_value(self, label: str, key: str, column: str, *, default: object = None) -> object:
        """One of the values in `column`, as for a category or a subpopulation."""
        values = self.memo(f"{key}.values", column, lambda: _values(self.data[column]))
        if not values:
            raise InputError(f'Column "{column}" is empty. Choose another one.')
        first = next((value for value in (default, "Yes", 1) if value in values), None)
        return choose(
            label,
            values,
            key=self._key(f"{key}.{column}"),
            default=None if first is None else values[values.index(first)],
            show=lambda value: self.label(column, value),
        )

    def label(self, column: str, value: object) -> str:
        """A value as a person reads it: with its SPSS or Stata label, if it has one."""
        written = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
        named = self.file.detected.value_labels.get(column, {}) if self.file else {}
        return f"{named[value]} ({written})" if value in named else written

    def require_numbers(self, column: object) -> None:
        """Refuse a column that could not be read as numbers, naming the row at fault."""
        if self.file and column in self.file.detected.problems:
            problem = self.file.detected.problems[str(column)]
            raise _InFileRows(f'{problem} The reading options are under "File and design".')

    @property
    def _identity(self) -> tuple[str, Design]:
        return self.file.token if self.file else self.data_code, self.design

    def _build_sample(self) -> est.Sample:
        try:
            return self.design.sample(self.data)
        except InputError as error:
            # The library's advice names an argument, and here there is a box for it.
            raise InputError(re.sub(r"\bset single_cluster.*", _REMEDY, str(error))) from None

    def _key(self, key: str) -> str:
        return f"{self.page}.{'example' if self.file is None else 'file'}.{key}"

    @staticmethod
    def _present(wanted: str | Sequence[str], options: list[str]) -> list[str]:
        spelt = {name.lower(): name for name in options} | {name: name for name in options}
        names = [wanted] if isinstance(wanted, str) else wanted
        return [found for name in names if (found := spelt.get(name) or spelt.get(name.lower()))]

    def _naming_file_rows(self, compute: Callable[[], T]) -> T:
        """The library counts a table's rows. The visitor will look for them in the file."""
        try:
            return compute()
        except InputError as error:
            if self.file is None or isinstance(error, _InFileRows):
                raise
            rows = self.file.reading.rows

            def in_file(match: re.Match[str]) -> str:
                number = int((match[1] or "0").replace(",", ""))
                return f"row {rows[number - 1]:,}" if 0 < number <= len(rows) else match[0]

            message = re.sub(r'"[^"]*"|\brow (\d+(?:,\d{3})*)', in_file, str(error))
            raise _InFileRows(message) from None


def _values(column: "pd.Series[str]") -> list[object]:
    values = column.dropna().drop_duplicates()
    if len(values) > _MOST_VALUES:
        raise InputError(
            f'Column "{column.name}" has {len(values):,} different values. '
            f"Choose one with at most {_MOST_VALUES:,}."
        )
    return list(values.sort_values().tolist())


def _is_id(name: str) -> bool:
    return bool(re.search(r"(?i)(^|[\W_])(id|no|nr|code|key)$|^(id[\W_]|column 1$)", name))
