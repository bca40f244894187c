"""Where the record does not say when a failure came, and how early or late that can have been."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acceptance.engine.course import groups
from acceptance.engine.course.groups import Flags, Floats, Wholes
from acceptance.engine.course.placing import Course
from acceptance.engine.events import Event, Layout
from acceptance.engine.ledger import Role
from acceptance.engine.walk import GRACE, HOUR

ODDS_OF_ALL = 500
"""Rows are taken to be sorted when chance would order all the units' alike once in so many."""
ODDS_OF_ONE = 20_000
"""The same for one unit among others, whose rows are in no order."""
ODDS_OF_A_REMAINDER = 20
"""The same for units whose only run without a failure, which belongs last, comes first."""
FEWEST_SORTED_FAILURES = 3
FEWEST_LIKE_RUNS = 2
LIKE_A_PERIOD = 0.9
RECENT = 7 * 24 * HOUR
JUST_BEFORE = 1e-9


@dataclass(frozen=True, eq=False)
class Doubts:
    """For each row of a course, its `earliest` and `latest` moment. The failures that have room
    to move are either `unplaced` among their unit's hours, or in rows that were `sorted`."""

    earliest: Floats
    latest: Floats
    unplaced: Flags
    sorted: Flags

    @classmethod
    def none(cls, course: Course) -> "Doubts":
        nowhere = np.zeros(len(course.rows), bool)
        return cls(course.end.copy(), course.end.copy(), nowhere, nowhere.copy())

    def __bool__(self) -> bool:
        return bool(self.unplaced.any() or self.sorted.any())


def doubts_about(
    course: Course, events: Mapping[int, Event], *, hours_count: bool, repairs_count: bool
) -> Doubts:
    doubts = Doubts.none(course)
    failures = np.flatnonzero(course.rows["role"] == Role.FAILURE)
    if not len(failures):
        return doubts
    before = groups.latest(course.opens_unit, course.is_run)[failures]
    ends_failing = np.zeros(len(course.rows), bool)
    ends_failing[before[before >= 0]] = True
    if hours_count:
        numbers = course.rows["number"][failures].tolist()
        counted = np.array(
            [bool(getattr(events[number], "within_run", None)) for number in numbers]
        )
        at_a_check = counted | _is_a_period(course, ends_failing)[before]
        _find_unplaced(course, failures, before, at_a_check, doubts)
    if not course.on_own_clock.any() or (course.layout is Layout.SEPARATE_ITEMS and hours_count):
        return doubts
    clocks = groups.group_numbers(course.opens_clock)
    lost = np.zeros(clocks[-1] + 1, bool)
    if hours_count:
        lost |= _sorted_runs(course, clocks, ends_failing)
    if repairs_count:
        undated = failures[course.on_own_clock[failures]]
        times = [
            getattr(events[n], "repair_hours", 0) for n in course.rows["number"][undated].tolist()
        ]
        lost |= Sorting(
            clocks[undated], np.array([time or 0.0 for time in times]), len(lost)
        ).found()
        if not course.is_run.any():
            # A sheet of repairs may number its units after sorting.
            sizes = np.array([time or 0.0 for time in times])
            lost |= Sorting(np.zeros_like(undated), sizes, 1).all_alike(ODDS_OF_ALL)
    own = course.on_own_clock[failures] & lost[clocks[failures]]
    doubts.sorted[failures[own]] = True
    if hours_count and own.any():
        _reorder(course, clocks, ends_failing, failures[own & (before >= 0)], doubts)
    return doubts


class Sorting:
    """How far each group's values are in order of size."""

    def __init__(self, group: Wholes, values: NDArray[Any], count: int) -> None:
        opens, ones = groups.changes(group), np.ones(len(group))
        steps = np.where(opens, 0, np.diff(values.astype(float), prepend=0))
        self.rises = np.bincount(group, steps > 0, count) > 0
        self.falls = np.bincount(group, steps < 0, count) > 0
        # The number of different orders is n! over the factorials of the ties.
        orders = groups.running_totals(opens, ones) / groups.running_totals(
            opens | (steps != 0), ones
        )
        self.log_odds = np.bincount(group, np.log(orders), count)

    def all_alike(self, odds: float, among: Flags | None = None) -> bool:
        evidence = self.log_odds if among is None else self.log_odds[among]
        return not (self.rises.any() and self.falls.any()) and evidence.sum() >= math.log(odds)

    def found(self, among: Flags | None = None) -> Flags:
        """The groups that were sorted, on the evidence of those `among` them."""
        alone = ~(self.rises & self.falls) & (self.log_odds >= math.log(ODDS_OF_ONE))
        return (alone if among is None else alone & among) | self.all_alike(ODDS_OF_ALL, among)


