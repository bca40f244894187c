"""Entries as people send them, and the checks that they must pass to enter the journal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine import checks
from acceptance.engine.events import (
    Arrangement,
    EntryKind,
    Event,
    Layout,
    Repair,
    Run,
    UnitEvent,
    event_from,
    field_names,
    required_names,
)
from acceptance.engine.ledger import Ledger
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import JUDGES
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import TEXT_LENGTH, Entry
from acceptance.queries.ledgers import ledger_of
from acceptance.queries.meters import metered_runs, meters_of
from acceptance.services.impossible_hours import impossible_hours
from acceptance.services.meters import counted_twice, settle_hours
from core.engine.errors import NO_FIELD, InputError

_ALWAYS_LOGGABLE = frozenset(
    {EntryKind.IDLE, EntryKind.WITHDRAWAL, EntryKind.VOID, EntryKind.ARRANGEMENT}
)
_TEXTS = ("description", "reason")
_NAMED_AT_ONCE = 500
_REMEMBERED = 5000


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """An entry to be made. `voids`, `target` and `primary` are numbers of earlier entries.

    Without `at` it is untimed, or as a correction keeps the time of the entry that it voids. `unit`
    may be left out when the campaign has one. A run's `hours` may follow from its `meter`.
    """

    kind: str
    unit: str = ""
    at: datetime | None = None
    hours: float | None = None
    meter: float | None = None
    started_at: datetime | None = None
    repair_hours: float | None = None
    trials: int | None = None
    failures: int | None = None
    positions: Sequence[int] | None = None
    part: str = ""
    successful: bool | None = None
    description: str = ""
    voids: int | None = None
    reason: str = ""
    target: int | None = None
    ground: str = ""
    primary: int | None = None
    position: int | None = None
    indicator: str = ""
    replaced: bool | None = None
    within_run: bool | None = None
    last_row: bool | None = None
    arrangement: str = ""
    overrules: bool | None = None

    def given(self) -> dict[str, Any]:
        values = zip(_DRAFT_FIELDS, _values_of(self), strict=True)
        return {name: value for name, value in values if value or value == 0}


_DRAFT_FIELDS = tuple(field.name for field in fields(Draft))
_values_of = attrgetter(*_DRAFT_FIELDS)


class Fault(NamedTuple):
    """What is wrong with the draft at this `place` in its list, from 0."""

    place: int
    field: str
    message: str


class DraftError(InputError):
    """Every fault of a list of drafts. Its messages are keyed like "3.hours"."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__("", "")
        self.faults = sorted(faults, key=lambda fault: fault.place)
        self.messages = {}
        for place, field, message in self.faults:
            self.messages.setdefault(f"{place}.{field}", []).append(message)

    def for_single_draft(self) -> InputError:
        return InputError.of({key.partition(".")[2]: texts for key, texts in self.messages.items()})


def loggable_kinds(all_terms: Sequence[Terms]) -> frozenset[EntryKind]:
    """What an inspector can log in a campaign with these terms."""
    kinds = _ALWAYS_LOGGABLE.union(*(JUDGES[terms.kind].kinds for terms in all_terms))
    return kinds | {EntryKind.REPAIR} if EntryKind.FAILURE in kinds else kinds


def refuse_if_cancelled(campaign: Campaign) -> None:
    if campaign.cancelled:
        raise InputError(NO_FIELD, _("This campaign was cancelled. Start another, or copy it."))


