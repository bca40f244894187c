"""Reading a long list: a page without counting it all, and all of it without holding others up."""

from collections.abc import Hashable, Iterator
from functools import lru_cache
from html import escape
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django_tables2 import Table
from django_tables2.rows import BoundRows

from core.engine.numbers import number
from core.prepared import Prepared, picked

COUNTED = 10_000
_FEW = 200
_BATCH = 900


class Pages(Paginator):
    """`count` stays exact, but is worked out only when it is read or the list is short.

    With a `source` that holds all the rows, the list's own query need only find a page's ids.
    """

    def __init__(
        self,
        table: Table,
        per_page: int,
        page: str | None,
        counts_all: bool,
        source: QuerySet[Any] | None = None,
    ) -> None:
        super().__init__(table.rows, per_page)
        self._table, self._rows, self._source = table, table.data.data, source
        reaches_far = page not in (None, "") and not _is_below(page, COUNTED // per_page)
        self._counts_all = counts_all or reaches_far or not isinstance(self._rows, QuerySet)

    @cached_property
    def counted(self) -> int:
        """The number of rows, or one more than `COUNTED`."""
        if self._counts_all:
            return self.count
        counted = self._count_up_to(COUNTED + 1)
        if counted <= COUNTED:
            self.count = counted
        return counted

    @property
    def is_counted(self) -> bool:
        return self._counts_all or self.counted <= COUNTED

    @cached_property
    def num_pages(self) -> int:
        return max(1, -(-self.counted // self.per_page))

    def page(self, number: Any) -> Any:
        number = self.validate_number(number)
        page: Any = Page(self._rows_on(number), number, self)
        page.first = (number - 1) * self.per_page + 1
        page.last = min(number * self.per_page, self.counted)
        return page

    def _count_up_to(self, most: int) -> int:
        if self._source is not None and len(self._first_ids) < _FEW:
            return len(self._first_ids)
        return int(self._rows.order_by().values("pk")[:most].count())

    @cached_property
    def _first_ids(self) -> list[int]:
        """Most searches and filters leave few rows, and then one query counts and sorts them."""
        return list(self._ids[:_FEW])

    @property
    def _ids(self) -> Any:
        return self._rows.prefetch_related(None).values_list("pk", flat=True)

    def _rows_on(self, number: int) -> Any:
        shown = slice((number - 1) * self.per_page, number * self.per_page)
        if self._source is None:
            return self.object_list[shown]
        ids = list((self._first_ids if shown.stop <= _FEW else self._ids)[shown])
        return BoundRows(picked(self._source, ids), self._table)


class FirstPage(Pages):
    """Of a list as it opens. Its two queries are compiled once a day; no result is kept."""

    def __init__(self, table: Table, per_page: int, *listing: Any) -> None:
        super().__init__(table, per_page, None, counts_all=False)
        kept = _kept_for(*listing, timezone.localdate(), timezone.get_current_timezone())
        if not kept:
            kept.append(Prepared(self._rows.all()))
        self._query = kept[0]

    def _count_up_to(self, most: int) -> int:
        return self._query.count(most)

    def _rows_on(self, number: int) -> Any:
        return BoundRows(self._query.fetch(self.per_page) if self.counted else [], self._table)


@lru_cache(maxsize=64)
def _kept_for(*key: Hashable) -> list[Prepared[Any]]:
    return []


def foot(page: Any, request: HttpRequest) -> SafeString:
    """Which rows these are, their export, and the way to the other pages."""
    kept = request.GET.copy()
    kept.pop("page", None)
    start = escape(f"?{kept.urlencode()}&" if kept else "?")
    pages = page.paginator
    shown = {"first": number(page.first), "last": number(page.last)}
    if pages.is_counted:
        extent = _("%(first)s–%(last)s of %(all)s") % {**shown, "all": number(pages.count)}
    else:
        extent = _("%(first)s–%(last)s of over %(many)s") % {**shown, "many": number(COUNTED)}
        extent += f' <a href="{start}page={page.number}&amp;count=all">{_("Count them")}</a>'
    exports = f'<a href="{start}export=csv">CSV</a> <a href="{start}export=xlsx">XLSX</a>'
    steps = _steps(page, f"{start}page=") if page.has_other_pages() else ""
    return SafeString(
        f'<div class="table-foot"><span>{extent} · {_("Export")} {exports}</span>{steps}</div>'
    )


def _steps(page: Any, start: str) -> str:
    pages, steps = page.paginator, []
    numbers = list(pages.get_elided_page_range(page.number, on_each_side=1, on_ends=1))
    if not pages.is_counted and numbers[-2] is pages.ELLIPSIS:
        numbers.pop()  # the last page is not known
    if page.has_previous():
        steps.append(f'<a rel="prev" href="{start}{page.number - 1}">{_("Previous")}</a>')
    for one in numbers:
        current = ' aria-current="page"' if one == page.number else ""
        is_gap = one is pages.ELLIPSIS
        steps.append("<span>…</span>" if is_gap else f'<a href="{start}{one}"{current}>{one}</a>')
    if page.has_next():
        steps.append(f'<a rel="next" href="{start}{page.number + 1}">{_("Next")}</a>')
    return f'<nav class="pages" aria-label="{_("Pages")}">{"".join(steps)}</nav>'


def without_ties(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Each page is a query of its own. Were ties left to the database, pages would skip rows."""
    order = rows.query.order_by or rows.model._meta.ordering
    if {"id", "-id", "pk", "-pk"} & set(order) or rows.query.values_select:
        return rows
    # In the direction of the last key, so that an index on that still serves.
    is_falling = bool(order) and isinstance(order[-1], str) and order[-1].startswith("-")
    return rows.order_by(*order, "-pk" if is_falling else "pk")


def in_order(rows: QuerySet[Any]) -> Iterator[Any]:
    """Every row in the query's order, read in short queries; `core.batches` says why."""
    keys = list(rows.values_list("pk", flat=True))
    for start in range(0, len(keys), _BATCH):
        batch = keys[start : start + _BATCH]
        found = {row.pk: row for row in rows.order_by().filter(pk__in=batch)}
        yield from (found[key] for key in batch if key in found)


def _is_below(page: str | None, limit: int) -> bool:
    return bool(page and page.isdecimal() and len(page) < 9 and 0 < int(page) < limit)
