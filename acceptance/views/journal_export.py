"""The journal as a file."""

from typing import Any

from django.db.models import QuerySet

from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from core.tables.export import table_response

EXPORTED = (
    *("number", "kind", "unit", "part", "started_at", "at", "hours", "repair_hours", "trials"),
    *("failures", "positions", "successful", "description", "target", "ground", "voids"),
    *("voided_by", "reason", "entered_by__username", "entered_at"),
)


def export_journal(campaign: Campaign, entries: QuerySet[Entry], file_format: str) -> Any:
    rows = entries.order_by("number").values_list(*EXPORTED).iterator()
    headers = [name.partition("__")[0] for name in EXPORTED]
    return table_response(f"journal-{campaign.name}", headers, rows, file_format)
