"""Correcting or voiding an entry, and giving the positions of a batch's failures."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind
from acceptance.forms import corrections
from acceptance.forms.entries import EntryForm, Subject
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.queries.recomputation import terms_of
from acceptance.services import journal
from acceptance.views.journal import summary_of
from core.roles import Action
from core.views.kit import FormPage


class EntryPage(FormPage):
    requires = Action.LOG_ENTRY
    queryset = Entry.objects.select_related("campaign", "entered_by")
    template_name = "acceptance/campaigns/entry.html"

    @property
    def campaign(self) -> Campaign:
        return self.object.campaign

    @property
    def summary(self) -> str:
        return summary_of(self.object)

    @cached_property
    def saved_together(self) -> int:
        return self.object.saved_together.exclude(unit="").count()


class CorrectEntry(EntryPage):
    queryset = EntryPage.queryset.filter(kind__in=corrections.CORRECTABLE)
    title = _("Correct an entry")
    intro = _("The entry stays in the journal, marked as voided, and a new one takes its place.")
    submit_label = _("Save the correction")
    done_message = _("The correction is in the journal.")
    offers_voiding = True

    def get_form(self, form_class: Any = None) -> EntryForm:
        subject = Subject(self.campaign, terms_of(self.campaign))
        return corrections.correction_form(subject, self.object, self.get_form_kwargs().get("data"))

    def perform(self, form: EntryForm) -> Campaign:
        draft = corrections.corrected(form, self.object)
        journal.correct_entry(self.actor, self.object, draft, form.cleaned_data["reason"])
        return self.campaign


class VoidEntry(EntryPage):
    title = _("Void an entry")
    intro = _("For an entry that should never have been made. It stays in the journal, uncounted.")
    form_class = corrections.VoidForm
    submit_label = _("Void the entry")
    done_message = _("The entry is voided.")

    def perform(self, form: corrections.VoidForm) -> Campaign:
        journal.void_entry(self.actor, self.object, form.cleaned_data["reason"])
        return self.campaign


class VoidTogether(VoidEntry):
    title = _("Void a whole shift or import")
    submit_label = _("Void them all")
    done_message = _("The entries are voided.")
    voids_all = True

    @property
    def intro(self) -> str:  # type: ignore[override]
        text = _(
            "The %(count)s entries that were saved in one step stay in the journal, uncounted."
        )
        return text % {"count": self.saved_together}

    def perform(self, form: corrections.VoidForm) -> Campaign:
        journal.void_together(self.actor, self.object, form.cleaned_data["reason"])
        return self.campaign


class GivePositions(EntryPage):
    queryset = EntryPage.queryset.filter(kind=EntryKind.TRIALS)
    title = _("Positions of the failures")
    intro = _("The verdict depends on where in this batch the failures came.")
    form_class = corrections.PositionsForm

    def perform(self, form: corrections.PositionsForm) -> Campaign:
        journal.give_positions(self.actor, self.object, form.cleaned_data["positions"])
        return self.campaign
