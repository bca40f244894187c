"""Describing a failure, and attaching the evidence."""

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.models.journal import Entry
from acceptance.models.review import CARD_FIELDS, Attachment, FailureCard
from acceptance.queries.failures import known_modes, logged_failures, reviewed
from acceptance.services.appending import open_journal
from acceptance.services.drafts import Draft
from acceptance.services.journal import add_entry
from core import audit, files
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require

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
    **texts: str,
) -> FailureCard:
    """Change the `CARD_FIELDS` that are given.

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


def attach_file(actor: User, failure: Entry, name: str, content: bytes) -> Attachment:
    """Sending the same file again adds nothing."""
    require(actor, Action.DESCRIBE_FAILURE)
    if not content:
        raise InputError("file", _("This file is empty."))
    if len(content) > MOST_BYTES:
        raise InputError("file", _("A file may have at most %s MB.") % MOST_MEGABYTES)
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


def _check_stands(failure: Entry) -> None:
    if not logged_failures().filter(pk=failure.pk).exists():
        raise InputError(NO_FIELD, _("This entry is not a failure, or it has been voided."))


def _write_card(actor: User, failure: Entry, texts: dict[str, str]) -> FailureCard:
    card = FailureCard.objects.filter(entry=failure).first() or FailureCard(
        entry=failure, symptom=failure.description, part=failure.part
    )
    changes = {n: texts[n] for n in CARD_FIELDS if n in texts and texts[n] != getattr(card, n)}
    if changes or card.pk is None:
        before = {name: getattr(card, name) for name in changes}
        for name, text in changes.items():
            setattr(card, name, text)
        card.changed_by, card.changed_at = actor, timezone.now()
        card.save()
        audit.record(actor, "failure.described", card, before=before, after=changes, seal=[card])
    return card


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
