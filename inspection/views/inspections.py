"""The list of inspections, and the short pages around one."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Lot
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn, TimeColumn
from core.views.filters import IdFilter
from core.views.kit import ButtonPage, DetailPage, FormPage, ListPage
from inspection.forms.inspections import EquipmentForm, InspectionForm, ReasonForm
from inspection.models.inspections import Inspection
from inspection.services import inspections, results
from inspection.views.asked import asked_for


class InspectionTable(tables.Table):
    number = tables.Column(_("Inspection"), linkify=True, order_by="id")
    lot = tables.Column(_("Lot"), linkify=True, order_by="lot__number")
    code = tables.Column(_("Type"), accessor="lot__instrument_type__code")
    supplier = tables.Column(_("Supplier"), accessor="lot__supplier")
    plan = tables.Column(_("Plan"), accessor="plan__name")
    severity = tables.Column(_("Severity"))
    sample_size = NumberColumn(_("Sample"))
    inspected = NumberColumn(_("Inspected"))
    defectives = NumberColumn(_("Defectives"))
    created_at = TimeColumn(_("Started"))
    verdict = tables.Column(_("Verdict"))

    def render_verdict(self, record: Inspection) -> str:
        return badge(*record.state)

    def value_verdict(self, record: Inspection) -> str:
        return record.state[1]


class InspectionFilter(django_filters.FilterSet):
    plan = IdFilter(widget=forms.HiddenInput)
    awaits_confirmation = django_filters.BooleanFilter(
        widget=forms.Select(choices=[("", _("All")), ("true", _("Yes")), ("false", _("No"))]),
        label=_("Waits for confirmation"),
    )

    class Meta:
        model = Inspection
        fields = ("verdict", "severity")


class InspectionList(ListPage):
    title = _("Inspections")
    queryset = Inspection.objects.for_lists()
    table_class = InspectionTable
    filterset_class = InspectionFilter
    search_fields = ("lot__number", "lot__supplier__name", "lot__instrument_type__code")
    search_hint = _("Lot, supplier or type")
    empty_text = _("No lot has been inspected yet. Register a lot, then draw its sample here.")
    buttons = ((_("Inspect a lot"), "inspection-create", Action.INSPECT_LOT),)


class InspectionCreate(FormPage):
    requires = Action.INSPECT_LOT
    title = _("Inspect a lot")
    intro = _("You will be told how many units to draw, and which.")
    template_name = "inspection/inspections/create.html"
    form_class = InspectionForm
    submit_label = _("Draw the sample")

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"plan": self.request.GET.get("plan")}
        lot = asked_for(self.request, "lot", Lot)
        return super().get_form_kwargs() | {"lot": lot, "initial": initial}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        fields = context["form"].fields
        return context | {
            f"has_{name}s": fields[name].queryset.exists() for name in ("lot", "plan")
        }

    def perform(self, form: Any) -> Inspection:
        return inspections.start_inspection(self.actor, **form.cleaned_data)


class InspectionDraw(DetailPage):
    title = _("Units to draw")
    queryset = Inspection.objects.all()
    template_name = "inspection/inspections/draw.html"

    @property
    def sorted_positions(self) -> list[int]:
        return sorted(self.object.drawn)


class AboutInspection(FormPage):
    queryset = Inspection.objects.all()
    template_name = "inspection/inspections/form.html"


class AddEquipment(AboutInspection):
    requires = Action.INSPECT_LOT
    title = _("Name measuring equipment")
    intro = _("If a calibration later finds it out of tolerance, this lot is flagged.")
    form_class = EquipmentForm
    done_message = _("The equipment is on record.")

    def perform(self, form: Any) -> Inspection:
        inspections.add_equipment(self.actor, self.object, **form.cleaned_data)
        return self.object


class CloseInspection(AboutInspection):
    requires = Action.CLOSE_CAMPAIGN
    form_class = ReasonForm

    @property
    def title(self) -> str:
        if self.object.result_count:
            return gettext("Close the inspection without a verdict")
        return gettext("Cancel the inspection")

    @property
    def submit_label(self) -> str:
        return gettext("Close it") if self.object.result_count else gettext("Cancel the inspection")

    @property
    def done_message(self) -> str:
        if self.object.cancelled:
            return gettext("The inspection is cancelled.")
        return gettext("The inspection is closed.")

    @property
    def intro(self) -> str:
        if self.object.result_count:
            return gettext(
                "It has results, so it ends as inconclusive and the lot is not released."
            )
        return gettext("It has no results, so it is cancelled and the lot can be sampled afresh.")

    def perform(self, form: Any) -> Inspection:
        inspections.close_inspection(self.actor, self.object, **form.cleaned_data)
        return self.object


class ConfirmVerdict(ButtonPage):
    requires = Action.CONFIRM_RECORD
    queryset = Inspection.objects.all()
    done_message = _("The verdict is confirmed.")

    def perform(self) -> None:
        seen = self.request.POST.get("seen", "")[:12]
        results.confirm_verdict(
            self.actor, self.object, seen=int(seen) if seen.isdecimal() else None
        )


class VouchForOrder(ButtonPage):
    requires = Action.INSPECT_LOT
    queryset = Inspection.objects.all()
    done_message = _("The order of entry now counts as the order of inspection.")

    def perform(self) -> None:
        results.vouch_for_order(self.actor, self.object)
