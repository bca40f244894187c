"""Acting on the rows that were ticked in a list."""

from copy import copy
from typing import Any, ClassVar, cast

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import resolve, reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from core.views.kit import Guarded, ListPage

_MOST_TICKED = 500


class Selection(Guarded):
    """Mix into a page that a list names in its `bulk_actions`, and read `selected`.

    The address holds the choice, so a form that posts to its own page keeps it: `list` is the
    list's route, and then comes an `id` for each row, or the list's own query as `matching`.
    """

    lists: ClassVar[tuple[str, ...]]
    """The routes of the lists that lead here. The first is meant where none is named."""

    @cached_property
    def selected(self) -> QuerySet[Any]:
        """Never a row that the list would not show."""
        asked = self.request.GET
        if "matching" in asked:
            return self._list_asked(asked["matching"]).rows()
        ids = [key for key in asked.getlist("id") if key.isdecimal() and len(key) < 19]
        rows = self._list_asked(asked.get("query", "")).get_queryset()
        return rows.filter(pk__in=ids[:_MOST_TICKED])

    @property
    def list_url(self) -> str:
        """Back to the list, with its search and filters."""
        query = QueryDict(self.request.GET.get("query", "")).urlencode()
        return f"{self._list_path}?{query}" if query else self._list_path

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.selected.exists():
            messages.warning(request, _("Tick at least one row first."))
            return redirect(self.list_url)
        return super().dispatch(request, *args, **kwargs)

    @property
    def _list_path(self) -> str:
        named = self.request.GET.get("list", "")
        return reverse(named if named in self.lists else self.lists[0])

    def _list_asked(self, query: str) -> ListPage:
        request = copy(self.request)
        request.GET = QueryDict(query.replace("%00", ""))
        page = cast(Any, resolve(self._list_path).func).view_class()
        page.setup(request)
        return cast(ListPage, page)
