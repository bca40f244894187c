from django import forms
from django.utils.translation import gettext_lazy as _

from calibration.forms.register import like, type_field
from calibration.models.procedures import Limits, Procedure, rule_choices
from calibration.models.register import Calibration, Instrument
from calibration.queries.traceability import instrument_named
from calibration.services.readings import MOST_STANDARDS
from core.engine.errors import InputError
from core.forms import DateField, NumberField, text_area
from core.forms.serials import serials_in

LONGEST_TEXT = 500


class ProcedureForm(forms.Form):
    instrument_type = type_field()
    name = like(
        Procedure,
        "name",
        initial=_("Calibration"),
        help_text=_("Keep a procedure's name to write its next version."),
    )
    rule = like(Procedure, "rule", choices=rule_choices)
    instructions = like(Procedure, "instructions", widget=text_area(2))


class LimitsForm(forms.Form):
    unit = like(Limits, "unit")
    lower = like(Limits, "lower", form_class=NumberField)
    upper = like(Limits, "upper", form_class=NumberField)


class WorkForm(forms.Form):
    date = like(Calibration, "date", form_class=DateField)
    conditions = forms.CharField(
        label=_("Conditions"), max_length=LONGEST_TEXT, help_text=_("Such as 23.1 °C, 45% RH.")
    )
    standards = forms.CharField(
        label=_("Standards from the register"),
        required=False,
        widget=text_area(2),
        help_text=_("Serial numbers or ranges, one a line."),
    )
    other_standards = forms.CharField(
        label=_("Other standards"),
        required=False,
        max_length=LONGEST_TEXT,
        widget=text_area(2),
        help_text=_("With their certificates' numbers."),
    )
    laboratory = like(Calibration, "laboratory", help_text=_("Its name and address."))
    customer = forms.CharField(
        label=_("Customer"),
        required=False,
        max_length=LONGEST_TEXT,
        help_text=_("Their name and contact details."),
    )
    remarks = forms.CharField(
        label=_("Remarks"),
        required=False,
        max_length=LONGEST_TEXT,
        help_text=_("Its state on receipt, repairs, departures from the method."),
    )
    states_due_date = forms.BooleanField(
        label=_("Print the due date"),
        required=False,
        help_text=_("Only if the customer has agreed to it."),
    )

    def clean_standards(self) -> list[Instrument]:
        lines = filter(None, map(str.strip, self.cleaned_data["standards"].splitlines()))
        names = [name for line in lines for name in serials_in(line, MOST_STANDARDS)]
        try:
            return [instrument_named(name, "standards") for name in names[: MOST_STANDARDS + 1]]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class CorrectedWorkForm(WorkForm):
    reason = forms.CharField(
        label=_("What was wrong"),
        max_length=1000,
        help_text=_("It is printed on the new revision."),
    )
    field_order = ["reason"]
