"""A campaign's journal in columns. Journals only grow, so a process reads each entry once."""

from collections import OrderedDict
from datetime import datetime
from threading import Lock
from typing import NamedTuple

from acceptance.engine.events import Event, event_from
from acceptance.engine.ledger import Ledger
from acceptance.models.campaigns import Campaign
from acceptance.queries.recomputation import EVENT_COLUMNS
from core.batches import BATCH_SIZE, each

MOST_KEPT = 200
MOST_ROWS_KEPT = 500_000


class _Kept(NamedTuple):
    """The last entry proves that the ledger's transaction was not rolled back."""

    ledger: Ledger
    last: Event
    entered_at: datetime


_kept: OrderedDict[tuple[int, datetime], _Kept] = OrderedDict()
_lock = Lock()


def ledger_of(campaign: Campaign) -> Ledger:
    """Up to `entry_count`. Never for proof: that reads the record afresh."""
    if not campaign.entry_count:
        return Ledger()
    entries = campaign.entries.filter(number__lte=campaign.entry_count).values(*EVENT_COLUMNS)
    ledger, kept = Ledger(), _kept.get((campaign.pk, campaign.created_at))
    if kept and kept.last.number <= campaign.entry_count:
        first, *newer = entries.filter(number__gte=kept.last.number)[:BATCH_SIZE]
        if (event_from(first), first["entered_at"]) == (kept.last, kept.entered_at):
            ledger = kept.ledger.extended(map(event_from, newer)) if newer else kept.ledger
    if ledger.last_number < campaign.entry_count:
        rest = each(entries.filter(number__gt=ledger.last_number), key="number")
        ledger = ledger.extended(map(event_from, rest))
    return ledger


def keep(campaign: Campaign, ledger: Ledger, last: Event, entered_at: datetime) -> None:
    key = campaign.pk, campaign.created_at
    with _lock:
        _kept[key] = _Kept(ledger, last, entered_at)
        _kept.move_to_end(key)
        while len(_kept) > 1 and (
            len(_kept) > MOST_KEPT
            or sum(len(one.ledger.rows) for one in _kept.values()) > MOST_ROWS_KEPT
        ):
            _kept.popitem(last=False)
