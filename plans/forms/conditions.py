"""Fields that show only while they apply. The script plans/conditions.js does the hiding."""

import json
from collections.abc import Iterable, Mapping

from django import forms


def show_when(field: forms.Field, **controls: Iterable[str]) -> None:
    """Show the field while any of the named controls has one of its listed values."""
    conditions = {name: list(values) for name, values in controls.items()}
    field.widget.attrs["data-show-when"] = json.dumps(conditions)


def show_unit(field: forms.Field, by_indicator: Mapping[str, str]) -> None:
    """Let the unit beside the box follow the chosen indicator."""
    field.widget.attrs["data-units"] = json.dumps(by_indicator)
