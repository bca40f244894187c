"""The cells below the column names, gathered column by column."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from core.tables import limits
from core.tables.cells import Cell, SourceRow, cell_at
from core.tables.labels import is_label
from core.tables.layout import Layout

_ROWS_AT_ONCE = 2000


@dataclass
class Body:
    """Rows are known by their index in these lists."""

    cells: Mapping[int, list[Cell]]
    """By position, for the columns that are used."""
    numbers: list[int] = field(default_factory=list)
    filled: list[int] = field(default_factory=list)
    """How many cells each row has filled, in all its columns."""
    odd: dict[int, Sequence[Cell]] = field(default_factory=dict)
    """The whole of each row that may not be data: it has a label, or a single text."""
    overlong: list[int] = field(default_factory=list)
    """The rows that have more cells than there are names."""


def gather(layout: Layout, positions: Collection[int], skip: int) -> Body:
    body = Body({position: [] for position in positions})
    names = max(len(cells) for _number, cells in layout.header or [(0, layout.headings)])
    width = max((i for i, heading in enumerate(layout.headings, 1) if heading), default=names)
    for chunk in _chunks(islice(layout.rows(), skip, None)):
        start, rows = len(body.numbers), [cells for _number, cells in chunk]
        if start + len(rows) > limits.MAX_ROWS + limits.MAX_TITLE_ROWS:
            raise limits.too_many_rows()
        body.numbers += [number for number, _cells in chunk]
        body.filled += [len(cells) - cells.count("") for cells in rows]
        shortest = min(map(len, rows))
        for position, column in body.cells.items():
            if position < shortest:
                column += [cells[position] for cells in rows]
            else:
                column += [cell_at(cells, position) for cells in rows]
        labels = {cell for cell in set(chain.from_iterable(rows)) if is_label(cell)}
        if labels or (width > 1 and 1 in body.filled[start:]):
            for index, cells in enumerate(rows, start):
                if (width > 1 and body.filled[index] == 1) or not labels.isdisjoint(cells):
                    body.odd[index] = cells
        if layout.sheet.separator and max(map(len, rows)) > names:
            body.overlong += [
                index
                for index, cells in enumerate(rows, start)
                if len(cells) > names and any(cells[width:])
            ]
    return body


def fill_merged(body: Body, layout: Layout, positions: Collection[int]) -> None:
    """A cell that is merged down holds for each of its rows."""
    reached = dict.fromkeys(positions, layout.header_row)
    for rows, across in sorted(layout.sheet.merges, key=lambda merge: merge.rows[0]):
        if across[0] in reached and rows[0] > reached[across[0]]:
            reached[across[0]] = rows[-1]
            first, end = (bisect_left(body.numbers, number) for number in (rows[0], rows.stop))
            column = body.cells[across[0]]
            if first < end and body.numbers[first] == rows[0]:
                column[first:end] = [column[first]] * (end - first)


def _chunks(rows: Iterator[SourceRow]) -> Iterator[list[SourceRow]]:
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        yield chunk
