"""What each unit's hour meter should read by now."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import F, Window
from django.db.models.functions import RowNumber

from acceptance.engine.events import EntryKind, Run, field_names
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from core.batches import each


class Meter(NamedTuple):
    """The latest reading, plus the hours logged since; `at` is when the last of those ended."""

    reading: float
    at: datetime

    def after(self, hours: float, at: datetime) -> "Meter":
        return Meter(round(self.reading + hours, 6), max(self.at, at))


def meters_of(campaign: Campaign) -> dict[str, Meter]:
    """By journal name, for the units that have had a reading."""
    entries = Entry.objects.filter(campaign=campaign).standing().order_by()
    place = Window(RowNumber(), partition_by="unit", order_by=[F("at").desc(), F("number").desc()])
    latest = entries.filter(meter__isnull=False).annotate(place=place).filter(place=1)
    meters, read_at = {}, {}
    for unit, reading, at, number in latest.values_list("unit", "meter", "at", "number"):
        meters[unit], read_at[unit] = Meter(reading or 0, at), (at, number)
    if meters:
        earliest = min(meter.at for meter in meters.values())
        runs = entries.filter(kind=EntryKind.RUN, part="", meter=None, at__gte=earliest)
        for number, unit, hours, at in each(
            runs.values_list("number", "unit", "hours", "at"), key="number"
        ):
            if unit in meters and (at, number) > read_at[unit]:
                meters[unit] = meters[unit].after(hours or 0, at)
    return meters


def metered_runs(campaign: Campaign, late: Sequence[Run]) -> list[Run]:
    """The runs that stand, of those units whose meter was read after one of the `late` runs."""
    runs = Entry.objects.filter(campaign=campaign, kind=EntryKind.RUN, part="").order_by()
    readings = runs.filter(meter__isnull=False, at__gte=min(run.at for run in late))
    units = set(readings.values_list("unit", flat=True).distinct()) & {run.unit for run in late}
    rows = runs.standing().filter(unit__in=units).values(*field_names(EntryKind.RUN))
    return [Run(**row) for row in each(rows, key="number")] if units else []
