from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from core.history.catalogue import history_of
from core.history.markup import told_html
from core.roles import may

register = template.Library()
register.filter("told", told_html)


@register.simple_tag(takes_context=True)
def history_link(context: template.Context, record: Any) -> str:
    """A button to the record's history, or nothing if it has none. It costs no query."""
    history = history_of(record.__class__) if record else None
    if history is None or not record.pk or not may(context["user"], history.requires):
        return ""
    url = reverse("history", args=[history.name, record.pk])
    return format_html('<a class="btn btn-outline-secondary" href="{}">{}</a>', url, _("History"))
