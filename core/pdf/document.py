"""The builder of every PDF. All text is taken as text: nothing in it is read as markup.

document = Document(_("Test programme"), "TP-12", subtitle=str(instrument_type))
document.section(_("Object"))
document.facts([(_("Type"), instrument_type.name)])
document.chart(boundary_chart(plan))
content = document.render()
"""

from collections.abc import Iterable, Sequence
from functools import partial
from io import BytesIO
from itertools import zip_longest

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab import platypus
from reportlab.graphics.shapes import Drawing
from reportlab.lib.pagesizes import A4
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether

from core import site
from core.charts import Figure
from core.charts.style import INK, MUTED, NAVY
from core.fonts import BOLD, EMBEDDING, REGULAR, printable
from core.pdf.cover import Check, Cover
from core.pdf.cover_page import set_cover
from core.pdf.drawings import fitted
from core.pdf.masthead import masthead
from core.pdf.page import BOTTOM, FIRST_TOP, TOP, WIDTH, CountingCanvas, Letterhead, page_templates
from core.pdf.signatures import Signatory, SignatureBox, moment, signature_table
from core.pdf.tables import Column, Row, Table
from core.pdf.text import TONES, Box, Style, Text, Tone, height_of

__all__ = ["Column", "Document", "Row", "Signatory", "Tone", "moment"]

_ROOM_FOR_HEADING = 85
_TALLEST_UNBROKEN_TABLE = 200
_SHORTEST_FOLDED_TABLE = 10

_TITLE = Style(22, NAVY, BOLD, after=2)
_SUBTITLE = Style(12, MUTED, after=10)
_SECTION = Style(12.5, NAVY, BOLD, before=12, after=4)
_SUBSECTION = Style(10, INK, BOLD, before=6, after=3)
_BODY = Style(9.5, after=5)
_BULLET = Style(9.5, after=3, bullet="•")
_NOTE = Style(8.5, MUTED, after=5)
_CAPTION = Style(8.5, MUTED, before=3, after=9, centred=True)


