from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.forms.studies import LONGEST_REASON
from calibration.models.instruments import DETAILS
from calibration.models.procedures import Limits
from calibration.models.register import Calibration, Instrument
from core.engine.errors import InputError
from core.forms import DateField, NumberField, text_area
from core.forms.imports import ImportForm
from core.forms.serials import serials_in
from plans.models.catalogue import InstrumentType

MOST_ADDED = 200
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


def result_by(limits: Limits | None, value: float | None, kind: str) -> str | None:
    """For a record that gives a value and no result."""
    if limits is None or value is None or kind == Calibration.Kind.CANCELLED:
        return None
    return "pass" if limits.hold(value) else "fail"


def like(model: Any, name: str, **changes: Any) -> Any:
    return model._meta.get_field(name).formfield(**changes)


def type_field() -> forms.ModelChoiceField:
    return forms.ModelChoiceField(
        InstrumentType.objects.all(),
        label=_("Instrument type"),
        help_text=_("An engineer registers types, under Tests › Instrument types."),
    )


class InstrumentDetailsForm(forms.Form):
    serial = like(Instrument, "serial")
    name = like(Instrument, "name")
    maker = like(Instrument, "maker")
    model = like(Instrument, "model")
    asset_number = like(Instrument, "asset_number")
    owner = like(Instrument, "owner")
    location = like(Instrument, "location")
    status = like(Instrument, "status")
    use_factor = like(Instrument, "use_factor")
    initial_months = like(Instrument, "initial_months")
    initial_days = like(Instrument, "initial_days")
    stated_due_on = like(Instrument, "stated_due_on", form_class=DateField)


class NewInstrumentForm(InstrumentDetailsForm):
    instrument_type = type_field()
    serial = like(
        Instrument, "serial", help_text=_("A range such as T101-T120 adds one instrument for each.")
    )
    field_order = ["instrument_type", *DETAILS]

    def clean_serial(self) -> list[str]:
        return serials_in(self.cleaned_data["serial"], MOST_ADDED)

    def clean_asset_number(self) -> str:
        number: str = self.cleaned_data["asset_number"]
        if number and len(self.cleaned_data.get("serial", ())) > 1:
            raise forms.ValidationError(gettext("Each has its own, so leave it empty for a range."))
        return number


class MoveForm(forms.Form):
    use_required_attribute = False

    location = like(Instrument, "location")
    owner = like(Instrument, "owner")
    status = forms.ChoiceField(
        label=_("Status"), choices=[("", _("As it is")), *Instrument.Status.choices], required=False
    )


class RecordForm(forms.Form):
    kind = like(Calibration, "kind", choices=ENTERED_KINDS)
    date = like(Calibration, "date", form_class=DateField)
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
    adjusted = like(
        Calibration,
        "adjusted",
        initial=False,
        label=_("Adjusted or repaired"),
        help_text=_("An instrument that failed stays out of tolerance until it is adjusted."),
    )
    left_in_tolerance = like(
        Calibration,
        "left_in_tolerance",
        label=_("Final result, as left"),
        help_text=_("A fail bars the instrument from use, even if it was adjusted."),
        widget=forms.Select(choices=[("", _("Not stated")), (True, _("Pass")), (False, _("Fail"))]),
    )
    as_found = like(Calibration, "as_found", form_class=NumberField)
    as_left = like(Calibration, "as_left", form_class=NumberField)
    uncertainty = like(Calibration, "uncertainty", form_class=NumberField)
    laboratory = like(Calibration, "laboratory")
    certificate = like(Calibration, "certificate")
    standards = like(Calibration, "standards")
    note = like(Calibration, "note")

    despite_limits = forms.BooleanField(
        label=_("The result stands despite the limits"),
        required=False,
        help_text=_("For instance, it failed at another point."),
    )

    def __init__(self, *args: Any, limits: Limits | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limits = limits
        if limits is None:
            del self.fields["despite_limits"]
            self.fields["as_found"].help_text = gettext(
                "Before any adjustment. It is not checked, since this type has no limits yet."
            )
            return
        for name in ("as_found", "as_left", "uncertainty"):
            self.fields[name].unit = limits.unit  # type: ignore[attr-defined]
        hint = gettext("Leave it open, and it follows from the as-found value. In tolerance: %s.")
        self.fields["result"].help_text = hint % limits

    def content(self) -> dict[str, Any]:
        """As the services take it. A radio button cannot be unticked, so cancelling drops it."""
        values = {name: self.cleaned_data.get(name) for name in RecordForm.base_fields}
        kind = self.cleaned_data["kind"]
        result = values.pop("result") or result_by(self.limits, values["as_found"], kind)
        passed = as_found(result, kind)
        if values["kind"] == Calibration.Kind.CANCELLED:
            return {**values, "passed": None, "left_in_tolerance": None}
        return {**values, "passed": passed}


class FileForm(forms.Form):
    file = forms.FileField(label=_("The laboratory's certificate"))


class NewRecordForm(RecordForm):
    file = forms.FileField(label=_("The laboratory's certificate"), required=False)


class OwnIntervalForm(forms.Form):
    months = forms.IntegerField(
        label=_("Interval, months"),
        required=False,
        help_text=_("Leave it empty to return to the type's interval."),
    )
    reason = forms.CharField(label=_("Reason"), max_length=LONGEST_REASON, widget=text_area())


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
