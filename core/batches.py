"""Reading many rows without keeping a cursor open.

On SQLite an open cursor, as `QuerySet.iterator()` keeps, holds up every writer, and a waiting
writer holds up every reader. Here each batch is a query of its own that ends before a row is
handed out.
"""

from collections.abc import Callable, Iterator
from itertools import chain
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row")

BATCH_SIZE = 2000


def batches(
    rows: QuerySet[Any, Row], size: int = BATCH_SIZE, key: str = "pk"
) -> Iterator[list[Row]]:
    """Lists of up to `size` rows, in rising order of `key`, a column that is unique among them.

    Rows added after the first batch is asked for are left out, provided that keys only rise.
    `values()` and `values_list()` must name the key, the latter first.
    """
    newest = rows.order_by(f"-{key}").values_list(key, flat=True).first()
    if newest is None:
        return
    ordered = rows.filter(**{f"{key}__lte": newest}).order_by(key)
    rest = ordered
    while batch := list(rest[:size]):
        last = _key_getter(batch[-1], key)(batch[-1])
        yield batch
        if len(batch) < size:
            return
        rest = ordered.filter(**{f"{key}__gt": last})


def each(rows: QuerySet[Any, Row], size: int = BATCH_SIZE, key: str = "pk") -> Iterator[Row]:
    """The rows of `batches`, one by one: use it in place of `QuerySet.iterator()`."""
    return chain.from_iterable(batches(rows, size, key))


def _key_getter(row: Any, key: str) -> Callable[[Any], Any]:
    if isinstance(row, Model):
        return attrgetter(key)
    if isinstance(row, dict):
        return itemgetter("id" if key == "pk" and key not in row else key)
    return itemgetter(0) if isinstance(row, tuple) else lambda flat: flat
