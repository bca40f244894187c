"""What one reading of a journal gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from acceptance.engine import wording
from acceptance.engine.events import Closure, Deadline, Event
from acceptance.engine.judgement import Caveat, Crossing, Judgement, Missing, Pending, Totals
from acceptance.engine.ledger import Ledger
from acceptance.engine.terms import Terms
from acceptance.engine.walk import Walk


@dataclass(frozen=True, eq=False)
class Reading:
    """The first `crossing`, which is a verdict unless something is `pending`.

    `failures` has the entry number of each counted failure or failed batch, in the order judged,
    with the volume at which it came.
    """

    walk: Walk
    totals: Totals
    failures: Sequence[tuple[int, float]]
    crossing: Crossing | None = None
    pending: Pending | None = None
    caveats: tuple[Caveat, ...] = ()

    def waiting(
        self, missing: Missing, units: Sequence[str] = (), entries: Sequence[int] = ()
    ) -> "Reading":
        assert self.crossing is not None
        pending = Pending(
            verdict=self.crossing.verdict,
            missing=missing,
            at=self.crossing.at,
            units=tuple(units),
            entries=tuple(entries),
            totals=self.crossing.totals,
        )
        return replace(self, pending=pending)

    def noting(self, *caveats: Caveat) -> "Reading":
        return replace(self, caveats=(*self.caveats, *caveats))

    @property
    def settled(self) -> Crossing | None:
        return None if self.pending else self.crossing

    @cached_property
    def judgement(self) -> Judgement:
        if self.pending:
            outlook, closeness = wording.awaited(self.pending), 1.0
        elif self.crossing:
            outlook, closeness = wording.ended(self.walk.terms, self.crossing), 0.0
        else:
            outlook, closeness = self.walk.going_on()
        return Judgement(
            totals=self.totals,
            path=tuple(self.walk.path(self.crossing.totals if self.crossing else self.totals)),
            outlook=outlook,
            crossing=self.settled,
            pending=self.pending,
            closeness=closeness,
            caveats=self.caveats,
        )


def end_of(terms: Terms, ledger: Ledger) -> Event | None:
    """The closure or the closing date that ends the test, unless a crossing comes first."""
    ends: list[Event] = [*ledger.standing(Closure)]
    if terms.rule is None or terms.waits_for_date:
        ends += ledger.standing(Deadline)
    return min(ends, key=lambda event: event.at, default=None)
