"""A campaign unit by unit, and withdrawing one."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.utils.translation import gettext_lazy as _

from acceptance.forms.entries import Subject, WithdrawalForm
from acceptance.models.campaigns import Campaign
from acceptance.queries.recomputation import terms_of
from acceptance.queries.units import UnitTotals, totals_by_unit
from acceptance.services import journal
from acceptance.views.campaigns import CampaignFormPage
from core.roles import Action
from core.views.kit import DetailPage

UNITS_PER_PAGE = 100


class UnitTable(DetailPage):
    """The campaign page fetches it afterwards, because it reads the whole journal."""

    queryset = Campaign.objects.defer("tallies")
    title = _("Units")

    def get_template_names(self) -> list[str]:
        name = "units" if "HX-Request" in self.request.headers else "units_page"
        return [f"acceptance/campaigns/{name}.html"]

    @cached_property
    def page(self) -> Page[UnitTotals]:
        units = Paginator(totals_by_unit(self.object), UNITS_PER_PAGE)
        return units.get_page(self.request.GET.get("page"))


class WithdrawUnit(CampaignFormPage):
    requires = Action.LOG_ENTRY
    title = submit_label = _("Withdraw a unit")
    intro = _(
        "It leaves the test, and its hours and failures go on counting. Log all of them first."
    )
    done_message = _("The unit is withdrawn.")

    def get_initial(self) -> dict[str, Any]:
        return {"unit": self.request.GET.get("unit")}

    def get_form(self, form_class: Any = None) -> WithdrawalForm:
        subject = Subject(self.campaign, terms_of(self.campaign))
        return WithdrawalForm(subject, **self.get_form_kwargs())

    def perform(self, form: WithdrawalForm) -> Campaign:
        (draft,) = form.drafts()
        journal.add_entry(self.actor, self.campaign, draft, key=form.cleaned_data["key"])
        return self.campaign
