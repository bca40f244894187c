"""Judging by version 1 of the rules one entry at a time, with the result of judging it whole.

A tally is a walk frozen a few steps before the end of the timeline, with those last steps. New
events that fall among or after them are merged in and only these steps are walked again. The
same operations run in the same order as in a full walk, so the results agree to the last bit.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from acceptance.engine.events import Event, event_from, to_json
from acceptance.engine.judgement import Judgement
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import Step, amends, in_order, steps_of, timeline
from acceptance.engine.verdict import start_walk
from acceptance.engine.walk import Walk

FORMAT = 1
"""Raise this when a walk's attributes change, so that stored tallies are made again."""

MOST_OPEN_STEPS = 400


def open_steps(terms: Terms) -> int:
    """Enough for a whole shift of every unit to be typed in any order."""
    return min(MOST_OPEN_STEPS, 9 + 3 * len(terms.units))


@dataclass(frozen=True)
class Tally:
    frozen_walk: str
    frozen_until: tuple[float, int] | None
    steps: tuple[Step, ...]

    @classmethod
    def of(cls, terms: Terms, journal: Iterable[Event]) -> "Tally":
        return cls._freeze(start_walk(terms), None, timeline(journal, terms.indicator))

    def extended(self, terms: Terms, events: Sequence[Event]) -> "Tally | None":
        """The tally with newer entries, or None if they reach back into its frozen part."""
        if any(amends(event) for event in events):
            return None
        added = [step for event in events for step in steps_of(event, event.number)]
        if self.frozen_until and any(step.order < self.frozen_until for step in added):
            return None
        return self._freeze(self._thaw(terms), self.frozen_until, in_order([*self.steps, *added]))

    def judgement(self, terms: Terms) -> Judgement:
        return self._thaw(terms).follow(self.steps).judgement()

    def to_json(self) -> list[Any]:
        steps = [[step.moment, step.place, step.begins, to_json(step.event)] for step in self.steps]
        return [self.frozen_walk, self.frozen_until, steps]

    @classmethod
    def from_json(cls, data: Sequence[Any]) -> "Tally":
        walk, until, steps = data
        return cls(
            walk,
            (until[0], until[1]) if until else None,
            tuple(Step(at, place, begins, event_from(e)) for at, place, begins, e in steps),
        )

    def _thaw(self, terms: Terms) -> Walk:
        return start_walk(terms).restore(self.frozen_walk)

    @classmethod
    def _freeze(cls, walk: Walk, until: tuple[float, int] | None, steps: list[Step]) -> "Tally":
        cut = max(0, len(steps) - open_steps(walk.terms))
        frozen = walk.follow(steps[:cut]).snapshot()
        return cls(frozen, steps[cut - 1].order if cut else until, tuple(steps[cut:]))
