"""A told event as HTML, the same in the audit trail and in a history."""

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.history.telling import Told
from core.roles import RoleHolder

_CHANGE = '<li>{}: <del>{}</del> <span aria-hidden="true">→</span>{} <ins>{}</ins></li>'


def told_html(told: Told, reader: RoleHolder) -> SafeString:
    html = told.sentence.html(reader)
    if told.reason:
        html += format_html('<q class="told-reason user-text">{}</q>', told.reason)
    if told.changes:
        became = format_html('<span class="visually-hidden">{}</span>', _("became"))
        rows = ((name, before, became, after) for name, before, after in told.changes)
        html += format_html('<ul class="told-changes">{}</ul>', format_html_join("", _CHANGE, rows))
    return html
