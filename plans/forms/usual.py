"""Forms that give an answer before anything is typed."""

from collections.abc import Mapping
from typing import Any

from django import forms


def with_usual(form: type[forms.Form], given: Mapping[str, Any]) -> dict[str, Any]:
    """What was given, and the initial value of each field that was not."""
    usual = {
        name: field.initial
        for name, field in form.base_fields.items()
        if field.widget.value_omitted_from_data(given, {}, name)
    }
    return usual | dict(given)
