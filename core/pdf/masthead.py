"""The top of every first page: the logo, the organisation and its address, and any QR code."""

from contextlib import suppress
from io import BytesIO

from django.utils.translation import gettext as _
from reportlab.lib.colors import HexColor, black
from reportlab.platypus import Flowable, Image

from core import qr
from core.charts.style import MUTED, NAVY
from core.files import DamagedFileError
from core.fonts import BOLD
from core.pdf.page import WIDTH
from core.pdf.text import Style, Text, side_by_side
from core.site import Profile

_LOGO_WIDTH, _LOGO_HEIGHT = 130, 50
_QR_SIZE = 60
_GAP = 14
_MOST_ADDRESS_LINES = 3
_LONG_NAME = 45


class QrCode(Flowable):
    """It is a link too, for those who read on a screen."""

    def __init__(self, address: str) -> None:
        super().__init__()
        self.address = address
        self.width = self.height = _QR_SIZE

    def draw(self) -> None:
        code = qr.code_for(self.address)
        step, dark = _QR_SIZE / code.size, self.canv.beginPath()
        for row, start, length in code.runs:
            dark.rect(start * step, _QR_SIZE - (row + 1) * step, length * step, step)
        self.canv.setFillColor(black)
        self.canv.drawPath(dark, stroke=0, fill=1)
        self.canv.linkURL(self.address, (0, 0, _QR_SIZE, _QR_SIZE), relative=1)


def masthead(profile: Profile, check_address: str = "") -> Flowable:
    name, address = profile.organisation, profile.address
    words = [
        Text(name, Style(11 if len(name) > _LONG_NAME else 15, NAVY, BOLD, after=1)),
        Text((", " if address[_MOST_ADDRESS_LINES:] else "\n").join(address), Style(8.5, MUTED)),
    ]
    cells: list[object] = [words]
    widths = [WIDTH]
    if logo := _logo(profile):
        cells, widths = [logo, words], [logo.drawWidth + _GAP, WIDTH - logo.drawWidth - _GAP]
    if check_address:
        label = Text(_("Scan to check"), Style(7, MUTED, before=5, centred=True))
        cells += ["", [QrCode(check_address), label]]
        widths[-1:] = [widths[-1] - _GAP - _QR_SIZE, _GAP, _QR_SIZE]
    return side_by_side(
        [cells],
        widths,
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 6),
        ("LINEBELOW", (0, 0), (-1, -1), 1.2, HexColor(NAVY), "butt"),
        after=12,
    )


def _logo(profile: Profile) -> Image | None:
    with suppress(DamagedFileError):  # verify_records reports it; no protocol should wait for it
        if content := profile.logo:
            return Image(BytesIO(content), _LOGO_WIDTH, _LOGO_HEIGHT, kind="proportional")
    return None
