import json
from typing import Any

import django_filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from core.history.markup import told_html
from core.history.telling import Told, told_events
from core.roles import Action
from core.views.columns import TimeColumn
from core.views.filters import FirstDayFilter, LastDayFilter
from core.views.kit import DetailPage, ListPage


class AuditFilter(django_filters.FilterSet):
    since = FirstDayFilter("at")
    until = LastDayFilter("at")


class AuditTable(tables.Table):
    id = tables.Column(linkify=True)
    at = TimeColumn(attrs={"td": {"class": "told-time"}})
    actor_name = tables.Column(visible=False)
    action = tables.Column(visible=False)
    subject_label = tables.Column(visible=False)
    told = tables.Column(_("What happened"), orderable=False, attrs={"td": {"class": "told"}})

    def render_told(self, value: Told) -> str:
        return told_html(value, self.request.user)

    def value_told(self, value: Told) -> str:
        return str(value)


class AuditList(ListPage):
    requires = Action.READ_AUDIT_TRAIL
    title = _("Audit trail")
    intro = _("Every write, in order. Each event holds the hash of the one before it.")
    template_name = "core/audit_list.html"
    queryset = told_events()
    table_class = AuditTable
    filterset_class = AuditFilter
    search_fields = ("actor_name", "action", "subject_label")
    search_hint = _("Person, action or record")


class AuditDetail(DetailPage):
    requires = Action.READ_AUDIT_TRAIL
    template_name = "core/audit_event.html"
    queryset = told_events().defer(None)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        before, after = self.object.before, self.object.after
        changes = [(name, _raw(before, name), _raw(after, name)) for name in {**before, **after}]
        sealed_rows = sum(len(rows) for rows in self.object.seals.values())
        return super().get_context_data(changes=changes, sealed_rows=sealed_rows, **kwargs)


def _raw(values: dict[str, Any], name: str) -> str:
    return json.dumps(values[name], ensure_ascii=False) if name in values else ""
