"""Fields for typing at a test stand."""

import secrets
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acceptance.models.journal import KEY_LENGTH, TEXT_LENGTH
from acceptance.services.imports import read_positions
from calibration.queries.traceability import instrument_named
from core.engine.errors import InputError
from core.tables import kinds
from core.tables.cells import CellError
from core.tables.questions import Options, UnsettledError

MOST_EQUIPMENT = 100


class HoursField(forms.CharField):
    """Hours as a file may have them: 7.5, 7,5 or 7:30."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})
    unit = _("h")

    def to_python(self, value: Any) -> Any:
        if not (text := super().to_python(value)):
            return None
        try:
            return kinds.HOURS.read_typed(text, Options(zone=timezone.get_current_timezone()))
        except CellError:
            raise forms.ValidationError(_("Enter hours, such as 7.5 or 7:30.")) from None
        except UnsettledError:
            message = _("The comma is ambiguous here. Leave it out, or use a decimal point.")
            raise forms.ValidationError(message) from None


class PositionsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value

    def to_python(self, value: Any) -> Any:
        try:
            return read_positions(super().to_python(value) or "")
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class SerialsField(forms.CharField):
    """Serial numbers, one a line or separated by commas or tabs."""

    widget = forms.Textarea(attrs={"rows": 4, "spellcheck": "false"})

    def clean(self, value: Any) -> list[str]:
        text = super().clean(value).replace(",", "\n").replace("\t", "\n")
        return [line.strip() for line in text.splitlines() if line.strip()]


class EquipmentField(SerialsField):
    """Instruments of the calibration register, by serial number or by type code and serial."""

    widget = forms.Textarea(attrs={"rows": 2, "spellcheck": "false"})

    def __init__(self, **kwargs: Any) -> None:
        help_text = _("Serial numbers from the calibration register, one a line.")
        super().__init__(label=_("Measuring equipment"), help_text=help_text, **kwargs)

    def clean(self, value: Any) -> list[Any]:
        names = super().clean(value)
        if len(names) > MOST_EQUIPMENT:
            raise forms.ValidationError(_("Name at most %s instruments at once.") % MOST_EQUIPMENT)
        try:
            return list(dict.fromkeys(instrument_named(name, "equipment") for name in names))
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


def description_field(label: Any) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 1})
    return forms.CharField(label=label, required=False, max_length=TEXT_LENGTH, widget=widget)


def reason_field(label: Any, help_text: Any = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 2})
    return forms.CharField(label=label, help_text=help_text, max_length=TEXT_LENGTH, widget=widget)


def key_field() -> forms.CharField:
    """Names one filling-in of a form, so that sending it again adds nothing."""
    return forms.CharField(
        widget=forms.HiddenInput, required=False, max_length=KEY_LENGTH, initial=secrets.token_hex
    )
