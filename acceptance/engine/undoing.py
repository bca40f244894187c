"""Changes to a record that turned a rejection into something else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from acceptance.engine.events import Arrangement, Enrolment, Event, Exclusion, Failure, Trials
from acceptance.engine.ledger import Ledger, Role, Rows
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.readings.rules import read, read_as
from acceptance.engine.signs import FEWEST_RUNS, OUTSIZE
from acceptance.engine.terms import Terms
from acceptance.engine.walk import HOUR
from plans.engine.boundary import Verdict


def outcome_on_record(all_terms: Sequence[Terms], ledger: Ledger) -> Outcome:
    """What the record settles, whether or not anyone has confirmed the verdict."""
    return outcome_of([read(terms, ledger).settled for terms in all_terms])


def outcome_as_complete(all_terms: Sequence[Terms], ledger: Ledger) -> Outcome:
    return outcome_of([read_as(terms, ledger, is_complete=True).settled for terms in all_terms])


def undoing_entries(all_terms: Sequence[Terms], ledger: Ledger) -> list[int]:
    """The entries that undid a rejection, or the corrections without which there would be one."""
    if not any(map(has_failed, ledger.details.values())):
        return []
    corrections = [
        event
        for event in ledger.corrections
        if not isinstance(ledger.details.get(event.voids or 0), Exclusion)
    ]

    def rejects(last: int) -> bool:
        return outcome_on_record(all_terms, ledger.until(last)).verdict is Verdict.REJECT

    changes = {event.number for event in (*corrections, *ledger.standing(Enrolment))}
    steps = [(step[0], step) for step in _consecutive(sorted(changes | _outsize_run(ledger)))]
    steps += ((_first_saved_with(ledger, e), [e.number]) for e in ledger.standing(Arrangement))
    undoing = [
        n for first, step in steps if rejects(first - 1) and not rejects(step[-1]) for n in step
    ]
    if undoing or not corrections:
        return sorted(undoing)
    uncorrected = ledger.without({event.number for event in corrections} | logged_again(ledger))
    if outcome_as_complete(all_terms, uncorrected).verdict is not Verdict.REJECT:
        return []
    of_failures = [e for e in corrections if has_failed(ledger.details.get(e.voids or 0))]
    return [event.number for event in of_failures or corrections]


def logged_again(ledger: Ledger) -> set[int]:
    """The entries of each shift or import that was voided whole, and later logged again. Undoing
    those voids would count them twice."""
    rows, found = ledger.rows, set()
    voids = {event.number: event.voids for event in ledger.corrections}
    for step in _consecutive(sorted(voids)):
        voided = rows[np.isin(rows["number"], [voids[number] or 0 for number in step])]
        later = rows[(rows["number"] > step[-1]) & ~np.isin(rows["number"], rows["voids"])]
        if len(voided) > 1 and voided["amount"].any() and _facts(voided) <= _facts(later):
            found |= set(voided["number"].tolist())
    return found


def has_failed(event: Event | None) -> bool:
    return isinstance(event, Failure) or (isinstance(event, Trials) and event.failures > 0)


def _facts(rows: Rows) -> Counter[tuple[float, ...]]:
    rows = rows[rows["role"] != Role.NONE]
    rows["at"][rows["untimed"]] = 0
    return Counter(rows[["role", "unit", "amount", "at"]].tolist())


def _consecutive(numbers: Sequence[int]) -> Iterator[list[int]]:
    for _offset, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        yield [number for _place, number in run]


def _first_saved_with(ledger: Ledger, statement: Event) -> int:
    """A statement that comes with a file is part of it."""
    rows = ledger.rows
    return int(rows["number"][rows["at"] == statement.at.timestamp()].min())


def _outsize_run(ledger: Ledger) -> set[int]:
    """A slip in a run with no start reaches back before everything else."""
    runs = ledger.facts().where(ledger.facts().rows["role"] == Role.RUN).rows
    if len(runs) < FEWEST_RUNS:
        return set()
    second, longest = runs[np.argsort(runs["amount"])[-2:]]
    is_outsize = np.isnan(longest["start"]) and longest["amount"] >= OUTSIZE * second["amount"]
    # An undated run follows the unit's earlier entries, and so undoes nothing.
    reaches_back = (
        not longest["untimed"] and longest["at"] - HOUR * longest["amount"] < second["at"]
    )
    return {int(longest["number"])} if is_outsize and reaches_back else set()
