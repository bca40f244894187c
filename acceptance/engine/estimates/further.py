"""Estimates and checks that need the journal's single entries, not only its totals.

They are second opinions that drop one of the plan's assumptions. None of them bears on the verdict.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from acceptance.engine.estimates import dependent, student
from acceptance.engine.estimates.diagnostics import Diagnostics, check_constant_rate
from acceptance.engine.estimates.result import Estimate
from acceptance.engine.events import Event, Failure, Run, Trials, UnitEvent
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import timeline
from acceptance.engine.verdict import failure_volumes, judge
from core.engine.errors import InputError
from core.engine.numbers import DOWN, UP, fixed, number, percent
from core.engine.text import gettext as _
from plans.engine.indicators import INDICATORS, Kind

COMPLETE_SHARE = 0.8
"""With more of the hours in unfinished lives, the finished ones are mostly the short ones."""


@dataclass(frozen=True)
class Opinion:
    """An estimate of `indicator`, or None; `note` says how to read it, or why there is none."""

    name: str
    title: str
    indicator: str
    estimate: Estimate | None
    note: str

    @property
    def figures(self) -> list[str]:
        """The point, the lower bound and the upper bound, with their unit."""
        found = self.estimate
        show = INDICATORS[self.indicator].show
        return [show(found.point), show(found.lower, DOWN), show(found.upper, UP)] if found else []


@dataclass(frozen=True)
class Further:
    opinions: tuple[Opinion, ...]
    diagnostics: Diagnostics | None


Units = dict[str, list[Event]]


def further_estimates(terms: Terms, journal: Sequence[Event], confidence: float) -> Further:
    if terms.kind is Kind.SYSTEM:
        return Further((), None)
    units: Units = defaultdict(list)
    for step in timeline(journal, terms.indicator):
        if isinstance(step.event, UnitEvent) and not step.begins:
            units[step.event.unit].append(step.event)
    if terms.kind is Kind.TRIALS:
        return Further((_dependent_trials(units, confidence),), None)
    return Further(tuple(_means(terms, units, confidence)), _diagnostics(terms, journal, units))


def _diagnostics(terms: Terms, journal: Sequence[Event], units: Units) -> Diagnostics | None:
    if terms.indicator == "mttr":
        return None
    if terms.rule and terms.rule.requirement.weibull_shape != 1:
        volume = judge(replace(terms, confirms=False), journal).totals.volume
    else:
        volume = _hours(units)
    return check_constant_rate(failure_volumes(terms, journal), volume)


def _hours(units: Units) -> float:
    return sum(
        event.hours for events in units.values() for event in events if isinstance(event, Run)
    )


def _means(terms: Terms, units: Units, confidence: float) -> Iterator[Opinion]:
    factor = terms.rule.requirement.acceleration_factor if terms.rule else 1
    lives = [
        factor * float(life)
        for unit, events in units.items()
        if any(isinstance(event, Failure) for event in events)
        for life in np.diff(
            failure_volumes(
                Terms(rule=None, units=(unit,), estimated="mtbf", rules=terms.rules), events
            ),
            prepend=0,
        )
    ]
    repairs = [
        event.repair_hours
        for events in units.values()
        for event in events
        if isinstance(event, Failure) and event.repair_hours is not None
    ]

    def from_lives() -> tuple[Estimate, str]:
        estimate, hours = student.mean_time(lives, confidence), factor * _hours(units)
        if sum(lives) < COMPLETE_SHARE * hours:
            message = _(
                "This needs complete lives, but only %(share)s of the hours ended in failure."
            )
            raise InputError("times", message % {"share": percent(sum(lives) / hours, 2)})
        note = _(
            "From %(count)s complete times between failures. Hours since each unit's last failure "
            "are left out."
        )
        return estimate, note % {"count": number(len(lives))}

    def from_repairs() -> tuple[Estimate, str]:
        note = _("From %(count)s repair times. A few long repairs make the upper bound too low.")
        return student.mean_time(repairs, confidence), note % {"count": number(len(repairs))}

    if terms.indicator != "mttr":
        yield _opinion("student_life", _("Mean life, any distribution"), "mtbf", from_lives)
    if repairs or terms.kind is Kind.REPAIRS:
        yield _opinion(
            "student_repair", _("Mean repair time, any distribution"), "mttr", from_repairs
        )


def _dependent_trials(units: Units, confidence: float) -> Opinion:
    def compute() -> tuple[Estimate, str]:
        trials, failures, pairs = 0, 0, dependent.Pairs()
        for events in units.values():
            made, failed = _series([event for event in events if isinstance(event, Trials)])
            trials, failures = trials + made, failures + len(failed)
            pairs += dependent.Pairs.of(made, failed)
        found = dependent.dependent_trials(trials, failures, pairs, confidence)
        note = _(
            "A failure changes the next trial's chance of failing by %(seen)s, and by at most "
            "%(bound)s. So the %(trials)s trials count as %(effective)s independent ones."
        )
        return found.estimate, note % {
            "seen": fixed(found.dependence, 3),
            "bound": fixed(found.dependence_bound, 3, UP),
            "trials": number(trials),
            "effective": number(found.effective_trials, 3),
        }

    title = _("Success probability, if trials depend on each other")
    return _opinion("dependent_trials", title, "success_probability", compute)


def _series(batches: Sequence[Trials]) -> tuple[int, list[int]]:
    """One unit's number of trials, and the positions of the failed ones."""
    made, failed = 0, list[int]()
    for batch in batches:
        if 0 < batch.failures < batch.trials and not batch.positions:
            message = _(
                "This needs the order of trials: entry %(number)s does not say which failed."
            )
            raise InputError("positions", message % {"number": batch.number})
        failed += (made + place for place in batch.positions or range(1, batch.failures + 1))
        made += batch.trials
    return made, failed


def _opinion(
    name: str, title: str, indicator: str, compute: Callable[[], tuple[Estimate, str]]
) -> Opinion:
    try:
        return Opinion(name, title, indicator, *compute())
    except InputError as lack:
        return Opinion(name, title, indicator, None, str(lack))
