from typing import Any

from django.core.paginator import Paginator
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from core.history.catalogue import histories
from core.history.records import History
from core.history.telling import told_events
from core.models.accounts import User
from core.roles import require
from core.views.kit import Page

EVENTS_PER_PAGE = 50


def opened(reader: User, name: str, pk: int) -> tuple[History, Any]:
    """The history and the record that an address names."""
    if (history := histories().get(name)) is None:
        raise Http404
    require(reader, history.requires)
    return history, get_object_or_404(history.records, pk=pk)


class HistoryPage(Page):
    title = _("History")
    template_name = "history/record.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        history, record = opened(self.actor, self.kwargs["record"], self.kwargs["pk"])
        pages = Paginator(history.event_numbers(record), EVENTS_PER_PAGE)
        page = pages.get_page(self.request.GET.get("page"))
        return super().get_context_data(
            name=history.title(record),
            record_url=history.page_of(record.pk),
            page=page,
            events=told_events(record).filter(id__in=page.object_list),
        )
