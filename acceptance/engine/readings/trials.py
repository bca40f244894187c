"""Reading a journal of trials.

Batches with no times, or with one time, were made side by side: each unit's first trial, then each
unit's second, and so on. Within such a round the order is unknown.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from acceptance.engine import caveats
from acceptance.engine.course import groups
from acceptance.engine.course.completeness import Logs
from acceptance.engine.course.doubts import FEWEST_SORTED_FAILURES, Sorting
from acceptance.engine.course.groups import Flags, Wholes
from acceptance.engine.events import Deadline, Event, Layout, Trials
from acceptance.engine.judgement import Crossing, Missing
from acceptance.engine.judges.counts import after_failure
from acceptance.engine.judges.trials import TrialsWalk
from acceptance.engine.ledger import Facts, Ledger, Role
from acceptance.engine.readings.operation import MOST_ENTRIES_NAMED
from acceptance.engine.readings.reading import Reading, end_of
from acceptance.engine.terms import Terms
from acceptance.engine.walk import GRACE, time_of
from plans.engine.boundary import Verdict

MOST_PLACED = 100_000
"""With more failures than this in one sitting, their order counts as unknown."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Rounds(Trials):
    """The batches of one sitting as one, with the bounds on its failures' positions."""

    earliest: tuple[int, ...]
    latest: tuple[int, ...]


class RoundsWalk(TrialsWalk):
    @staticmethod
    def extremes(batch: Trials) -> tuple[Sequence[int], Sequence[int]]:
        if isinstance(batch, Rounds):
            return batch.earliest, batch.latest
        return TrialsWalk.extremes(batch)


def read_trials(terms: Terms, ledger: Ledger, facts: Facts, is_complete: bool) -> Reading:
    record = _Sittings(terms, ledger, facts)
    reading = record.read()
    crossing = reading.crossing
    if record.has_undated_units:
        reading = reading.noting(caveats.layout(ledger))
    if record.is_sorted.any():
        reading = reading.noting(caveats.sorted_rows())
    if crossing is None or terms.rule is None:
        return reading
    if reading.walk.awaited(crossing):
        if unplaced := record.lacking_positions():
            needed = [crossing.entry] if crossing.entry in unplaced else unplaced
            return reading.waiting(Missing.POSITIONS, entries=needed)
        return reading.waiting(Missing.ORDER)
    units = () if is_complete or crossing.closed_early else record.behind(crossing)
    if units and record.rejects_anyway(crossing, len(units)):
        return reading
    return reading.waiting(Missing.HOURS, units=units) if units else reading


