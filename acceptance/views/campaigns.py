"""The list of campaigns; starting or copying one, adding units, and closing one."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from acceptance.forms.campaigns import CampaignForm, ClosureForm, EquipmentForm, UnitsForm
from acceptance.models.campaigns import VERDICT_STATES, Campaign, CampaignQuerySet, VerdictChoice
from acceptance.models.lots import Lot, LotState
from acceptance.services import campaigns
from acceptance.services.amending import may_be_cancelled
from core.engine.numbers import fixed
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn, TimeColumn
from core.views.filters import FirstDayFilter, IdFilter, LastDayFilter
from core.views.kit import FormPage, ListPage
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

CANCELLED = "cancelled"
CAMPAIGN_SEARCH = (
    *("name", "place", "units__serial", "instrument_type__code"),
    *("customer", "order", "lot__number", "lot__customer", "lot__order"),
)
OFFERED_LOTS = 200


def in_state(campaigns: CampaignQuerySet, state: str) -> CampaignQuerySet:
    """A verdict, or `CANCELLED`."""
    if state == VerdictChoice.CONTINUE:
        return campaigns.running()
    return (
        campaigns.filter(cancelled=True) if state == CANCELLED else campaigns.filter(verdict=state)
    )


def state_of(campaign: Campaign) -> tuple[str, Any]:
    """The badge's state and label."""
    if campaign.cancelled:
        return "plain", _("Cancelled")
    if campaign.pending_note:
        return "pending", _("Verdict pending")
    if campaign.plan_id is None:
        return ("busy", _("Estimating")) if campaign.is_running else ("plain", _("Closed"))
    return campaign.verdict, VERDICT_STATES[campaign.verdict]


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
    volume = NumberColumn(_("Tested"), show=lambda volume: fixed(volume, 1))
    kind = tables.Column(_("Counted in"), accessor="volume_unit", order_by="kind")
    failures = NumberColumn(_("Failures"))
    last_entry_at = TimeColumn(_("Last entry"))

    def render_verdict(self, record: Campaign) -> str:
        return badge(*state_of(record))

    def value_verdict(self, record: Campaign) -> str:
        return str(state_of(record)[1])


class CampaignFilter(django_filters.FilterSet):
    verdict = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[*VERDICT_STATES.items(), (CANCELLED, _("Cancelled"))],
        empty_label=_("All"),
        method=lambda rows, _name, state: in_state(rows, state),
    )
    instrument_type = django_filters.ModelChoiceFilter(
        label=_("Type"), queryset=InstrumentType.objects.all(), empty_label=_("All")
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
    queryset = Campaign.objects.in_brief()
    table_class = CampaignTable
    filterset_class = CampaignFilter
    search_fields = CAMPAIGN_SEARCH
    search_hint = _("Name, serial, lot, customer or order")
    empty_text = _("No campaign yet. One starts from an approved plan and a list of units.")
    buttons = ((_("Start a campaign"), "campaign-create", Action.START_CAMPAIGN),)


class OffersLots:
    @property
    def open_lots(self) -> QuerySet[Lot]:
        """The latest. Any other is found by its number."""
        lots = Lot.objects.filter(state=LotState.OPEN).select_related("instrument_type")
        return lots[:OFFERED_LOTS]


class CampaignCreate(OffersLots, FormPage):
    requires = Action.START_CAMPAIGN
    title = _("Start a campaign")
    template_name = "acceptance/campaigns/create.html"
    form_class = CampaignForm
    submit_label = _("Start the campaign")

    def get_initial(self) -> dict[str, Any]:
        """From the campaign, lot or plan that the address names."""
        initial: dict[str, Any] = {
            name: self.request.GET.get(name) for name in ("plan", "retest_of")
        }
        lot, plans = self._named("lot", Lot), Plan.objects.in_force()
        if source := self._named("copy_of", Campaign):
            initial |= campaigns.settings_of(source)
            initial["confidence_percent"] = initial.pop("confidence", None)
            if source.plan_id is None:
                initial["purpose"] = "estimate"
            if source.cancelled:  # it was meant for these very units
                initial |= {"name": source.name, "units": source.serials}
                lot = source.lot
        if lot:
            initial |= {"lot": lot.pk, "lot_number": lot.number, "customer": lot.customer}
            initial["order"] = lot.order
            plans = plans.filter(requirement__instrument_type=lot.instrument_type_id)
        if not initial["plan"] and len(only := plans.values_list("pk", flat=True)[:2]) == 1:
            initial["plan"] = only[0]
        return initial

    def _named(self, name: str, model: Any) -> Any:
        pk = self.request.GET.get(name, "")
        return model.objects.filter(pk=pk).first() if pk.isdecimal() and len(pk) < 19 else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_plans=Plan.objects.in_force().exists(), **kwargs)

    def perform(self, form: CampaignForm) -> Campaign:
        campaign = campaigns.start_campaign(self.actor, **form.arguments())
        self.done_message = _on_test(len(campaign.roster))
        return campaign


def _on_test(count: int) -> str:
    text = ngettext("%(count)s unit is put on test.", "%(count)s units are put on test.", count)
    return text % {"count": fixed(count)}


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

    def perform(self, form: UnitsForm) -> Campaign:
        added = campaigns.add_units(self.actor, self.campaign, **form.cleaned_data)
        self.done_message = _on_test(len(added))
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

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if may_be_cancelled(self.campaign):
            return redirect("campaign-cancel", self.campaign.pk)
        return super().get(request, *args, **kwargs)

    def perform(self, form: ClosureForm) -> Campaign:
        campaigns.close_campaign(self.actor, self.campaign, **form.cleaned_data)
        return self.campaign
