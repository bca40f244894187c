"""True histories of a test, and the ways in which people type them in."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from acceptance.engine.events import Confirmation, Failure, Run
from acceptance.engine.ledger import Ledger
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import judge_all
from plans.engine.design import design
from plans.engine.requirement import Requirement
from tests.acceptance.engine.journals import hour

WEEK = 168
TYPED = hour(100_000)


@cache
def plan(method="sequential"):
    risks = {"producer_risk": 0.1, "consumer_risk": 0.1}
    return design(
        Requirement(indicator="mtbf", acceptable=2000, rejectable=1000, **risks), method
    ).rule


class Stretch(NamedTuple):
    unit: str
    start: float
    end: float
    failed: bool

    @property
    def hours(self):
        return self.end - self.start

    def events(self, times="both"):
        when = {"at": TYPED, "untimed": True} if times == "none" else {"at": hour(self.end)}
        start = hour(self.start) if times == "both" else None
        yield Run(number=0, unit=self.unit, hours=self.hours, started_at=start, **when)
        if self.failed:
            yield Failure(number=0, unit=self.unit, **when)


class History:
    """Units that run side by side, and are repaired at once, until the plan must have decided."""

    def __init__(self, rule, units, mtbf, random):
        self.rule, self.length = rule, WEEK * math.ceil(rule.max_volume / units / WEEK)
        self.failures = {
            f"U{unit}": np.sort(
                random.uniform(0, self.length, random.poisson(self.length / mtbf))
            ).round(3)
            for unit in range(units)
        }

    def stretches(self, start, end):
        for unit, times in self.failures.items():
            failed = times[(start < times) & (times < end)].tolist()
            for begin, until in zip([start, *failed], [*failed, end], strict=True):
                yield Stretch(unit, begin, until, until < end)

    def weeks(self):
        return (list(self.stretches(start, start + WEEK)) for start in range(0, self.length, WEEK))

    @property
    def true_verdict(self):
        """By the boundary alone, with none of the judging code."""
        volumes = np.sort(np.concatenate(list(self.failures.values()))) * len(self.failures)
        for before, volume in enumerate([*volumes, math.inf]):
            if (self.rule.boundary[before].accept_at or math.inf) <= volume:
                return "accept"
            if volume <= (self.rule.boundary[before + 1].reject_until or 0):
                return "reject"
        raise AssertionError


def events_of(stretches, times="both"):
    return [event for stretch in stretches for event in stretch.events(times)]


def week_at_once(week):
    return [events_of(week)]


def unit_by_unit(week):
    return [[event] for event in events_of(week)]


def clean_units_first(week):
    failing = {stretch.unit for stretch in week if stretch.failed}
    return unit_by_unit(sorted(week, key=lambda stretch: stretch.unit in failing))


def hours_then_failures(week):
    """The one habit that needs a person's word: no log can show that its failures are to come."""
    start, units = week[0].start, dict.fromkeys(stretch.unit for stretch in week)
    yield from unit_by_unit(Stretch(unit, start, start + WEEK, False) for unit in units)
    yield from ([event] for event in events_of(week) if isinstance(event, Failure))
    yield [Confirmation(number=0, at=TYPED)]


def weekly(history, typing):
    return map(typing, history.weeks())


SORTINGS = {
    "by unit": lambda stretch: stretch.unit,
    "by time": lambda stretch: stretch.end,
    "longest first": lambda stretch: -stretch.hours,
    "shortest first": lambda stretch: stretch.hours,
    "survivors first": lambda stretch: stretch.failed,
    "failures first": lambda stretch: not stretch.failed,
}


def sheet(history, times, sorting):
    events = events_of(sorted(history.stretches(0, history.length), key=SORTINGS[sorting]), times)
    for place in {event.unit: n for n, event in enumerate(events) if event.untimed}.values():
        events[place] = replace(events[place], last_row=True)
    return [[events]]


HABITS = {
    "a week at once": partial(weekly, typing=week_at_once),
    "row by row, unit by unit": partial(weekly, typing=unit_by_unit),
    "row by row, clean units first": partial(weekly, typing=clean_units_first),
    "all hours, then the failures": partial(weekly, typing=hours_then_failures),
} | {
    f"file with {words}, {sorting}": partial(sheet, times=times, sorting=sorting)
    for times, words in (("both", "both times"), ("end", "one time"), ("none", "no times"))
    for sorting in SORTINGS
}


def first_decision(history, habit):
    """The verdict of the first decision that the site would issue; "continue" if none."""
    confirms = habit.keywords.get("typing") is hours_then_failures
    terms, row = (
        Terms(rule=history.rule, units=tuple(history.failures), confirms=confirms),
        history.rule.count_row,
    )
    ledger, numbers, unjudged, hours, failures = Ledger(), count(1), [], 0, 0
    for sitting in habit(history):
        earlier_hours, earlier_failures = hours, failures
        for save in sitting:
            unjudged += [replace(event, number=next(numbers)) for event in save]
            hours += sum(event.hours for event in save if isinstance(event, Run))
            failures += sum(isinstance(event, Failure) for event in save)
            # To save time: no reading of this sitting, however biased, is at a boundary yet.
            may_accept = hours >= (row(earlier_failures).accept_at or 0)
            if may_accept or earlier_hours <= (row(failures).reject_until or -1):
                ledger, unjudged = ledger.extended(unjudged), []
                if (verdict := judge_all([terms], ledger)[0].verdict) != "continue":
                    return verdict
    return "continue"


def simulate(habit, units, mtbf, campaigns, seed=1):
    """Counts of (true verdict, first decision). Every habit gets the same histories."""
    random = np.random.default_rng([seed, units, mtbf])
    histories = (History(plan(), units, mtbf, random) for _ in range(campaigns))
    return Counter((each.true_verdict, first_decision(each, HABITS[habit])) for each in histories)
