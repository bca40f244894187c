"""One form validates a method's inputs, whether they came from a page or as JSON."""

import json
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.utils.translation import gettext as _

from core.engine.errors import NO_FIELD, InputError


def validate_json(form_class: type[forms.Form], inputs: Any, **form_kwargs: Any) -> dict[str, Any]:
    """The form's cleaned data. An input left out, or null, takes its field's `initial`.

    Lists and objects reach a field as JSON text, but for a multiple choice or `takes_json`.
    """
    if not isinstance(inputs, dict):
        raise InputError(NO_FIELD, _("Send an object of named inputs."))
    blank = form_class(**form_kwargs)
    unknown = _("There is no such input. This method takes: %(names)s.")
    if extra := [name for name in inputs if name not in blank.fields]:
        raise InputError.of(
            {name: [unknown % {"names": ", ".join(blank.fields)}] for name in extra}
        )
    data = {
        name: _as_typed(field, blank[name].initial if inputs.get(name) is None else inputs[name])
        for name, field in blank.fields.items()
    }
    form = form_class(data=data, **form_kwargs)
    if not form.is_valid():
        raise InputError.of(
            {
                NO_FIELD if name == NON_FIELD_ERRORS else name: [str(text) for text in messages]
                for name, messages in form.errors.items()
            }
        )
    return form.cleaned_data


def _as_typed(field: forms.Field, value: Any) -> Any:
    if value is None or isinstance(value, str) or getattr(field, "takes_json", False):
        return value
    if isinstance(value, list) and getattr(field.widget, "allow_multiple_selected", False):
        return [str(item) for item in value]
    return json.dumps(value) if isinstance(value, list | tuple | dict | bool) else str(value)
