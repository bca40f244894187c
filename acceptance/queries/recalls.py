"""Tests that relied on a measuring instrument which was later found out of tolerance."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import DateField, Exists, Max, Min, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, TruncDate
from django.db.models.lookups import LessThan
from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign, EquipmentUse
from acceptance.models.journal import Entry, EntryQuerySet
from acceptance.models.protocols import Protocol
from acceptance.models.recalls import Ruling
from calibration.models.register import Calibration, Instrument
from calibration.queries.status import SuspectPeriod, suspect_periods

MEASURED = (
    EntryKind.RUN,
    EntryKind.FAILURE,
    EntryKind.TRIALS,
    EntryKind.SWITCHOVER,
    EntryKind.DETECTION,
)
BEGAN = Coalesce("started_at", "at")

Days = tuple[date, date]


@dataclass(frozen=True)
class Recall:
    """The test, a campaign or an inspection, ran partly within the suspect `period`."""

    instrument: Instrument
    period: SuspectPeriod
    campaign: Campaign | None
    began: date
    ended: date
    protocols: list[Protocol]
    inspection: Any = None
    rulings: Sequence[Ruling] = ()
    """All that were ever made on it, oldest first."""

    @property
    def test(self) -> Any:
        return self.campaign or self.inspection

    @property
    def key(self) -> str:
        return f"{self.test._meta.model_name}:{self.test.pk}"

    @property
    def ruling(self) -> Ruling | None:
        return in_force(self.rulings, self.period, (self.began, self.ended))

    @property
    def is_cleared(self) -> bool:
        return self.ruling is not None and self.ruling.clears

    @property
    def state(self) -> str:
        return self.ruling.get_outcome_display() if self.ruling else _("Waiting")

    @property
    def tone(self) -> str:
        return "good" if self.is_cleared else "bad" if self.ruling else "warn"


def days_in_doubt(period: SuspectPeriod, days: Days) -> Days:
    return max(days[0], period.since or date.min), min(days[1], period.until or date.max)


def in_force(rulings: Sequence[Ruling], period: SuspectPeriod, days: Days) -> Ruling | None:
    """The latest, unless days have come into doubt that its manager did not see."""
    first, last = days_in_doubt(period, days)
    if rulings and rulings[-1].first_day <= first and last <= rulings[-1].last_day:
        return rulings[-1]
    return None


def rulings_by_doubt(rulings: QuerySet[Ruling]) -> dict[tuple[int, str], list[Ruling]]:
    """By the finding's id and the test's key."""
    found = defaultdict(list)
    for ruling in rulings.select_related("made_by"):
        found[ruling.finding_id, f"{ruling.test_kind}:{ruling.test_id}"].append(ruling)
    return found


def unruled(uses: QuerySet[Any], field: str, measured: QuerySet[Any], began: Any) -> QuerySet[Any]:
    """The database's own `Recall.ruling is None`, as a subquery of `findings()`.

    `measured` holds the tests' entries, each of which lasts from `began` to its `at`.
    """
    own = measured.filter(**{field: OuterRef(field)}).order_by().values(field)
    first, last = (
        Subquery(own.annotate(day=TruncDate(moment)).values("day"))
        for moment in (Min(began), Max("at"))
    )
    since = Coalesce(OuterRef("suspect_since"), date.min, output_field=DateField())
    until = Coalesce(OuterRef("suspect_until"), date.max, output_field=DateField())
    same = {"test_kind": field, "test_id": OuterRef(field), "finding": OuterRef(OuterRef("pk"))}
    latest = Ruling.objects.filter(**same).order_by("-id")
    first_ruled, last_ruled = (
        Subquery(latest.values(day)[:1]) for day in ("first_day", "last_day")
    )
    return (
        uses.filter(instrument=OuterRef("instrument"))
        .alias(first=first, last=last)
        .filter(last__gte=since, first__lte=until)
        .filter(
            ~Exists(latest)
            | Q(first__lt=first_ruled) & Q(LessThan(since, first_ruled))
            | Q(last__gt=last_ruled) & Q(LessThan(last_ruled, until))
        )
    )


def days_on_test(entries: EntryQuerySet) -> dict[int, tuple[date, date]]:
    """By campaign, the first and the last day on which these entries measured anything."""
    spans = (
        entries.filter(kind__in=MEASURED)
        .order_by()
        .values_list("campaign")
        .annotate(first=Min(BEGAN), last=Max("at"))
    )
    return {campaign: (localdate(first), localdate(last)) for campaign, first, last in spans}


def recalls(
    *, found_since: date | None = None, instrument: int | None = None, campaign: int | None = None
) -> list[Recall]:
    """One for each finding and campaign, newest finding first. Takes five queries at most."""
    uses = EquipmentUse.objects.defer("campaign__tallies", "campaign__roster")
    issued = Protocol.objects.select_related("decision").defer("decision__pinned")
    return recalls_among(
        uses if campaign is None else uses.filter(campaign=campaign),
        "campaign",
        # Voided entries count too: a superseded protocol may rest on them.
        lambda keys: days_on_test(Entry.objects.filter(campaign__in=keys)),
        lambda keys: issued.filter(decision__campaign__in=keys),
        found_since=found_since,
        instrument=instrument,
    )


def recalls_among(
    uses: QuerySet[Any],
    field: str,
    days_of: Callable[[Any], dict[int, tuple[date, date]]],
    protocols_of: Callable[[Any], QuerySet[Protocol]],
    *,
    found_since: date | None,
    instrument: int | None,
) -> list[Recall]:
    """`uses` tie an instrument to the test in their `field`. Both functions take tests' ids."""
    uses = uses if instrument is None else uses.filter(instrument=instrument)
    records = Calibration.objects.filter(
        instrument__in=uses.values("instrument"), date__gte=found_since or date.min
    )
    periods = suspect_periods(records)
    if not periods:
        return []
    uses = uses.filter(instrument__in=records.findings().values("instrument"))
    days, protocols, users = days_of(uses.values(field)), defaultdict(list), defaultdict(list)
    for protocol in protocols_of(uses.values(field)):
        protocols[protocol.subject_key].append(protocol)
    for use in uses.select_related(f"{field}__lot", "instrument__instrument_type"):
        users[use.instrument_id].append((use.instrument, getattr(use, field)))
    rulings = rulings_by_doubt(Ruling.objects.filter(finding__in=records, test_kind=field))
    return [
        Recall(
            instrument=used,
            period=period,
            began=span[0],
            ended=span[1],
            protocols=protocols[test.pk],
            rulings=rulings.get((period.finding_id, f"{field}:{test.pk}"), ()),
            **{"campaign": None, field: test},
        )
        for period in periods
        for used, test in users[period.instrument_id]
        if (span := days.get(test.pk)) and period.overlaps(*span)
    ]
