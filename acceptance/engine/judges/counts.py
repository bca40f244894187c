"""What the judges of hours and of trials share: a boundary on the count of failures."""

from collections.abc import Iterable, Sequence

from acceptance.engine import wording
from acceptance.engine.judgement import Point, Totals
from acceptance.engine.terms import Terms
from core.engine.text import gettext as _
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind
from plans.engine.observed import bound_verdict
from plans.engine.requirement import Risks
from plans.engine.rule import Rule

NEXT_FAILURE_REJECTS = 0.9
"""The closeness of a test that one more failure would reject."""


def after_failure(rule: Rule, failures: int, volume: float) -> Verdict:
    """What the boundary says when failure number `failures` comes at `volume`."""
    row = rule.count_row(failures)
    if row.rejects(volume) or failures >= len(rule.boundary) - 1:
        return Verdict.REJECT
    return Verdict.ACCEPT if row.accepts(volume) else Verdict.CONTINUE


def stopping_volume(terms: Terms, failures: int) -> float | None:
    """The volume at which the test ends if no further failure comes."""
    if terms.rule is None or terms.waits_for_date:
        return None
    if terms.rule.decides_once:
        return terms.rule.max_volume
    return terms.rule.count_row(failures).accept_at


def at_stop(rule: Rule, volume: float, failures: int) -> tuple[Verdict, Risks | None]:
    """The verdict at the stopping volume or the closing date, and the observed risks."""
    if not rule.decides_once:
        return Verdict.ACCEPT, None
    if volume <= 0:
        return Verdict.INCONCLUSIVE, None
    outcome = bound_verdict(rule, volume, failures)
    return outcome.verdict, outcome.observed


def staircase(corners: Iterable[Sequence[float]], until: Totals) -> list[Point]:
    """The path through those corners that came before `until`, and on to it."""
    last = Point(until.volume, until.failures)
    passed = (Point(*corner) for corner in corners)
    path = [Point(0, 0), *(p for p in passed if p.volume <= last.volume and p.value <= last.value)]
    return path if path[-1] == last else [*path, last]


def prospect(terms: Terms, volume: float, failures: int) -> tuple[str, float]:
    rule, stop = terms.rule, stopping_volume(terms, failures)
    assert rule is not None
    progress = volume / stop if stop else 0.0
    if rule.decides_once:
        waiting = wording.until_planned_volume(terms, rule.max_volume - volume)
        return f"{waiting} {_allowance(rule, failures)}", progress
    rejection, needed = _rejection(terms, rule, volume, failures)
    closeness = max(progress, NEXT_FAILURE_REJECTS / needed)
    if stop is None:
        return _("Continue: %(rejection)s.") % {"rejection": rejection}, closeness
    text = _("Continue. Accept after another %(amount)s without a failure; %(rejection)s.")
    return text % {
        "amount": wording.amount(terms, stop - volume),
        "rejection": rejection,
    }, closeness


def _allowance(rule: Rule, failures: int) -> str:
    """What a confidence-bound test can still afford."""
    rows = map(rule.count_row, range(failures, len(rule.boundary)))
    accepting = sum(row.accept_at is not None for row in rows)
    if accepting == 0:
        return _("It can no longer accept.")
    if accepting == 1:
        return _("It accepts only if no further failure comes.")
    return _("It accepts with at most %s more.") % wording.failures(accepting - 1)


def _rejection(terms: Terms, rule: Rule, volume: float, failures: int) -> tuple[str, int]:
    """The fewest further failures that can still reject, in words and as a number."""
    volume_of_failure = 1 if rule.kind is Kind.TRIALS else 0
    needed = 1
    while (
        after_failure(rule, failures + needed, volume + needed * volume_of_failure)
        is not Verdict.REJECT
    ):
        needed += 1
    until = rule.count_row(failures + needed).reject_until
    accepted_by = rule.count_row(failures + needed - 1).accept_at
    if until is None or (accepted_by is not None and until >= accepted_by):
        text = (
            _("the next failure rejects")
            if needed == 1
            else _("it takes %(count)s more failures to reject")
        )
        return text % {"count": needed}, needed
    if needed == 1:
        text = _("the next failure rejects if it comes within %(amount)s")
    else:
        text = _("it takes %(count)s more failures within the next %(amount)s to reject")
    return text % {"count": needed, "amount": wording.amount(terms, until - volume)}, needed
