"""The verdict: a pure function of a campaign's terms and its journal.

Terms name the version of the rules. Version 1 walks the entries in the order of their times and of
their typing. Today's is in `readings`, and here adds the people whose word a verdict may need.
"""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from acceptance.engine import caveats
from acceptance.engine.events import Arrangement, Confirmation, Event, Exclusion, Failure, Trials
from acceptance.engine.judgement import Judgement, Missing
from acceptance.engine.judges.hours import HoursWalk
from acceptance.engine.judges.repairs import RepairsWalk
from acceptance.engine.judges.system import SystemWalk
from acceptance.engine.judges.trials import TrialsWalk
from acceptance.engine.ledger import Ledger
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.readings.operation import Operation, Order
from acceptance.engine.readings.reading import Reading
from acceptance.engine.readings.rules import read, read_as
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import timeline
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


def outcome_on_record(all_terms: Sequence[Terms], ledger: Ledger) -> Outcome:
    """What the record settles by today's rules, whether or not anyone has confirmed it."""
    return outcome_of([read(terms, ledger).settled for terms in all_terms])


def outcome_if_complete(all_terms: Sequence[Terms], journal: Iterable[Event] | Ledger) -> Outcome:
    """What a journal would decide if it were confirmed, for asking "what if"."""
    if all_terms[0].rules == 1:
        return outcome_of([judgement.crossing for judgement in judge_all(all_terms, journal)])
    ledger = Ledger.of(journal)
    return outcome_of([read_as(terms, ledger, is_complete=True).settled for terms in all_terms])


def undoing_corrections(all_terms: Sequence[Terms], ledger: Ledger) -> list[int]:
    """The voids, corrections and statements without which the journal rejects, or did reject."""
    corrections = [
        event
        for event in ledger.corrections
        if not isinstance(ledger.details.get(event.voids or 0), Exclusion)
    ]
    # A statement that came with its file is part of that file, and corrects nothing.
    typed_at = dict(ledger.rows[["number", "at"]].tolist()) if ledger.standing(Arrangement) else {}
    statements = [
        e for e in ledger.standing(Arrangement) if typed_at.get(e.number - 1) != typed_at[e.number]
    ]
    changes = sorted({event.number for event in (*corrections, *statements)})
    if not changes or not any(map(_has_failed, ledger.details.values())):
        return []

    def rejects(record: Ledger) -> bool:
        return outcome_on_record(all_terms, record).verdict is Verdict.REJECT

    undoing: list[int] = []
    for _offset, run in groupby(enumerate(changes), lambda pair: pair[1] - pair[0]):
        numbers = [number for _place, number in run]
        if rejects(ledger.until(numbers[0] - 1)) and not rejects(ledger.until(numbers[-1])):
            undoing += numbers
    if undoing or not corrections:
        return undoing
    uncorrected = ledger.without(event.number for event in corrections)
    if outcome_if_complete(all_terms, uncorrected).verdict is not Verdict.REJECT:
        return []
    of_failures = [e for e in corrections if _has_failed(ledger.details.get(e.voids or 0))]
    return [event.number for event in of_failures or corrections]


def _with_peoples_word(
    all_terms: Sequence[Terms], ledger: Ledger, readings: list[Reading]
) -> list[Reading]:
    outcome = outcome_of([reading.settled for reading in readings])
    if outcome.crossing is None or outcome.crossing.closed_early or not all_terms[0].rule:
        return readings
    undoing = undoing_corrections(all_terms, ledger) if outcome.verdict is Verdict.ACCEPT else []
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


def _has_failed(event: Event | None) -> bool:
    return isinstance(event, Failure) or (isinstance(event, Trials) and event.failures > 0)


def failures_in_order(terms: Terms, journal: Iterable[Event]) -> Sequence[tuple[int, float]]:
    """The entry number and the volume of each counted failure or failed batch, as judged."""
    if terms.rules > 1:
        return read(terms, Ledger.of(journal)).failures
    events = list(journal)
    steps = timeline(events, terms.indicator)
    numbers = [step.event.number for step in steps if _has_failed(step.event)]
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
