"""The one way into a journal: lock the campaign, append, judge, and decide, in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache
from itertools import chain

from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind, Event, field_names
from acceptance.engine.judgement import Judgement
from acceptance.engine.outcome import outcome_of
from acceptance.engine.tally import Tally
from acceptance.engine.terms import Terms
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.queries.recomputation import events_of, terms_of
from acceptance.queries.standing import standing_from, stored_tallies, tallies_as_text
from acceptance.services.decisions import issue_decision
from acceptance.services.drafts import Draft, Vetting, loggable_kinds
from acceptance.services.succession import pass_cards_on
from core import audit
from core.engine.errors import InputError
from core.models.accounts import User

_ROWS_AT_ONCE = 2000
_FOLLOWING = tuple(Campaign._meta.get_field(name).attname for name in Campaign.seal_ignores)  # type: ignore[union-attr]


class OpenJournal:
    """The journal of a campaign whose row this transaction has locked."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.all_terms = _fixed_terms(campaign.pk, campaign.created_at)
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

        Returns the entries, or only the last few thousand of a long list.
        """
        campaign = self.campaign
        before = {name: getattr(campaign, name) for name in _FOLLOWING}
        vetting = Vetting(campaign, self.all_terms, kinds or self.loggable)
        events = vetting.events(drafts, campaign.entry_count + 1)
        judgements = self._judge(events)

        last_saved: list[Entry] = []

        def save() -> Iterator[Entry]:
            for start in range(0, len(events), _ROWS_AT_ONCE):
                end = start + _ROWS_AT_ONCE
                last_saved[:] = Entry.objects.bulk_create(
                    self._row(actor, draft, event, vetting.now)
                    for draft, event in zip(drafts[start:end], events[start:end], strict=True)
                )
                yield from last_saved

        # Rows are saved as they are sealed, so a long import never holds them all in memory.
        after = {"first_entry": events[0].number, "last_entry": events[-1].number}
        audit.record(actor, action, campaign, after=after, seal=chain(save(), seal))
        pass_cards_on(actor, campaign, events)

        self._take_in(events, judgements)
        outcome = outcome_of([judgement.crossing for judgement in judgements])
        if outcome.figures != campaign.decided_on:
            campaign.decision = None
            issue_decision(campaign, standing_from(campaign, self.all_terms, judgements), outcome)
        changed = {
            name: value for name in before if (value := getattr(campaign, name)) != before[name]
        }
        Campaign.objects.filter(pk=campaign.pk).update(**changed)
        return last_saved

    def log_deadline_if_due(self) -> None:
        """The verdict reads no clock, so the coming of the closing date is itself an entry."""
        closes_at = self.campaign.closes_at
        if closes_at and closes_at <= timezone.now() and not self.campaign.deadline_logged:
            draft = Draft(kind=EntryKind.DEADLINE, at=closes_at)
            kinds = frozenset({EntryKind.DEADLINE})
            self.append(None, "campaign.reached_closing_date", [draft], kinds=kinds)

    def _judge(self, events: Sequence[Event]) -> list[Judgement]:
        campaign = self.campaign
        stored: Sequence[Tally | None] = stored_tallies(campaign) or [None] * len(self.all_terms)
        journal: list[Event] = []
        tallies, judgements = [], []
        for terms, old in zip(self.all_terms, stored, strict=True):
            tally = old and old.extended(terms, events)
            if tally is None:
                journal = journal or [*events_of(campaign), *events]
                tally = Tally.of(terms, journal)
            tallies.append(tally)
            judgements.append(tally.judgement(terms))
            _check_lot(terms, judgements[-1])
        campaign.tallies = tallies_as_text(tallies)
        return judgements

    def _row(self, actor: User | None, draft: Draft, event: Event, now: datetime) -> Entry:
        values = {name: getattr(event, name) for name in field_names(event.kind)}
        if "positions" in values:
            values["positions"] = list(values["positions"]) or None
        return Entry(
            campaign_id=self.campaign.pk,
            kind=event.kind.value,
            description=draft.description,
            reason=draft.reason,
            entered_by=actor,
            entered_at=now,
            **values,
        )

    def _take_in(self, events: Sequence[Event], judgements: Sequence[Judgement]) -> None:
        """Bring the campaign's own figures up to date."""
        campaign, totals, rule = self.campaign, judgements[0].totals, self.all_terms[0].rule
        kinds = {event.kind for event in events}
        latest = max(event.at for event in events)
        campaign.entry_count = events[-1].number
        campaign.last_entry_at = max(latest, campaign.last_entry_at or latest)
        campaign.deadline_logged |= EntryKind.DEADLINE in kinds
        campaign.volume, campaign.failures = totals.volume, totals.failures
        campaign.point = totals.point
        if rule and totals.point:
            campaign.point = rule.requirement.to_stated(totals.point)
        running = outcome_of([judgement.crossing for judgement in judgements]).crossing is None
        open_plans = judgements if running else []
        campaign.closeness = max((j.closeness for j in open_plans), default=0.0)
        campaign.pending_note = next((j.outlook for j in open_plans if j.pending), "")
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


@lru_cache(maxsize=256)
def _fixed_terms(campaign_id: int, created_at: datetime) -> list[Terms]:
    """Terms never change. The time tells apart campaigns that share an id across a restore."""
    return terms_of(Campaign.objects.get(pk=campaign_id))


def _roster(campaign: Campaign) -> dict[str, str | None]:
    withdrawals = Entry.objects.filter(campaign=campaign, kind=EntryKind.WITHDRAWAL).standing()
    withdrawn = {entry.unit: entry.at.isoformat() for entry in withdrawals.order_by("-at")}
    return {unit.serial: withdrawn.get(unit.serial) for unit in campaign.units.all()}


def _check_lot(terms: Terms, judgement: Judgement) -> None:
    lot = terms.rule.requirement.lot_size if terms.rule else None
    if lot and judgement.totals.volume > lot:
        message = _("This makes %(trials)s trials, but the lot has only %(lot)s items.")
        raise InputError("trials", message % {"trials": judgement.totals.volume, "lot": lot})
