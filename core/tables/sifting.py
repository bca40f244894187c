"""Rows that are not data: totals, footers and section titles. Each is named, or asked about."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum
from functools import cached_property
from typing import Any

from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from core.tables import labels
from core.tables.body import Body
from core.tables.cells import NOT_GIVEN, Cell, is_figure, is_number, quoted, shape
from core.tables.columns import Column
from core.tables.questions import Options, Question, UnsettledError
from core.tables.words import Serials, Text, Words, as_text

_MOST_NAMED = 20
_ROUNDING = 0.011
_WORD = re.compile(r"[^\W\d]{3}")


class Sort(Enum):
    TOTAL = gettext_noop("Row %(row)d was left out as a total: %(text)s.")
    FOOTER = gettext_noop("Row %(row)d was left out as a footer or a remark: %(text)s.")
    TITLE = gettext_noop("Row %(row)d was left out as the title of a section: %(text)s.")


class Sieve:
    """Call `by_labels` before the cells are parsed, and `by_sums` after."""

    def __init__(self, body: Body, used: Mapping[int, Column], options: Options) -> None:
        self.body = body
        self.used = used
        self.options = options
        self.left_out: dict[int, Sort] = {}
        self._maybe_totals: set[int] = set()
        self._questions: list[Question] = []

    def by_labels(self) -> None:
        for index, cells in self.body.odd.items():
            if not self._is_kept(index) and (sort := self._sort_of(index, cells)):
                self.left_out[index] = sort
        chosen = {name for name, answer in self.options.answers.items() if answer == "leave_out"}
        for index, number in enumerate(self.body.numbers if chosen else ()):
            if f"row.{number}" in chosen:
                self.left_out.setdefault(index, Sort.FOOTER)

    def by_sums(self, values: Mapping[str, Sequence[Any]]) -> None:
        amounts = {p: values[c.name] for p, c in self.used.items() if c.adds_up}
        sums = self._sums(next(iter(amounts.values()))) if amounts else {}
        others = (
            n
            for i, n in enumerate(self.body.filled)
            if i not in self.left_out and i not in sums and i not in self._maybe_totals
        )
        fewest = min(others, default=0) if sums or self._maybe_totals else 0
        last = next(
            (i for i in reversed(range(len(self.body.numbers))) if i not in self.left_out), 0
        )
        for index in sorted({*sums, *self._maybe_totals}):
            filled = self.body.filled[index]
            beside = filled - sum(is_figure(self.body.cells[p][index]) for p in amounts)
            is_labelled, has_gap = index in self._maybe_totals, filled < fewest
            if index in sums and (is_labelled or (has_gap and not beside)):
                if not self._is_kept(index):
                    self.left_out[index] = Sort.TOTAL
            elif has_gap or (
                index in sums
                and beside <= (sums[index] > 2)
                and (index == last or self._may_be_subtotal(amounts, index, sums[index]))
                and all(self._closes(*amount, index) for amount in amounts.items())
            ):
                self._doubt(
                    index,
                    Sort.TOTAL,
                    _("Row %(row)d (%(text)s) looks like the total of other rows."),
                )

    def settle(self) -> None:
        if self._questions:
            raise UnsettledError(self._questions[:_MOST_NAMED])

    def notes(self) -> list[str]:
        rows = sorted(self.left_out.items())
        notes = [_(sort.value) % self._said(index) for index, sort in rows[:_MOST_NAMED]]
        if rest := [str(self.body.numbers[index]) for index, _sort in rows[_MOST_NAMED:]]:
            listed = ", ".join(rest[:500]) + (", …" if len(rest) > 500 else "")
            notes.append(_("More rows of these kinds were left out: %(rows)s.") % {"rows": listed})
        return notes

    def titles(self) -> dict[int, str]:
        """The titles of sections, by the number of their row."""
        rows = (index for index, sort in sorted(self.left_out.items()) if sort is Sort.TITLE)
        return {self.body.numbers[index]: self._text(index) for index in rows}

    def _sort_of(self, index: int, cells: Sequence[Cell]) -> Sort | None:
        filled = [(position, cell) for position, cell in enumerate(cells) if cell not in NOT_GIVEN]
        if not filled:
            return Sort.FOOTER
        position, first = filled[0]
        column = self.used.get(position)
        if isinstance(first, str) and labels.is_label(first):
            if labels.TOTAL.fullmatch(first) or labels.SUMMARY.fullmatch(first):
                return Sort.TOTAL
            is_remark = column is None or type(column.kind) is Text
            has_data = any(p in self.used and is_number(cell) for p, cell in filled)
            if len(filled) == 1 or not (has_data or (is_remark and not first.endswith(":"))):
                return Sort.FOOTER
        if any(labels.is_label(cell) and labels.TOTAL.fullmatch(str(cell)) for _p, cell in filled):
            self._maybe_totals.add(index)
        elif self.body.filled[index] == 1:
            return self._lone(index, position, first)
        return None

    def _lone(self, index: int, position: int, cell: Cell) -> Sort | None:
        """A row with one cell is a title, unless the cell could be a value of its column."""
        if (column := self.used.get(position)) is None:
            return Sort.TITLE if position <= min(self.used, default=0) else Sort.FOOTER
        if position > min(self.used) or is_figure(cell) or not _WORD.search(text := str(cell)):
            return None
        if isinstance(column.kind, Serials):
            return self._lone_serial(index, position, text)
        if isinstance(column.kind, Words):
            return Sort.TITLE if len(text.split()) > 3 else None
        return None if text[0].isdigit() and type(column.kind) is not Text else Sort.TITLE

    def _lone_serial(self, index: int, position: int, text: str) -> Sort | None:
        shapes = self._serial_shapes[position]
        if not shapes or shape(text) in shapes:
            return None
        lacks_digits = "9" not in shape(text) and all("9" in known for known in shapes)
        is_prose = " " in text and not any(" " in known for known in shapes)
        needs_more = any(c.required for p, c in self.used.items() if p != position)
        if lacks_digits or text.endswith(":") or (is_prose and (needs_more or text.count(" ") > 2)):
            return Sort.TITLE
        if is_prose:
            self._doubt(
                index,
                Sort.TITLE,
                _("Row %(row)d (%(text)s) looks like a title, not like a serial number."),
            )
        return None

    @cached_property
    def _serial_shapes(self) -> dict[int, set[str]]:
        """Those of the rows that are surely data; failing that, of the serials with digits."""
        shapes = {}
        for position, column in self.used.items():
            if isinstance(column.kind, Serials):
                cells = self.body.cells[position]
                sure = {cell for index, cell in enumerate(cells) if index not in self.body.odd}
                found = {shape(as_text(cell)) for cell in sure - {""}}
                shapes[position] = found or {
                    s for s in map(shape, set(cells)) if "9" in s and " " not in s
                }
        return shapes

    def _sums(self, column: Sequence[Any]) -> dict[int, int]:
        """The rows that equal the sum of those above, of their section, or of all below: with
        how many those are."""
        sums = {}
        total = part = 0.0
        count = in_part = 0
        for index, value in enumerate(column):
            if index in self.left_out:
                part, in_part = 0.0, 0
            elif value:
                if in_part > 1 and abs(value - part) < _ROUNDING:
                    sums[index] = in_part
                elif count > 1 and abs(value - total) < _ROUNDING:
                    sums[index] = count
                elif in_part == 1 and index in self._maybe_totals and value == part:
                    sums[index] = 1
                if index in sums and self._stands_out(index):
                    part, in_part = 0.0, 0
                else:
                    total, part, count, in_part = (
                        total + value,
                        part + value,
                        count + 1,
                        in_part + 1,
                    )
        if len(column) > 3 and column[0] and abs(2 * column[0] - total) < _ROUNDING:
            sums[0] = count - 1
        return sums

    def _stands_out(self, index: int) -> bool:
        filled = self.body.filled
        return index in self._maybe_totals or filled[index] < min(filled[max(0, index - 2) : index])

    def _may_be_subtotal(self, amounts: Mapping[int, Sequence[Any]], index: int, of: int) -> bool:
        """Amid the rows, one column may hit its sum by chance; two hardly do."""
        return of > 2 and sum(bool(column[index]) for column in amounts.values()) > 1

    def _closes(self, position: int, column: Sequence[Any], last: int) -> bool:
        """Whether the last row's cell is empty, or the sum of its column."""
        cell = self.body.cells[position][last]
        above = sum(v or 0 for index, v in enumerate(column[:last]) if index not in self.left_out)
        return cell == "" or (is_figure(cell) and abs((column[last] or 0) - above) < _ROUNDING)

    def _doubt(self, index: int, sort: Sort, text: str) -> None:
        if (answer := self._answer(index)) == "leave_out":
            self.left_out[index] = sort
        elif answer is None:
            choices = {"leave_out": _("Leave it out"), "keep": _("It is data: import it")}
            option = f"row.{self.body.numbers[index]}"
            self._questions.append(Question(option, text % self._said(index), choices))

    def _is_kept(self, index: int) -> bool:
        """Only an answer about this very row overrules what is plain."""
        return self.options.answers.get(f"row.{self.body.numbers[index]}") == "keep"

    def _answer(self, index: int) -> str | None:
        return self.options.choice("row", ("leave_out", "keep"), str(self.body.numbers[index]))

    def _said(self, index: int) -> dict[str, object]:
        return {"row": self.body.numbers[index], "text": quoted(self._text(index))}

    def _text(self, index: int) -> str:
        cells = self.body.odd.get(index) or [column[index] for column in self.body.cells.values()]
        return ", ".join(as_text(cell) for cell in cells if cell != "")
