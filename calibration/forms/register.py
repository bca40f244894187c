from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models.instruments import DETAILS
from calibration.models.register import Calibration, Instrument
from core.engine.errors import InputError
from core.forms import DateField, NumberField, text_area
from core.forms.imports import ImportForm
from plans.models.catalogue import InstrumentType

RESULTS = {"pass": True, "fail": False, "unknown": None}
ENTERED_KINDS = [choice for choice in Calibration.Kind.choices if choice[0] != "undated"]


def as_found(result: str | None, kind: str) -> bool | None:
    """A typed result. One that is not known must be called so, lest it was only forgotten."""
    if not result and kind != Calibration.Kind.CANCELLED:
        raise InputError(
            "result",
            gettext("Say whether the instrument was found in tolerance: pass, fail or unknown."),
        )
    return RESULTS.get(result or "")


def _like(model: Any, name: str, **changes: Any) -> Any:
    return model._meta.get_field(name).formfield(**changes)


def _type_field() -> forms.ModelChoiceField:
    return forms.ModelChoiceField(
        InstrumentType.objects.all(),
        label=_("Instrument type"),
        help_text=_("An engineer registers types, under Plans."),
    )


class InstrumentDetailsForm(forms.Form):
    serial = _like(Instrument, "serial")
    name = _like(Instrument, "name")
    maker = _like(Instrument, "maker")
    model = _like(Instrument, "model")
    asset_number = _like(Instrument, "asset_number")
    owner = _like(Instrument, "owner")
    location = _like(Instrument, "location")
    status = _like(Instrument, "status")
    use_factor = _like(Instrument, "use_factor")
    initial_months = _like(Instrument, "initial_months")
    initial_days = _like(Instrument, "initial_days")
    stated_due_on = _like(Instrument, "stated_due_on", form_class=DateField)


class NewInstrumentForm(InstrumentDetailsForm):
    instrument_type = _type_field()
    field_order = ["instrument_type", *DETAILS]


class RecordForm(forms.Form):
    kind = _like(Calibration, "kind", choices=ENTERED_KINDS)
    date = _like(Calibration, "date", form_class=DateField)
    result = forms.ChoiceField(
        label=_("Result as found, before any adjustment"),
        choices=[
            ("pass", _("Pass: in tolerance")),
            ("fail", _("Fail: out of tolerance")),
            ("unknown", _("Not known: it sets the due date, but is no evidence for the interval")),
        ],
        required=False,
        widget=forms.RadioSelect,
    )
    adjusted = _like(
        Calibration,
        "adjusted",
        initial=False,
        label=_("Adjusted or repaired"),
        help_text=_("An instrument that failed stays out of tolerance until it is adjusted."),
    )
    left_in_tolerance = _like(
        Calibration,
        "left_in_tolerance",
        label=_("Final result, as left"),
        help_text=_("A fail bars the instrument from use, even if it was adjusted."),
        widget=forms.Select(choices=[("", _("Not stated")), (True, _("Pass")), (False, _("Fail"))]),
    )
    as_found = _like(Calibration, "as_found", form_class=NumberField)
    as_left = _like(Calibration, "as_left", form_class=NumberField)
    laboratory = _like(Calibration, "laboratory")
    certificate = _like(Calibration, "certificate")
    standards = _like(Calibration, "standards")

    def content(self) -> dict[str, Any]:
        """As the services take it. A radio button cannot be unticked, so cancelling drops it."""
        values = {name: self.cleaned_data[name] for name in RecordForm.base_fields}
        passed = as_found(values.pop("result"), values["kind"])
        if values["kind"] == Calibration.Kind.CANCELLED:
            return {**values, "passed": None, "left_in_tolerance": None}
        return {**values, "passed": passed}


class VoidForm(forms.Form):
    reason = forms.CharField(label=_("What was wrong"), max_length=1000, widget=text_area(2))


class CorrectionForm(VoidForm, RecordForm):
    pass


class RegisterImportForm(ImportForm):
    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.all(),
        required=False,
        label=_("Instrument type"),
        empty_label=_("As the file says"),
        help_text=_("Choose one only if every row is of that type."),
    )
