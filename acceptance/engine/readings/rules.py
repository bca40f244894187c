"""Today's judging rules for one plan."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from acceptance.engine import caveats
from acceptance.engine.course.overruns import overruns
from acceptance.engine.estimates import system
from acceptance.engine.events import Closure, Confirmation, Deadline, Event
from acceptance.engine.judgement import Crossing, Missing
from acceptance.engine.ledger import Facts, Ledger, Role
from acceptance.engine.outcome import outcome_of
from acceptance.engine.readings import closing
from acceptance.engine.readings.operation import MOST_ENTRIES_NAMED, read_operation
from acceptance.engine.readings.reading import Reading, end_of
from acceptance.engine.readings.trials import read_trials
from acceptance.engine.terms import Terms
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind

Reader = Callable[[Terms, Ledger, Facts, bool], Reading]

READERS: dict[Kind, Reader] = {
    Kind.HOURS: read_operation,
    Kind.TRIALS: read_trials,
    Kind.REPAIRS: read_operation,
    Kind.SYSTEM: read_operation,
}


def read(terms: Terms, ledger: Ledger) -> Reading:
    """A confirmation vouches for the record as it stood, and so only for the crossing in that."""
    reading = read_as(terms, ledger, is_complete=False)
    confirmations = ledger.standing(Confirmation)
    if not (confirmations and reading.pending and reading.pending.missing is Missing.HOURS):
        return reading
    complete = read_as(terms, ledger, is_complete=True)
    as_confirmed = ledger.until(confirmations[-1].number)
    then = complete if as_confirmed is ledger else read_as(terms, as_confirmed, is_complete=True)
    is_same = outcome_of([then.crossing]).figures == outcome_of([complete.crossing]).figures
    return complete if is_same else reading


def read_as(terms: Terms, ledger: Ledger, is_complete: bool) -> Reading:
    """With no regard to confirmations."""
    facts, impossible = ledger.facts(terms.indicator), []
    if terms.kind is not Kind.TRIALS:
        impossible = [overrun.number for overrun in overruns(facts) if not overrun.fits_mere_dates]
        facts = facts.where(~np.isin(facts.rows["number"], impossible))
    reading = _up_to_the_end(terms, ledger, facts, is_complete)
    if ledger.as_listed:
        reading = reading.noting(caveats.as_listed())
    if impossible:
        reading = reading.noting(caveats.impossible_hours(impossible))
        if reading.crossing and terms.rule and not reading.crossing.closed_early:
            return reading.waiting(Missing.POSSIBLE_HOURS, entries=impossible[:MOST_ENTRIES_NAMED])
    return _within_its_model(terms, reading)


def _up_to_the_end(terms: Terms, ledger: Ledger, facts: Facts, is_complete: bool) -> Reading:
    reader, end = READERS[terms.kind], end_of(terms, ledger)
    whole = reading = reader(terms, ledger, facts, is_complete)
    if end is None:
        return reading
    in_time, left_out = _typed_in_time(facts, end)
    if in_time is not facts:
        reading = replace(reader(terms, ledger, facts := in_time, is_complete), totals=whole.totals)
    if left_out and reading.crossing and reading.crossing.entry == end.number:
        reading = reading.noting(caveats.after_the_end(left_out))
    crossing, rule = reading.crossing, terms.rule
    if isinstance(end, Closure) and reading.pending and reading.pending.missing is Missing.ORDER:
        closed = Crossing(
            verdict=Verdict.INCONCLUSIVE,
            at=end.at,
            entry=end.number,
            totals=reading.walk.totals(),
            closed_early=True,
        )
        return replace(reading, crossing=closed, pending=None)
    on_date = isinstance(end, Deadline) and crossing and crossing.entry == end.number
    if not (on_date and crossing and rule) or terms.kind is Kind.SYSTEM or reading.pending:
        return reading
    if not closing.has_stopped_early(rule, facts.rows, crossing):
        return reading
    if crossing.totals.volume >= rule.max_volume:
        as_planned = reader(replace(terms, closes_at=None), ledger, facts, True)
        return replace(as_planned, totals=whole.totals).noting(caveats.stopped_past_the_plan())
    short = replace(reading, crossing=closing.cut_short(rule, crossing))
    return short.noting(caveats.stopped_short())


def _typed_in_time(facts: Facts, end: Event) -> tuple[Facts, list[int]]:
    """Hours that are typed after the end with no time came after it, whatever their unit's clock
    says, and are left out. A failure of a unit with no hours after the end cannot have."""
    rows, moment = facts.rows, end.at.timestamp()
    is_after = (rows["at"] > moment) & (rows["role"] < Role.IDLE)
    too_late = is_after & rows["untimed"]
    if not too_late.any():
        return facts, []
    ran_on = np.isin(rows["unit"], rows["unit"][is_after & (rows["amount"] > 0)])
    belated = too_late & ~ran_on & (rows["role"] == Role.FAILURE)
    events, rows = dict(facts.events), rows.copy()
    rows["at"][belated] = moment
    for number in rows["number"][belated].tolist():
        events[number] = replace(events[number], within_run=True)  # type: ignore[call-arg]
    left_out = too_late & ~belated
    return Facts(rows, events).where(~left_out), sorted(rows["number"][left_out].tolist())


def _within_its_model(terms: Terms, reading: Reading) -> Reading:
    """A system is not accepted on a model that its own journal shows to be too kind."""
    if terms.rule is None or terms.kind is not Kind.SYSTEM:
        return reading
    crossing = reading.crossing
    totals = crossing.totals if crossing else reading.totals
    withheld = bool(
        crossing and crossing.verdict is Verdict.ACCEPT
    ) and system.is_worse_than_stated(terms.rule, totals)
    findings = list(system.contradictions(terms.rule, totals if withheld else reading.totals))
    if crossing and withheld and not reading.pending:
        reading = replace(
            reading, crossing=replace(crossing, verdict=Verdict.INCONCLUSIVE, observed=None)
        )
    return reading.noting(caveats.contradicted_model(findings, withheld)) if findings else reading
