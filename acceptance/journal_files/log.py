"""A journal file while it is being understood: a list for each column, amended step by step."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from acceptance.services.drafts import Draft
from core.tables.cells import fold, quoted
from core.tables.problems import RowProblems
from core.tables.reader import Table

_MOST_LISTED = 100

Numbered = Iterator[tuple[int, Draft]]
"""Drafts, each with the number of its row in the file."""


class Log:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.numbers = table.numbers
        self.notes: list[str] = []
        self.problems = RowProblems()
        self.skipped: set[int] = set()
        """The indexes of the rows that give no entry."""
        self.arrangement = ""
        """How rows without times are to be read, if the file's form shows it."""
        self.has_periods = False
        """A row is a week or a month, and its failures came somewhere within it."""
        self._declared = set(table.rows[0].values)
        self._amended: dict[str, Sequence[Any]] = {}
        self._nothing = [None] * len(self.numbers)

    def __contains__(self, name: str) -> bool:
        return name in self._amended or name in self.table.columns

    def __getitem__(self, name: str) -> Sequence[Any]:
        if name in self._amended:
            return self._amended[name]
        return self.table.values(name) if name in self.table.columns else self._nothing

    def __setitem__(self, name: str, values: Sequence[Any]) -> None:
        self._amended[name] = values

    def is_amended(self, name: str) -> bool:
        return name in self._amended

    def takes(self, name: str) -> bool:
        """Whether the campaign has a use for such a column."""
        return name in self._declared

    def words(self, name: str) -> str:
        """A column's heading, folded."""
        return fold(self.table.columns.get(name, ""))

    def heading(self, name: str) -> str:
        """What a message calls the column: its heading, or else its title."""
        titles = (column.title for column in self.table.declared if column.name == name)
        return self.table.columns.get(name) or next(titles, name)

    def named(self, name: str) -> dict[str, str]:
        return {"heading": quoted(self.heading(name))}

    def listed(self, rows: Sequence[int]) -> str:
        """The numbers that these rows have in the file."""
        numbers = [str(self.numbers[index]) for index in rows[:_MOST_LISTED]]
        return ", ".join(numbers) + (", …" if len(rows) > _MOST_LISTED else "")

    def is_answered(self, name: str) -> bool:
        return f"column.{name}" in self.table.options.answers

    def refuse(self, index: int, name: str, message: str) -> None:
        """Only a row's first fault is listed; the others often follow from it."""
        if index not in self.skipped:
            self.skipped.add(index)
            self.problems.add(self.numbers[index], self.heading(name) if name else "", message)

    def refuse_blanks(self, name: str, message: str = "") -> None:
        for index, value in enumerate(self[name]):
            if value is None:
                self.refuse(index, name, message or _("A value is needed here."))
