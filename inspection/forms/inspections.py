"""Starting an inspection, and the short forms around it."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.forms.fields import EquipmentField, reason_field
from acceptance.models.lots import Lot, LotState
from inspection.models.inspections import Inspection
from inspection.models.plans import InspectionPlan

LOTS_OFFERED = 300


class LotField(forms.ModelChoiceField):
    def label_from_instance(self, lot: Any) -> str:
        size = gettext("%s units") % f"{lot.size:,}"
        parts = (lot.number, lot.instrument_type.code, lot.supplier, size)
        return ", ".join(str(part) for part in parts if part)


class PlanField(forms.ModelChoiceField):
    def label_from_instance(self, plan: Any) -> str:
        return f"{plan.instrument_type.code}: {plan}"


class InspectionForm(forms.Form):
    use_required_attribute = False

    lot = LotField(Lot.objects.none(), label=_("Lot"), empty_label=_("Choose…"))
    plan = PlanField(
        InspectionPlan.objects.in_force().for_lists(),
        label=_("Plan"),
        empty_label=_("Choose…"),
        required=False,
        help_text=_("It may be left open if the lot's type has only one."),
    )
    equipment = EquipmentField(required=False)
    confirm_verdicts = Inspection._meta.get_field("confirm_verdicts").formfield(initial=True)

    def __init__(self, *args: Any, lot: Lot | None, **kwargs: Any) -> None:
        """A given lot narrows the plans to those of its type."""
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        lots = Lot.objects.select_related("instrument_type", "supplier")
        newest = lots.filter(state=LotState.OPEN).values_list("pk", flat=True)[:LOTS_OFFERED]
        fields["lot"].queryset = lots.filter(Q(pk=lot.pk) if lot else Q(pk__in=list(newest)))
        if lot:
            plans = fields["plan"].queryset.filter(instrument_type=lot.instrument_type_id)
            fields["plan"].queryset, fields["plan"].help_text = plans, ""
            fields["lot"].empty_label = None
            self.initial = {"lot": lot, "plan": plans[0] if len(plans) == 1 else None}

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        if "lot" in chosen and "plan" in chosen and chosen["plan"] is None:
            plans = chosen["lot"].instrument_type.inspection_plans.in_force()[:2]
            if len(plans) == 1:
                chosen["plan"] = plans[0]
            elif plans:
                self.add_error("plan", gettext("The lot's type has several plans. Choose one."))
            else:
                message = gettext("The lot's type has no approved plan. Ask an engineer for one.")
                self.add_error("plan", message)
        return chosen


class EquipmentForm(forms.Form):
    equipment = EquipmentField()


class ReasonForm(forms.Form):
    reason = reason_field(_("Reason"))


class ReductionForm(forms.Form):
    steady = forms.BooleanField(label=_("Production is steady"))
    reason = forms.CharField(label=_("Note"), max_length=2000, required=False)
