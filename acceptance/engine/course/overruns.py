"""Runs with more hours than the clock allows since their unit's last timed run."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from acceptance.engine.course import groups
from acceptance.engine.ledger import Facts, Role, Rows
from acceptance.engine.walk import HOUR

SLACK = 0.5
"""Hours by which a run may exceed the clock: both it and its times are commonly rounded."""
DAY_AND_A_BIT = 25.0
"""Hours that a run may exceed the clock by where both times may be mere dates."""


class Overrun(NamedTuple):
    """Run `number` brings the unit to `hours` since run `since`, `clock` hours before."""

    number: int
    hours: float
    clock: float
    at: float
    since: int
    since_at: float
    since_hours: float

    @property
    def fits_mere_dates(self) -> bool:
        return self.hours <= self.clock + DAY_AND_A_BIT


_found: WeakKeyDictionary[Facts, list[Overrun]] = WeakKeyDictionary()


def overruns(facts: Facts) -> list[Overrun]:
    if facts not in _found:
        _found[facts] = _of_every_part(facts.where(facts.rows["role"] == Role.RUN).rows)
    return _found[facts]


def _of_every_part(runs: Rows) -> list[Overrun]:
    """A run that names no part counts for every part."""
    if runs["untimed"].all():
        return []
    found: dict[int, Overrun] = {}
    for part in np.flatnonzero(np.bincount(runs["part"])):
        own = runs if not runs["part"].any() else runs[np.isin(runs["part"], [0, int(part)])]
        found |= {overrun.number: overrun for overrun in _overruns(own)}
    return sorted(found.values())


def _overruns(runs: Rows) -> list[Overrun]:
    opens_unit, timed = groups.changes(runs["unit"]), ~runs["untimed"]
    opens_time = groups.changes(runs["unit"], runs["at"], timed)
    first_at_time = np.flatnonzero(opens_time)[groups.group_numbers(opens_time)]
    since = np.where(
        opens_unit[first_at_time], -1, groups.latest(opens_unit, timed)[first_at_time - 1]
    )
    hours = groups.running_totals(groups.changes(since, timed) | opens_unit, runs["amount"])
    clock = (runs["at"] - runs["at"][since]) / HOUR
    too_long = np.flatnonzero((since >= 0) & (hours > clock + SLACK) & (runs["amount"] > 0))
    return [
        Overrun(
            int(runs["number"][index]),
            float(hours[index]),
            float(clock[index]),
            float(runs["at"][index]),
            int(runs["number"][since[index]]),
            float(runs["at"][since[index]]),
            float(runs["amount"][since[index]]),
        )
        for index in too_long
    ]
