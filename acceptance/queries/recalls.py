"""Tests that relied on a measuring instrument which was later found out of tolerance."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Max, Min, QuerySet
from django.db.models.functions import Coalesce
from django.utils.timezone import localdate

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign, EquipmentUse
from acceptance.models.journal import Entry, EntryQuerySet
from acceptance.models.protocols import Protocol
from calibration.models.register import Calibration, Instrument
from calibration.queries.status import SuspectPeriod, suspect_periods

MEASURED = (
    EntryKind.RUN,
    EntryKind.FAILURE,
    EntryKind.TRIALS,
    EntryKind.SWITCHOVER,
    EntryKind.DETECTION,
)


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

    @property
    def test(self) -> Any:
        return self.campaign or self.inspection


def days_on_test(entries: EntryQuerySet) -> dict[int, tuple[date, date]]:
    """By campaign, the first and the last day on which these entries measured anything."""
    spans = (
        entries.filter(kind__in=MEASURED)
        .order_by()
        .values_list("campaign")
        .annotate(first=Min(Coalesce("started_at", "at")), last=Max("at"))
    )
    return {campaign: (localdate(first), localdate(last)) for campaign, first, last in spans}


def recalls(
    *, found_since: date | None = None, instrument: int | None = None, campaign: int | None = None
) -> list[Recall]:
    """One for each finding and campaign, newest finding first. Takes four queries at most."""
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
    return [
        Recall(
            instrument=used,
            period=period,
            began=span[0],
            ended=span[1],
            protocols=protocols[test.pk],
            **{"campaign": None, field: test},
        )
        for period in periods
        for used, test in users[period.instrument_id]
        if (span := days.get(test.pk)) and period.overlaps(*span)
    ]
