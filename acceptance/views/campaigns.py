"""The list of campaigns; starting one, adding units, and closing one."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from acceptance.forms.campaigns import CampaignForm, ClosureForm, EquipmentForm, UnitsForm
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.services import campaigns
from core.engine.numbers import fixed
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn, TimeColumn
from core.views.filters import FirstDayFilter, IdFilter, LastDayFilter
from core.views.kit import FormPage, ListPage
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

STATES = {
    VerdictChoice.CONTINUE: _("Running"),
    VerdictChoice.ACCEPT: _("Accepted"),
    VerdictChoice.REJECT: _("Rejected"),
    VerdictChoice.INCONCLUSIVE: _("Inconclusive"),
}


def state_of(campaign: Campaign) -> tuple[str, Any]:
    """The badge's state and label."""
    if campaign.pending_note:
        return "pending", _("Verdict pending")
    if campaign.plan_id is None:
        return ("busy", _("Estimating")) if campaign.is_running else ("plain", _("Closed"))
    return campaign.verdict, STATES[VerdictChoice(campaign.verdict)]


class CampaignTable(tables.Table):
    name = tables.Column(_("Campaign"), linkify=True)
    instrument_type = tables.Column(
        _("Type"), accessor="instrument_type__code", attrs={"td": {"class": "text-nowrap"}}
    )
    indicator = tables.Column(
        _("Indicator"),
        accessor="indicator_label",
        order_by="indicator",
        attrs={"cell": {"class": "d-none d-lg-table-cell"}},
    )
    verdict = tables.Column(_("State"))
    volume = NumberColumn(_("Volume"), show=lambda volume: fixed(volume, 1))
    kind = tables.Column(_("Counted in"), accessor="volume_unit", order_by="kind")
    failures = NumberColumn(_("Failures"))
    last_entry_at = TimeColumn(_("Last entry"))

    def render_verdict(self, record: Campaign) -> str:
        return badge(*state_of(record))

    def value_verdict(self, record: Campaign) -> str:
        return str(state_of(record)[1])


class CampaignFilter(django_filters.FilterSet):
    verdict = django_filters.ChoiceFilter(
        label=_("State"), choices=list(STATES.items()), empty_label=_("Any")
    )
    instrument_type = django_filters.ModelChoiceFilter(
        label=_("Type"), queryset=InstrumentType.objects.all(), empty_label=_("Any")
    )
    decided_from = FirstDayFilter("decided_at", label=_("Decided from"))
    decided_to = LastDayFilter("decided_at")
    plan = IdFilter(widget=forms.HiddenInput)
    pending = django_filters.BooleanFilter(method="narrow_to_pending", widget=forms.HiddenInput)

    def narrow_to_pending(self, rows: QuerySet[Campaign], name: str, wanted: bool) -> Any:
        return rows.exclude(pending_note="") if wanted else rows.filter(pending_note="")


class CampaignList(ListPage):
    title = _("Campaigns")
    intro = _("Units on test. Open a campaign to log its journal and see where it stands.")
    queryset = Campaign.objects.select_related("instrument_type").defer("tallies", "roster")
    table_class = CampaignTable
    filterset_class = CampaignFilter
    search_fields = ("name", "place", "units__serial", "instrument_type__code")
    search_hint = _("Name, serial number, type or place")
    empty_text = _("No campaign yet. One starts from an approved plan and a list of units.")
    buttons = ((_("Start a campaign"), "campaign-create", Action.START_CAMPAIGN),)


class CampaignCreate(FormPage):
    requires = Action.START_CAMPAIGN
    title = _("Start a campaign")
    template_name = "acceptance/campaigns/create.html"
    form_class = CampaignForm
    submit_label = _("Start the campaign")

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name) for name in ("plan", "retest_of", "lot")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_plans=Plan.objects.in_force().exists(), **kwargs)

    def perform(self, form: CampaignForm) -> Campaign:
        return campaigns.start_campaign(self.actor, **form.arguments())


class CampaignFormPage(FormPage):
    queryset = Campaign.objects.all()
    template_name = "acceptance/campaigns/form.html"

    @property
    def campaign(self) -> Campaign:
        return self.object


class AddUnits(CampaignFormPage):
    requires = Action.START_CAMPAIGN
    title = submit_label = _("Add units")
    form_class = UnitsForm
    done_message = _("The units are on test.")

    def perform(self, form: UnitsForm) -> Campaign:
        campaigns.add_units(self.actor, self.campaign, **form.cleaned_data)
        return self.campaign


class AddEquipment(CampaignFormPage):
    requires = Action.START_CAMPAIGN
    title = submit_label = _("Name measuring equipment")
    intro = _("A protocol lists the equipment named before its decision, with its calibration.")
    form_class = EquipmentForm
    done_message = _("The equipment is named.")

    def perform(self, form: EquipmentForm) -> Campaign:
        campaigns.add_equipment(self.actor, self.campaign, form.cleaned_data["equipment"])
        return self.campaign


class CloseCampaign(CampaignFormPage):
    requires = Action.CLOSE_CAMPAIGN
    title = submit_label = _("Close the campaign")
    intro = _(
        "It ends as inconclusive: the product is neither accepted nor rejected, and a protocol "
        "records what the journal has shown so far. Log all outstanding hours and failures first."
    )
    form_class = ClosureForm

    def perform(self, form: ClosureForm) -> Campaign:
        campaigns.close_campaign(self.actor, self.campaign, **form.cleaned_data)
        return self.campaign