class Document:
    """An A4 document with a letterhead, numbered sections, numbered pages and a marked end."""

    def __init__(self, title: str, number: str = "", subtitle: str = "", footer: str = "") -> None:
        self._reference, self._subtitle = f"{title} {number}".strip(), str(subtitle)
        self._footer = str(footer or subtitle)
        self._profile = site.profile()
        self._sections = self._annexes = self._figures = 0
        self._story: list[Flowable] = [
            masthead(self._profile),
            Text(self._reference, _TITLE),
            Text(subtitle, _SUBTITLE),
        ]
        self._first_foot: list[Flowable] = []
        self.cover: Cover | None = None
        self.box = SignatureBox()
        """The cover's. It knows its place once this is rendered."""

    def open_with(
        self, cover: Cover, check: Check | None = None, signatories: Iterable[Signatory] = ()
    ) -> None:
        """Make page 1 a certificate that stands alone. Call this before adding anything else."""
        self.cover, self.box = cover, SignatureBox(signatories)
        words = [self._profile.organisation, *self._profile.address, self._subtitle]
        if "[U+" in printable(" ".join([*words, cover.to_json().decode()])):
            text = _(
                "A code such as [U+4E2D] stands for a character for which the site has no font."
            )
            cover.notice(text, _("Characters printed as codes"), "neutral")
        head = masthead(self._profile, check.address if check else "")
        room = FIRST_TOP - BOTTOM - height_of([head], WIDTH) - head.getSpaceAfter()
        story, self._first_foot = set_cover(
            cover, self._reference, self._subtitle, check, self.box, room
        )
        self._story = [head, *story, platypus.PageBreak()]

    def section(self, heading: str, room: float = _ROOM_FOR_HEADING) -> None:
        """It starts a new page unless this one has `room` points left."""
        self._sections += 1
        self._heading(f"{self._sections}\u00a0\u00a0{heading}", _SECTION, room)

    def annex(self, heading: str) -> None:
        """Lettered. The first starts a new page."""
        names = {"letter": chr(ord("A") + self._annexes), "heading": heading}
        room = _ROOM_FOR_HEADING if self._annexes else TOP - BOTTOM - 1
        self._annexes += 1
        self._heading(_("Annex %(letter)s. %(heading)s") % names, _SECTION, room)

    def subsection(self, heading: str) -> None:
        self._heading(heading, _SUBSECTION, _ROOM_FOR_HEADING)

    def text(self, text: str) -> None:
        self._story.append(Text(text, _BODY))

    def note(self, text: str) -> None:
        """Small print. After a short table, it stays on that table's page."""
        if isinstance(self._story[-1], KeepTogether):
            self._story[-1]._content.append(Text(text, _NOTE))
        else:
            self._story.append(Text(text, _NOTE))

    def bullets(self, items: Iterable[str]) -> None:
        self._story += [Text(item, _BULLET) for item in items]

    def facts(self, facts: Iterable[tuple[str, object]]) -> None:
        """Names and values. A fact whose value is None or empty is left out."""
        rows = [fact for fact in facts if fact[1] is not None and fact[1] != ""]
        self._add_table(Table.of([Column("", 3), Column("", 7)], rows, WIDTH, 9.5))

    def table(self, columns: Sequence[Column], rows: Iterable[Row | Sequence[object]]) -> None:
        """The headings repeat on every page. None prints as a dash."""
        self._add_table(Table.of(columns, rows, WIDTH, 8.5))

    def folded_table(self, columns: Sequence[Column], rows: Sequence[Sequence[object]]) -> None:
        """A narrow table. A long one is set in two halves, side by side."""
        if len(rows) < _SHORTEST_FOLDED_TABLE:
            self.table(columns, rows)
            return
        half, blank = (len(rows) + 1) // 2, [""] * len(columns)
        pairs = zip_longest(rows[:half], rows[half:], fillvalue=blank)
        self.table([*columns, Column("", 0.5), *columns], ([*a, "", *b] for a, b in pairs))

    def chart(self, figure: Figure | Drawing, caption: str = "") -> None:
        """A chart or any drawing, shrunk to fit the page, with a numbered caption."""
        drawing = figure if isinstance(figure, Drawing) else figure.drawing()
        self._figures += 1
        caption = _("Figure %(number)d. %(caption)s") % {
            "number": self._figures,
            "caption": caption or getattr(figure, "title", ""),
        }
        self._keep_with_heading(
            fitted(drawing, WIDTH, 0.8 * (TOP - BOTTOM)), Text(caption, _CAPTION)
        )

    def verdict(self, headline: str, text: str, tone: Tone = "neutral") -> None:
        """The box that a reader sees first."""
        lines = [Text(headline, Style(17, TONES[tone], BOLD, after=2)), Text(text, Style(10.5))]
        self._story.append(Box(lines, tone, padding=9, after=8))

    def notice(self, text: str, heading: str = "", tone: Tone = "warning") -> None:
        lines = [Text(heading, Style(9.5, TONES[tone], BOLD)), Text(text, Style(9.5))]
        self._story.append(Box(lines, tone, padding=5, after=8))

    def signatures(self, signatories: Iterable[Signatory]) -> None:
        self._keep_with_heading(signature_table(signatories))

    def signature_box(self, note: str) -> SignatureBox:
        """An empty box for `signatures.fill_box`. It knows its place once this is rendered."""
        empty = SignatureBox()
        self._keep_with_heading(Text(note, _NOTE), empty)
        return empty

    def page_break(self) -> None:
        self._story.append(platypus.PageBreak())

    def render(self, keywords: str = "") -> bytes:
        letterhead = Letterhead(
            self._profile.organisation, self._reference, self._footer, site.is_demo()
        )
        output = BytesIO()
        template = platypus.BaseDocTemplate(
            output,
            pagesize=A4,
            pageTemplates=page_templates(self._first_foot),
            title=printable(self._reference),
            author=letterhead.organisation,
            subject=printable(self._footer),
            keywords=keywords,
            creator="Proofhouse",
            lang=get_language(),
            initialFontName=REGULAR,
        )
        with EMBEDDING:
            template.build(
                list(self._story),
                canvasmaker=partial(CountingCanvas, letterhead=letterhead),
            )
        return output.getvalue()

    def _heading(self, text: str, style: Style, room: float) -> None:
        # Not keepWithNext, which would push a long table to a page of its own.
        self._story += [CondPageBreak(room), Text(text, style)]

    def _add_table(self, table: Table) -> None:
        if table.wrap(WIDTH, TOP)[1] <= _TALLEST_UNBROKEN_TABLE:
            self._keep_with_heading(table)
        else:
            self._story.append(table)

    def _keep_with_heading(self, *flowables: Flowable) -> None:
        follows_heading = getattr(self._story[-1], "look", None) in (_SECTION, _SUBSECTION)
        heading = [self._story.pop()] if follows_heading else []
        self._story.append(KeepTogether([*heading, *flowables]))