def _sorted_runs(course: Course, clocks: Wholes, ends_failing: Flags) -> Flags:
    """The clocks whose runs were sorted by length or by outcome."""
    runs, count = course.is_run & course.on_own_clock, clocks[-1] + 1
    clock, hours, failed = clocks[runs], course.rows["amount"][runs], ends_failing[runs]
    failed_runs, clean_runs = (np.bincount(clock, side, count) for side in (failed, ~failed))
    lost = Sorting(clock[failed], hours[failed], count).found()
    by_outcome, is_log = Sorting(clock, failed, count), clean_runs > 1
    if failed.sum() >= FEWEST_SORTED_FAILURES:
        # A unit that is not repaired has its one failure last, and that says nothing.
        lost |= by_outcome.found(among=is_log & (failed_runs > 1))
    if not is_log.any():
        lost |= Sorting(clock, hours, count).found()
        lost |= by_outcome.rises.any() and by_outcome.all_alike(ODDS_OF_A_REMAINDER)
    return lost & (failed_runs + clean_runs > 1)


def _reorder(
    course: Course, clocks: Wholes, ends_failing: Flags, failures: Wholes, doubts: Doubts
) -> None:
    """Failures come soonest with the short gaps first, and latest with them last."""
    runs = np.flatnonzero(ends_failing & course.on_own_clock)
    lengths, opens = course.rows["amount"][runs] * HOUR, groups.changes(clocks[runs])
    rising = lengths[np.lexsort((lengths, clocks[runs]))]
    falling = lengths[np.lexsort((-lengths, clocks[runs]))]
    own = course.on_own_clock
    start = groups.least(course.opens_clock, np.where(own, course.begin, np.inf))[runs]
    end = -groups.least(course.opens_clock, np.where(own, -course.end, np.inf))[runs]
    soonest = start + groups.running_totals(opens, rising)
    last = end - (groups.totals(opens, falling) - groups.running_totals(opens, falling))
    run = np.searchsorted(runs, failures) - 1
    in_doubt = doubts.unplaced[failures]
    doubts.earliest[failures] = np.where(in_doubt, (soonest - rising)[run], soonest[run])
    doubts.latest[failures] = last[run]


def _find_unplaced(
    course: Course, failures: Wholes, before: Wholes, at_a_check: Flags, doubts: Doubts
) -> None:
    rows, begin, end, opens = course.rows[failures], course.begin, course.end, course.opens_unit
    moment, own, untimed = end[failures], course.on_own_clock[failures], rows["untimed"]
    after = groups.soonest(opens, course.is_run)[failures]
    has_before, has_after = before >= 0, after >= 0
    opens_pile = groups.changes(rows["unit"], before, np.where(untimed, 0, rows["at"]))
    piled = groups.totals(opens_pile, np.ones(len(rows))) > 1
    # All the hours were logged, and then all the failures.
    afterthought = (groups.totals(groups.changes(rows["unit"]), opens_pile) == 1) & ~has_after
    unit_start = groups.least(opens, np.where(course.is_run, begin, np.inf))[failures]
    own_end = -groups.least(opens, np.where(course.on_own_clock, -end, np.inf))[failures]
    earliest, latest = moment.copy(), moment.copy()

    # Several at the end of one run, or one at the end of a usual period: found at a check.
    at_a_check = (at_a_check | piled) & has_before & (moment == end[before]) & (untimed | ~own)
    earliest[at_a_check] = np.where(own & afterthought, unit_start, begin[before])[at_a_check]
    if course.layout is Layout.SEPARATE_ITEMS:
        earliest = np.where(own, np.where(piled & has_before, begin[before], moment), earliest)

    # Typed before the hours that they fell in, or dated among hours that have no dates.
    ahead = own & has_after & course.on_own_clock[after] & (~untimed | (piled & ~has_before))
    reach = np.where(has_before | ~own, end[after], own_end)
    latest[ahead] = (reach - JUST_BEFORE * (reach - moment))[ahead]

    # Given no time, in a dated journal that has no run going on when they were typed.
    covered = (has_before & (moment <= end[before] + GRACE)) | (
        has_after & (begin[after] <= moment)
    )
    adrift = untimed & ~own & ~covered & has_before
    lately = (moment - end[before] <= RECENT) & (has_after | ~piled)
    earliest[adrift] = np.where(lately, begin[before], unit_start)[adrift]
    if course.is_run.any():
        earliest[untimed & ~own & ~covered & ~has_before] = course.start

    doubts.earliest[failures], doubts.latest[failures] = earliest, latest
    doubts.unplaced[failures] = earliest < latest


def _is_a_period(course: Course, ends_failing: Flags) -> Flags:
    """The failing runs that are shifts or weeks, and not lives: those that end with several other
    units' clean runs, or that have no times and are as long as the usual clean one."""
    own, hours, clean = course.on_own_clock, course.rows["amount"], course.is_run & ~ends_failing

    def like_several(values: Floats, among: Flags) -> Flags:
        found, counts = np.unique(values[among & clean], return_counts=True)
        is_like = np.zeros(len(values), bool)
        failing = among & ends_failing
        is_like[failing] = np.isin(values[failing], found[counts >= FEWEST_LIKE_RUNS])
        return is_like

    is_period = like_several(course.end, ~own) | like_several(hours, own)
    # Only a log has clean runs with more to follow.
    followed = np.roll(course.is_run & ~course.opens_unit, -1)
    logged = hours[own & clean & followed]
    if len(logged) >= FEWEST_LIKE_RUNS:
        usual = np.median(logged)
        is_period |= own & (hours >= LIKE_A_PERIOD * usual) & (hours * LIKE_A_PERIOD <= usual)
    return is_period
