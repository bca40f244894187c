"""What the reader gives an importer."""

import hashlib
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, overload

from core.engine.text import gettext as _
from core.tables.cells import Cell
from core.tables.columns import Column
from core.tables.mapping import missing_question
from core.tables.questions import Options, Question, UnsettledError


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """The row's number in the file, as a spreadsheet or an editor shows it."""
    values: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@dataclass(frozen=True)
class Rows(Sequence[Row]):
    """Rows that are made on demand, because a list for each column takes a tenth of the memory."""

    numbers: Sequence[int]
    columns: Mapping[str, Sequence[Any]]

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Row]:
        names = list(self.columns)
        for number, *values in zip(self.numbers, *self.columns.values(), strict=True):
            yield Row(number, dict(zip(names, values, strict=True)))

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        values = {name: column[index] for name, column in self.columns.items()}
        return Row(self.numbers[index], values)


@dataclass(frozen=True)
class Table:
    rows: Sequence[Row]
    columns: Mapping[str, str]
    """The declared columns that the file has, each with its heading there."""
    notes: Sequence[str]
    """What the reader left out or took for granted, for the user to see."""
    options: Options
    declared: Sequence[Column] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    """The file's columns by their spreadsheet letter."""
    cells: Mapping[str, Sequence[Cell]] = field(default_factory=dict)
    """By column name, its first different cells as the file has them."""
    unused: Mapping[str, Sequence[Cell]] = field(default_factory=dict)
    """By heading, the first filled cells of each column that was left out."""
    titles: Mapping[int, str] = field(default_factory=dict)
    """The titles of sections, by the number of their row."""

    @property
    def numbers(self) -> Sequence[int]:
        return self.rows.numbers if isinstance(self.rows, Rows) else [r.number for r in self.rows]

    def values(self, name: str) -> Sequence[Any]:
        """A whole column."""
        if isinstance(self.rows, Rows):
            return self.rows.columns[name]
        return [row[name] for row in self.rows]

    def section_of(self, row: Row) -> str:
        """The nearest title above the row, if there is one."""
        place = bisect_left(self._title_rows, row.number)
        return self.titles[self._title_rows[place - 1]] if place else ""

    @cached_property
    def _title_rows(self) -> list[int]:
        return sorted(self.titles)

    def ask(self, question: Question) -> str:
        """The answer to an importer's own question. Without one, the question is raised."""
        return self.options.ask(question)

    def missing(self, name: str) -> Question:
        """For a column that turns out to be needed, given what else the file has."""
        return missing_question(next(c for c in self.declared if c.name == name), self.choices)

    @cached_property
    def fingerprint(self) -> str:
        """SHA-256 of the values: the same table saved in another format has the same one."""
        absent = {c.name for c in self.declared if c.extra and c.name not in self.columns}
        names = [name for row in self.rows[:1] for name in row.values if name not in absent]
        digest = hashlib.sha256()
        for values in zip(*(_comparable(self.values(name)) for name in names), strict=True):
            digest.update(ascii(list(values)).encode())
        return digest.hexdigest()

    def confirm_repeat(self, imported_at: datetime) -> None:
        """Call this if the fingerprint is on record: it asks, unless `repeat` is answered."""
        given_at = self.options.given_at or imported_at
        if not self.options.choice("repeat", ["yes"]) or imported_at > given_at:
            question = _(
                "The same file was already imported on %(time)s, so nothing was added. "
                "Are these new records with the same values?"
            ) % {"time": f"{imported_at.astimezone(self.options.zone):%Y-%m-%d %H:%M}"}
            raise UnsettledError([Question("repeat", question, {"yes": _("Add them once more")})])


def _comparable(values: Sequence[Any]) -> Sequence[Any]:
    if datetime not in set(map(type, values)):
        return values
    return [value.timestamp() if isinstance(value, datetime) else value for value in values]
