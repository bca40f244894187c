"""The list of plans, and the pages that make, approve and retire one."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.roles import Action
from core.tables.columns import Column
from core.tables.preview import Preview
from core.tables.reader import Table
from core.views.imports import ImportPage
from core.views.kit import ButtonPage, ListPage
from plans.forms.plans import BoundaryForm
from plans.models.plans import Plan, Requirement
from plans.services import plans as services
from plans.services.boundaries import boundary_columns, check_boundary, import_boundary
from plans.views.filters import PLAN_SEARCH, PlanFilter
from plans.views.planner import Planner
from plans.views.tables import PlanTable

PlanCreate = Planner


class PlanList(ListPage):
    title = _("Test plans")
    intro = _(
        "How much to test, and when to accept or reject. A manager's approval freezes a plan."
    )
    queryset = Plan.objects.for_lists().kept()
    table_class = PlanTable
    filterset_class = PlanFilter
    search_fields = PLAN_SEARCH
    search_hint = _("Type, place or grounds")
    empty_text = _("No plans yet. An engineer plans the first test.")
    buttons = (
        (_("Plan a test"), "plan-create", Action.DESIGN_PLAN),
        (_("What can I show?"), "plan-reach", Action.READ),
    )


class BoundaryImport(ImportPage):
    requires = Action.DESIGN_PLAN
    queryset = Requirement.objects.select_related("instrument_type")
    title = _("Type in or upload a boundary")
    form_class = BoundaryForm
    submit_label = _("Compute its true risks")
    done_message = _("The boundary is read.")

    @property
    def intro(self) -> str:
        return str(self.object)

    def get_columns(self) -> Sequence[Column]:
        return boundary_columns(self.object)

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name, "") for name in services.TERMS}

    def get_form_kwargs(self) -> dict[str, Any]:
        headings = [column.name for column in self.get_columns()]
        return super().get_form_kwargs() | {"kind": self.object.designer.kind, "headings": headings}

    def preview_table(self, table: Table, form: BoundaryForm) -> Preview:
        multiples = form.cleaned_data.get("multiples", False)
        check_boundary(self.actor, self.object, table, multiples=multiples)
        return Preview()

    def import_table(self, table: Table, form: BoundaryForm) -> Plan:
        values = form.cleaned_data
        return import_boundary(
            self.actor,
            self.object,
            table,
            multiples=values.get("multiples", False),
            is_draft=True,
            **{name: values[name] for name in services.TERMS},
        )


class _PlanButton(ButtonPage):
    queryset = Plan.objects.for_lists()


class PlanSubmit(_PlanButton):
    """With `?approve`, one who holds both roles approves it too."""

    requires = Action.DESIGN_PLAN

    @property
    def done_message(self) -> Any:
        if "approve" in self.request.GET:
            return PlanApprove.done_message
        return _("The plan is submitted. It now waits for a manager's approval.")

    def perform(self) -> None:
        both = "approve" in self.request.GET
        (services.submit_and_approve_plan if both else services.submit_plan)(
            self.actor, self.object
        )


class PlanApprove(_PlanButton):
    requires = Action.APPROVE_PLAN
    done_message = _("The plan is approved and frozen. Campaigns can now follow it.")

    def perform(self) -> None:
        services.approve_plan(self.actor, self.object)


class PlanRetire(_PlanButton):
    requires = Action.APPROVE_PLAN

    @property
    def done_message(self) -> Any:
        if self.object.is_approved:
            return _("The plan is retired. Campaigns already under way keep to it.")
        return _("The plan is declined, and the engineers are told.")

    def perform(self) -> None:
        services.retire_plan(self.actor, self.object, self.request.POST.get("reason", ""))


class PlanWithdraw(_PlanButton):
    requires = Action.DESIGN_PLAN

    @property
    def done_message(self) -> Any:
        return _("The draft is discarded.") if self.object.is_draft else _("The plan is withdrawn.")

    def perform(self) -> None:
        services.withdraw_plan(self.actor, self.object)


class PlanCompare(_PlanButton):
    requires = Action.DESIGN_PLAN
    done_message = _("The other methods are being computed.")

    def perform(self) -> None:
        services.compare_methods(self.actor, self.object)
