"""Describing a failure, attaching the evidence, and following up its corrective action."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.models.review import (
    ACTION_FIELDS,
    CARD_FIELDS,
    ActionState,
    Attachment,
    FailureCard,
)
from acceptance.queries.failures import known_modes, logged_failures, reviewed
from acceptance.services.appending import open_journal
from acceptance.services.drafts import Draft
from acceptance.services.journal import add_entries, add_entry
from core import audit, files
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, may, require

MOST_MEGABYTES = 20
MOST_BYTES = MOST_MEGABYTES * 2**20
MOST_ATTACHMENTS = 30
_NAME_LENGTH = 200


def describe_failure(
    actor: User,
    failure: Entry,
    *,
    repair_hours: float | None = None,
    reason: str = "",
    **texts: Any,
) -> FailureCard:
    """Change the `CARD_FIELDS` and `ACTION_FIELDS` that are given.

    A new repair time can change the verdict, so it is logged in the journal: that takes an
    inspector and, where there was a time already, a `reason`.
    """
    require(actor, Action.DESCRIBE_FAILURE)
    with open_journal(failure.campaign):
        _check_stands(failure)
        if repair_hours is not None:
            _log_repair(actor, failure, repair_hours, reason)
        if "mode" in texts:
            texts["mode"] = _usual_spelling(texts["mode"], failure)
        return _write_card(actor, failure, texts)


def log_with_card(
    actor: User,
    campaign: Campaign,
    drafts: Sequence[Draft],
    *,
    key: str = "",
    mode: str = "",
    photo: tuple[str, bytes] | None = None,
) -> list[Entry]:
    """As `add_entries`, with a mode and a named photo for the last one's card. All or nothing."""
    if not (mode or photo):
        return add_entries(actor, campaign, drafts, key=key)
    if drafts[-1].kind != EntryKind.FAILURE and not (drafts[-1].failures or drafts[-1].positions):
        raise InputError(
            "mode" if mode else "photo", _("This is for a failure, and none is given.")
        )
    if photo:
        _check_file(photo[1], "photo")
    with transaction.atomic():
        entries = add_entries(actor, campaign, drafts, key=key)
        if mode:
            describe_failure(actor, entries[-1], mode=mode)
        if photo:
            attach_file(actor, entries[-1], *photo)
    return entries


def follow_up_action(actor: User, card: FailureCard, **changes: Any) -> FailureCard:
    """Change the `ACTION_FIELDS` that are given, even if the failure has been voided since."""
    require(actor, Action.FOLLOW_UP_ACTION)
    with open_journal(card.entry.campaign):
        failure = FailureCard.objects.get(pk=card.pk).entry  # a correction moves the card
        return _write_card(actor, failure, {n: changes[n] for n in ACTION_FIELDS if n in changes})


def attach_file(actor: User, failure: Entry, name: str, content: bytes) -> Attachment:
    """Sending the same file again adds nothing."""
    require(actor, Action.DESCRIBE_FAILURE)
    _check_file(content, "file")
    digest = files.digest_of(content)
    attached = Attachment.objects.filter(card__entry=failure)
    with open_journal(failure.campaign):
        _check_stands(failure)
        if same := attached.filter(digest=digest).first():
            return same
        if attached.count() >= MOST_ATTACHMENTS:
            raise InputError("file", _("A card holds at most %s files.") % MOST_ATTACHMENTS)
        files.store(content)
        attachment = Attachment.objects.create(
            card=_write_card(actor, failure, {}),
            name="".join(filter(str.isprintable, name))[-_NAME_LENGTH:],
            size=len(content),
            digest=digest,
            added_by=actor,
        )
        after = audit.snapshot(attachment, "name", "size", "digest")
        audit.record(
            actor, "failure.file_attached", attachment.card, after=after, seal=[attachment]
        )
    return attachment


def _check_file(content: bytes, field: str) -> None:
    if not content:
        raise InputError(field, _("This file is empty."))
    if len(content) > MOST_BYTES:
        raise InputError(field, _("A file may have at most %s MB.") % MOST_MEGABYTES)


def _check_stands(failure: Entry) -> None:
    if not logged_failures().filter(pk=failure.pk).exists():
        raise InputError(NO_FIELD, _("This entry is not a failure, or it has been voided."))


def _write_card(actor: User, failure: Entry, texts: dict[str, Any]) -> FailureCard:
    card = FailureCard.objects.filter(entry=failure).first() or FailureCard(
        entry=failure, symptom=failure.description, part=failure.part
    )
    old, old_owner = _contents(card), card.action_owner
    for name in texts.keys() & old.keys():
        setattr(card, name, texts[name])
    _settle_action(card, is_new_owner=card.action_owner != old_owner)
    after = {name: new for name, new in _contents(card).items() if new != old[name]}
    if after or card.pk is None:
        card.changed_by, card.changed_at = actor, timezone.now()
        card.save()
        before = {name: old[name] for name in after}
        audit.record(actor, "failure.described", card, before=before, after=after, seal=[card])
    return card


def _contents(card: FailureCard) -> dict[str, Any]:
    owner = card.action_owner.username if card.action_owner else None
    return audit.snapshot(card, *CARD_FIELDS, "action_due", "action_state") | {
        "action_owner": owner
    }


def _settle_action(card: FailureCard, *, is_new_owner: bool) -> None:
    if card.action_state not in ("", *ActionState.values):
        raise InputError("action_state", _("Choose one of: %s.") % ", ".join(ActionState.values))
    if is_new_owner and card.action_owner and not may(card.action_owner, Action.FOLLOW_UP_ACTION):
        raise InputError("action_owner", _("Choose an active inspector, engineer or manager."))
    if not card.action_state and (card.action_owner or card.action_due):
        card.action_state = ActionState.OPEN.value
    if card.action_state and not card.corrective_action.strip():
        raise InputError("corrective_action", _("Say what is to be done."))


def _log_repair(actor: User, failure: Entry, hours: float, reason: str) -> None:
    if failure.kind != EntryKind.FAILURE:
        raise InputError("repair_hours", _("A batch of trials has no repair time."))
    known = reviewed(Entry.objects.filter(pk=failure.pk)).get().repaired_in
    if hours == known:
        return
    if known is not None and not reason.strip():
        raise InputError("reason", _("Give the reason for changing the repair time."))
    draft = Draft(kind=EntryKind.REPAIR, target=failure.number, repair_hours=hours, reason=reason)
    add_entry(actor, failure.campaign, draft)


def _usual_spelling(mode: str, failure: Entry) -> str:
    """So that "seal leak" and "Seal  leak" make one bar of the Pareto chart."""
    mode = " ".join(mode.split())
    known = known_modes(failure.campaign.instrument_type_id)
    return next((each for each in known if each.casefold() == mode.casefold()), mode)
