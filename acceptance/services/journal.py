"""What people add to a journal."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine import wording
from acceptance.engine.events import EntryKind, field_names
from acceptance.engine.judgement import Missing
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import KEY_LENGTH, Entry, Submission
from acceptance.queries.caveats import order_notes
from acceptance.queries.standing import standing_from
from acceptance.services.appending import Addition, OpenJournal, open_journal
from acceptance.services.drafts import Draft, DraftError, loggable_kinds, refuse_if_cancelled
from acceptance.services.judging import todays_terms
from core.batches import each
from core.engine.digests import digest
from core.engine.errors import NO_FIELD, InputError
from core.engine.progress import Progress, unwatched
from core.models.accounts import User
from core.roles import Action, require

KEY_HEADER = "Idempotency-Key"
_LONG_FILE = 2000
_TRIES_BEFORE_THE_LOCK = 2


def add_entries(
    actor: User, campaign: Campaign, drafts: Sequence[Draft], *, key: str = ""
) -> list[Entry]:
    """Log all the drafts or none; a DraftError lists every fault.

    Sending the same drafts again under the same `key` adds nothing and returns the same entries.
    """
    require(actor, Action.LOG_ENTRY)
    _check_not_empty(drafts)
    if len(key) > KEY_LENGTH or not key.isprintable():
        raise InputError(KEY_HEADER, _("Use at most %s printable characters.") % KEY_LENGTH)
    sent = digest([draft.given() for draft in drafts]) if key else ""
    with open_journal(campaign) as journal:
        if key and (earlier := Submission.objects.filter(campaign=campaign, key=key).first()):
            if earlier.digest != sent:
                raise InputError(KEY_HEADER, _("This key was already used for other entries."))
            return list(earlier.entries.select_related("entered_by"))
        first = journal.campaign.entry_count + 1
        receipts = [_submission(journal, len(drafts), sent, key)] if key else []
        entries = journal.append(actor, "entries.logged", drafts, seal=receipts)
        if len(entries) < len(drafts):
            return list(campaign.entries.filter(number__gte=first).select_related("entered_by"))
        return entries


def add_entry(actor: User, campaign: Campaign, draft: Draft, *, key: str = "") -> Entry:
    """As `add_entries`, with the messages keyed by the bare field."""
    try:
        return add_entries(actor, campaign, [draft], key=key)[0]
    except DraftError as error:
        raise error.for_single_draft() from None


def import_entries(
    actor: User,
    campaign: Campaign,
    drafts: Sequence[Draft],
    *,
    digest: str,
    on_repeat: Callable[[datetime], None],
    arrangement: str = "",
    progress: Progress = unwatched,
) -> Submission:
    """Log a file's drafts, all or none. If the campaign has had a file with this `digest`,
    `on_repeat` is told when, and may refuse by raising."""
    require(actor, Action.LOG_ENTRY)
    drafts = _as_a_file(drafts, arrangement)

    def check_repeat() -> None:
        if earlier := campaign.submissions.filter(key=None, digest=digest).last():
            on_repeat(earlier.submitted_at)

    def receipt(journal: OpenJournal) -> list[Submission]:
        return [_submission(journal, len(drafts), digest, None)]

    return _append_many(
        actor, campaign, "entries.imported", drafts, check_repeat, receipt, progress
    )[0]


class Preview(NamedTuple):
    verdict: str
    outlook: str
    notes: list[str]


def preview_entries(campaign: Campaign, drafts: Sequence[Draft], arrangement: str = "") -> Preview:
    """What `import_entries` would lead to. It makes the same checks, and writes nothing."""
    judged = Addition.to(campaign, _as_a_file(drafts, arrangement)).judged
    standing = standing_from(campaign, judged.all_terms, judged.judgements)
    outlook, pending = standing.outlook, standing.leading.judgement.pending
    if pending and pending.missing is Missing.CONFIRMATION:
        outlook = wording.once_confirmed(standing.leading.terms, pending)
    return Preview(judged.outcome.verdict.value, outlook, order_notes(judged.judgements))


def void_together(actor: User, entry: Entry, reason: str) -> int:
    """Void all that was saved in one step with this entry, such as a shift or an import."""
    require(actor, Action.LOG_ENTRY)
    entries = entry.saved_together.filter(kind__in=loggable_kinds(todays_terms(entry.campaign)))
    numbers = each(entries.values_list("number", flat=True), key="number")
    drafts = [Draft(kind=EntryKind.VOID, voids=number, reason=reason) for number in numbers]
    if not drafts:
        raise InputError(NO_FIELD, _("Nothing that was saved in that step is left to void."))
    try:
        _append_many(actor, entry.campaign, "entries.voided", drafts)
    except DraftError as error:
        raise DraftError(error.faults[:1]).for_single_draft() from None
    return len(drafts)


def correct_entry(actor: User, entry: Entry, draft: Draft, reason: str) -> Entry:
    """Void an entry, and put the draft in its place."""
    return add_entry(actor, entry.campaign, replace(draft, voids=entry.number, reason=reason))


def void_entry(actor: User, entry: Entry, reason: str) -> Entry:
    return correct_entry(actor, entry, Draft(kind=EntryKind.VOID), reason)


def draft_of(entry: Entry) -> Draft:
    """What the entry says, as the starting point of a correction."""
    names = set(field_names(entry.kind)) - {"number", "voids"}
    values = {name: getattr(entry, name) for name in names}
    return Draft(kind=entry.kind, description=entry.description, **values)


def give_positions(actor: User, batch: Entry, positions: Sequence[int]) -> Entry:
    """Say which trials of a batch failed, counting from 1."""
    if not positions:
        raise InputError("positions", _("Give the position of each failure."))
    draft = replace(draft_of(batch), positions=positions)
    return correct_entry(actor, batch, draft, _("The positions of the failures were added."))


def _append_many(
    actor: User,
    campaign: Campaign,
    action: str,
    drafts: Sequence[Draft],
    check: Callable[[], None] = lambda: None,
    receipts: Callable[[OpenJournal], list[Submission]] = lambda journal: [],
    progress: Progress = unwatched,
) -> list[Submission]:
    """The long part is done before the lock, and again if the journal grows meanwhile."""
    for _attempt in range(_TRIES_BEFORE_THE_LOCK if len(drafts) > _LONG_FILE else 0):
        seen = Campaign.objects.get(pk=campaign.pk)
        check()
        addition = Addition.to(seen, drafts)
        progress(0.5)
        with addition.in_bulk(seen, actor) as rows:
            progress(0.9)
            with open_journal(campaign) as journal:
                locked = journal.campaign
                refuse_if_cancelled(locked)
                if (locked.entry_count, locked.revision) == (seen.entry_count, seen.revision):
                    sealed = receipts(journal)
                    journal.land(actor, action, addition, seal=sealed, rows=rows)
                    return sealed
    with open_journal(campaign) as journal:
        check()
        sealed = receipts(journal)
        journal.append(actor, action, drafts, seal=sealed)
    return sealed


def _as_a_file(drafts: Sequence[Draft], arrangement: str) -> list[Draft]:
    """In a file without times, a unit's last row ends its test."""
    _check_not_empty(drafts)
    marked = list(drafts)
    for place in {draft.unit: place for place, draft in enumerate(drafts)}.values():
        if drafts[place].at is None and "last_row" in field_names(drafts[place].kind):
            marked[place] = replace(drafts[place], last_row=True)
    if arrangement:
        marked.append(Draft(kind=EntryKind.ARRANGEMENT, arrangement=arrangement))
    return marked


def _check_not_empty(drafts: Sequence[Draft]) -> None:
    if not drafts:
        raise InputError(NO_FIELD, _("There is no entry to log."))


def _submission(journal: OpenJournal, count: int, digest: str, key: str | None) -> Submission:
    return Submission.objects.create(
        campaign=journal.campaign,
        key=key,
        digest=digest,
        first_entry=journal.campaign.entry_count + 1,
        last_entry=journal.campaign.entry_count + count,
        submitted_at=timezone.now(),
    )
