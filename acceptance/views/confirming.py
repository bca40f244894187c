"""Confirming a record, stating its order, and answering for decisions of earlier rules."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.core.exceptions import PermissionDenied
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind
from acceptance.forms.fields import reason_field
from acceptance.models.campaigns import Campaign
from acceptance.services import confirming, journal, outdated
from acceptance.services.drafts import Draft
from acceptance.views.campaigns import CampaignFormPage, state_of
from core.engine.errors import NO_FIELD, InputError
from core.links import url_of
from core.roles import Action, may
from core.templatetags.proofhouse import badge
from core.views.columns import TimeColumn
from core.views.kit import ButtonPage, ListPage


class ConfirmRecord(ButtonPage):
    requires = Action.CONFIRM_RECORD
    queryset = Campaign.objects.all()
    done_message = _("Your confirmation is in the journal.")

    def perform(self) -> None:
        seen, reason = self.request.POST.get("seen", ""), self.request.POST.get("reason", "")
        entry_count = int(seen) if seen.isdecimal() and len(seen) < 10 else None
        try:
            confirming.confirm_record(self.actor, self.object, reason, entry_count)
        except PermissionDenied as refusal:
            raise InputError(NO_FIELD, str(refusal)) from None


class StateOrder(ButtonPage):
    requires = Action.LOG_ENTRY
    queryset = Campaign.objects.all()
    done_message = _("Your statement is in the journal, and the protocol will print it.")

    def perform(self) -> None:
        layout = self.request.POST.get("arrangement", "")
        journal.add_entry(
            self.actor, self.object, Draft(kind=EntryKind.ARRANGEMENT, arrangement=layout)
        )


class OutdatedTable(tables.Table):
    name = tables.Column(_("Campaign"), linkify=True)
    verdict = tables.Column(_("As issued"))
    decided_at = TimeColumn(_("Decided"))
    outdated_note = tables.Column(_("By today's rules"), orderable=False)
    answer = tables.Column(_("Answer"), empty_values=(), orderable=False, exclude_from_export=True)

    def before_render(self, request: Any) -> None:
        if not may(request.user, Action.REVISE_DECISION):
            self.columns.hide("answer")

    def render_verdict(self, record: Campaign) -> str:
        return badge(*state_of(record))

    def value_verdict(self, record: Campaign) -> str:
        return str(state_of(record)[1])

    def render_answer(self, record: Campaign) -> str:
        link = '<a class="btn btn-sm btn-outline-primary text-nowrap" href="{}">{}</a>'
        return format_html(link, url_of("campaign-revise", record.pk), _("Revise or keep"))


class OutdatedList(ListPage):
    title = _("Decisions to review")
    intro = _(
        "These were issued under earlier judging rules, and today's rules would not give them as "
        "they stand. Each stays in force until a manager revises it."
    )
    template_name = "acceptance/campaigns/outdated.html"
    queryset = Campaign.objects.filter(outdated_note__gt="").defer("tallies", "roster")
    table_class = OutdatedTable
    search_fields = ("name",)
    search_hint = _("Name")
    empty_text = _("No decision needs a review.")

    @property
    def unchecked(self) -> int:
        return outdated.not_yet_checked().count()


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(
        label=_("The decision"),
        choices=[
            ("revise", _("is superseded by what today's rules give")),
            ("keep", _("stands as it was issued")),
        ],
        widget=forms.RadioSelect,
    )
    reason = reason_field(_("Reason"), _("It goes into the audit trail, and any new protocol."))


class ReviseDecision(CampaignFormPage):
    requires = Action.REVISE_DECISION
    title = _("Review a decision of earlier rules")
    form_class = AnswerForm
    done_message = _("Your answer is on record.")

    @property
    def intro(self) -> str:
        note = self.campaign.outdated_note
        return _("By today's rules: %s") % note if note else ""

    def perform(self, form: AnswerForm) -> Campaign:
        revises = form.cleaned_data["answer"] == "revise"
        answer = outdated.revise_decision if revises else outdated.keep_decision
        answer(self.actor, self.campaign, form.cleaned_data["reason"])
        return self.campaign
