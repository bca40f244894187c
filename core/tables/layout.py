"""Where the table is in a file: its sheet, and its row or rows of column names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.tables import limits
from core.tables.cells import (
    Cell,
    Sheet,
    SourceRow,
    cell_at,
    fold,
    is_figure,
    is_number,
    quoted,
    shape,
)
from core.tables.columns import Column
from core.tables.headings import Heading, Matcher
from core.tables.mapping import NOT_IN_FILE, map_columns
from core.tables.measures import split_unit, units_in_row
from core.tables.questions import Options, Question, UnsettledError
from core.tables.words import as_text

__all__ = ["NOT_IN_FILE", "Layout", "find_layout", "split_unit"]

_PREVIEW_ROWS = 6
_TRIED_ROWS = 30


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header_row: int
    """The last row of column names; without names, the row above the data."""
    headings: Sequence[str]
    candidates: Mapping[str, Sequence[int]]
    """By column name, the positions of the headings that fit it best."""
    sample: Sequence[SourceRow]
    header: Sequence[SourceRow] = ()
    """The rows of names as the file has them: none, one or two."""

    @property
    def choices(self) -> dict[str, str]:
        """The file's columns by their spreadsheet letter."""
        return {
            _letter(position): heading or self._first_value(position)
            for position, heading in enumerate(self.headings)
        }

    def positions(self, columns: Sequence[Column], options: Options) -> dict[str, int]:
        """Where each column is. Raises a question for one that is missing or has a rival."""
        return map_columns(self, columns, options).positions

    def rows(self) -> Iterator[SourceRow]:
        """The rows below the column names, without repeats of those."""
        names = [cells for _number, cells in self.header]
        for number, cells in self.sheet.rows():
            if number > self.header_row and cells not in names:
                yield number, cells

    def _first_value(self, position: int) -> str:
        cells = (cell_at(cells, position) for _number, cells in self.sample)
        if first := next((as_text(cell) for cell in cells if cell != ""), ""):
            return _("no heading, starts with %(cell)s") % {"cell": quoted(first)}
        return _("no heading")


def find_layout(
    sheets: Sequence[Sheet],
    columns: Sequence[Column],
    options: Options,
    notes: list[str] | None = None,
) -> Layout:
    """The row that names the most columns, among the first rows of every sheet."""
    names = [sheet.name for sheet in sheets if sheet.name]
    if names and (chosen := options.choice("sheet", names)):
        sheets = [sheet for sheet in sheets if sheet.name == chosen]
    matcher = Matcher(columns, options)
    layouts = [layout for sheet in sheets if (layout := _best_in(sheet, matcher))]
    if not layouts:
        for sheet in sheets:
            next(sheet.rows(), None)  # raises what kept its first row from being read
        raise InputError("file", _("The file is empty, or has no row of column names."))
    best = max(layouts, key=lambda layout: (bool(layout.sample), _fit(layout)))
    others = [layout for layout in layouts if layout.sheet.name and layout is not best]
    if rivals := [other for other in others if _may_continue(other, best, columns)]:
        question = _(
            "More than one sheet could hold the table. Which one is to be imported? "
            "If they continue one another, import each in turn."
        )
        choices = {
            layout.sheet.name: f"{layout.sheet.name}: {', '.join(layout.choices.values())}"[:100]
            for layout in layouts
            if layout is best or layout in rivals
        }
        raise UnsettledError([Question("sheet", question, choices)])
    if others and notes is not None:
        left_out = ", ".join(quoted(other.sheet.name) for other in others)
        notes.append(_("Sheets left out: %(names)s.") % {"names": left_out})
    return best


def _may_continue(other: Layout, best: Layout, columns: Sequence[Column]) -> bool:
    if not other.sample:
        return False
    if not other.header:
        return len(other.headings) >= _filled(best.headings) or not best.candidates
    needed = {c.name for c in columns if c.required and c.name in best.candidates}
    has_needed = bool(needed) and needed <= other.candidates.keys()
    shared = max(
        len(other.candidates.keys() & best.candidates.keys()),
        len({*map(fold, other.headings)} & {*map(fold, best.headings)} - {""}),
    )
    return has_needed or 2 * shared >= len(best.candidates)


def _best_in(sheet: Sheet, matcher: Matcher) -> Layout | None:
    rows = list(_first_rows(sheet))
    wanted = matcher.options.answers.get("header_row")
    if not rows or wanted == "0":
        return _without_names(sheet, rows, matcher) if rows else None
    tried = [
        index
        for index, (number, _cells) in enumerate(rows[: limits.MAX_TITLE_ROWS + 1])
        if not wanted or wanted == str(number)
    ]
    layouts = {index: _named(sheet, rows, index, 1, matcher) for index in tried}
    if not wanted:
        data = {i for i in tried if _is_data(layouts[i], rows[max(0, i - _PREVIEW_ROWS) : i])}
        layouts |= {index: replace(layouts[index], candidates={}) for index in data}
    if not layouts:
        return None
    index = max(tried, key=lambda index: _fit(layouts[index]))
    if not wanted:
        # Of two tables on one sheet the upper is taken, so that the lower shows as bad rows.
        index = next(i for i in tried if i == index or _is_table(layouts[i], layouts[index]))
        if index in data:
            return _without_names(sheet, rows, matcher)
    return _with_second_row(layouts[index], rows, index, matcher)


