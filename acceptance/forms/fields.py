"""Fields for typing at a test stand."""

import secrets
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from acceptance.forms.equipment import EquipmentField as EquipmentField
from acceptance.models.journal import KEY_LENGTH, TEXT_LENGTH
from acceptance.services.campaigns import MOST_UNITS
from acceptance.services.imports import read_positions
from core.engine.errors import InputError
from core.engine.serials import read_serials, write_serials
from core.tables import kinds
from core.tables.cells import CellError
from core.tables.questions import Options, UnsettledError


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


class _CountedSerials(forms.Textarea):
    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, attrs, renderer)
        return render_to_string("acceptance/fields/serials.html", {"box": box, "name": name})


class SerialsField(forms.CharField):
    """Serial numbers and ranges of them. How they are read is shown while they are typed."""

    widget = _CountedSerials(attrs={"rows": 2, "spellcheck": "false"})

    def prepare_value(self, value: Any) -> Any:
        return write_serials(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        try:
            return read_serials(super().clean(value), MOST_UNITS).serials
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