class _Sittings:
    """`rows` are the batches, by sitting and then by unit; `made` counts the trials up to each."""

    def __init__(self, terms: Terms, ledger: Ledger, facts: Facts) -> None:
        self.terms, self.ledger, self.end = terms, ledger, end_of(terms, ledger)
        self.walk = RoundsWalk(terms)
        roles = (Role.TRIALS, Role.IDLE, Role.WITHDRAWAL)
        self.by_unit, events = facts.where(np.isin(facts.rows["role"], roles)).rows, facts.events
        rows = self.by_unit.compress(self.by_unit["amount"] > 0)
        untimed = rows["untimed"]
        # Those typed with no time between two dated batches make one sitting.
        dated_before = np.searchsorted(np.sort(rows["at"][~untimed]), rows["at"], side="right")
        first_typed = np.full(len(rows) + 1, np.inf)
        np.minimum.at(first_typed, dated_before[untimed], rows["at"][untimed])
        times = np.where(untimed, first_typed[dated_before], rows["at"])
        self.in_turn = ledger.layout is Layout.ONE_AFTER_ANOTHER
        order = np.lexsort((rows["place"], rows["at"], times) if self.in_turn else (times,))
        self.rows, self.times = rows.take(order), times[order]
        self.sizes = self.rows["amount"].astype(np.int64)
        self.made = np.cumsum(self.sizes)
        self.opens_sitting = groups.changes(self.times)
        self.opens_series = self.opens_sitting | (
            groups.changes(self.rows["unit"]) & (not self.in_turn)
        )
        failed = {n: e for n, e in events.items() if isinstance(e, Trials) and e.failures}
        index = np.flatnonzero(np.isin(self.rows["number"], list(failed)))
        numbers = self.rows["number"][index].tolist()
        self.failed = {i: failed[number] for i, number in zip(index.tolist(), numbers, strict=True)}
        self.is_sorted = self._sorted_series()
        self.has_undated_units = len(np.unique(rows["unit"][untimed])) > 1

    def read(self) -> Reading:
        walk = self.walk
        steps: list[tuple[int, Event | None]] = [*self._failed_batches()]
        if self.end:
            before = int(self.sizes[self.times <= self.end.at.timestamp()].sum())
            steps.insert(sum(made < before for made, _batch in steps), (before, self.end))
        for made, event in [*steps, (int(self.sizes.sum()), None)]:
            if made > walk.trials:
                walk.observe(Trials(number=0, at=time_of(0), unit="", trials=made - walk.trials))
            if event:
                walk.take(event)
        crossing = Crossing.from_json(walk.ending) if walk.ending else None
        if crossing and not crossing.entry:
            row = self.rows[self._row_at(crossing)]
            crossing = replace(crossing, at=time_of(row["at"]), entry=int(row["number"]))
        failures = [(batch.number, float(self.made[i])) for i, batch in self.failed.items()]
        return Reading(walk, walk.totals(), failures, crossing)

    def lacking_positions(self) -> list[int]:
        """The batches whose order could bear on the verdict."""
        ends = (self.walk.at_worst, self.walk.at_best)
        reach = max(end["totals"]["volume"] if end else np.inf for end in ends)
        starts = groups.least(self.opens_sitting, (self.made - self.sizes).astype(float))
        unplaced = [
            batch.number
            for index, batch in self.failed.items()
            if not batch.positions and batch.failures < batch.trials and starts[index] < reach
        ]
        return [] if self.is_sorted.any() else unplaced[:MOST_ENTRIES_NAMED]

    def behind(self, crossing: Crossing) -> tuple[str, ...]:
        rows = self.by_unit
        is_batch = rows["role"] == Role.TRIALS
        on_date = isinstance(self.end, Deadline) and crossing.entry == self.end.number
        reached, point = rows["at"], crossing.at.timestamp() - GRACE
        if not on_date and len(self.rows) and self.rows["untimed"][index := self._row_at(crossing)]:
            if self.in_turn:
                return ()
            sitting = self.times == self.times[index]
            counts = np.bincount(
                self.rows["unit"][sitting], self.sizes[sitting], len(self.ledger.names)
            )
            made = crossing.totals.volume - (self.made - self.sizes)[sitting][0]
            point = _round_of(np.sort(counts).astype(np.int64), made)
            reached = counts[rows["unit"]]
        logs = Logs.of(self.terms, self.ledger, rows, np.where(is_batch, reached, -np.inf))
        return logs.behind(point, crossing.at)

    def rejects_anyway(self, crossing: Crossing, behind: int) -> bool:
        """Even if each unit that is behind passed as many trials as the busiest in that sitting."""
        rule = self.terms.rule
        if rule is None or rule.decides_once or crossing.verdict is not Verdict.REJECT:
            return False
        sitting = self.times == self.times[self._row_at(crossing)]
        unlogged = behind * np.bincount(self.rows["unit"][sitting], self.sizes[sitting]).max()
        return any(
            after_failure(rule, totals.failures, totals.volume + unlogged) is Verdict.REJECT
            and not rule.count_row(0).accepts(unlogged + self._passed_at_first)
            for totals in (crossing.totals, self.walk.totals())
        )

    @property
    def _passed_at_first(self) -> int:
        """The most trials that can have come before the first failure."""
        sitting = self.times == self.times[next(iter(self.failed))]
        return int(self.made[sitting].max()) - sum(
            b.failures for i, b in self.failed.items() if sitting[i]
        )

    def _row_at(self, crossing: Crossing) -> int:
        return min(int(np.searchsorted(self.made, crossing.totals.volume)), len(self.rows) - 1)

    def _sorted_series(self) -> Flags:
        """For each batch, whether its unit's batches were sorted by outcome."""
        if (
            self.ledger.as_listed
            or len(self.failed) < FEWEST_SORTED_FAILURES
            or not self.terms.rule
        ):
            return np.zeros(len(self.rows), bool)
        series, has_failed = groups.group_numbers(self.opens_series), np.zeros(len(self.rows), bool)
        has_failed[list(self.failed)] = True
        # A unit that is tried until it fails has its one failure last, and that says nothing.
        among = np.bincount(series, has_failed) > 1
        return Sorting(series, has_failed, series[-1] + 1).found(among)[series]

    def _failed_batches(self) -> Iterator[tuple[int, Trials]]:
        """Each with the number of trials before it."""
        sitting = groups.group_numbers(self.opens_sitting)
        is_mixed = (
            groups.totals(self.opens_sitting, self.opens_series)
            + groups.totals(self.opens_sitting, self.is_sorted)
            > 1
        )
        mixed: dict[int, list[int]] = {}
        for index in self.failed:
            if is_mixed[index]:
                mixed.setdefault(int(sitting[index]), []).append(index)
        bounds = [*np.flatnonzero(self.opens_sitting).tolist(), len(self.rows)]
        for index, batch in self.failed.items():
            if not is_mixed[index]:
                yield int(self.made[index] - self.sizes[index]), batch
            elif failed := mixed.pop(number := int(sitting[index]), None):
                first = bounds[number]
                rows = slice(first, bounds[number + 1])
                yield int(self.made[first] - self.sizes[first]), self._as_rounds(rows, failed)

    def _as_rounds(self, rows: slice, failed: list[int]) -> Trials:
        sizes, opens = self.sizes[rows], self.opens_series[rows]
        failures = sum(self.failed[index].failures for index in failed)
        whole = Trials(number=0, at=time_of(0), unit="", trials=int(sizes.sum()), failures=failures)
        if failures > MOST_PLACED:
            return whole
        own_total = groups.totals(opens, sizes).astype(np.int64)
        own_before = groups.running_totals(opens, sizes).astype(np.int64) - sizes
        first: list[int] = []
        last: list[int] = []
        for index in failed:
            batch, row = self.failed[index], index - rows.start
            if self.is_sorted[index]:
                first += [1] * batch.failures
                last += [own_total[row]] * batch.failures
            else:
                soonest, latest = TrialsWalk.extremes(batch)
                first += (own_before[row] + position for position in soonest)
                last += (own_before[row] + position for position in latest)
        counts, steps = np.sort(own_total[opens]), np.arange(failures)
        # No two failures share a trial, so each pushes its neighbour along.
        earliest = np.maximum.accumulate(_made_by(counts, np.sort(first) - 1) + 1 - steps) + steps
        latest_first = (_made_by(counts, np.sort(last)) - steps)[::-1]
        return Rounds(
            number=0,
            at=whole.at,
            unit="",
            trials=whole.trials,
            failures=failures,
            earliest=tuple(earliest.tolist()),
            latest=tuple((np.minimum.accumulate(latest_first)[::-1] + steps).tolist()),
        )


def _made_by(counts: Wholes, rounds: Wholes) -> Wholes:
    """The trials in the first so many rounds, by units with these rising counts."""
    finished = np.searchsorted(counts, rounds)
    return np.concatenate([[0], np.cumsum(counts)])[finished] + rounds * (len(counts) - finished)


def _round_of(counts: Wholes, trial: float) -> int:
    rounds = range(int(counts[-1]) + 1)
    return bisect_left(rounds, trial, key=lambda each: _made_by(counts, np.array([each]))[0])
