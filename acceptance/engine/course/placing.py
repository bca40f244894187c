"""Puts every run and failure on one time axis, whatever times were given.

A run with a span is spread over it, and one with only an end ran up to then. A unit's entries with
no times follow one another on its own hour clock. Moments are seconds.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from acceptance.engine.checks import EARLIEST
from acceptance.engine.course import groups
from acceptance.engine.course.exposure import Exposure
from acceptance.engine.course.groups import Flags, Floats
from acceptance.engine.events import Layout
from acceptance.engine.ledger import Role, Rows
from acceptance.engine.walk import HOUR, time_of


@dataclass(frozen=True, eq=False)
class Course:
    """`rows` are in unit order. Each lasts from `begin` to `end`; all but runs are instants.

    Rows `on_own_clock` are placed by their unit's hours alone. A clock starts where `opens_clock`.
    """

    rows: Rows
    begin: Floats
    end: Floats
    on_own_clock: Flags
    opens_clock: Flags
    layout: Layout

    @cached_property
    def opens_unit(self) -> Flags:
        return groups.changes(self.rows["unit"])

    @cached_property
    def is_run(self) -> Flags:
        return self.rows["role"] == Role.RUN

    @cached_property
    def exposure(self) -> Exposure:
        runs = self.is_run
        return Exposure.of(self.begin[runs], self.end[runs], self.rows["amount"][runs])

    @property
    def start(self) -> float:
        return float(self.begin.min()) if len(self.rows) else 0.0

    def moment_of(self, time: datetime) -> float:
        """Of an event that belongs to no unit. It follows all that was typed without a time."""
        return float(self.end[self.on_own_clock].max(initial=time.timestamp()))

    def run_at(self, moment: float) -> tuple[datetime, int]:
        """The time, and the number of a run that was going on. Own clocks tell no time, so there
        it is when that run was typed."""
        distance = np.maximum(self.begin - moment, moment - self.end).clip(min=0)
        distance[~self.is_run | (self.rows["amount"] == 0)] = np.inf
        index = np.lexsort((-self.rows["at"], self.begin >= moment, distance))[0]
        seconds = self.rows["at"][index] if self.on_own_clock[index] else moment
        return time_of(max(seconds, EARLIEST.timestamp())), int(self.rows["number"][index])


def place(rows: Rows, layout: Layout, *, repairs_tick: bool = False) -> Course:
    """`rows` are in unit order. With `repairs_tick`, a journal without hours goes by each unit's
    count of failures."""
    rows = _failures_after_their_run(rows)
    if _bears_one_date(rows):
        rows["untimed"] = rows["last_row"] = True
    opens_unit, is_run = groups.changes(rows["unit"]), rows["role"] == Role.RUN
    is_dated = is_run & ~rows["untimed"]
    begin, end = _on_calendar(rows, opens_unit)

    first_dated = groups.least(opens_unit, np.where(is_dated, begin, np.inf))
    on_own_clock = groups.latest(opens_unit, is_dated) < 0
    on_own_clock &= rows["untimed"] | (rows["at"] < first_dated)
    failures = rows[rows["role"] == Role.FAILURE]
    # Failures that are typed as they come, ahead of their hours, are dated by that.
    came_in_turn = len(failures) and not repairs_tick and np.ptp(failures["at"]) > HOUR
    if is_dated.any() or (not is_run.any() and (came_in_turn or not failures["untimed"].all())):
        on_own_clock &= groups.totals(opens_unit, on_own_clock & is_run) > 0

    opens_clock = opens_unit | (is_run & (layout is Layout.SEPARATE_ITEMS))
    if layout is Layout.ONE_AFTER_ANOTHER:
        opens_clock = np.arange(len(rows)) == 0
    hours = rows["amount"] * on_own_clock
    ticks = rows["role"] == Role.FAILURE if repairs_tick and not is_run.any() else hours
    clock = groups.running_totals(opens_clock, ticks) * HOUR
    if is_dated.any() and on_own_clock.any():
        # They started with the dated units, or as much sooner as it takes to be over in time.
        limits = (np.minimum(first_dated, rows["at"]) - clock)[on_own_clock]
        clock += min(first_dated.min(), limits.min())
    return Course(
        rows,
        np.where(on_own_clock, clock - hours * HOUR, begin),
        np.where(on_own_clock, clock, end),
        on_own_clock,
        opens_clock,
        layout,
    )


def _failures_after_their_run(rows: Rows) -> Rows:
    """What is dated at the end of a unit's run comes after it, whichever was typed first."""
    opens, is_run = groups.changes(rows["unit"], rows["at"]), rows["role"] == Role.RUN
    goes_last = ~is_run & ~rows["untimed"] & (groups.totals(opens, is_run) == 1)
    return rows.take(np.argsort(2 * groups.group_numbers(opens) + goes_last, kind="stable"))


def _bears_one_date(rows: Rows) -> bool:
    """Many runs and failures cannot all have ended in one instant: that is a report's date."""
    failed = rows["role"] == Role.FAILURE
    if len(set(rows["at"][failed].tolist())) != 1:
        return False
    logged = rows.compress(failed | (rows["role"] == Role.RUN))
    has_several = (logged["unit"] != logged["unit"][0]).any()
    return bool(
        (has_several or (failed.sum() > 1 and len(logged) - failed.sum() != 1))
        and (logged["at"] == logged["at"][0]).all()
        and not logged["untimed"].any()
        and np.isnan(logged["start"]).all()
    )


def _on_calendar(rows: Rows, opens_unit: Flags) -> tuple[Floats, Floats]:
    """Runs that share an end, or that were typed in turn with no time, are laid end to end."""
    has_span, untimed = ~np.isnan(rows["start"]), rows["untimed"]
    seconds, end = np.where(has_span, 0.0, rows["amount"] * HOUR), rows["at"].copy()
    opens = opens_unit | (groups.changes(end) & ~(untimed & np.roll(untimed, 1)))
    chained = (groups.totals(opens, seconds > 0) > 1) & ~has_span
    if untimed[seconds > 0].all() and not has_span.any():
        chained[:] = False  # no run will stay on the calendar
    index, limit = np.flatnonzero(chained)[::-1], np.inf
    ends, is_last = [], groups.changes(groups.group_numbers(opens)[index])
    for at, length, last in zip(
        *(c.tolist() for c in (end[index], seconds[index], is_last)), strict=True
    ):
        ends.append(at if last else min(at, limit))
        limit = ends[-1] - length
    end[index] = np.round(ends, 6)
    return np.where(has_span, rows["start"], np.round(end - seconds, 6)), end
