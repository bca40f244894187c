"""List-like inputs: a JSON list in the API, a table on the page, and the rows of a spreadsheet."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analyses.kit.editors import RecordEditor, Row, RowsEditor, ValuesEditor
from analyses.kit.spreadsheets import column_of
from core.engine.errors import NO_FIELD, InputError
from core.engine.numbers import number
from core.forms import validate_json
from core.tables.columns import Column
from core.tables.problems import RowProblems
from core.tables.reader import Table

__all__ = ["RecordField", "Row", "RowsEditor", "RowsField", "ValuesField", "YesNoField"]

MOST_ERRORS = 10


class RowsField(forms.Field):
    """A list of objects, each checked by `row_form`.

    A row form may set `columns_shown_when`, as a method's form sets `shown_when`.
    """

    def __init__(self, row_form: type[forms.Form], most: int, **options: Any) -> None:
        options.setdefault("widget", RowsEditor(row_form))
        super().__init__(**options)
        self.row_form, self.most = row_form, most
        self._has_hooks = row_form.clean is not forms.Form.clean or any(
            hasattr(row_form, f"clean_{key}") for key in row_form.base_fields
        )

    def to_python(self, value: Any) -> list[Any] | None:
        if value in self.empty_values:
            return None
        items = _parsed(value)
        if not isinstance(items, list):
            raise forms.ValidationError(_("Give a list."))
        if len(items) > self.most:
            raise forms.ValidationError(_("Give at most %(most)s rows.") % {"most": self.most})
        cleaned, problems = [], list[str]()
        for position, item in enumerate(items, 1):
            try:
                cleaned.append(self.clean_item(item))
            except InputError as error:
                problems += _problems(self.row_form, self.place(position, item), error.messages)
                if len(problems) >= MOST_ERRORS:
                    break
        if problems:
            raise forms.ValidationError(problems[:MOST_ERRORS])
        return cleaned

    def clean_item(self, item: Any) -> Any:
        columns = self.row_form.base_fields
        if self._has_hooks or not isinstance(item, dict) or not item.keys() <= columns.keys():
            return validate_json(self.row_form, item)
        return _clean_cells(columns, item)

    def place(self, position: int, item: Any) -> str:
        return _("Row %(row)s") % {"row": position}

    def columns(self, inputs: Mapping[str, Any]) -> list[Column]:
        """The spreadsheet's columns. `inputs` are the method's other inputs, as yet unchecked."""
        return [column_of(key, field) for key, field in self.widget.columns.items()]

    def items_from(self, table: Table) -> Any:
        """The list that a spreadsheet holds. A bad row is named by its number in the file."""
        problems = RowProblems()
        rows = self.rows_of(table)
        for row, source in zip(rows, table.rows, strict=True):
            try:
                self.check_row(row)
            except InputError as error:
                for key, (text, *_others) in error.messages.items():
                    problems.add(source.number, table.columns.get(key, key), text)
        problems.raise_if_any()
        return self.widget.from_rows(rows)

    def totals(self, items: list[Any]) -> list[tuple[str, str]]:
        """What the preview of an import shows."""
        return [(str(self.label), number(len(items)))]

    def rows_of(self, table: Table) -> list[Row]:
        """As the editor would send them, where an empty cell of text is the empty string."""
        blanks = {key: "" if _is_text(one) else None for key, one in self.widget.columns.items()}
        return [
            {key: blanks[key] if cell is None else cell for key, cell in row.values.items()}
            for row in table.rows
        ]

    def check_row(self, row: Row) -> None:
        """A row of the table, which is an item only where the editor does not regroup them."""
        if type(self.widget) is RowsEditor:
            self.clean_item(row)
        else:
            _clean_cells({k: f for k, f in self.widget.columns.items() if row.get(k) != ""}, row)


class ValuesField(RowsField):
    """A list of plain values, for a `row_form` with one field. `counter` heads the row numbers."""

    def __init__(self, row_form: type[forms.Form], most: int, counter: Any, **options: Any) -> None:
        super().__init__(row_form, most, widget=ValuesEditor(row_form, counter), **options)

    def clean_item(self, item: Any) -> Any:
        (key,) = self.row_form.base_fields
        return super().clean_item({key: item})[key]

    def columns(self, inputs: Mapping[str, Any]) -> list[Column]:
        return [replace(column, alone=True) for column in super().columns(inputs)]


class RecordField(forms.Field):
    """One object, checked by `row_form`."""

    def __init__(self, row_form: type[forms.Form], **options: Any) -> None:
        super().__init__(widget=RecordEditor(row_form), **options)
        self.row_form = row_form

    def to_python(self, value: Any) -> Row | None:
        if value in self.empty_values:
            return None
        try:
            return validate_json(self.row_form, _parsed(value))
        except InputError as error:
            problems = _problems(self.row_form, str(self.label), error.messages)
            raise forms.ValidationError(list(problems)) from None


class YesNoField(forms.NullBooleanField):
    """A choice and not a tick box, which would leave no trace in a row when unticked."""

    def __init__(self, **options: Any) -> None:
        choices = [("", ""), ("True", gettext_lazy("Yes")), ("False", gettext_lazy("No"))]
        super().__init__(widget=forms.Select(choices=choices), **options)

    def validate(self, value: bool | None) -> None:
        if value is None:
            raise forms.ValidationError(_("Choose yes or no (true or false)."))


def _parsed(value: Any) -> Any:
    try:
        return json.loads(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        return None


def _is_text(field: forms.Field) -> bool:
    return isinstance(field, forms.CharField)


def _clean_cells(columns: Mapping[str, forms.Field], item: Row) -> Row:
    """What a form would make of the row, at a fraction of the cost of building one."""
    cleaned, messages = Row(), {}
    for key, column in columns.items():
        value = column.initial if item.get(key) is None else item[key]
        if value is None and not column.required and isinstance(column, forms.IntegerField):
            cleaned[key] = None
            continue
        if isinstance(value, bool | list | dict):
            value = json.dumps(value)
        try:
            cleaned[key] = column.clean(value if value is None else str(value))
        except forms.ValidationError as error:
            messages[key] = error.messages
    if messages:
        raise InputError.of(messages)
    return cleaned


def _problems(
    row_form: type[forms.Form], place: str, messages: Mapping[str, list[str]]
) -> Iterator[str]:
    for key, texts in messages.items():
        column = row_form.base_fields.get(key)
        where = place if key == NO_FIELD else f"{place}, {(column and column.label) or key}"
        yield from (f"{where}: {text}" for text in texts)
