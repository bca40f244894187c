"""Reading a long list: a page without counting it all, and all of it without holding others up."""

from collections.abc import Iterator
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.utils.functional import cached_property
from django_tables2 import Table

COUNTED = 10_000
_BATCH = 900


class Pages(Paginator):
    """`count` stays exact, but is worked out only when it is read or the list is short."""

    def __init__(self, table: Table, per_page: int, page: str | None, counts_all: bool) -> None:
        super().__init__(table.rows, per_page)
        self._rows = table.data.data
        reaches_far = page not in (None, "") and not _is_below(page, COUNTED // per_page)
        self._counts_all = counts_all or reaches_far or not isinstance(self._rows, QuerySet)

    @cached_property
    def counted(self) -> int:
        """The number of rows, or one more than `COUNTED`."""
        if self._counts_all:
            return self.count
        counted = int(self._rows.order_by().values("pk")[: COUNTED + 1].count())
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
        rows = self.object_list[(number - 1) * self.per_page : number * self.per_page]
        page: Any = Page(rows, number, self)
        page.first = (number - 1) * self.per_page + 1
        page.last = min(number * self.per_page, self.counted)
        return page


def in_order(rows: QuerySet[Any]) -> Iterator[Any]:
    """Every row in the query's order, read in short queries; `core.batches` says why."""
    keys = list(rows.values_list("pk", flat=True))
    for start in range(0, len(keys), _BATCH):
        batch = keys[start : start + _BATCH]
        found = {row.pk: row for row in rows.order_by().filter(pk__in=batch)}
        yield from (found[key] for key in batch if key in found)


def _is_below(page: str | None, limit: int) -> bool:
    return bool(page and page.isdecimal() and len(page) < 9 and 0 < int(page) < limit)
