"""A form's optional `unit` of measure."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _


def in_unit(figure: str, inputs: Mapping[str, Any]) -> str:
    return f"{figure} {inputs.get('unit') or ''}".rstrip()


def unit_field() -> forms.CharField:
    return forms.CharField(
        label=_("Unit"),
        max_length=20,
        required=False,
        empty_value=None,
        help_text=_("Such as V or mm. It is printed; nothing is converted."),
    )
