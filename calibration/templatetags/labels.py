"""The QR code on an instrument's label."""

from django import template
from django.conf import settings
from django.utils.html import format_html

from calibration.models.register import Instrument
from core import qr

register = template.Library()


@register.filter
def qr_code(instrument: Instrument) -> str:
    address = settings.SITE_URL + instrument.get_absolute_url()
    code = qr.code_for(address)
    runs = (f"M{start} {row}.5H{start + length}" for row, start, length in code.runs)
    return format_html(
        '<svg class="code" viewBox="-4 -4 {0} {0}" role="img" aria-label="{1}">'
        '<path d="{2}"/></svg>',
        code.size + 8,
        address,
        "".join(runs),
    )
