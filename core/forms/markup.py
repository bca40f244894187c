"""The markup of Django's plain widgets, written without templates.

Their templates include one another for every input and option, and took a fifth of the time of a
campaign's page. The markup here is the same.
"""

from collections.abc import Callable
from html import escape
from typing import Any

from django.template import Context
from django.template.base import render_value_in_context

Widget = dict[str, Any]

_FOLDER = "django/forms/widgets"
_PLAIN = Context()


def _text(value: Any) -> str:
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


_INPUTS = ("text", "number", "email", "url", "password", "hidden", "checkbox", "file")
_MOMENTS = ("date", "datetime", "time")

WRITERS: dict[str, Callable[[Widget], str | None]] = {
    **{f"{_FOLDER}/{name}.html": _input for name in (*_INPUTS, *_MOMENTS)},
    f"{_FOLDER}/textarea.html": _textarea,
    f"{_FOLDER}/select.html": _select,
}
"""By the template that each stands in for. One that answers None leaves the widget to it."""
