from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _


class NumberField(forms.FloatField):
    """A finite number. `unit` is shown beside the box."""

    default_error_messages = {"invalid": _("Enter a finite number, such as 7.5.")}

    def __init__(self, *, unit: Any = "", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.unit = unit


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
