"""Which column of the file is which. One that could matter is used or asked about."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.tables.cells import (
    NOT_GIVEN,
    Cell,
    CellError,
    Sheet,
    SourceRow,
    cell_at,
    fold,
    is_number,
    quoted,
)
from core.tables.columns import Column
from core.tables.headings import Reading, has_word
from core.tables.measures import RUNNING_TOTAL, holds_units
from core.tables.questions import Options, Question, UnsettledError
from core.tables.words import Serials, Text

NOT_IN_FILE = "none"
_CELLS_LOOKED_AT = 200


class Headed(Protocol):
    """What the mapping needs of a `Layout`."""

    @property
    def sheet(self) -> Sheet: ...
    @property
    def headings(self) -> Sequence[str]: ...
    @property
    def candidates(self) -> Mapping[str, Sequence[int]]: ...
    @property
    def choices(self) -> dict[str, str]: ...
    def rows(self) -> Iterator[SourceRow]: ...


@dataclass
class ColumnMap:
    positions: dict[str, int] = field(default_factory=dict)
    measures: dict[str, int] = field(default_factory=dict)
    """By column name, where its unit of measure stands in each row."""
    unused: Mapping[int, Sequence[Cell]] = field(default_factory=dict)
    """The first filled cells of each column that is left out."""


def map_columns(layout: Headed, columns: Sequence[Column], options: Options) -> ColumnMap:
    return _Mapper(layout, columns, options).map()


def missing_question(column: Column, choices: Mapping[str, str]) -> Question:
    text = _("The column %(name)s is missing. Which column of the file holds it?")
    return Question(f"column.{column.name}", text % {"name": column.mention}, choices)


class _Mapper:
    def __init__(self, layout: Headed, columns: Sequence[Column], options: Options) -> None:
        self.layout = layout
        self.columns = columns
        self.options = options
        self.answers = {c.name: options.answers.get(f"column.{c.name}", "") for c in columns}

    def map(self) -> ColumnMap:
        found = {
            name: self._position(name, answer)
            for name, answer in self.answers.items()
            if answer not in ("", NOT_IN_FILE)
        }
        chosen = set(found.values())
        if len(chosen) < len(found):
            raise InputError("file", _("One column of the file is chosen for two purposes."))
        open_columns = [column for column in self.columns if not self.answers[column.name]]
        claimed = {p for c in open_columns for p in self.layout.candidates.get(c.name, ())}
        free = [p for p in range(len(self.layout.headings)) if p not in claimed | chosen]
        units = [p for p in free if holds_units(self._heading(p), self._cells[p], self.columns)]
        free = [position for position in free if position not in units]

        questions = []
        for column in open_columns:
            named = [p for p in self.layout.candidates.get(column.name, ()) if p not in chosen]
            if len(named) > 1:
                named = self._serious(column, named)
            suspects = [p for p in free if self._suspect(column, p, beside=bool(named))]
            if named and self._first_will_do(column, [*named, *suspects]):
                found[column.name] = named[0]
            elif named or suspects:
                questions.append(self._rival_question(column, [*named, *suspects]))
        asked = {question.option for question in questions}
        questions += [
            missing_question(column, self.layout.choices)
            for column in self.columns
            if column.required and column.name not in found and f"column.{column.name}" not in asked
        ]
        if questions:
            raise UnsettledError(questions)
        measures = {name: p for p in units for name in self._measured(p, found)}
        used = {*found.values(), *measures.values()}
        unused = {p: self._cells[p] for p in range(len(self.layout.headings)) if p not in used}
        return ColumnMap(found, measures, unused)

    @cached_property
    def _cells(self) -> list[list[Cell]]:
        """The first filled cells of every column, however far down they are."""
        cells: list[list[Cell]] = [[] for _heading in self.layout.headings]
        wanting = list(range(len(cells)))
        for count, (_number, row) in enumerate(self.layout.rows(), start=1):
            for position in wanting:
                if position < len(row) and row[position] not in NOT_GIVEN:
                    cells[position].append(row[position])
            if count % _CELLS_LOOKED_AT == 0:
                wanting = [p for p in wanting if len(cells[p]) < _CELLS_LOOKED_AT]
                if not wanting:
                    break
        return cells

    def _heading(self, position: int) -> str:
        return self.layout.headings[position]

    def _reading(self, column: Column, position: int, cells: Sequence[Cell]) -> Reading | None:
        return Reading.of(column, self._heading(position), cells, self.layout.sheet, self.options)

    def _serious(self, column: Column, positions: Sequence[int]) -> list[int]:
        """An empty column is no rival; nor is one of names, beside serials that are known."""
        filled = [position for position in positions if self._cells[position]] or [positions[0]]
        if not isinstance(column.kind, Serials):
            return filled
        readings = {p: self._reading(column, p, self._cells[p]) for p in filled}
        return [p for p, reading in readings.items() if reading and reading.fits] or filled

    def _suspect(self, column: Column, position: int, beside: bool) -> bool:
        """Whether a careful person would wonder if this unknown heading holds the column."""
        words = fold(self._heading(position))
        is_hinted = has_word(words, column.hints)
        if not (is_hinted or column.by_cells) or has_word(words, column.never):
            return False
        if beside and column.adds_up and RUNNING_TOTAL.search(words):
            return False
        reading = self._reading(column, position, self._cells[position])
        if reading is None:  # its heading names a unit that cannot be converted
            return is_hinted and any(map(is_number, self._cells[position]))
        if not reading.cells:
            return False
        return (is_hinted and reading.fits) or (column.by_cells and reading.shows)

    def _first_will_do(self, column: Column, positions: Sequence[int]) -> bool:
        """True if there is no choice, or one that changes nothing but a remark."""
        if len(positions) == 1 or (type(column.kind) is Text and not column.required):
            return True
        try:
            first, *others = (self._values(column, position) for position in positions)
        except (CellError, InputError):
            return False
        return all(other == first for other in others)

    def _values(self, column: Column, position: int) -> list[object]:
        cells = [cell_at(row, position) for _number, row in self.layout.rows()]
        reading = self._reading(column, position, list(dict.fromkeys(cells)))
        if reading is None:
            raise CellError
        parse = reading.kind.parser(reading.cells, reading.context)
        values = {cell: parse(cell) for cell in reading.cells}
        return [values.get(cell, column.default) for cell in cells]

    def _rival_question(self, column: Column, positions: Sequence[int]) -> Question:
        letters = list(self.layout.choices)
        names = [quoted(self._heading(position) or letters[position]) for position in positions]
        if len(names) > 1:
            text = _("More than one column could hold %(name)s: %(headings)s. Which one does?")
            if column.adds_up:
                text += " " + _("If they add up, give the file a column with their sum.")
        else:
            text = _("The column %(headings)s looks like %(name)s. Does it hold that?")
        choices = self.layout.choices
        if not column.required:
            choices[NOT_IN_FILE] = _("no column does")
        said = {"name": column.mention, "headings": ", ".join(names)}
        return Question(f"column.{column.name}", text % said, choices)

    def _measured(self, position: int, found: Mapping[str, int]) -> Collection[str]:
        """The columns whose unit stands at this position."""
        measurable = {c.name: c for c in self.columns if c.kind.unit_words and c.name in found}
        before = [name for name in measurable if found[name] < position]
        letter = list(self.layout.choices)[position]
        if not self.options.answers.keys() & {"measure_of", f"measure_of.{letter}"}:
            if len(measurable) < 2:
                return measurable
            beside = [name for name in before if found[name] == position - 1]
            has_own = self._follow_with_units([found[name] for name in before], position)
            if beside and has_own:
                return beside
        text = _("The column %(heading)s holds units of measure. Of which column?")
        choices = {name: self._heading(found[name]) or c.title for name, c in measurable.items()}
        choices |= {"all": _("Of all these"), NOT_IN_FILE: _("Of none of these")}
        heading = {"heading": quoted(self._heading(position) or letter)}
        answer = self.options.ask(Question(f"measure_of.{letter}", text % heading, choices))
        return [name for name in measurable if answer in (name, "all")]

    def _follow_with_units(self, positions: Sequence[int], last: int) -> bool:
        return all(
            p + 1 == last or holds_units(self._heading(p + 1), self._cells[p + 1], self.columns)
            for p in positions
        )

    def _position(self, name: str, answer: str) -> int:
        for labels in (list(self.layout.choices), [fold(text) for text in self.layout.headings]):
            for label in (answer, fold(answer)):
                if label and label in labels:
                    return labels.index(label)
        raise InputError(
            f"column.{name}", _("The file has no column %(cell)s.") % {"cell": quoted(answer)}
        )
