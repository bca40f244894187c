"""The pages of inspection plans."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import TimeColumn
from core.views.kit import ButtonPage, DetailPage, FormPage, ListPage
from inspection.engine.specification import SCHEMES
from inspection.forms.plans import InspectionPlanForm
from inspection.models.plans import InspectionPlan
from inspection.services import plans
from inspection.views.asked import asked_for
from plans.queries.endings import ending_of
from plans.services.approval import may_approve


class PlanTable(tables.Table):
    number = tables.Column(_("Plan"), linkify=True, order_by="id")
    name = tables.Column(_("Name"))
    instrument_type = tables.Column(_("Type"))
    scheme = tables.Column(_("Scheme"))
    created_at = TimeColumn(_("Designed"))
    state_label = tables.Column(_("State"), order_by=("retired", "approved_at"))

    def render_state_label(self, record: InspectionPlan) -> str:
        return badge(record.state, record.state_label)

    def value_state_label(self, value: str) -> str:
        return value


class PlanFilter(django_filters.FilterSet):
    class Meta:
        model = InspectionPlan
        fields = ("instrument_type", "scheme")


class PlanList(ListPage):
    title = _("Inspection plans")
    intro = _("How many units of a lot to draw, what to measure on them, and what accepts the lot.")
    queryset = InspectionPlan.objects.kept().for_lists()
    table_class = PlanTable
    filterset_class = PlanFilter
    search_fields = ("name", "instrument_type__code", "instrument_type__name")
    search_hint = _("Name or type")
    empty_text = _("No inspection plan yet. An engineer designs one for each type of product.")
    buttons = ((_("Design a plan"), "inspection-plan-create", Action.DESIGN_PLAN),)


class PlanCreate(FormPage):
    requires = Action.DESIGN_PLAN
    title = _("Design an inspection plan")
    intro = _("It stays a draft, so you can see what it lets through before you submit it.")
    template_name = "inspection/plans/form.html"
    form_class = InspectionPlanForm
    submit_label = _("Design the plan")
    schemes = tuple(SCHEMES.values())

    def get_initial(self) -> dict[str, Any]:
        if model := asked_for(self.request, "like", InspectionPlan):
            return InspectionPlanForm.like(model)
        return InspectionPlanForm.from_link(self.request.GET)

    def perform(self, form: Any) -> InspectionPlan:
        return plans.design_plan(self.actor, is_draft=True, **form.cleaned_data)


class PlanDetail(DetailPage):
    queryset = InspectionPlan.objects.select_related("job", "instrument_type")
    template_name = "inspection/plans/detail.html"

    @property
    def has_limits(self) -> bool:
        return any(each.limits for each in self.object.listed)

    @property
    def may_approve(self) -> bool:
        return may_approve(self.actor, self.object.created_by_id)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(plan=self.object, ending=ending_of(self.object), **kwargs)


class PlanSubmit(ButtonPage):
    requires = Action.DESIGN_PLAN
    queryset = InspectionPlan.objects.all()

    @property
    def done_message(self) -> Any:
        if "approve" in self.request.POST:
            return PlanApprove.done_message
        return _("The plan is submitted. It now waits for a manager's approval.")

    def perform(self) -> None:
        plans.submit_plan(self.actor, self.object, and_approve="approve" in self.request.POST)


class PlanApprove(ButtonPage):
    requires = Action.APPROVE_PLAN
    queryset = InspectionPlan.objects.all()
    done_message: Any = _("The plan is approved, and lots can be inspected under it.")

    def perform(self) -> None:
        plans.approve_plan(self.actor, self.object)


class PlanRetire(PlanApprove):
    @property
    def done_message(self) -> Any:
        if self.object.is_approved:
            return _("The plan is retired. Inspections already under way keep to it.")
        return _("The plan is declined, and the engineers are told.")

    def perform(self) -> None:
        plans.retire_plan(self.actor, self.object, self.request.POST.get("reason", ""))


class PlanWithdraw(PlanApprove):
    requires = Action.DESIGN_PLAN

    @property
    def done_message(self) -> Any:
        return _("The draft is discarded.") if self.object.is_draft else _("The plan is withdrawn.")

    def perform(self) -> None:
        plans.withdraw_plan(self.actor, self.object)
