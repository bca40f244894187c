"""Starting a campaign, correcting it, adding units to it, and ending it."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.forms.fields import EquipmentField, SerialsField, reason_field
from acceptance.models.campaigns import REMARKS_LENGTH, SERIAL_LENGTH, Campaign, VerdictChoice
from acceptance.models.lots import LARGEST_LOT, Lot
from acceptance.services.amending import TEXTS, lot_may_change
from acceptance.services.campaigns import ESTIMABLE
from core.forms import DateTimeField, NumberField, RecordsField, text_area
from core.forms.editing import remember_what_was_shown
from core.forms.per_cent import PerCentField
from plans.engine.indicators import INDICATORS
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

FIELDS_BY_PURPOSE = {
    "decide": ("plan", "further_plans", "retest_of", "confirm_verdicts"),
    "estimate": ("instrument_type", "indicator", "confidence"),
}


def _units_field() -> SerialsField:
    help_text = _("Serial numbers, one a line or with commas, or a range: PT09001-PT09040.")
    return SerialsField(label=_("Units on test"), help_text=help_text)


def _estimable() -> list[tuple[str, str]]:
    return [(name, gettext(INDICATORS[name].label)) for name in ESTIMABLE]


class ParticularsForm(forms.Form):
    """What the protocol says about the test, besides its result."""

    use_required_attribute = False

    name = forms.CharField(label=_("Name"), max_length=200)
    lot_number = forms.CharField(
        label=_("Lot"),
        max_length=100,
        required=False,
        widget=forms.TextInput(attrs={"list": "open-lots", "autocomplete": "off"}),
        help_text=_("Its number. Its release will wait for this test."),
    )
    lot_size = forms.IntegerField(
        label=_("Lot size"),
        min_value=1,
        max_value=LARGEST_LOT,
        required=False,
        help_text=_("Needed only if the lot is new."),
    )
    customer = forms.CharField(label=_("Customer"), max_length=200, required=False)
    order = forms.CharField(label=_("Order"), max_length=200, required=False)
    remarks = forms.CharField(
        label=_("Remarks"), max_length=REMARKS_LENGTH, required=False, widget=text_area(1)
    )
    place = forms.CharField(
        label=_("Place"),
        max_length=200,
        required=False,
        help_text=_("The laboratory or stand, if the protocol should name it."),
    )


class CampaignForm(ParticularsForm):
    name = forms.CharField(
        label=_("Name"),
        max_length=200,
        required=False,
        help_text=_("Of the campaign. Empty means the type, with the lot or today's date."),
    )
    lot = forms.ModelChoiceField(Lot.objects.all(), required=False, widget=forms.HiddenInput)
    copy_of = forms.ModelChoiceField(
        Campaign.objects.only("name"), required=False, widget=forms.HiddenInput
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
    confidence = NumberField(required=False, widget=forms.HiddenInput)  # a fraction, for programs
    confidence_percent = PerCentField(
        label=_("Confidence of each bound"), required=False, help_text=_("90% if left empty.")
    )
    units = _units_field()
    confirm_verdicts = forms.BooleanField(
        label=_("Ask for a confirmation before a verdict is issued"),
        required=False,
        initial=True,
        help_text=_("Someone checks each unit's figures first, so a slip cannot yield a protocol."),
    )
    equipment = EquipmentField(required=False)
    closes_at = DateTimeField(
        label=_("Closing date"),
        required=False,
        help_text=_(
            "A confidence-bound plan then decides on this date, however far the test is. "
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
        values["confidence"] = values.pop("confidence_percent") or values["confidence"]
        lot = values["lot"]
        if lot and "lot_number" in self.data and values["lot_number"] != lot.number:
            values["lot"] = None  # the page came with this lot, and another was typed over it
            typed = lot.instrument_type.lots.filter(number__iexact=values["lot_number"])
            for name in ("customer", "order"):
                if values[name] == getattr(lot, name) and typed.exclude(**{name: ""}).exists():
                    values[name] = ""
        values = {name: values[name] for name in values if name not in FIELDS_BY_PURPOSE[other]}
        return values | {"name": values["name"] or _usual_name(values)}

    def clean_confidence_percent(self) -> float | None:
        confidence: float | None = self.cleaned_data["confidence_percent"]
        if confidence is not None and not 0.5 <= confidence < 1:
            raise forms.ValidationError(gettext("Give from 50% to below 100%."))
        return confidence

    @property
    def shows_more(self) -> bool:
        """Whether one of the fields that are folded away holds something to see."""
        folded = ("equipment", "place", "closes_at", "further_plans", "retest_of", "purpose")
        if self.is_bound:
            return any(map(self.has_error, folded))
        return any(map(self.initial.get, folded))

    def clean(self) -> None:
        needed = "instrument_type" if self.cleaned_data.get("purpose") == "estimate" else "plan"
        if not self.cleaned_data.get(needed) and not self.has_error(needed):
            self.add_error(needed, self.fields[needed].error_messages["required"])


def _usual_name(values: dict[str, Any]) -> str:
    plan, lot = values.get("plan"), values["lot"]
    code = (plan.requirement.instrument_type if plan else values["instrument_type"]).code
    if number := lot.number if lot else values["lot_number"]:
        return gettext("%(type)s lot %(number)s") % {"type": code, "number": number}
    return f"{code} {timezone.localdate():%Y-%m-%d}"


class EditForm(ParticularsForm):
    reissue = forms.BooleanField(
        label=_("Issue a new revision of the protocol with these particulars"),
        required=False,
        help_text=_("It supersedes the present one, and needs its own signature."),
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=200, required=False, help_text=_("A new revision prints it.")
    )

    def __init__(self, campaign: Campaign, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.initial = {name: getattr(campaign, name) for name in TEXTS} | {
            "customer": campaign.for_customer,
            "order": campaign.for_order,
            "lot_number": campaign.lot.number if campaign.lot else "",
        }
        if not lot_may_change(campaign):
            lot = self.fields["lot_number"]
            lot.disabled, lot.help_text = True, _("A failure or a verdict has fixed it.")
            del self.fields["lot_size"]
        if campaign.decision_id is None:
            del self.fields["reissue"], self.fields["reason"]
        remember_what_was_shown(self, self.initial)

    def changes(self) -> dict[str, Any]:
        """What was left alone is left out: an unchanged customer still follows the lot."""
        changed = {*self.changed_data}
        if changed & {"lot_number", "lot_size"}:  # what was on the screen must not go with the lot
            changed |= {"lot_number", "customer", "order"}
        return {name: self.cleaned_data[name] for name in changed if name in self.data}


class SerialForm(forms.Form):
    unit = forms.CharField(label=_("Unit, as it is now"), max_length=SERIAL_LENGTH)
    serial = forms.CharField(label=_("Its true serial number"), max_length=SERIAL_LENGTH)
    reason = reason_field(_("Reason"))


class UnitsForm(forms.Form):
    units = _units_field()
    at = DateTimeField(label=_("On test since"), required=False, help_text=_("Empty means now."))


class EquipmentForm(forms.Form):
    equipment = EquipmentField()


class ClosureForm(forms.Form):
    reason = reason_field(_("Reason"), _("It is printed in the protocol."))


class CancelForm(forms.Form):
    reason = reason_field(_("Reason"), _("It stays on the campaign's page and in its history."))
