"""Shares that pages show and take in per cent, while programs go on sending fractions.

The box of the field `target` is posted as `target_percent`. Whatever arrives as `target`, from a
script or as JSON, is a fraction.
"""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms.fields import NumberField

_NUMBER = re.compile(r"[+-]?(\d{1,20}[.,]?\d{0,30}|[.,]\d{1,30})([eE][+-]?\d{1,2})?")


class InPerCent(str):
    """What was typed into a box for per cent."""


def per_cent_text(share: float) -> str:
    """Every digit, since it was given and not computed: 99.9999."""
    return f"{(Decimal(repr(share)) * 100).normalize():f}"


def _number_in(text: str) -> Decimal:
    """With a point or a comma, and with or without its sign."""
    digits = text.strip().removesuffix("%").strip()
    if not _NUMBER.fullmatch(digits):
        raise forms.ValidationError(_("Enter a number of per cent, such as 90 or 2.5."), "invalid")
    return Decimal(digits.replace(",", "."))


def read_per_cent(text: str, *, one_may_be_all: bool = False) -> float:
    """The fraction. A bare 0.9 is more often a habit than a wish for 0.9%, so it is queried."""
    value = _number_in(text)
    if "%" not in text and (0 < value < 1 or (value == 1 and one_may_be_all)):
        raise forms.ValidationError(
            _("This is in per cent. Type %(meant)s for %(meant)s%%, or %(typed)s%% with its sign."),
            params={"typed": text.strip(), "meant": per_cent_text(float(value))},
        )
    return float(value / 100)


class PerCentField(forms.CharField):
    """Posted in per cent under its own name; its value is the fraction. An AQL of 0.65 is usual."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})
    unit = "%"

    def prepare_value(self, value: Any) -> Any:
        return f"{100 * value:.12g}" if isinstance(value, float | int) else value

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value) or ""
        return float(_number_in(text) / 100) if text.removesuffix("%") else None


class PerCentInput(forms.TextInput):
    def __init__(self) -> None:
        super().__init__({"autocomplete": "off"})

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(f"{name}_percent", value, attrs)

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        if name in data or f"{name}_percent" not in data:
            return data.get(name)
        return InPerCent(data[f"{name}_percent"].strip())

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return name not in data and f"{name}_percent" not in data

    def format_value(self, value: Any) -> Any:
        if value is None or isinstance(value, InPerCent):
            return value or None
        shares = value if isinstance(value, list) else str(value).split()
        return " ".join(map(_as_typed, shares))


def _as_typed(share: Any) -> str:
    """So that it can be sent again untouched."""
    try:
        fraction = float(share)
    except ValueError:
        return str(share)
    return per_cent_text(fraction) + ("%" if 0 < fraction <= 0.01 else "")


class ShareField(NumberField):
    """A risk, a confidence or another share. Its value, `initial` and limits are fractions."""

    widget = PerCentInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(unit="%", **kwargs)

    def to_python(self, value: Any) -> Any:
        if not value or not isinstance(value, InPerCent):
            return super().to_python(value)
        share = read_per_cent(value, one_may_be_all=self.initial == 1)
        least, most = self.min_value or 0, self.max_value or 1
        if not least <= share <= most:  # type: ignore[operator]
            limits = {"least": per_cent_text(least), "most": per_cent_text(most)}  # type: ignore[arg-type]
            raise forms.ValidationError(_("Enter %(least)s%% to %(most)s%%."), params=limits)
        return share
