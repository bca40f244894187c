"""What every page carries: the organisation, the document's number and "Page n of m"."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Frame, PageTemplate

from core.charts.style import AMBER, HAIRLINE, MUTED, NAVY
from core.fonts import BOLD, REGULAR, draw_line, printable, shorten, width_of
from core.pdf.text import height_of

PAGE_WIDTH, PAGE_HEIGHT = A4
LEFT, RIGHT = 22 * mm, PAGE_WIDTH - 18 * mm  # wider on the left, for the hole punch
BOTTOM, TOP = 22 * mm, PAGE_HEIGHT - 25 * mm
FIRST_TOP = PAGE_HEIGHT - 14 * mm
WIDTH = RIGHT - LEFT


def page_templates(first_foot: Sequence[Flowable]) -> list[PageTemplate]:
    """The first page has a masthead in its text, and `first_foot` stays at its bottom."""
    split = BOTTOM + height_of(first_foot, WIDTH)

    def draw_foot(canvas: Canvas, _document: object) -> None:
        top = split - (first_foot[0].getSpaceBefore() if first_foot else 0)
        _frame(BOTTOM - 1, top).addFromList(list(first_foot), canvas)

    return [
        PageTemplate(
            "first", [_frame(split, FIRST_TOP)], onPageEnd=draw_foot, autoNextPageTemplate="later"
        ),
        PageTemplate("later", [_frame(BOTTOM, TOP)]),
    ]


def _frame(bottom: float, top: float) -> Frame:
    return Frame(LEFT, bottom, WIDTH, top - bottom, 0, 0, 0, 0)


@dataclass(frozen=True)
class Letterhead:
    organisation: str
    reference: str
    footer: str
    simulated: bool

    def draw(self, canvas: Canvas, page: int, pages: int) -> None:
        head, foot = TOP + 7 * mm, BOTTOM - 6 * mm
        if page > 1:
            self._draw_running_head(canvas, head)
        canvas.setStrokeColor(HexColor(HAIRLINE))
        canvas.setLineWidth(0.5)
        canvas.line(LEFT, foot, RIGHT, foot)
        canvas.setFillColor(HexColor(MUTED))
        footer = shorten(printable(self.footer), WIDTH - 80, 8)
        draw_line(canvas, LEFT, foot - 12, footer, 8, REGULAR)
        place = _("Page %(page)d of %(pages)d") % {"page": page, "pages": pages}
        _draw_right(canvas, foot - 12, printable(place), 8)
        if page == pages:  # in the margin, so that it never takes a page of its own
            end = _("End of document: %(reference)s") % {"reference": self.reference}
            end = f"— {shorten(printable(end), WIDTH - 30, 9, BOLD)} —"
            draw_line(canvas, LEFT + (WIDTH - width_of(end, 9, BOLD)) / 2, foot + 5, end, 9, BOLD)
        if self.simulated:
            canvas.setFillColor(HexColor(AMBER))
            canvas.setFont(BOLD, 9)
            mark = _("SIMULATED DATA: a demonstration, not the record of a real test")
            canvas.drawCentredString((LEFT + RIGHT) / 2, head + 9 * mm, mark)

    def _draw_running_head(self, canvas: Canvas, y: float) -> None:
        canvas.setStrokeColor(HexColor(NAVY))
        canvas.setLineWidth(1)
        canvas.line(LEFT, y, RIGHT, y)
        canvas.setFillColor(HexColor(NAVY))
        organisation = shorten(printable(self.organisation), WIDTH * 0.5, 10.5, BOLD)
        draw_line(canvas, LEFT, y + 6, organisation, 10.5, BOLD)
        canvas.setFillColor(HexColor(MUTED))
        _draw_right(canvas, y + 6, shorten(printable(self.reference), WIDTH * 0.48, 9), 9)


def _draw_right(canvas: Canvas, y: float, line: str, size: float) -> None:
    draw_line(canvas, RIGHT - width_of(line, size), y, line, size, REGULAR)


class CountingCanvas(Canvas):
    """Holds the pages back until their number is known."""

    def __init__(self, *args: Any, letterhead: Letterhead, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._letterhead = letterhead
        self._held: list[dict[str, Any]] = []

    def showPage(self) -> None:  # noqa: N802
        self._held.append(dict(self.__dict__))
        self._startPage()

    def save(self) -> None:
        for page, state in enumerate(self._held, start=1):
            self.__dict__.update(state)
            self._letterhead.draw(self, page, len(self._held))
            super().showPage()
        super().save()
