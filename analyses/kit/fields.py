"""The inputs that analyses share. The limits keep every solver well inside double precision."""

from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from analyses.kit.spreadsheets import FRACTION, PER_HOUR, headed
from core.forms import NumberField
from core.tables.kinds import HOURS

ABOVE_ZERO = ("+",)
"""In `shown_when`, stands for the values of a number field."""


class InputsForm(forms.Form):
    shown_when: ClassVar[Mapping[str, Mapping[str, tuple[str, ...]]]] = {}
    """For an input that only some choices need: the choice fields, with the values that need it."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, conditions in self.shown_when.items():
            self.fields[name].widget.attrs["data-shown-when"] = " ".join(
                f"{choice}={','.join(values)}" for choice, values in conditions.items()
            )

    def clean(self) -> dict[str, Any]:
        """What is hidden is neither kept nor complained about."""
        chosen = self.cleaned_data
        for name, conditions in self.shown_when.items():
            if not all(_is_among(chosen.get(key), values) for key, values in conditions.items()):
                chosen[name] = None
                self.errors.pop(name, None)
        return chosen


def _is_among(value: Any, values: tuple[str, ...]) -> bool:
    return bool(value) if values == ABOVE_ZERO else value in values


def amount(label: Any, least: float = 0, most: float = 1e15, **options: Any) -> NumberField:
    return NumberField(label=label, min_value=least, max_value=most, **options)


def rate(label: Any, *, may_be_zero: bool = False, **options: Any) -> NumberField:
    field = amount(label, 0, 1e4, unit=_("per hour"), **options)
    field.validators.append(clear_of_zero(1e-12, may_be_zero))
    return headed(field, kind=PER_HOUR)


def duration(label: Any, *, may_be_zero: bool = False, **options: Any) -> NumberField:
    field = amount(label, 0, 1e6, unit=_("h"), **options)
    field.validators.append(clear_of_zero(1e-6, may_be_zero))
    return headed(field, kind=HOURS)


def fraction(label: Any, *, may_be_zero: bool = True, **options: Any) -> NumberField:
    too_large = {"max_value": _("Enter a fraction from 0 to 1, such as 0.9 for 90 per cent.")}
    field = amount(label, 0, 1, error_messages=too_large, **options)
    field.validators.append(clear_of_zero(1e-300, may_be_zero))
    return headed(field, kind=FRACTION)


def count(label: Any, least: int, most: int, **options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=least, max_value=most, **options)


def name(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=80, **options)


def clear_of_zero(least: float, may_be_zero: bool) -> Any:
    def validate(value: float) -> None:
        if value == 0 and not may_be_zero:
            raise forms.ValidationError(_("Enter a number above zero."))
        if 0 < value < least:
            raise forms.ValidationError(_("Enter at least %(least)g."), params={"least": least})

    return validate
