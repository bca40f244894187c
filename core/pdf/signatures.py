"""People's signatures as they are printed.

A signature that comes after the document was issued is laid over a box left for it. The pages are
not rendered again, so what was signed is exactly what the signer read.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from io import BytesIO
from typing import TYPE_CHECKING

from django.utils import timezone
from django.utils.translation import gettext as _
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from core.charts.style import AMBER, NAVY, tint
from core.fonts import BOLD, EMBEDDING, REGULAR, draw_line, printable, wrap
from core.pdf.page import LEFT, TOP, WIDTH
from core.pdf.tables import Column, Table

if TYPE_CHECKING:  # pyHanko takes 20 MB, so it waits for its first use
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

_BOX_HEIGHT = 78
_STRIP_HEIGHT = 17
_SIZE = 9.5


def moment(when: datetime | date | None) -> str:
    """A date, or a time in the site's zone with that zone named: 2026-03-02 16:00 UTC."""
    if isinstance(when, datetime):
        return f"{timezone.localtime(when):%Y-%m-%d %H:%M %Z}"
    return when.isoformat() if when else ""


@dataclass(frozen=True)
class Signatory:
    """A line of the signature block. Without a name, it leaves room to sign by hand."""

    meaning: str
    name: str = ""
    at: datetime | date | None = None


def signature_table(signatories: Iterable[Signatory], size: float = _SIZE) -> Table:
    columns = [Column(_("Meaning"), 4), Column(_("Name"), 4), Column(_("Date and time"), 3)]
    rows = [(line.meaning, line.name or "\n", moment(line.at)) for line in signatories]
    return Table.of(columns, rows, WIDTH, size)


class SignatureBox(Flowable):
    page_index = 0
    top = 0.0

    def __init__(self, signatories: Iterable[Signatory] = ()) -> None:
        """With those who have signed by the time of issue."""
        super().__init__()
        self.signatories = list(signatories)

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        return WIDTH, _BOX_HEIGHT

    def draw(self) -> None:
        self.page_index = self.canv.getPageNumber() - 1
        self.top = self.canv.absolutePosition(0, _BOX_HEIGHT)[1]
        if self.signatories:
            _draw_signatures(0, _BOX_HEIGHT, _BOX_HEIGHT, self.signatories, self.canv)
        self.canv.setStrokeColor(HexColor(NAVY))
        self.canv.setLineWidth(0.6)
        self.canv.rect(-0.3, 0, WIDTH + 0.6, _BOX_HEIGHT + 0.3)


def fill_box(
    content: bytes, page_index: int, top: float, signatories: Iterable[Signatory], remark: str = ""
) -> bytes:
    """The unsigned `content`, followed by an update that prints the signatures in its box.

    A `remark` on the signatures is always on the first page: in the box, or else above the title.
    """
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

    writer = IncrementalPdfFileWriter(BytesIO(content))
    height = _BOX_HEIGHT - (_STRIP_HEIGHT if remark and page_index == 0 else 0)
    draw = partial(_draw_signatures, LEFT, top, height, signatories)
    _lay_over(writer, page_index, "/Signatures", draw)
    if remark:
        bottom = top - _BOX_HEIGHT + 0.3 if page_index == 0 else TOP + 1
        _lay_over(writer, 0, "/Remark", partial(_draw_remark, bottom, remark))
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


def _lay_over(
    writer: "IncrementalPdfFileWriter", page_index: int, name: str, draw: Callable[[Canvas], None]
) -> None:
    from pyhanko.pdf_utils import generic
    from pyhanko.pdf_utils.reader import PdfFileReader

    sheet = BytesIO()
    with EMBEDDING:
        canvas = Canvas(sheet, pagesize=A4, initialFontName=REGULAR)
        draw(canvas)
        canvas.save()
    overlay = writer.import_page_as_xobject(PdfFileReader(sheet))
    named = generic.DictionaryObject({generic.pdf_name(name): overlay})
    writer.add_stream_to_page(
        page_index,
        writer.add_object(generic.StreamObject(stream_data=f"q {name} Do Q".encode())),
        generic.DictionaryObject({generic.pdf_name("/XObject"): named}),
    )


def _draw_signatures(
    left: float, top: float, room: float, signatories: Iterable[Signatory], canvas: Canvas
) -> None:
    signatories, size = list(signatories), _SIZE
    while (table := signature_table(signatories, size)).wrap(WIDTH, room)[1] > room and size > 1:
        size *= 0.9  # very long names shrink rather than spill
    table.drawOn(canvas, left, top - table.height)


def _draw_remark(bottom: float, remark: str, canvas: Canvas) -> None:
    text, size = printable(remark), 9.0
    while len(lines := wrap(text, WIDTH - 12, size, BOLD)) * size * 1.1 > _STRIP_HEIGHT:
        size *= 0.9
    canvas.setFillColor(tint(AMBER, 0.12))
    canvas.rect(LEFT, bottom, WIDTH, _STRIP_HEIGHT, stroke=0, fill=1)
    canvas.setFillColor(HexColor(AMBER))
    first = bottom + (_STRIP_HEIGHT + len(lines) * size * 1.1) / 2 - size * 0.85
    for index, line in enumerate(lines):
        draw_line(canvas, LEFT + 4, first - index * size * 1.1, line, size, BOLD)
