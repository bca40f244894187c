"""The markup of a form's fields and of Django's plain widgets, written without templates.

Templates include one another for every field, input and option, which took a quarter of the time of
a campaign's page. The widgets' markup is the same as Django's.
"""

from collections.abc import Callable
from copy import copy
from html import escape
from typing import Any

from django.forms import BoundField, Select
from django.forms.models import ModelChoiceIterator
from django.template import Context
from django.template.base import render_value_in_context
from django.utils.functional import Promise
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _

Widget = dict[str, Any]

_FOLDER = "django/forms/widgets"
_PLAIN = Context()
_DJANGOS_BLANK = "---------"


def field(bound: BoundField) -> SafeString:
    """A widget with its label, unit, errors and help."""
    label, target = _text(capfirst(bound.label)), _text(bound.id_for_label)
    if bound.widget_type == "checkbox":
        named = f'<label class="form-check-label" for="{target}">{label}</label>'
        parts = [f'<div class="form-check">{bound}{named}</div>']
    elif bound.use_fieldset:
        notes = bound.aria_describedby
        described = f' aria-describedby="{_text(notes)}"' if notes else ""
        legend = f'<legend class="form-label">{label}</legend>'
        parts = [f"<fieldset{described}>{legend}{bound}</fieldset>"]
    else:
        parts = [f'<label class="form-label" for="{target}">{label}</label>', _with_unit(bound)]
        if not bound.field.required and bound.form.use_required_attribute:
            parts.insert(1, f'<span class="optional">{_text(_("optional"))}</span>')
    if bound.errors:
        errors = "".join(f"<div>{_text(error)}</div>" for error in bound.errors)
        parts.append(f'<div class="field-error" id="{_text(bound.auto_id)}_error">{errors}</div>')
    if bound.help_text:
        opening = f'<div class="form-text" id="{_text(bound.auto_id)}_helptext">'
        parts.append(f"{opening}{_text(bound.help_text)}</div>")
    name = _text(bound.name)
    return SafeString(f'<div class="field" data-field="{name}">{" ".join(parts)}</div>')


def _with_unit(bound: BoundField) -> str:
    if not (unit := getattr(bound.field, "unit", "")):
        return str(bound)
    beside = f'<span class="input-group-text">{_text(unit)}</span>'
    return f'<div class="input-group">{bound}{beside}</div>'


def _text(value: Any) -> str:
    if isinstance(value, Promise):
        value = str(value)
    return escape(value) if type(value) is str else render_value_in_context(value, _PLAIN)


def _unlocalised(value: Any) -> str:
    return _text(value if isinstance(value, str) else str(value))


def _attributes(widget: Widget) -> str:
    return "".join(
        [
            f" {_text(name)}" if value is True else f' {_text(name)}="{_unlocalised(value)}"'
            for name, value in widget["attrs"].items()
            if value is not False
        ]
    )


def _input(widget: Widget) -> str:
    value = "" if widget["value"] is None else f' value="{_unlocalised(widget["value"])}"'
    named = f'type="{_text(widget["type"])}" name="{_text(widget["name"])}"'
    return f"<input {named}{value}{_attributes(widget)}>"


def _textarea(widget: Widget) -> str:
    opening = f'<textarea name="{_text(widget["name"])}"{_attributes(widget)}>'
    return f"{opening}\n{_text(widget['value'] or '')}</textarea>"


def _select(widget: Widget) -> str | None:
    lines = [f'<select name="{_text(widget["name"])}"{_attributes(widget)}>']
    for group, options, _index in widget["optgroups"]:
        if any(option["template_name"] != f"{_FOLDER}/select_option.html" for option in options):
            return None
        shown = [
            f'<option value="{_unlocalised(option["value"])}"{_attributes(option)}>'
            f"{_text(option['label'])}</option>"
            for option in options
        ]
        lines += [f'<optgroup label="{_text(group)}">', *shown, "</optgroup>"] if group else shown
    return "\n".join([*lines, "</select>"])


def _radios(widget: Widget) -> str | None:
    groups = widget["optgroups"]
    options = [option for _group, some, _index in groups for option in some]
    is_plain = all(
        option["template_name"] == f"{_FOLDER}/radio_option.html" and option["attrs"].get("id")
        for option in options
    )
    if not is_plain or any(group for group, _some, _index in groups):
        return None
    labelled = (
        f'<div><label for="{_text(option["attrs"]["id"])}">'
        f"{_input(option)} {_text(option['label'])}</label></div>"
        for option in options
    )
    own = {name: value for name in ("id", "class") if (value := widget["attrs"].get(name))}
    return f"<div{_attributes({'attrs': own})}>{''.join(labelled)}</div>"


def _choices_of(widget: Select) -> list[Any]:
    choices: Any = widget.choices
    if isinstance(choices, ModelChoiceIterator):
        # Django would read them through a server-side cursor, in three trips to PostgreSQL.
        rows: Any = choices.queryset.all()
        rows.iterator = rows.__iter__
        choices = copy(choices)
        choices.queryset = rows
    return list(iter(choices))  # a query's own length would cost another query


def plain_select(bound: BoundField) -> SafeString | None:
    """Django's own `Select`, without the dictionary that it builds for each of many options."""
    widget = bound.field.widget
    if type(widget) is not Select or bound.field.localize:
        return None
    choices = _choices_of(widget)
    if any(isinstance(label, list | tuple) for _value, label in choices):
        return None
    attrs = bound.build_widget_attrs({}, widget)
    if bound.auto_id and "id" not in widget.attrs:
        attrs.setdefault("id", bound.auto_id)
    chosen, options = widget.format_value(bound.value()), []
    for value, label in choices:
        text, mark = "" if value is None else str(value), ""
        if text in chosen:
            chosen, mark = [], " selected"
        if label == _DJANGOS_BLANK:
            label = _("Choose…") if bound.field.required else _("None")
        options.append(f'<option value="{escape(text)}"{mark}>{_text(label)}</option>')
    named = _attributes({"attrs": {"name": bound.html_name, **widget.attrs, **attrs}})
    opening = f"<select{named}>"
    return SafeString("\n".join([opening, *options, "</select>"]))


_INPUTS = ("text", "number", "email", "url", "password", "hidden", "checkbox", "file")
_MOMENTS = ("date", "datetime", "time")

WRITERS: dict[str, Callable[[Widget], str | None]] = {
    **{f"{_FOLDER}/{name}.html": _input for name in (*_INPUTS, *_MOMENTS)},
    f"{_FOLDER}/textarea.html": _textarea,
    f"{_FOLDER}/select.html": _select,
    f"{_FOLDER}/radio.html": _radios,
}
"""By the template that each stands in for. One that answers None leaves the widget to it."""
