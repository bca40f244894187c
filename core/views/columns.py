"""Columns for list tables: formatted on the page, plain values in exports."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.utils import timezone

from core.engine.numbers import number
from core.templatetags.proofhouse import badge


class NumberColumn(tables.Column):
    def __init__(self, *args: Any, show: Callable[[float], str] = number, **kwargs: Any) -> None:
        kwargs.setdefault("attrs", {"cell": {"class": "num"}})
        super().__init__(*args, **kwargs)
        self._show = show

    def render(self, value: float) -> str:
        return self._show(value)

    def value(self, value: float) -> float:
        return value


class TimeColumn(tables.Column):
    """A moment in the site's time zone."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("attrs", {"td": {"class": "text-nowrap"}})
        super().__init__(*args, **kwargs)

    def render(self, value: datetime) -> str:
        return timezone.localtime(value).isoformat(" ")[:16]

    def value(self, value: datetime) -> datetime:
        return timezone.localtime(value).replace(tzinfo=None, microsecond=0)


class VerdictColumn(tables.Column):
    """A verdict, in the badge's own words."""

    def render(self, record: Any, bound_column: Any) -> str:
        return badge(tables.A(bound_column.accessor).resolve(record))

    def value(self, value: Any) -> str:
        return str(value)


class BadgeColumn(tables.Column):
    """A status or verdict. The stored value picks the colour; a choice's label is the text."""

    def render(self, value: Any, record: Any, bound_column: Any) -> str:
        return badge(tables.A(bound_column.accessor).resolve(record), value)

    def value(self, value: Any) -> str:
        return str(value)
