"""The one reader behind every upload: bytes and declared columns in, typed rows out.

It returns the whole table or raises an `InputError`: `BadRowsError` lists every bad row, and
`UnsettledError` holds the questions that the file leaves open. It does not need Django.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import compress, islice
from typing import Any

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.tables import limits
from core.tables.body import Body, fill_merged, gather
from core.tables.cells import Cell, CellError, Context, Kind, fold, quoted
from core.tables.columns import Column
from core.tables.decoding import decode
from core.tables.delimited import text_sheets
from core.tables.layout import Layout, find_layout
from core.tables.mapping import ColumnMap, map_columns
from core.tables.measures import kind_under, units_in_row
from core.tables.numbers import Numbers
from core.tables.problems import RowProblems
from core.tables.questions import Options, Question, UnsettledError
from core.tables.sifting import Sieve
from core.tables.table import Row, Rows, Table
from core.tables.workbook import is_workbook, workbook_sheets

__all__ = ["Row", "Table", "TableFile", "read_table"]

_CELLS_KEPT = 50

Faults = list[tuple[int, str, str]]
"""The index of a row, a heading and a message."""


def read_table(data: bytes, columns: Sequence[Column], options: Options | None = None) -> Table:
    return TableFile(data, columns, options or Options()).read()


class TableFile:
    """An opened file. Its `layout` can be shown even if its rows turn out to be unreadable."""

    def __init__(self, data: bytes, columns: Sequence[Column], options: Options) -> None:
        limits.check_upload_size(len(data))
        self.columns = columns
        self.options = options
        self._notes: list[str] = []
        if is_workbook(data):
            sheets = workbook_sheets(data, any(c.kind.takes_percent_sign for c in columns))
        else:
            sheets = text_sheets(decode(data, options, self._notes))
        self.layout: Layout = find_layout(sheets, columns, options, self._notes)

    def read(self) -> Table:
        layout = self.layout
        mapped = map_columns(layout, self.columns, self.options)
        used = {mapped.positions[c.name]: c for c in self.columns if c.name in mapped.positions}
        units = units_in_row(layout.sample[0][1], self.columns) if layout.sample else {}
        body = gather(layout, {*used, *mapped.measures.values()}, skip=1 if units else 0)
        fill_merged(body, layout, body.cells.keys() - {p for p in used if used[p].adds_up})
        sieve = Sieve(body, used, self.options)
        sieve.by_labels()

        notes = [*self._notes, *self._left_out(mapped)]
        faults = self._overlong(body)
        values = self._parse(body, mapped, units, sieve.left_out, notes, faults)
        sieve.by_sums(values)
        sieve.settle()
        problems = RowProblems()
        for index, heading, message in faults:
            if index not in sieve.left_out:
                problems.add(body.numbers[index], heading, message)
        problems.raise_if_any()
        return Table(
            self._rows(body.numbers, values, sieve.left_out),
            {name: layout.headings[position] for name, position in mapped.positions.items()},
            notes + sieve.notes(),
            self.options,
            declared=self.columns,
            choices=layout.choices,
            cells={
                column.name: list(islice(dict.fromkeys(body.cells[position]), _CELLS_KEPT))
                for position, column in used.items()
            },
            unused={layout.headings[p]: cells for p, cells in mapped.unused.items() if cells},
            titles=sieve.titles(),
        )

    def _parse(
        self,
        body: Body,
        mapped: ColumnMap,
        units: Mapping[int, str],
        left_out: Collection[int],
        notes: list[str],
        faults: Faults,
    ) -> dict[str, list[Any]]:
        skipped = {*left_out, *body.overlong}
        rows = [index for index in range(len(body.numbers)) if index not in skipped]
        values: dict[str, list[Any]] = {}
        questions: list[Question] = []
        shared = Context("", "", self.layout.sheet, self.options, notes)
        for column in (column for column in self.columns if column.name in mapped.positions):
            position = mapped.positions[column.name]
            heading = self.layout.headings[position]
            context = replace(shared, name=column.name, heading=heading or column.title)
            parsing = _Parsing(column, body.cells[position], context, faults)
            try:
                if (beside := mapped.measures.get(column.name)) is None:
                    kind = kind_under(column, heading, units.get(position, ""), self.options)
                    parsing.read(rows, kind)
                else:
                    parsing.read_by_unit(rows, body.cells[beside], self.layout.headings[beside])
            except UnsettledError as error:
                questions += error.questions
            values[column.name] = parsing.values
        if questions:
            raise UnsettledError(questions)
        return values

    def _rows(
        self, numbers: list[int], values: dict[str, list[Any]], left_out: Collection[int]
    ) -> Rows:
        if left_out:
            kept = [index not in left_out for index in range(len(numbers))]
            numbers = list(compress(numbers, kept))
            values = {name: list(compress(column, kept)) for name, column in values.items()}
        if not numbers:
            raise InputError("file", _("The file has no rows below its column names."))
        if len(numbers) > limits.MAX_ROWS:
            raise limits.too_many_rows()
        defaults: dict[str, list[Any]] = {}
        for column in self.columns:
            if column.name not in values:
                blank = [column.default] * len(numbers)
                values[column.name] = defaults.setdefault(repr(column.default), blank)
        return Rows(numbers, {column.name: values[column.name] for column in self.columns})

    def _overlong(self, body: Body) -> Faults:
        message = _(
            "There are more cells than column names. "
            "Put a value that contains %(separator)s in quotation marks."
        ) % {"separator": quoted(self.layout.sheet.separator)}
        return [(index, "", message) for index in body.overlong]

    def _left_out(self, mapped: ColumnMap) -> list[str]:
        letters, headings = list(self.layout.choices), self.layout.headings
        unused = [
            quoted(headings[position]) if headings[position] else letters[position]
            for position, cells in mapped.unused.items()
            if headings[position] or cells
        ]
        return [_("Columns left out: %(names)s.") % {"names": ", ".join(unused)}] if unused else []


class _Parsing:
    """One column's cells on their way to values. A cell that repeats is parsed once."""

    def __init__(
        self, column: Column, cells: Sequence[Cell], context: Context, faults: Faults
    ) -> None:
        self.column = column
        self.cells = cells
        self.context = context
        self.faults = faults
        self.values: list[Any] = [column.default] * len(cells)

    def read(self, rows: Sequence[int], kind: Kind) -> None:
        self._read([(rows, kind)])
        if isinstance(kind, Numbers) and kind.scale != 1:
            text = _("The values in %(heading)s were converted: each was multiplied by %(scale)s.")
            scale = f"1/{1 / kind.scale:,.0f}" if kind.scale < 0.1 else f"{kind.scale:,.10g}"
            self.context.notes.append(
                text % {"heading": quoted(self.context.heading), "scale": scale}
            )

    def read_by_unit(self, rows: Sequence[int], units: Sequence[Cell], heading: str) -> None:
        by_unit: dict[Cell, list[int]] = defaultdict(list)
        for index in rows:
            by_unit[units[index]].append(index)
        if len(by_unit) > _CELLS_KEPT:
            text = _("The column %(heading)s has too many different values for units of measure.")
            raise InputError("file", text % {"heading": quoted(heading)})
        groups = []
        for unit, some in by_unit.items():
            if kind := self._kind_in(unit):
                groups.append((some, kind))
                continue
            message = _("%(unit)s is not a unit that can be converted.") % {"unit": quoted(unit)}
            message = message if unit != "" else _("The unit of measure is needed here.")
            is_blank = self.column.kind.is_blank
            self.faults += [(i, heading, message) for i in some if not is_blank(self.cells[i])]
            groups.append(([i for i in some if is_blank(self.cells[i])], self.column.kind))
        self._read(groups)
        text = _("The values in %(heading)s were read in the units that %(units)s gives.")
        names = {"heading": quoted(self.context.heading), "units": quoted(heading)}
        self.context.notes.append(text % names)

    def _kind_in(self, unit: Cell) -> Kind | None:
        try:
            word = fold(str(unit))
            return kind_under(self.column, self.context.heading, word, Options()) if word else None
        except InputError:
            return None

    def _read(self, groups: Sequence[tuple[Sequence[int], Kind]]) -> None:
        """All the groups settle the decimal mark together."""
        column, cells, values = self.column, self.cells, self.values
        parts = [dict.fromkeys([cells[index] for index in rows]) for rows, _kind in groups]
        for (rows, kind), different in zip(groups, parts, strict=True):
            filled = [cell for part in parts for cell in part if not kind.is_blank(cell)]
            parse = kind.parser(filled, self.context)
            parsed: dict[Cell, object] = {}
            refused: dict[Cell, str] = {}
            for cell in different:
                try:
                    value = None if kind.is_blank(cell) else parse(cell)
                    if value is None and column.required and not column.allow_blank:
                        raise CellError(_("A value is needed here."))
                except CellError as error:
                    value, refused[cell] = None, str(error)
                parsed[cell] = column.default if value is None else value
            for index in rows:
                values[index] = parsed[cells[index]]
            if refused:
                heading = self.context.heading
                self.faults += [
                    (i, heading, refused[cells[i]]) for i in rows if cells[i] in refused
                ]
