"""Starting a campaign, adding units to it, and closing it."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.forms.fields import EquipmentField, SerialsField, reason_field
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.lots import Lot, LotState
from acceptance.services.campaigns import ESTIMABLE
from core.forms import DateTimeField, NumberField, RecordsField
from plans.engine.indicators import INDICATORS
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

FIELDS_BY_PURPOSE = {
    "decide": ("plan", "further_plans", "retest_of", "confirm_verdicts"),
    "estimate": ("instrument_type", "indicator", "confidence"),
}


def _units_field() -> SerialsField:
    help_text = _("Serial numbers, one a line. A column from a spreadsheet can be pasted.")
    return SerialsField(label=_("Units on test"), help_text=help_text)


def _estimable() -> list[tuple[str, str]]:
    return [(name, gettext(INDICATORS[name].label)) for name in ESTIMABLE]


class CampaignForm(forms.Form):
    use_required_attribute = False

    name = forms.CharField(
        label=_("Name"), max_length=200, help_text=_("Such as the lot or the order.")
    )
    purpose = forms.ChoiceField(
        label=_("Purpose"),
        choices=[
            ("decide", _("Accept or reject, under an approved plan")),
            ("estimate", _("Only estimate, with no verdict")),
        ],
        initial="decide",
        required=False,
        widget=forms.RadioSelect,
    )
    plan = forms.ModelChoiceField(
        Plan.objects.in_force().for_lists(),
        label=_("Plan"),
        required=False,
        empty_label=_("Choose…"),
    )
    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.filter(retired=False),
        label=_("Instrument type"),
        required=False,
        empty_label=_("Choose…"),
    )
    indicator = forms.ChoiceField(label=_("Indicator"), choices=_estimable, required=False)
    confidence = NumberField(
        label=_("Confidence of each bound"), required=False, help_text=_("0.9 if left empty.")
    )
    lot = forms.ModelChoiceField(
        Lot.objects.filter(state=LotState.OPEN).select_related("instrument_type"),
        label=_("Lot"),
        required=False,
        empty_label=_("None"),
        help_text=_("The protocol names it, and its release waits for this test."),
    )
    units = _units_field()
    confirm_verdicts = forms.BooleanField(
        label=_("Ask for a confirmation before a verdict is issued"),
        required=False,
        initial=True,
        help_text=_("Someone checks each unit's figures first, so a slip cannot yield a protocol."),
    )
    equipment = EquipmentField(required=False)
    place = forms.CharField(
        label=_("Place"),
        max_length=200,
        required=False,
        help_text=_("The laboratory or stand, if the protocol should name it."),
    )
    closes_at = DateTimeField(
        label=_("Closing date"),
        required=False,
        help_text=_(
            "A confidence-bound plan then decides on this date, whatever the volume. "
            "It cannot be set or moved later."
        ),
    )
    further_plans = RecordsField(
        Plan.objects.in_force().for_lists(),
        label=_("Further plans"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("For other indicators, judged from the same journal. All must be passed."),
    )
    retest_of = forms.ModelChoiceField(
        Campaign.objects.filter(
            verdict__in=[VerdictChoice.REJECT, VerdictChoice.INCONCLUSIVE],
            plan__isnull=False,
            retest=None,
        ).only("name"),
        label=_("Retest of"),
        required=False,
        empty_label=_("None: this is the first attempt"),
        help_text=_("The protocol then states the consumer's risk over all the attempts."),
    )

    def arguments(self) -> dict[str, Any]:
        """For `start_campaign`, without the hidden fields of the other purpose."""
        values = dict(self.cleaned_data)
        other = "decide" if values.pop("purpose") == "estimate" else "estimate"
        return {name: values[name] for name in values if name not in FIELDS_BY_PURPOSE[other]}

    def clean(self) -> None:
        needed = "instrument_type" if self.cleaned_data.get("purpose") == "estimate" else "plan"
        if not self.cleaned_data.get(needed) and not self.has_error(needed):
            self.add_error(needed, self.fields[needed].error_messages["required"])


class UnitsForm(forms.Form):
    units = _units_field()
    at = DateTimeField(label=_("On test since"), required=False, help_text=_("Empty means now."))


class EquipmentForm(forms.Form):
    equipment = EquipmentField()


class ClosureForm(forms.Form):
    reason = reason_field(_("Reason"), _("It is printed in the protocol."))
