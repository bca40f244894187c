"""What a record gives, and whose word its verdict still needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from inspection.engine.judging.classes import ClassFinding, totals
from inspection.engine.judging.results import Result, ResultKind, standing
from inspection.engine.judging.terms import Terms
from inspection.engine.judging.units import Unit
from plans.engine.boundary import Verdict


@dataclass(frozen=True)
class Assessment:
    terms: Terms
    results: Sequence[Result]
    units: Sequence[Unit]
    classes: Sequence[ClassFinding]
    reached: Verdict
    """What the results say, confirmed or not."""
    confirmation: Result | None
    closure: Result | None
    undoings: Sequence[Result]
    """The corrections that undid a rejection, or without which there would be one."""

    @property
    def verdict(self) -> Verdict:
        if self.reached is Verdict.CONTINUE and self.closure:
            return Verdict.INCONCLUSIVE
        return Verdict.CONTINUE if self.awaits_confirmation else self.reached

    @property
    def awaits_confirmation(self) -> bool:
        if self.reached is Verdict.CONTINUE or self.confirmation:
            return False
        return self.terms.needs_confirmation or self.needs_manager

    @property
    def needs_manager(self) -> bool:
        return self.reached is Verdict.ACCEPT and bool(self.undoings) and not self.confirmation

    @property
    def needs_order(self) -> bool:
        return self.reached is Verdict.CONTINUE and any(each.needs_order for each in self.classes)

    @property
    def assumes_order(self) -> bool:
        """Whether only the order of entry tells some of the results apart, and that matters."""
        record = standing(self.results)
        if not self.terms.order_matters or any(r.kind is ResultKind.ORDER for r in record):
            return False
        unplaced = [unit.counted[0] for unit in self.units if unit.place is None]
        counts = [result for result in record if result.kind is ResultKind.COUNT]
        times = {result.at for result in (*unplaced, *counts)}
        return len(times) > 1 and any(result.entered_at in times for result in self.results)

    @property
    def contrary_total(self) -> ClassFinding | None:
        """Results from after a sequential plan's verdict leave it standing, but may belie it."""
        its = self.terms.classes[0]
        if not its.plan.is_sequential or self.reached is Verdict.CONTINUE:
            return None
        inspected, defectives = totals(its.name, self.units, self.results)
        verdict = its.plan.verdict(inspected, defectives)
        if verdict in (self.reached, Verdict.CONTINUE):
            return None
        return ClassFinding(its.name, verdict, inspected, defectives)

    @property
    def inspected(self) -> int:
        return self.classes[0].inspected

    @property
    def defectives(self) -> int:
        return self.classes[0].defectives

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "classes": [each.to_json() for each in self.classes],
            "confirmation": self.confirmation.number if self.confirmation else None,
            "undoings": [result.number for result in self.undoings],
        }
