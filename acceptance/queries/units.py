"""What each of a campaign's units has done."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from django.db.models import Count, Max, Q, Sum

from acceptance.engine.course.ageing import Lives
from acceptance.engine.course.placing import Course, place
from acceptance.engine.events import EntryKind, Layout
from acceptance.engine.ledger import Ledger, Role
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry, EntryQuerySet
from acceptance.queries.ledgers import ledger_of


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
        )
    )
    found = {
        unit: UnitTotals(
            unit, hours, trials, failed, last, bool(idle and idle >= (last or idle)), bool(gone)
        )
        for unit, hours, trials, failed, last, idle, gone in rows
    }
    return [found.get(serial) or UnitTotals(serial) for serial in campaign.serials]


class Life(NamedTuple):
    """A unit's hours up to a counted failure, an excluded one, or the end of its log.

    It is not `from_new` if the unit was only repaired after the failure before.
    """

    unit: str
    hours: float
    failed: bool
    from_new: bool


def lives_of(campaign: Campaign) -> list[Life]:
    ledger = ledger_of(campaign)
    course, names = _course(campaign, ledger), list(ledger.names)
    if not len(course.rows):
        return []
    roles = course.rows["role"]
    lives = Lives(course, course.end, np.isin(roles, (Role.FAILURE, Role.EXCLUDED_FAILURE)))
    found, from_new = [], True
    for unit, hours, ended_by in zip(
        lives.unit, lives.ages().tolist(), lives.ended_by, strict=True
    ):
        failed = bool(ended_by >= 0 and roles[ended_by] == Role.FAILURE)
        if hours > 0 or failed:
            found.append(Life(names[unit], float(f"{hours:.12g}"), failed, from_new))
        failure = ledger.details[course.rows["number"][ended_by]] if ended_by >= 0 else None
        replaced = getattr(failure, "replaced", True)
        apart = ledger.layout is Layout.SEPARATE_ITEMS
        from_new = apart or (from_new if replaced is None else replaced)
    return found


def failure_hours_of(campaign: Campaign) -> tuple[list[float], float]:
    """The hours of all units together at each counted failure, and in all."""
    course = _course(campaign, ledger_of(campaign))
    moments = np.sort(course.end[course.rows["role"] == Role.FAILURE])
    return course.exposure.at(moments).tolist(), course.exposure.total


def _course(campaign: Campaign, ledger: Ledger) -> Course:
    facts = ledger.facts(campaign.indicator)
    return place(facts.where(facts.rows["role"] != Role.TRIALS).rows, ledger.layout)
