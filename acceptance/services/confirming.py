"""A person's word that a record is complete, and that its verdict may be issued."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.engine.judgement import Missing
from acceptance.engine.undoing import undoing_entries
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.services.appending import Addition, open_journal
from acceptance.services.drafts import Draft, DraftError
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, may, require

_KINDS = frozenset({EntryKind.CONFIRMATION})


def confirm_record(
    actor: User, campaign: Campaign, reason: str = "", entry_count: int | None = None
) -> Entry:
    """`entry_count` says how many entries the person saw; with others, nothing is confirmed."""
    require(actor, Action.CONFIRM_RECORD)
    with open_journal(campaign) as journal:
        locked = journal.campaign
        if entry_count not in (None, locked.entry_count):
            message = _("The journal has changed meanwhile. Check the figures again.")
            raise InputError(NO_FIELD, message)
        # An entry may be dated a little ahead by a fast clock, and must still come first.
        at = max(timezone.now(), locked.last_entry_at or locked.created_at)
        draft = Draft(kind=EntryKind.CONFIRMATION, at=at, reason=reason.strip())
        try:
            addition = Addition.to(locked, [draft], _KINDS)
        except DraftError as error:
            raise error.for_single_draft() from None
        if addition.judged.awaits(Missing.MANAGER):
            _require_another_manager(actor, locked, addition)
            addition = Addition.to(locked, [replace(draft, overrules=True)], _KINDS)
        return journal.land(actor, "campaign.confirmed", addition)[0]


def _require_another_manager(actor: User, campaign: Campaign, addition: Addition) -> None:
    undoing = set(undoing_entries(addition.judged.all_terms, addition.ledger))
    own = campaign.entries.filter(entered_by=actor, number__range=(min(undoing), max(undoing)))
    if not may(actor, Action.REVISE_DECISION) or undoing & set(
        own.values_list("number", flat=True)
    ):
        raise PermissionDenied(
            _(
                "A correction undid a rejection, so only a manager other than its author may "
                "confirm this acceptance."
            )
        )
