"""A table's heading and rows as HTML.

django-tables2 works out for every cell how its column is read, called, linked and styled, which is
most of what a list costs. Here that is settled once for each column. The markup is the same.
"""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import lru_cache
from html import escape
from typing import Any

from django.db.models import Model
from django.http import HttpRequest
from django.template import Context
from django.template.base import render_value_in_context
from django.utils.encoding import force_str
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_tables2 import Column, ManyToManyColumn, Table
from django_tables2.columns import BoundColumn
from django_tables2.columns.linkcolumn import BaseLinkColumn
from django_tables2.rows import BoundRow
from django_tables2.utils import Accessor, signature

_PLAIN = Context()


class _Columns(dict[str, Column]):
    """A table copies its columns so that it may hide one. Nothing within them changes."""

    def __deepcopy__(self, memo: Any) -> dict[str, Column]:
        return {name: copy(column) for name, column in self.items()}


def table_of(table_class: type[Table], rows: Any, **options: Any) -> Table:
    if not isinstance(table_class.base_columns, _Columns):
        table_class.base_columns = _Columns(table_class.base_columns)
    return table_class(rows, **options)


def heading(table: Table, request: HttpRequest, has_ticks: object = False) -> SafeString:
    query = request.GET.copy()
    query.pop("page", None)
    query.pop("sort", None)
    start = escape(f"?{query.urlencode()}&sort=" if query else "?sort=")
    cells = [_tick("th", _("Tick every row"), 'id="select-page"')] if has_ticks else []
    for column in table.columns:
        label, attrs, order = (
            _text(capfirst(column.header)),
            column.attrs["th"],
            column.order_by_alias,
        )
        if column.is_ordered:
            attrs["aria-sort"] = "descending" if order.is_descending else "ascending"
        if column.orderable:
            label = f'<a href="{start}{order.next}">{label}</a>'
        cells.append(f"<th{_attributes(attrs)}>{label}</th>")
    return SafeString(f"<tr>{''.join(cells)}</tr>")


def body(table: Table, has_ticks: object = False) -> SafeString:
    columns = [_Column(column) for column in table.columns]
    rows = []
    for row in table.paginated_rows:
        attrs = _attributes(row.attrs) if table.row_attrs else ""
        cells = [column.cell(row) for column in columns]
        if has_ticks:
            sent = f'form="selection" name="id" value="{row.record.pk:d}"'
            cells.insert(0, _tick("td", str(row.record), sent))
        rows.append(f"<tr{attrs}>{''.join(cells)}</tr>")
    return SafeString("\n".join(rows))


def _tick(tag: str, label: str, attributes: str) -> str:
    box = f'<input class="choices" type="checkbox" {attributes} aria-label="{escape(label)}">'
    return f'<{tag} class="tick"><label>{box}</label></{tag}>'


def values(table: Table, records: Iterable[Any]) -> tuple[list[str], Iterator[list[Any]]]:
    """The headings and the plain rows of an export, which has the hidden columns too."""
    exported = [bound for bound in table.columns.iterall() if not bound.column.exclude_from_export]
    columns = [_Column(bound) for bound in exported]
    rows = (BoundRow(record, table) for record in records)
    headings = [str(bound.header) for bound in exported]
    return headings, ([column.plain(row) for column in columns] for row in rows)


class _Column:
    def __init__(self, bound: BoundColumn) -> None:
        self.bound, column = bound, bound.column
        self._is_special = isinstance(column, ManyToManyColumn | BaseLinkColumn) or bool(
            bound.link and bound.link.attrs
        )
        *self._path, self._name = bound.accessor.split(Accessor.SEPARATOR)
        self._display = f"get_{self._name}_display"
        self._labels: dict[Any, Any] = {}
        self._render = _with_what_it_takes(bound.render)
        is_as_shown = getattr(bound.value, "__func__", None) is Column.value
        self._plain = _with_what_it_takes(column.render if is_as_shown else bound.value)
        self._url = bound.link and _with_what_it_takes(bound.link.url or bound.link.compose_url)
        styles = column.attrs.get("td") or column.attrs.get("cell") or {}
        self._opening = None if any(map(callable, styles.values())) else self._open()

    def cell(self, row: BoundRow) -> str:
        content = row.get_cell(self.bound.name) if self._is_special else self._content(row)
        if self._opening is None:
            self.bound.current_record, self.bound.current_value = row.record, content
        return f"{self._opening or self._open()}{_text(content)}</td>"

    def plain(self, row: BoundRow) -> Any:
        if self._is_special:
            value = row.get_cell_value(self.bound.name)
        elif (value := self._value(row.record)) in self.bound.column.empty_values:
            return None
        else:
            value = self._plain(self._given(row, value))
        return force_str(value, strings_only=True)

    def _given(self, row: BoundRow, value: Any) -> dict[str, Any]:
        return {
            "value": value,
            "record": row.record,
            "bound_row": row,
            "table": row.table,
            "column": self.bound.column,
            "bound_column": self.bound,
        }

    def _open(self) -> str:
        return f"<td{_attributes(self.bound.attrs['td'])}>"

    def _content(self, row: BoundRow) -> Any:
        bound, value = self.bound, self._value(row.record)
        if value in bound.column.empty_values:
            return bound.default
        given = self._given(row, value)
        content = self._render(given)
        if self._url and (url := self._url(given)) is not None:
            return SafeString(f'<a href="{escape(str(url))}">{_escaped(content)}</a>')
        return content

    def _value(self, record: Any) -> Any:
        """A choice is read as its label, and what cannot be read as None."""
        if not isinstance(record, Model):
            return self.bound.accessor.resolve(record, quiet=True)
        owner = record
        for name in self._path:
            owner = _step(owner, name)
        value = _step(owner, self._name)
        if not hasattr(type(owner), self._display):
            return value
        if value not in self._labels:
            self._labels[value] = getattr(owner, self._display)()
        return self._labels[value]


def _step(owner: Any, name: str) -> Any:
    """As the library reads it, but a row's own column without its two failed attempts."""
    if isinstance(owner, Model):
        if name in owner._state.fields_cache:
            return owner._state.fields_cache[name]
        if name in vars(owner):
            return vars(owner)[name]
    return None if owner is None else Accessor(name).resolve(owner, quiet=True)


def _with_what_it_takes(function: Callable[..., Any]) -> Callable[[dict[str, Any]], Any]:
    method = getattr(function, "__func__", None)
    names, takes_all = _signature(method or function)
    names = names[1:] if method else names
    if takes_all:
        return lambda given: function(**given)
    return lambda given: function(**{name: given[name] for name in names})


_signature = lru_cache(maxsize=1024)(signature)


def _text(content: Any) -> str:
    """As `{{ content }}` shows it."""
    if isinstance(content, SafeString):
        return content
    if type(content) in (str, int):
        return escape(str(content))
    return render_value_in_context(content, _PLAIN)


def _escaped(content: Any) -> str:
    return escape(content) if type(content) is str else conditional_escape(content)


def _attributes(attrs: Any) -> str:
    shown = ((name, value) for name, value in attrs.items() if value and name != "_ordering")
    return "".join([f' {name}="{_escaped(value)}"' for name, value in shown])
