"""Campaigns that relied on a measuring instrument which was later found out of tolerance."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, Min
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
    """The campaign was on test from `began` to `ended`, partly within the suspect `period`."""

    instrument: Instrument
    period: SuspectPeriod
    campaign: Campaign
    began: date
    ended: date
    protocols: list[Protocol]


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
    narrowing = {"instrument": instrument, "campaign": campaign}
    uses = EquipmentUse.objects.filter(**{k: v for k, v in narrowing.items() if v is not None})
    records = Calibration.objects.filter(
        instrument__in=uses.values("instrument"), date__gte=found_since or date.min
    )
    periods = suspect_periods(records)
    if not periods:
        return []
    uses = uses.filter(instrument__in=records.findings().values("instrument"))
    in_doubt = uses.values("campaign")
    # Voided entries count too: a superseded protocol may rest on them.
    days = days_on_test(Entry.objects.filter(campaign__in=in_doubt))

    protocols = defaultdict(list)
    issued = Protocol.objects.filter(decision__campaign__in=in_doubt)
    for protocol in issued.select_related("decision").defer("decision__pinned"):
        protocols[protocol.subject_key].append(protocol)
    users = defaultdict(list)
    related = uses.select_related("campaign", "instrument__instrument_type")
    for use in related.defer("campaign__tallies", "campaign__roster"):
        users[use.instrument_id].append(use)
    return [
        Recall(use.instrument, period, use.campaign, *span, protocols[use.campaign_id])
        for period in periods
        for use in users[period.instrument_id]
        if (span := days.get(use.campaign_id)) and period.overlaps(*span)
    ]
