import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _


class NumberField(forms.FloatField):
    """A finite number. `unit` is shown beside the box."""

    default_error_messages = {"invalid": _("Enter a finite number, such as 7.5.")}

    def __init__(self, *, unit: Any = "", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.unit = unit


class PerCentField(forms.CharField):
    """Typed in per cent, with a point or a comma. Its value is the fraction."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})
    default_error_messages = {"invalid": _("Enter a number of per cent, such as 10 or 2.5.")}
    unit = "%"

    def prepare_value(self, value: Any) -> Any:
        return f"{100 * value:.12g}" if isinstance(value, float | int) else value

    def to_python(self, value: Any) -> Any:
        text = (super().to_python(value) or "").removesuffix("%").strip().replace(",", ".")
        if not text:
            return None
        if not re.fullmatch(r"[+-]?(\d{1,20}\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", text):
            raise forms.ValidationError(self.error_messages["invalid"], code="invalid")
        return float(Decimal(text) / 100)


class DateField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})


class DateTimeField(forms.DateTimeField):
    """A time in the site's time zone."""

    widget = forms.DateTimeInput(format="%Y-%m-%dT%H:%M", attrs={"type": "datetime-local"})


class RecordsField(forms.ModelMultipleChoiceField):
    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:  # SQLite, on an id beyond 64 bits
            raise forms.ValidationError(self.error_messages["invalid_list"]) from None


def text_area(rows: int = 3) -> forms.Textarea:
    return forms.Textarea(attrs={"rows": rows})
