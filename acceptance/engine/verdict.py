"""The verdict: a pure function of a campaign's terms and its journal.

Terms name the version of the rules. Version 1 walks the entries in the order of their times and of
their typing. Today's is in `readings`, and here adds the people whose word a verdict may need.
"""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace

from acceptance.engine import caveats
from acceptance.engine.events import Confirmation, Event
from acceptance.engine.judgement import Judgement, Missing
from acceptance.engine.judges.hours import HoursWalk
from acceptance.engine.judges.repairs import RepairsWalk
from acceptance.engine.judges.system import SystemWalk
from acceptance.engine.judges.trials import TrialsWalk
from acceptance.engine.ledger import Ledger
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.readings.operation import Operation, Order
from acceptance.engine.readings.reading import Reading
from acceptance.engine.readings.rules import read
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import timeline
from acceptance.engine.undoing import (
    has_failed,
    outcome_as_complete,
    outcome_on_record,
    undoing_entries,
)
from acceptance.engine.walk import Walk
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind

JUDGES: dict[Kind, type[Walk]] = {
    Kind.HOURS: HoursWalk,
    Kind.TRIALS: TrialsWalk,
    Kind.REPAIRS: RepairsWalk,
    Kind.SYSTEM: SystemWalk,
}


def start_walk(terms: Terms) -> Walk:
    return JUDGES[terms.kind](terms)


def judge(terms: Terms, journal: Iterable[Event]) -> Judgement:
    """Find the first crossing of the boundary in the order that things happened."""
    return judge_all([terms], journal)[0]


def judge_all(all_terms: Sequence[Terms], journal: Iterable[Event] | Ledger) -> list[Judgement]:
    """One judgement for each of a campaign's plans. Only today's rules take a ledger."""
    if all_terms[0].rules == 1:
        assert not isinstance(journal, Ledger)
        events = list(journal)
        return [start_walk(t).follow(timeline(events, t.indicator)).judgement() for t in all_terms]
    ledger = Ledger.of(journal)
    readings = [read(terms, ledger) for terms in all_terms]
    return [reading.judgement for reading in _with_peoples_word(all_terms, ledger, readings)]


def outcome_if_complete(all_terms: Sequence[Terms], journal: Iterable[Event] | Ledger) -> Outcome:
    """What a journal would decide if it were confirmed, for asking "what if"."""
    if all_terms[0].rules == 1:
        return outcome_of([judgement.crossing for judgement in judge_all(all_terms, journal)])
    return outcome_as_complete(all_terms, Ledger.of(journal))


def _with_peoples_word(
    all_terms: Sequence[Terms], ledger: Ledger, readings: list[Reading]
) -> list[Reading]:
    outcome = outcome_of([reading.settled for reading in readings])
    if outcome.crossing is None or outcome.crossing.closed_early or not all_terms[0].rule:
        return readings
    undoing = undoing_entries(all_terms, ledger) if outcome.verdict is Verdict.ACCEPT else []
    if undoing:
        readings[0] = readings[0].noting(caveats.undone_rejection(undoing))
    elif not all_terms[0].confirms:
        return readings
    confirmations = [
        each
        for each in ledger.standing(Confirmation)
        if not undoing or (each.overrules and each.number > undoing[-1])
    ]
    if confirmations:
        as_confirmed = ledger.until(confirmations[-1].number)
        then = outcome if as_confirmed is ledger else outcome_on_record(all_terms, as_confirmed)
        if then.figures == outcome.figures:
            return readings
    missing = Missing.MANAGER if undoing else Missing.CONFIRMATION
    return [
        reading.waiting(missing, entries=undoing[:50])
        if reading.settled and reading.settled.verdict is outcome.verdict
        else reading
        for reading in readings
    ]


def failures_in_order(terms: Terms, journal: Iterable[Event]) -> Sequence[tuple[int, float]]:
    """The entry number and the volume of each counted failure or failed batch, as judged."""
    if terms.rules > 1:
        return read(terms, Ledger.of(journal)).failures
    events = list(journal)
    steps = timeline(events, terms.indicator)
    numbers = [step.event.number for step in steps if has_failed(step.event)]
    volumes = [0.0] * len(numbers) if terms.kind is Kind.TRIALS else failure_volumes(terms, events)
    return list(zip(numbers, volumes, strict=False))


def failure_volumes(terms: Terms, journal: Iterable[Event]) -> list[float]:
    """The total operating volume at each counted failure of the whole journal, in order."""
    hours = terms if terms.kind is Kind.HOURS else replace(terms, rule=None, estimated="mtbf")
    if terms.rules > 1:
        ledger = Ledger.of(journal)
        record = Operation(hours, ledger, ledger.facts(terms.indicator))
        return [volume for _number, volume in record.read(Order.LATEST).failures]
    walk = HoursWalk(hours)
    walk.most_marks = sys.maxsize
    walk.follow(timeline(journal, terms.indicator))
    return [volume for volume, _moment in walk.marks]
