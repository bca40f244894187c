from typing import Any

import django_tables2 as tables
from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.models.notices import Notice
from core.roles import Action
from core.services.notices import mark_read
from core.templatetags.proofhouse import badge
from core.views.columns import TimeColumn
from core.views.kit import Guarded, ListPage


class NoticeTable(tables.Table):
    created_at = TimeColumn()
    subject = tables.Column()
    body = tables.Column(orderable=False, attrs={"td": {"class": "user-text"}})

    def render_subject(self, record: Any) -> str:
        mark = badge("busy", _("New")) if record.is_new else ""
        return format_html('{} <a href="{}">{}</a>', mark, record.url, record.subject)

    def value_subject(self, value: str) -> str:
        return value


class NoticeList(ListPage):
    title = _("Notices")
    template_name = "core/notices.html"
    table_class = NoticeTable
    search_fields = ("subject", "body")
    empty_text = _("No notices yet. Decisions, approvals waiting and calibrations due appear here.")

    def get_queryset(self) -> QuerySet[Notice]:
        is_new = ExpressionWrapper(Q(id__gt=self.actor.notices_read), BooleanField())
        return Notice.objects.filter(role__in=self.actor.roles).annotate(is_new=is_new)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """The page marks them as read once it is on the screen, if it starts with the newest."""
        unread = self.get_queryset().filter(id__gt=self.actor.notices_read)
        newest = None if self.request.GET else unread.values_list("id", flat=True).first()
        return super().get_context_data(newest_unread=newest, **kwargs)


class NoticesRead(Guarded):
    requires = Action.KEEP_OWN_ACCOUNT

    def post(self, request: HttpRequest) -> HttpResponse:
        newest = request.POST.get("newest", "")[:18]
        mark_read(self.actor, int(newest) if newest.isdecimal() else None)
        return render(request, "core/bell.html")
