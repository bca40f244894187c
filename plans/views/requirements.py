from collections.abc import Mapping
from typing import Any

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.roles import Action
from core.views.kit import ButtonPage, DetailPage, FormPage, ListPage
from plans.documents.wording import requirement_facts
from plans.forms.requirements import RequirementForm
from plans.models.plans import STATED_FIELDS, Requirement
from plans.services.requirements import retire_requirement, state_requirement
from plans.views.filters import RequirementFilter
from plans.views.tables import RequirementTable


def filled_in(url_name: str, values: Mapping[str, Any], *args: Any) -> str:
    """The address of a form that opens with these values."""
    given = {name: value for name, value in values.items() if value not in (None, "")}
    return reverse(url_name, args=args, query=given)


def values_of(requirement: Requirement) -> dict[str, Any]:
    names = ("instrument_type", "system", "grounds", *STATED_FIELDS)
    return {name: requirement.serializable_value(name) for name in names}


def similar_url(requirement: Requirement, **changes: Any) -> str:
    """Where to state one like it, which cites the same analysis."""
    values, cited = values_of(requirement) | changes, requirement.citation
    if not cited:
        return filled_in("plan-create", values)
    return filled_in("analysis-requirement", values | {"offer": cited["offer"]}, cited["analysis"])


class RequirementList(ListPage):
    title = _("Requirements")
    intro = _("What each type must show, and the risks that producer and consumer will bear.")
    queryset = (
        Requirement.objects.select_related("instrument_type")
        .annotate(
            plan_count=Count("plans", filter=Q(plans__is_draft=False) | Q(plans__retired=False))
        )
        .order_by("-id")
    )
    table_class = RequirementTable
    filterset_class = RequirementFilter
    search_fields = ("instrument_type__code", "instrument_type__name", "grounds")
    search_hint = _("Type or grounds")
    empty_text = _("No requirements yet. An engineer states one when planning a test.")
    buttons = (
        (_("Plan a test"), "plan-create", Action.DESIGN_PLAN),
        (_("Only state a requirement"), "requirement-create", Action.STATE_REQUIREMENT),
    )


class RequirementCreate(FormPage):
    """Its address may fill in any field, and the `method` and `max_volume` of the next step."""

    requires = Action.STATE_REQUIREMENT
    title = _("State a requirement")
    template_name = "plans/requirement_form.html"
    form_class = RequirementForm
    submit_label = _("Save and compare the methods")
    done_message = _("The requirement is saved. Now choose how to test it.")

    def get_initial(self) -> dict[str, Any]:
        return {"instrument_type": self.request.GET.get("type")} | self.request.GET.dict()

    def perform(self, form: RequirementForm) -> str:
        requirement = self.state(form.values)
        onward = {name: self.request.GET.get(name) for name in ("method", "max_volume")}
        return filled_in("plan-create", {"requirement": requirement.pk} | onward)

    def state(self, values: dict[str, Any]) -> Requirement:
        return state_requirement(self.actor, **values)


class RequirementDetail(DetailPage):
    template_name = "plans/requirement.html"
    queryset = Requirement.objects.select_related("instrument_type", "system", "created_by")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            facts=requirement_facts(self.object.stated),
            plans=self.object.plans.for_lists().kept(),
            similar_url=similar_url(self.object),
            **kwargs,
        )


class RequirementRetire(ButtonPage):
    requires = Action.STATE_REQUIREMENT
    queryset = Requirement.objects.all()
    done_message = _("The requirement is retired.")

    def perform(self) -> None:
        retire_requirement(self.actor, self.object)
