"""The QR code on an instrument's label."""

import re

from django import template
from django.conf import settings
from django.utils.html import format_html
from reportlab.graphics.barcode.qrencoder import QRCode, QRErrorCorrectLevel

from calibration.models.register import Instrument

register = template.Library()


class _OneMask(QRCode):
    """Any mask scans. Trying all eight would take half a minute for a full set of labels."""

    def getBestMaskPattern(self) -> int:  # noqa: N802
        return 2


@register.filter
def qr_code(instrument: Instrument) -> str:
    address = settings.SITE_URL + instrument.get_absolute_url()
    code = _OneMask(None, QRErrorCorrectLevel.M)
    code.addData(address)
    code.make()
    runs = (
        f"M{run.start()} {y}.5H{run.end()}"
        for y, row in enumerate(code.modules)
        for run in re.finditer("1+", "".join("01"[bool(dark)] for dark in row))
    )
    return format_html(
        '<svg class="code" viewBox="-4 -4 {0} {0}" role="img" aria-label="{1}">'
        '<path d="{2}"/></svg>',
        code.moduleCount + 8,
        address,
        "".join(runs),
    )
