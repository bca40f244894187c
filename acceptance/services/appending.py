"""The one way into a journal: lock the campaign, append, and decide, in one transaction."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.db.models import Model
from django.utils import timezone

from acceptance.engine.events import EntryKind, Event, field_names
from acceptance.engine.ledger import Ledger
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.queries import ledgers
from acceptance.services.drafts import Draft, Vetting, loggable_kinds
from acceptance.services.judging import Judged, judged_with, take_in, todays_terms
from acceptance.services.succession import pass_cards_on
from core import audit
from core.models.accounts import User

_ROWS_AT_ONCE = 2000
_FOLLOWING = tuple(Campaign._meta.get_field(name).attname for name in Campaign.seal_ignores)  # type: ignore[union-attr]


@dataclass(frozen=True)
class Addition:
    """Drafts that were checked and judged as the next entries of a campaign. It needs no lock."""

    drafts: Sequence[Draft]
    unwritten: deque[Event]
    """`columns` uses them up, so that a long file's events have gone before its rows land."""
    landmarks: Sequence[Event]
    """The first and last event, the latest, and all but plain runs and batches, in order."""
    ledger: Ledger
    judged: Judged
    now: datetime

    @classmethod
    def to(
        cls,
        campaign: Campaign,
        drafts: Sequence[Draft],
        kinds: frozenset[EntryKind] | None = None,
        now: datetime | None = None,
    ) -> "Addition":
        all_terms = todays_terms(campaign)
        vetting = Vetting(campaign, all_terms, kinds or loggable_kinds(all_terms), now)
        events = vetting.events(drafts, campaign.entry_count + 1)
        judged = judged_with(campaign, vetting.ledger, events)
        ends = {events[0].number, events[-1].number, max(events, key=attrgetter("at")).number}
        landmarks = [e for e in events if e.number in ends or e.number in vetting.ledger.details]
        return cls(drafts, deque(events), landmarks, vetting.ledger, judged, vetting.now)

    def columns(self) -> Iterator[dict[str, Any]]:
        """Of each entry, without its number, its empty columns and what all of them share."""
        for draft in self.drafts:
            event = self.unwritten.popleft()
            row: dict[str, Any] = {"kind": event.kind.value, "description": draft.description}
            for name in field_names(event.kind)[1:]:
                if (value := getattr(event, name)) or value == 0:
                    row[name] = list(value) if name == "positions" else value
            yield row | {"reason": draft.reason} if draft.reason else row

    def shared(self, campaign: Campaign, actor: User | None) -> dict[str, Any]:
        author = actor.pk if actor else None
        return {"campaign_id": campaign.pk, "entered_by_id": author, "entered_at": self.now}

    def in_bulk(self, campaign: Campaign, actor: User | None) -> audit.BulkRows:
        shared = self.shared(campaign, actor)
        return audit.BulkRows(
            Entry, self.columns(), shared=shared, counted="number", first=self.landmarks[0].number
        )


class OpenJournal:
    """The journal of a campaign whose row this transaction has locked."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.all_terms = todays_terms(campaign)
        self.loggable = loggable_kinds(self.all_terms)

    def append(
        self,
        actor: User | None,
        action: str,
        drafts: Sequence[Draft],
        *,
        kinds: frozenset[EntryKind] | None = None,
        seal: Sequence[Model] = (),
    ) -> list[Entry]:
        """Add all the drafts or none, and issue the decision that they call for.

        Returns the entries, or none for a list of more than a few thousand.
        """
        addition = Addition.to(self.campaign, drafts, kinds)
        if len(drafts) <= _ROWS_AT_ONCE:
            return self.land(actor, action, addition, seal=seal)
        with addition.in_bulk(self.campaign, actor) as rows:
            return self.land(actor, action, addition, seal=seal, rows=rows)

    def land(
        self,
        actor: User | None,
        action: str,
        addition: Addition,
        *,
        seal: Sequence[Model] = (),
        rows: audit.BulkRows | None = None,
    ) -> list[Entry]:
        """Save an addition to the journal as it stands now, from its `rows` if they are ready."""
        campaign, events, entries = self.campaign, addition.landmarks, []
        if rows is None:
            shared = addition.shared(campaign, actor) | {"entered_by": actor}
            numbered = enumerate(addition.columns(), events[0].number)
            entries = Entry.objects.bulk_create(
                Entry(number=n, **row, **shared) for n, row in numbered
            )
        after = {"first_entry": events[0].number, "last_entry": events[-1].number}
        seal = [*entries, *seal]
        with rows.inserting(events[0].number) if rows else nullcontext() as sealed:
            audit.record(actor, action, campaign, after=after, seal=seal, sealed=sealed)
        pass_cards_on(actor, campaign, events)
        with self.updating():
            self._count_in(events)
            take_in(campaign, addition.judged)
        ledgers.keep(campaign, addition.ledger, events[-1], addition.now)
        return entries

    @contextmanager
    def updating(self) -> Iterator[None]:
        """Saves those of the campaign's own figures that change meanwhile."""
        campaign = self.campaign
        before = {name: getattr(campaign, name) for name in _FOLLOWING}
        yield
        changed = {
            name: value for name in before if (value := getattr(campaign, name)) != before[name]
        }
        Campaign.objects.filter(pk=campaign.pk).update(**changed)

    def log_deadline_if_due(self) -> None:
        """The verdict reads no clock, so the coming of the closing date is itself an entry."""
        closes_at = self.campaign.closes_at
        if closes_at and closes_at <= timezone.now() and not self.campaign.deadline_logged:
            draft = Draft(kind=EntryKind.DEADLINE, at=closes_at)
            kinds = frozenset({EntryKind.DEADLINE})
            self.append(None, "campaign.reached_closing_date", [draft], kinds=kinds)

    def _count_in(self, events: Sequence[Event]) -> None:
        campaign, kinds = self.campaign, {event.kind for event in events}
        latest = max(event.at for event in events)
        campaign.entry_count = events[-1].number
        campaign.last_entry_at = max(latest, campaign.last_entry_at or latest)
        campaign.deadline_logged |= EntryKind.DEADLINE in kinds
        if kinds & {EntryKind.WITHDRAWAL, EntryKind.ENROLMENT} or any(e.voids for e in events):
            campaign.roster = _roster(campaign)


@contextmanager
def open_journal(campaign: Campaign) -> Iterator[OpenJournal]:
    """Writers of one campaign take turns. Afterwards `campaign` shows what they left."""
    with transaction.atomic():
        locked = Campaign.objects.select_for_update(no_key=True).get(pk=campaign.pk)
        journal = OpenJournal(locked)
        journal.log_deadline_if_due()
        yield journal
    for name in _FOLLOWING:
        setattr(campaign, name, getattr(locked, name))


def _roster(campaign: Campaign) -> dict[str, str | None]:
    withdrawals = Entry.objects.filter(campaign=campaign, kind=EntryKind.WITHDRAWAL).standing()
    withdrawn = {entry.unit: entry.at.isoformat() for entry in withdrawals.order_by("-at")}
    return {name: withdrawn.get(name) for name in campaign.journal_names}
