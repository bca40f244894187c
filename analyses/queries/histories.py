"""What do the journals of campaigns say about lives and failures?"""

from collections.abc import Iterator
from enum import Enum, auto

import numpy as np
from django.db.models import QuerySet

from acceptance.engine.course import groups
from acceptance.engine.course.ageing import Lives
from acceptance.engine.course.doubts import Doubts, doubts_about
from acceptance.engine.course.exposure import Exposure
from acceptance.engine.course.placing import Course, place
from acceptance.engine.events import Layout
from acceptance.engine.ledger import Ledger, Role
from acceptance.engine.walk import tidy
from acceptance.models.campaigns import Campaign
from acceptance.queries.ledgers import ledger_of
from analyses.engine.histories import History, Life
from plans.engine.indicators import Kind


class _Start(Enum):
    NEW = auto()
    REPAIRED = auto()
    UNKNOWN = auto()


def timed_campaigns() -> QuerySet[Campaign]:
    """Those that log the operating hours of whole units."""
    return Campaign.objects.filter(kind__in=[Kind.HOURS, Kind.REPAIRS])


def history_of(campaign: Campaign) -> History:
    ledger = ledger_of(campaign)
    facts = ledger.facts(campaign.indicator)
    course = place(facts.where(facts.rows["role"] != Role.TRIALS).rows, ledger.layout)
    doubts = doubts_about(course, facts.events, hours_count=True, repairs_count=False)
    lives = list(_lives(ledger, course, doubts)) if len(course.rows) else []
    moments = np.sort(course.end[course.rows["role"] == Role.FAILURE])
    return History(
        lives=[life for life, start in lives if start is _Start.NEW],
        after_repair=sum(life.failed for life, start in lives if start is _Start.REPAIRED),
        of_unknown_age=sum(life.failed for life, start in lives if start is _Start.UNKNOWN),
        unplaced=int(doubts.unplaced.sum()),
        seems_sorted=bool(doubts.sorted.any()),
        failure_hours=[tidy(at) for at in course.exposure.at(moments).tolist()],
        hours=tidy(course.exposure.total),
        acceleration_factor=campaign.plan.requirement.stated.acceleration_factor
        if campaign.plan
        else 1,
    )


def _lives(ledger: Ledger, course: Course, doubts: Doubts) -> Iterator[tuple[Life, _Start]]:
    """Each unit's hours up to a counted failure, an excluded one, or the end of its log."""
    roles, leeway = course.rows["role"], dict(_leeway(course, doubts))
    lives = Lives(course, course.end, np.isin(roles, (Role.FAILURE, Role.EXCLUDED_FAILURE)))
    start = _Start.NEW
    for age, row in zip(lives.ages().tolist(), lives.ended_by.tolist(), strict=True):
        failed = bool(row >= 0 and roles[row] == Role.FAILURE)
        sooner, later = leeway.get(row, (0, 0))
        least, most = (float(f"{hours:.8g}") for hours in (max(0, age - sooner), age + later))
        if most > 0 or failed:
            yield Life(most, failed, least if least < most else None), start
        failure = ledger.details[course.rows["number"][row]] if row >= 0 else None
        replaced = course.layout is Layout.SEPARATE_ITEMS or getattr(failure, "replaced", True)
        if replaced is False or (replaced is None and start is _Start.REPAIRED):
            start = _Start.REPAIRED
        else:
            start = _Start.UNKNOWN if sooner or later else _Start.NEW


def _leeway(course: Course, doubts: Doubts) -> Iterator[tuple[int, tuple[float, float]]]:
    """By row, how many of its unit's hours sooner and later an unplaced failure can have come."""
    apart = course.layout is Layout.SEPARATE_ITEMS
    items = groups.group_numbers(course.opens_clock if apart else course.opens_unit)
    is_run = course.is_run & (course.end > course.begin)
    for item in np.unique(items[doubts.unplaced]):
        rows = np.arange(*items.searchsorted([item, item + 1]))
        runs, failures = rows[is_run[rows]], rows[doubts.unplaced[rows]]
        clock = Exposure.of(course.begin[runs], course.end[runs], course.rows["amount"][runs])
        earliest, logged, latest = (
            clock.at(moments[failures]) for moments in (doubts.earliest, course.end, doubts.latest)
        )
        spans = zip((logged - earliest).tolist(), (latest - logged).tolist(), strict=True)
        yield from zip(failures.tolist(), spans, strict=True)