class Vetting:
    """Turns drafts into events, for a campaign as it stands. `ledger` then includes them."""

    def __init__(
        self,
        campaign: Campaign,
        all_terms: Sequence[Terms],
        kinds: frozenset[EntryKind],
        now: datetime | None = None,
    ) -> None:
        self.campaign = campaign
        self.all_terms = all_terms
        self.kinds = kinds
        self.now = now or timezone.now()
        self.ledger = Ledger()
        self.named: dict[int, Any] = {}
        self.voided: set[int] = set()

    def events(self, drafts: Sequence[Draft], first_number: int) -> list[Event]:
        """Raises DraftError with the faults of all the drafts."""
        refuse_if_cancelled(self.campaign)
        self._fetch_named(drafts)
        events: list[Event] = []
        faults: list[Fault] = []
        # The like rows of a file without times share one draft, which needs checking only once.
        sound: dict[int, Callable[..., Event]] = {}
        is_metered = any(draft.meter is not None for draft in drafts)
        meters = meters_of(self.campaign) if is_metered else {}
        for place, draft in enumerate(drafts):
            if another := sound.get(id(draft)):
                events.append(another(number=first_number + place))
                continue
            values = self._with_defaults(draft)
            values["number"] = first_number + place
            has_meter = is_metered and draft.kind == EntryKind.RUN
            found = [*settle_hours(values, meters)] if has_meter else []
            found = found or [*self._shape_faults(values)]
            if not found:
                values["entered_at"] = self.now
                event = event_from(values)
                found = [*checks.faults_of(event, self.now), *self._faults_in_campaign(event)]
            if found:
                faults += (Fault(place, *fault) for fault in found)
                continue
            events.append(event)
            if (
                draft.at is None
                and draft.voids is None
                and not has_meter
                and len(sound) < _REMEMBERED
            ):
                sound[id(draft)] = partial(
                    type(event), **{f.name: getattr(event, f.name) for f in fields(event)}
                )
        faults += self._overlaps(events, first_number)
        self.ledger = ledger_of(self.campaign).extended(events)
        at_fault = {fault.place for fault in faults}
        for number, name, message in impossible_hours(self.ledger, first_number):
            if number - first_number not in at_fault:
                faults.append(Fault(number - first_number, name, message))
        if faults := faults or [*self._beyond_meters(drafts, events, first_number, is_metered)]:
            raise DraftError(faults)
        return events

    def _beyond_meters(
        self, drafts: Sequence[Draft], events: Sequence[Event], first_number: int, is_metered: bool
    ) -> Iterator[Fault]:
        """A reading gave its run all the hours since the one before, so a late run adds none."""
        latest = self.campaign.last_entry_at
        if not (latest or is_metered):
            return
        runs = [event for event in events if isinstance(event, Run) and not event.part]
        late = [run for run in runs if latest and run.at < latest]
        logged = metered_runs(self.campaign, late) if late else []
        if logged or is_metered:
            standing = (run for run in logged if run.number not in self.voided)
            for number, message in counted_twice([*standing, *runs], first_number):
                if not drafts[number - first_number].description:
                    yield Fault(number - first_number, "hours", message)

    def _fetch_named(self, drafts: Sequence[Draft]) -> None:
        wanted = {number for draft in drafts for number in (draft.voids, draft.target) if number}
        numbers = sorted(number for number in wanted if 0 < number <= self.campaign.entry_count)
        for start in range(0, len(numbers), _NAMED_AT_ONCE):
            some = self.campaign.entries.filter(number__in=numbers[start : start + _NAMED_AT_ONCE])
            self.named |= {entry.number: entry for entry in some.with_voided_by()}

    def _with_defaults(self, draft: Draft) -> dict[str, Any]:
        values = draft.given()
        if draft.unit and self.campaign.corrected_serials:
            values["unit"] = self.campaign.journal_name_of(draft.unit)
        voided = self.named.get(draft.voids or 0)
        if "at" not in values:
            values["at"] = voided.at if voided and draft.kind != EntryKind.VOID else self.now
        if not draft.unit and draft.kind in self.kinds and "unit" in field_names(draft.kind):
            if voided and voided.unit:
                values["unit"] = voided.unit
            elif len(self.campaign.roster) == 1:
                values["unit"] = next(iter(self.campaign.roster))
        if draft.positions:
            values["positions"] = sorted(draft.positions)
            values.setdefault("failures", len(draft.positions))
        return values

    def _shape_faults(self, values: dict[str, Any]) -> checks.Faults:
        kind = values.get("kind", "")
        if kind not in self.kinds:
            kinds = ", ".join(each for each in EntryKind if each in self.kinds)
            yield "kind", _("This campaign takes entries of these kinds: %s.") % kinds
            return
        missing, foreign = _misfits(kind, tuple(values))
        for name in missing:
            yield name, _("Name the unit.") if name == "unit" else _("This field is required.")
        for name in foreign:
            yield name, _("An entry of kind “%s” has no such field.") % kind
        if kind == EntryKind.VOID and "voids" not in values:
            yield "voids", _("Name the entry to void.")
        if "voids" in values and not values.get("reason", "").strip():
            yield "reason", _("Give the reason for the correction.")
        for name in _TEXTS:
            if name in values and len(values[name]) > TEXT_LENGTH:
                yield name, _("Keep this to %(most)s characters.") % {"most": TEXT_LENGTH}

    def _faults_in_campaign(self, event: Event) -> checks.Faults:
        if isinstance(event, UnitEvent) and (message := self._unit_fault(event)):
            yield "unit", message
        if event.voids is not None and (message := self._void_fault(event.voids)):
            yield "voids", message
        if isinstance(event, Arrangement) and event.arrangement not in set(Layout):
            yield "arrangement", _("Choose one of: %s.") % ", ".join(Layout)
        if isinstance(event, Repair):
            failure = self.named.get(event.target)
            if failure is None or failure.kind != EntryKind.FAILURE or failure.voided_by:
                yield "target", _("Name a failure of this campaign that has not been voided.")
        for terms in self.all_terms:
            try:
                JUDGES[terms.kind].check(terms, event)
            except InputError as error:
                yield from ((name, " ".join(texts)) for name, texts in error.messages.items())
                return

    def _unit_fault(self, event: UnitEvent) -> str:
        roster = self.campaign.roster
        if event.kind is EntryKind.ENROLMENT:
            return _("%s is in this campaign already.") % event.unit if event.unit in roster else ""
        if event.unit not in roster:
            serials = sorted(map(self.campaign.serial_of, roster))
            known = ", ".join(serials[:10]) + (", …" if len(roster) > 10 else "")
            message = _("There is no unit “%(unit)s” in this campaign. It has: %(known)s.")
            return message % {"unit": event.unit[:100], "known": known}
        withdrawn = roster[event.unit]
        if withdrawn and event.voids is None and event.at > datetime.fromisoformat(withdrawn):
            message = _("%s had been withdrawn by then. Void its withdrawal first.")
            return message % self.campaign.serial_of(event.unit)
        return ""

    def _void_fault(self, number: int) -> str:
        entry = self.named.get(number)
        if entry is None:
            return _("This campaign has no such entry.")
        if entry.voided_by or number in self.voided:
            return _("Entry %s has been voided already.") % number
        if entry.kind == EntryKind.VOID:
            return _("A void cannot be voided. Log the original entry again.")
        if entry.kind not in self.kinds:
            return _("An entry of kind “%s” cannot be voided here.") % entry.kind
        self.voided.add(number)
        return ""

    def _overlaps(self, events: Sequence[Event], first_number: int) -> Iterator[Fault]:
        runs = [event for event in events if isinstance(event, Run) and event.started_at]
        for pair in checks.overlaps([*self._logged_runs_around(runs), *runs]):
            other, run = sorted(pair, key=lambda run: run.number)
            if run.number >= first_number:
                message = _("Unit %(unit)s has another run from %(start)s to %(end)s.")
                times = {"start": _local(other.started_at or other.at), "end": _local(other.at)}
                yield Fault(
                    run.number - first_number,
                    "started_at",
                    message % {"unit": self.campaign.serial_of(run.unit), **times},
                )

    def _logged_runs_around(self, runs: Sequence[Run]) -> list[Run]:
        if not runs:
            return []
        logged = Entry.objects.standing().filter(
            campaign=self.campaign,
            kind=EntryKind.RUN,
            at__gt=min(run.started_at or run.at for run in runs),
            started_at__lt=max(run.at for run in runs),
        )
        rows = logged.order_by().values(*field_names(EntryKind.RUN))
        return [Run(**row) for row in rows if row["number"] not in self.voided]


@lru_cache(maxsize=1024)
def _misfits(kind: str, names: tuple[str, ...]) -> tuple[list[str], list[str]]:
    """The fields that an entry of this kind lacks, and those that it has no place for."""
    permitted = {"kind", *_TEXTS, *field_names(kind)}
    return [n for n in required_names(kind) if n not in names], sorted(set(names) - permitted)


def _local(time: datetime) -> str:
    return f"{timezone.localtime(time):%Y-%m-%d %H:%M}"
