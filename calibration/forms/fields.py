import math
import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms.per_cent import InPerCent, PerCentInput, read_per_cent

MOST_NUMBERS = 5000


class NumbersField(forms.CharField):
    """Several finite numbers: typed, pasted from a column, or sent as a JSON list."""

    default_error_messages = {
        "invalid": _("Enter numbers separated by spaces, with a point for decimals: 70 86.5 104."),
        "too_many": _("Enter at most %(most)d numbers."),
    }

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return " ".join(f"{number:.12g}" for number in value)
        return value

    def clean(self, value: Any) -> list[float] | None:
        words = _words(super().clean(value))
        if words == [""] and not self.required:
            return None
        if len(words) > MOST_NUMBERS:
            raise forms.ValidationError(self.error_messages["too_many"] % {"most": MOST_NUMBERS})
        try:
            numbers = [float(word) for word in words]
        except ValueError:
            numbers = [math.nan]
        if not all(map(math.isfinite, numbers)):
            raise forms.ValidationError(self.error_messages["invalid"])
        return numbers


class SharesField(NumbersField):
    """Several fractions, typed in per cent."""

    widget = PerCentInput
    unit = "%"

    def clean(self, value: Any) -> list[float] | None:
        if value and isinstance(value, InPerCent):
            words = _words(re.sub(r"\s+%", "%", value))
            value = " ".join(repr(read_per_cent(word)) for word in words)
        return super().clean(value)


def _words(text: str) -> list[str]:
    """A comma separates only before a space, so that 0,25 is never read as two numbers."""
    return re.split(r",?\s+|;\s*", text.strip("[], "))
