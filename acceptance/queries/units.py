"""What each of a campaign's units has done."""

from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import Count, Max, Q, Sum

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry, EntryQuerySet


@dataclass(frozen=True)
class UnitTotals:
    """As logged, so with the failures that were excluded."""

    serial: str
    hours: float = 0.0
    trials: int = 0
    failures: int = 0
    last_entry_at: datetime | None = None
    is_idle: bool = False
    is_withdrawn: bool = False
    last_run_at: datetime | None = None
    journal_name: str = ""


def totals_by_unit(campaign: Campaign, entries: EntryQuerySet | None = None) -> list[UnitTotals]:
    """From the entries that stand, or from those given."""
    if entries is None:
        entries = Entry.objects.filter(campaign=campaign).standing()
    worked = Q(kind__in=(EntryKind.RUN, EntryKind.TRIALS, EntryKind.FAILURE))
    rows = (
        entries.order_by()
        .values_list("unit")
        .annotate(
            Sum("hours", default=0),
            Sum("trials", default=0),
            failed=Sum("failures", default=0) + Count("pk", filter=Q(kind=EntryKind.FAILURE)),
            last=Max("at", filter=worked),
            idle=Max("at", filter=Q(kind=EntryKind.IDLE)),
            withdrawn=Count("pk", filter=Q(kind=EntryKind.WITHDRAWAL)),
            ran=Max("at", filter=Q(kind=EntryKind.RUN)),
        )
    )
    found = {
        unit: (hours, trials, failed, last, bool(idle and idle >= (last or idle)), bool(gone), ran)
        for unit, hours, trials, failed, last, idle, gone, ran in rows
    }
    return [
        replace(UnitTotals(campaign.serial_of(name), *found.get(name, ())), journal_name=name)
        for name in campaign.journal_names
    ]