def _with_second_row(
    single: Layout, rows: Sequence[SourceRow], index: int, matcher: Matcher
) -> Layout:
    """The names of two rows joined, if the row above or below adds to their meaning."""
    best = single
    for top in (index, index - 1):
        if top < 0 or top + 2 >= len(rows) or rows[top][0] + 1 != rows[top + 1][0]:
            continue
        upper, lower = rows[top][1], rows[top + 1][1]
        if any(map(is_figure, [*upper, *lower])) or units_in_row(lower, matcher.columns):
            continue
        double = _named(single.sheet, rows, top, 2, matcher)
        if top == index:
            is_better = len(double.candidates) > len(best.candidates) or (
                double.candidates.keys() >= best.candidates.keys() and _interlock(upper, lower)
            )
        else:
            is_better = _is_band(upper, lower) and double.candidates != best.candidates
        if is_better:
            best = double
    return best


def _is_band(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Whether a row above the names groups them, and is not a title like "Lot: 17"."""
    if any(":" in str(cell) or any(map(str.isdigit, str(cell))) for cell in upper):
        return False
    return upper[0] == "" or _filled(upper) > 2 or _interlock(upper, lower)


def _interlock(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Whether each row has names where the other has none, as merged headings leave them."""
    above, below = ({p for p, cell in enumerate(row) if cell != ""} for row in (upper, lower))
    has_digits = any(char.isdigit() for cell in lower for char in str(cell))
    return bool(above - below and below - above and above & below) and not has_digits


def _named(
    sheet: Sheet, rows: Sequence[SourceRow], index: int, height: int, matcher: Matcher
) -> Layout:
    header, below = rows[index : index + height], rows[index + height :][:_TRIED_ROWS]
    headings = [Heading(_tidy(cell)) for cell in header[0][1]]
    if height == 2:
        headings = list(_joined(sheet, *header))
    cells = [[cell_at(row, p) for _number, row in below] for p in range(len(headings))]
    candidates = matcher.candidates(sheet, headings, cells)
    texts = [heading.text for heading in headings]
    return Layout(sheet, header[-1][0], texts, candidates, below[:_PREVIEW_ROWS], header)


def _joined(sheet: Sheet, upper: SourceRow, lower: SourceRow) -> Iterator[Heading]:
    """A group's name holds as far as it is merged; in a text file, up to the next one."""
    spans = [merge.positions for merge in sheet.merges if merge.rows[0] == upper[0]]
    group = ""
    for position in range(max(len(upper[1]), len(lower[1]))):
        top, name = (_tidy(cell_at(cells, position)) for _number, cells in (upper, lower))
        if top or not name or (spans and not any(position in span for span in spans)):
            group = top if name else ""
        if group and name:
            yield Heading(f"{group} {name}", name)
        else:
            yield Heading(top or name)


def _without_names(sheet: Sheet, rows: Sequence[SourceRow], matcher: Matcher) -> Layout:
    first = next((i for i, row in enumerate(rows) if any(map(is_figure, row[1]))), 0)
    if matcher.options.answers.get("header_row") == "0":
        first = 0
    width = max(p + 1 for _n, cells in rows[first:] for p, cell in enumerate(cells) if cell != "")
    alone = [column.name for column in matcher.columns if column.alone]
    if alone and len(rows) == 1 and width > 3 and all(map(is_number, rows[0][1][:width])):
        if sheet.separator and width >= limits.MAX_COLUMNS:
            raise InputError("file", _("Put each number of the list on a line of its own."))
        rows = [(number, [cell]) for number, cell in enumerate(rows[0][1][:width], start=1)]
        sheet, width = Sheet(sheet.name, lambda: iter(rows), sheet.separator), 1
    candidates = {alone[0]: [0]} if alone and width == 1 and is_figure(rows[first][1][0]) else {}
    sample = rows[first : first + _PREVIEW_ROWS]
    return Layout(sheet, rows[first][0] - 1, [""] * width, candidates, sample)


def _is_data(layout: Layout, above: Sequence[SourceRow]) -> bool:
    """Whether a row is data, though it may hold a word like "failed" or "h"."""
    cells = layout.header[0][1]
    known = [p for positions in layout.candidates.values() for p in positions]
    below = [row for _number, row in layout.sample if row != cells]
    around = [*below, *(row for _number, row in above if row != cells)]
    if sum(all(cell_at(row, p) != cells[p] for row in around) for p in known) > 1:
        return False
    if not known and below:
        serials = [p for p, cell in enumerate(cells) if any(map(str.isdigit, str(cell)))]
        if any(shape(cells[p]) == shape(cell_at(below[0], p)) for p in serials):
            return True
    return any(map(is_figure, cells))


def _is_table(layout: Layout, best: Layout) -> bool:
    known = layout.candidates.keys()
    has_data = bool(layout.sample) and any(map(is_figure, layout.sample[0][1]))
    return has_data and len(known) > 1 and 2 * len(known) > len(best.candidates)


def _first_rows(sheet: Sheet) -> Iterator[SourceRow]:
    try:
        yield from islice(sheet.rows(), limits.MAX_TITLE_ROWS + 1 + _TRIED_ROWS)
    except InputError:
        return  # a wrong separator, or a fault that reading the whole table will report


def _fit(layout: Layout) -> tuple[int, int]:
    """Known names first. Without any, the first of the widest rows is the likeliest header."""
    width = _filled(layout.headings) if layout.header else len(layout.headings)
    return len(layout.candidates), 0 if layout.candidates else width


def _filled(cells: Sequence[Cell]) -> int:
    return sum(cell != "" for cell in cells)


def _tidy(cell: Cell) -> str:
    return " ".join(as_text(cell)[:200].split())


def _letter(position: int) -> str:
    """A for the first column, and AA after Z."""
    rounds, place = divmod(position, 26)
    return (_letter(rounds - 1) if rounds else "") + chr(ord("A") + place)
