"""The widgets that show a list input as a table with a row per item."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

BLANK_ROWS = 2
MOST_CELLS = 1500
"""A longer table is carried along whole, since a request takes only so many fields."""
ROW = gettext_lazy("Row")

Row = dict[str, Any]


class RowsEditor(forms.Widget):
    """Its value is the API's list; `to_rows` and `from_rows` lay that out as a table and back."""

    template_name = "analyses/rows_editor.html"
    use_fieldset = True

    def __init__(self, row_form: type[forms.Form], counter: Any = ROW) -> None:
        super().__init__()
        self.columns, self.counter = row_form.base_fields, counter
        self.columns_shown_when = getattr(row_form, "columns_shown_when", {})
        self.import_url = ""

    def to_rows(self, items: Any) -> list[Row]:
        return list(items)

    def from_rows(self, rows: list[Row]) -> Any:
        return rows

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        if not hasattr(data, "getlist"):
            return data.get(name)
        if kept := data.get(f"{name}-kept"):
            return kept
        cells = zip_longest(*(data.getlist(f"{name}-{key}") for key in self.columns), fillvalue="")
        typed = (row for row in cells if any(cell.strip() for cell in row))
        return self.from_rows([dict(zip(self.columns, row, strict=True)) for row in typed])

    def format_value(self, value: Any) -> Any:
        return [] if not value or isinstance(value, str) else self.to_rows(value)

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        rows = context["widget"]["value"] or [{}] * BLANK_ROWS
        context |= {"shown_when": self.attrs.get("data-shown-when"), "import_url": self.import_url}
        if value and isinstance(value, str):
            return context | {"kept": value}
        if len(rows) * len(self.columns) > MOST_CELLS:
            return context | {"kept": json.dumps(value, separators=(",", ":"))}
        return context | {
            "counter": self.counter,
            "columns": [(column, self._condition(key)) for key, column in self.columns.items()],
            "rows": [list(self._cells(name, row)) for row in rows],
            "blank_row": list(self._cells(name, {})),
        }

    def _cells(self, name: str, row: Row) -> Iterator[tuple[str, str]]:
        for key, column in self.columns.items():
            style = "form-select" if isinstance(column.widget, forms.Select) else "form-control"
            attrs = {"class": style, "aria-label": str(column.label)}
            yield column.widget.render(f"{name}-{key}", row.get(key), attrs), self._condition(key)

    def _condition(self, key: str) -> str:
        conditions = self.columns_shown_when.get(key, {}).items()
        return " ".join(f"{choice}={','.join(values)}" for choice, values in conditions)


class ValuesEditor(RowsEditor):
    def to_rows(self, items: Sequence[Any]) -> list[Row]:
        return [dict.fromkeys(self.columns, item) for item in items]

    def from_rows(self, rows: list[Row]) -> list[Any]:
        return [value for row in rows for value in row.values()]


class RecordEditor(RowsEditor):
    """One object, as a table of one row."""

    template_name = "analyses/record_editor.html"

    def to_rows(self, items: Row) -> list[Row]:
        return [items]

    def from_rows(self, rows: list[Row]) -> Row | None:
        return rows[0] if rows else None
