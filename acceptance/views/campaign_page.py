"""The campaign page: the one screen on which entries are typed and their effect is seen."""

import secrets
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import trigger_client_event

from acceptance.engine import wording
from acceptance.forms.entries import ENTRY_FORMS, EntryForm, JournalForm, Subject
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.journal import Entry
from acceptance.queries.attempts import consumer_risk_of, every_attempt
from acceptance.queries.caveats import warnings_of
from acceptance.queries.standing import Standing, standing_of
from acceptance.services import journal
from acceptance.services.amending import may_be_cancelled
from acceptance.services.drafts import DraftError
from acceptance.views.campaigns import state_of
from acceptance.views.journal import JournalTable, journal_of, summary_of
from acceptance.views.panels import PlanPanel
from acceptance.views.pending import PendingPanel
from calibration.models.register import Instrument
from core.engine.errors import InputError
from core.forms import show_errors
from core.prepared import prepared_by_id
from core.roles import Action, may
from core.views.cells import table_of
from core.views.kit import DetailPage

LATEST_ENTRIES = 10

_latest_first = prepared_by_id(lambda pk: journal_of(pk).order_by("-number"))
_equipment = prepared_by_id(
    lambda pk: Instrument.objects.filter(campaigns=pk).select_related("instrument_type")
)


class CampaignPage(DetailPage):
    """Shows where a campaign stands, and can log a form's entries in it."""

    queryset = Campaign.objects.select_related(
        "instrument_type", "plan", "decision__protocol", "created_by", "lot", "retest_of", "retest"
    ).prefetch_related("units", "further_plans")

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.object)

    @cached_property
    def subject(self) -> Subject:
        return Subject(self.object, [plan.terms for plan in self.standing.plans])

    @property
    def version(self) -> str:
        """Changes whenever the page has something new to show."""
        campaign = self.object
        has_protocol = hasattr(campaign.decision, "protocol")
        return f"{campaign.entry_count}-{has_protocol:d}{'-cancelled' * campaign.cancelled}"

    @property
    def state(self) -> tuple[str, Any]:
        return state_of(self.object)

    @cached_property
    def panels(self) -> list[PlanPanel]:
        return [PlanPanel(plan) for plan in self.standing.plans]

    @property
    def latest_entries(self) -> JournalTable:
        entries = _latest_first(self.object.pk).fetch(LATEST_ENTRIES)
        table = table_of(JournalTable, entries, orderable=False)
        table.campaign = self.object
        return table

    @property
    def outlook(self) -> str:
        return wording.cancelled() if self.object.cancelled else self.standing.outlook

    @property
    def may_be_cancelled(self) -> bool:
        return may_be_cancelled(self.object)

    @property
    def equipment(self) -> list[Instrument]:
        return _equipment(self.object.pk).fetch()

    @cached_property
    def awaited(self) -> PendingPanel | None:
        return PendingPanel.of(self.object, self.standing, self.actor)

    @cached_property
    def revisions(self) -> list[Decision]:
        """Every revision, once there is more to tell than the decision in force."""
        campaign = self.object
        if campaign.revision == 0 or (campaign.revision == 1 and campaign.decision):
            return []
        return list(campaign.decisions.select_related("protocol").order_by("-revision"))

    @cached_property
    def attempts(self) -> list[Campaign]:
        return every_attempt(self.object)

    @property
    def risk_of_attempts(self) -> float | None:
        return consumer_risk_of(self.attempts)

    def log(self, form: JournalForm) -> list[Entry]:
        """The new entries; or none, with the causes on the form."""
        if not form.is_valid():
            return []
        try:
            entries = form.save(self.actor, self.object)
        except DraftError as error:
            form.show_faults(error)
        except InputError as error:
            if journal.KEY_HEADER in error.messages:
                _warn_of_earlier_send(form)
            else:
                show_errors(form, error)
        else:
            for stale in ("object", "standing", "subject", "awaited"):
                vars(self).pop(stale, None)
            return entries
        return []

    def changes(self, template: str, **context: Any) -> HttpResponse:
        """A part of the page, followed by the parts that any entry may have changed."""
        response = render(self.request, template, self.get_context_data(**context))
        return trigger_client_event(response, "journal-changed", after="settle")

    @property
    def is_partial(self) -> bool:
        return "HX-Request" in self.request.headers


def _warn_of_earlier_send(form: JournalForm) -> None:
    """The form was saved although its answer never came, and has been edited since."""
    form.add_error(
        None,
        _(
            "What you sent before was saved after all, without your later changes. Look at the "
            "latest entries: correct them there, or save again if this is something new."
        ),
    )
    form.data = {**form.data.dict(), "key": secrets.token_hex()}  # type: ignore[attr-defined]


class CampaignDetail(CampaignPage):
    template_name = "acceptance/campaigns/detail.html"
    bound: EntryForm | None = None

    @cached_property
    def forms(self) -> list[EntryForm]:
        if not may(self.actor, Action.LOG_ENTRY) or (self.object.cancelled and not self.bound):
            return []
        return [
            self.bound if self.bound and type(self.bound) is form else form(self.subject)
            for form in ENTRY_FORMS.values()
            if form.suits(self.subject)
        ]

    @property
    def open_form(self) -> EntryForm:
        return self.bound or self.forms[0]


class LogEntry(CampaignDetail):
    requires = Action.LOG_ENTRY

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.object)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form_class = ENTRY_FORMS.get(request.POST.get("form", ""))
        if form_class is None:
            return HttpResponseBadRequest()
        form = self.bound = form_class(self.subject, request.POST, request.FILES)
        entries = self.log(form)
        if not entries and request.FILES and not form.has_error("photo"):
            form.add_error("photo", _("Nothing was saved, so choose the photo again."))
        if not self.is_partial:
            return redirect(self.object) if entries else super().get(request, **kwargs)
        if entries:
            kept = {name: form.cleaned_data.get(name) for name in form.repeated}
            form = form_class(self.subject, initial=kept)
        saved = [(entry, self.object.serial_of(entry.unit), summary_of(entry)) for entry in entries]
        return self.changes("acceptance/campaigns/logged.html", form=form, saved=saved)


class CampaignChanges(CampaignPage):
    """Polled by an open page, for other people's entries and for the protocol."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.GET.get("seen") == self.version:
            return HttpResponse(status=204)
        return self.changes("acceptance/campaigns/changes.html")


class CampaignSigns(DetailPage):
    """Fetched apart from the page, because it reads the whole journal."""

    queryset = Campaign.objects.all()
    template_name = "acceptance/campaigns/signs.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        caveats, signs = warnings_of(self.object)
        return super().get_context_data(caveats=caveats, signs=signs, **kwargs)
