"""The inputs that analyses share. The limits keep every solver well inside double precision."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from analyses.kit.spreadsheets import FRACTION, PER_HOUR, headed
from core.forms import NumberField
from core.forms.per_cent import ShareField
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
        for name, rate_name in mean_times(self.fields).items():
            self.fields[name].widget.attrs["data-mean"] = rate_name
            self.fields[rate_name].error_messages["required"] = _("Give the mean time or the rate.")
            if self[name].data not in (None, ""):
                self.fields[rate_name].required = False

    def clean(self) -> dict[str, Any]:
        """What is hidden is neither kept nor complained about."""
        chosen = self.cleaned_data
        for name, conditions in self.shown_when.items():
            if not all(_is_among(chosen.get(key), values) for key, values in conditions.items()):
                chosen[name] = None
                self.errors.pop(name, None)
        for name, rate_name in mean_times(self.fields).items():
            if chosen.get(name) is None:
                chosen.pop(name, None)
            elif chosen.get(rate_name) is None:
                chosen[rate_name] = 1 / chosen[name]
            elif not math.isclose(chosen[name] * chosen[rate_name], 1):
                self.add_error(rate_name, _("Give the mean time or the rate: these two disagree."))
        return chosen


class MeanTimeField(NumberField):
    """Hours, which may be given in place of the rate that is named `of`."""

    def __init__(self, *, of: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.of = of


def mean_times(declared: Mapping[str, forms.Field]) -> dict[str, str]:
    """The name of each mean time among the fields, with that of its rate."""
    return {name: one.of for name, one in declared.items() if isinstance(one, MeanTimeField)}


def _is_among(value: Any, values: tuple[str, ...]) -> bool:
    return bool(value) if values == ABOVE_ZERO else value in values


def amount(label: Any, least: float = 0, most: float = 1e15, **options: Any) -> NumberField:
    return NumberField(label=label, min_value=least, max_value=most, **options)


def rate(label: Any, *, may_be_zero: bool = False, **options: Any) -> NumberField:
    field = amount(label, 0, 1e4, unit=_("per hour"), **options)
    field.validators.append(clear_of_zero(1e-12, may_be_zero))
    return headed(field, kind=PER_HOUR)


def mean_time(label: Any, *, of: str) -> MeanTimeField:
    limits = {"min_value": 1e-4, "max_value": 1e12}
    return MeanTimeField(label=label, of=of, required=False, unit=_("h"), **limits)


def duration(label: Any, *, may_be_zero: bool = False, **options: Any) -> NumberField:
    field = amount(label, 0, 1e6, unit=_("h"), **options)
    field.validators.append(clear_of_zero(1e-6, may_be_zero))
    return headed(field, kind=HOURS)


def fraction(label: Any, *, may_be_zero: bool = True, **options: Any) -> NumberField:
    too_large = {"max_value": _("Enter a fraction from 0 to 1, such as 0.9 for 90 per cent.")}
    field = amount(label, 0, 1, error_messages=too_large, **options)
    field.validators.append(clear_of_zero(1e-300, may_be_zero))
    return headed(field, kind=FRACTION)


def share(label: Any, least: float = 0, most: float = 1, **options: Any) -> ShareField:
    """In per cent on a page, and a fraction in the API."""
    wrong = {"max_value": _("Enter a fraction up to %(limit_value)s, such as 0.1 for 10 per cent.")}
    options.setdefault("error_messages", wrong)
    field = ShareField(label=label, min_value=least, max_value=most, **options)
    field.validators.append(clear_of_zero(1e-300, may_be_zero=True))
    return field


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
