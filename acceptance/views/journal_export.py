"""The journal as a file, which its importer reads back to the same totals."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpResponse

from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from core.batches import each
from core.tables.export import table_response

EXPORTED = (
    *("number", "kind", "unit", "part", "started_at", "at", "hours", "repair_hours", "trials"),
    *("failures", "positions", "successful", "description", "target", "ground", "voids"),
    *("voided_by", "reason", "entered_by__username", "entered_at"),
    *("replaced", "primary", "position", "indicator", "arrangement", "within_run"),
)


def export_journal(campaign: Campaign, entries: QuerySet[Entry], file_format: str) -> HttpResponse:
    headers = [name.partition("__")[0] for name in EXPORTED]
    return table_response(
        f"journal-{campaign.name}", headers, _rows(campaign, entries), file_format
    )


def _rows(campaign: Campaign, entries: QuerySet[Entry]) -> Iterator[list[Any]]:
    """An entry that was given no time has none here; nor has a correction that took its place."""
    at, entered_at, voids, positions = map(
        EXPORTED.index, ("at", "entered_at", "voids", "positions")
    )
    corrected = campaign.entries.filter(voids__isnull=False).values("voids")
    undated = campaign.entries.filter(number__in=corrected, at=F("entered_at"))
    no_times = set(undated.values_list("at", flat=True))
    for row in map(list, each(entries.values_list(*EXPORTED), key="number")):
        if row[at] == row[entered_at] or (row[voids] and row[at] in no_times):
            row[at] = None
        row[positions] = " ".join(map(str, row[positions] or ())) or None
        yield row
