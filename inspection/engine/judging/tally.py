"""Running totals, by which most new results are taken in without reading the earlier ones."""

from collections.abc import Sequence
from typing import NamedTuple

from inspection.engine.judging.classes import totals
from inspection.engine.judging.results import Result, ResultKind, standing
from inspection.engine.judging.terms import Terms
from inspection.engine.judging.units import units_of


class Tally(NamedTuple):
    taken: int
    """The places of the sample that are filled, incomplete units included."""
    inspected: Sequence[int]
    defectives: Sequence[int]

    @classmethod
    def of(cls, terms: Terms, results: Sequence[Result]) -> "Tally":
        units = units_of(terms, results)
        counted = sum(r.count for r in standing(results) if r.kind is ResultKind.COUNT)
        by_class = [totals(name, units, results) for name in terms.class_names]
        return cls(len(units) + counted, [n for n, _d in by_class], [d for _n, d in by_class])

    def moved(self, before: "Tally", after: "Tally") -> "Tally":
        """With a part of the record, which shares no unit with the rest, changed as given."""

        def move(*columns: Sequence[int]) -> list[int]:
            return [whole - old + new for whole, old, new in zip(*columns, strict=True)]

        return Tally(
            self.taken - before.taken + after.taken,
            move(self.inspected, before.inspected, after.inspected),
            move(self.defectives, before.defectives, after.defectives),
        )

    def could_decide(self, terms: Terms) -> bool:
        """False only if no class can have a verdict."""
        plans = (each.plan for each in terms.classes)
        return any(
            plan.is_sequential
            or inspected >= plan.sample_size
            or (plan.reject is not None and defectives >= plan.reject)
            for plan, inspected, defectives in zip(
                plans, self.inspected, self.defectives, strict=True
            )
        )
