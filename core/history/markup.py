"""A told event as HTML, the same in the audit trail and in a history."""

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from core.engine.numbers import DASH
from core.history.phrases import Change
from core.history.telling import Told
from core.roles import RoleHolder


def told_html(told: Told, reader: RoleHolder) -> SafeString:
    html = told.sentence.html(reader)
    if told.reason:
        html += format_html('<q class="told-reason user-text">{}</q>', told.reason)
    if told.changes:
        items = format_html_join("", "<li>{}: {}<ins>{}</ins></li>", map(_parts, told.changes))
        html += format_html('<ul class="told-changes">{}</ul>', items)
    return html


def _parts(change: Change) -> tuple[str, str, str]:
    """A field that was empty shows only what it has become."""
    before = "" if change.before == DASH else format_html("<del>{}</del> → ", change.before)
    return change.field, before, change.after
