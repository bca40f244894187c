"""An analysis's inputs as people read them, in the words of its form."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from analyses.kit.editors import RecordEditor, RowsEditor
from analyses.kit.fields import mean_times
from analyses.kit.presentation import Table
from core.engine.numbers import DASH, number
from core.forms.per_cent import ShareField, per_cent_text

MOST_ROWS = 60


@dataclass(frozen=True)
class ShownInputs:
    facts: list[tuple[str, str]]
    tables: list[Table]


def show_inputs(form: type[forms.Form], inputs: Mapping[str, Any]) -> ShownInputs:
    shown = ShownInputs([], [])
    inputs = as_given(form, inputs)
    for name, field in form.base_fields.items():
        if (value := inputs.get(name)) is None:
            continue
        if isinstance(field.widget, RecordEditor):
            shown.facts.extend(
                (f"{field.label}: {str(column.label).lower()}", _text(column, value[key]))
                for key, column in field.widget.columns.items()
                if value.get(key) is not None
            )
        elif isinstance(field.widget, RowsEditor):
            shown.tables.append(_table(str(field.label), field.widget, value))
        else:
            shown.facts.append((str(field.label), _text(field, value)))
    return shown


def as_given(form: type[forms.Form], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Without the rates that only follow from mean times."""
    derived = {rate for name, rate in mean_times(form.base_fields).items() if inputs.get(name)}
    return {name: value for name, value in inputs.items() if name not in derived}


def _table(title: str, editor: RowsEditor, items: list[Any]) -> Table:
    """Without the columns that no row fills."""
    rows = editor.to_rows(items)
    columns = {
        key: column
        for key, column in editor.columns.items()
        if any(row.get(key) not in (None, "") for row in rows)
    }
    texts = [
        [str(position), *(_text(column, row.get(key)) for key, column in columns.items())]
        for position, row in enumerate(rows[:MOST_ROWS], 1)
    ]
    headings = [str(editor.counter), *(str(column.label) for column in columns.values())]
    words = takewhile(lambda column: not isinstance(column, forms.IntegerField), columns.values())
    return Table(title, headings, texts, 1 + len(list(words)), len(rows) - len(texts))


def _text(field: forms.Field, value: Any) -> str:
    if value is None or value == "":
        return DASH
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(field, forms.ChoiceField):
        return str(dict(field.widget.choices)[value])
    if isinstance(value, str):
        return value
    if isinstance(field, ShareField):
        return f"{per_cent_text(value)}%"
    return f"{number(value, 10)} {getattr(field, 'unit', '')}".strip()
