"""Tables that run over many pages.

reportlab's Table measures all the remaining rows again at each page break. This one wraps each
cell once and draws plain lines of text, so its time grows in step with the number of rows.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from core.charts.style import GREY, HAIRLINE, INK, MUTED, NAVY, tint
from core.engine.numbers import DASH
from core.fonts import BOLD, REGULAR, draw_line, is_plain, printable, width_of, wrap

_PAD_X, _PAD_Y = 4.0, 2.6
_LEADING = 1.22
_TALLEST_ROW = 30  # lines; a longer row continues as another, so that it can cross a page


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 1
    """In proportion to the other columns."""
    align: Literal["left", "right"] = "left"


@dataclass(frozen=True)
class Row:
    """For a row that should stand out or recede; a plain sequence of cells does otherwise."""

    cells: Sequence[object]
    bold: bool = False
    muted: bool = False


@dataclass(frozen=True)
class _Wrapped:
    cells: list[list[str]]
    height: float
    font: str
    colour: str


@dataclass(eq=False)
class Table(Flowable):
    columns: Sequence[Column]
    widths: Sequence[float]
    size: float
    header: _Wrapped | None
    rows: list[_Wrapped]

    def __post_init__(self) -> None:
        super().__init__()
        self.spaceBefore, self.spaceAfter = 2, 8

    @classmethod
    def of(
        cls,
        columns: Sequence[Column],
        rows: Iterable[Row | Sequence[object]],
        width: float,
        size: float,
    ) -> "Table":
        """Without headings it is a table of facts, whose first column holds their names."""
        total = sum(column.width for column in columns)
        table = cls(columns, [width * column.width / total for column in columns], size, None, [])
        if any(column.heading for column in columns):
            table.header = table._wrap(Row([column.heading for column in columns], bold=True))[0]
        for row in rows:
            table.rows += table._wrap(row if isinstance(row, Row) else Row(row))
        return table

    def _wrap(self, row: Row) -> list[_Wrapped]:
        font, colour = BOLD if row.bold else REGULAR, GREY if row.muted else INK
        texts = (DASH if cell is None else printable(str(cell)) for cell in row.cells)
        cells = [
            wrap(text, width - 2 * _PAD_X, self.size, font)
            for text, width in zip(texts, self.widths, strict=True)
        ]
        pieces = (
            [lines[start : start + _TALLEST_ROW] for lines in cells]
            for start in range(0, max(map(len, cells)), _TALLEST_ROW)
        )
        return [
            _Wrapped(piece, max(map(len, piece)) * self.size * _LEADING + 2 * _PAD_Y, font, colour)
            for piece in pieces
        ]

    def _shown(self) -> list[_Wrapped]:
        return [self.header, *self.rows] if self.header else self.rows

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        self.width, self.height = sum(self.widths), sum(row.height for row in self._shown())
        return self.width, self.height

    def split(self, available_width: float, available_height: float) -> list[Flowable]:
        room = available_height - (self.header.height if self.header else 0)
        count = 0
        while count < len(self.rows) and (room := room - self.rows[count].height) >= 0:
            count += 1
        if not count:
            return []
        return [replace(self, rows=self.rows[:count]), replace(self, rows=self.rows[count:])]

    def draw(self) -> None:
        canvas, top = self.canv, self.height
        if self.header:
            canvas.setFillColor(tint(NAVY, 0.08))
            canvas.rect(0, top, self.width, -self.header.height, stroke=0, fill=1)
        text, pen, rules = canvas.beginText(), None, []
        for row in self._shown():
            left = 0.0
            for column, width, lines in zip(self.columns, self.widths, row.cells, strict=True):
                wanted = row.font, MUTED if not self.header and not left else row.colour
                if wanted != pen:
                    pen = wanted
                    text.setFont(row.font, self.size)
                    text.setFillColor(HexColor(pen[1]))
                for index, line in enumerate(lines):
                    if not line:
                        continue
                    x = left + _PAD_X
                    if column.align == "right":
                        x = left + width - _PAD_X - width_of(line, self.size, row.font)
                    y = top - _PAD_Y - self.size * (0.93 + index * _LEADING)
                    if is_plain(line):  # one text object for all of these is far quicker
                        text.setTextOrigin(x, y)
                        text.textLine(line)
                    else:
                        canvas.setFillColor(HexColor(wanted[1]))
                        draw_line(canvas, x, y, line, self.size, row.font)
                left += width
            top -= row.height
            rules.append((0, top, self.width, top))
        canvas.drawText(text)
        canvas.setStrokeColor(HexColor(HAIRLINE))
        canvas.setLineWidth(0.4)
        canvas.lines(rules)
