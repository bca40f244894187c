"""The verdict on the lot. It must pass in every class."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from core.engine.errors import InputError
from core.engine.text import gettext as _
from inspection.engine.judging import wording
from inspection.engine.judging.classes import ClassFinding, judge_class
from inspection.engine.judging.results import Result, ResultKind, standing
from inspection.engine.judging.terms import Terms
from inspection.engine.judging.units import Unit, units_of
from plans.engine.boundary import Verdict

RULES = 1
"""The version of these rules, which each decision pins."""


@dataclass(frozen=True)
class Judgement:
    terms: Terms
    results: Sequence[Result]
    units: Sequence[Unit]
    classes: Sequence[ClassFinding]
    reached: Verdict
    """What the results say, confirmed or not."""
    confirmation: Result | None
    closure: Result | None
    undoings: Sequence[Result]
    """The corrections that undid a rejection."""

    @property
    def verdict(self) -> Verdict:
        if self.reached is Verdict.CONTINUE and self.closure:
            return Verdict.INCONCLUSIVE
        return Verdict.CONTINUE if self.awaits_confirmation else self.reached

    @property
    def awaits_confirmation(self) -> bool:
        is_reached = self.reached is not Verdict.CONTINUE
        return is_reached and self.terms.needs_confirmation and self.confirmation is None

    @property
    def needs_manager(self) -> bool:
        return self.awaits_confirmation and self.reached is Verdict.ACCEPT and bool(self.undoings)

    @property
    def needs_order(self) -> bool:
        return self.reached is Verdict.CONTINUE and any(each.needs_order for each in self.classes)

    @property
    def inspected(self) -> int:
        return self.classes[0].inspected

    @property
    def defectives(self) -> int:
        return self.classes[0].defectives

    @property
    def outlook(self) -> str:
        return wording.outlook(self)

    @property
    def remarks(self) -> list[str]:
        """What a reader of the verdict must know besides."""
        return list(wording.remarks(self))

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "classes": [each.to_json() for each in self.classes],
            "confirmation": self.confirmation.number if self.confirmation else None,
            "undoings": [result.number for result in self.undoings],
        }


def judge(terms: Terms, results: Iterable[Result], rules: int = RULES) -> Judgement:
    if rules != RULES:
        raise InputError("rules", _("This release does not know version %s of the rules.") % rules)
    record = sorted(results, key=lambda result: result.number)
    units, classes, reached = _findings(terms, record)
    turns = list(_turns(terms, record))
    last_turn = max((corrections[-1].number for corrections, _before in turns), default=0)
    stated = {result.kind: result for result in standing(record)}

    confirmation = stated.get(ResultKind.CONFIRMATION)
    if confirmation and (
        confirmation.number < last_turn
        or _reached_by(terms, record, confirmation.number) is not reached
    ):
        confirmation = None
    undoings = [r for corrections, before in turns if before is Verdict.REJECT for r in corrections]
    closure = stated.get(ResultKind.CLOSURE)
    return Judgement(terms, record, units, classes, reached, confirmation, closure, undoings)


def _findings(
    terms: Terms, record: Sequence[Result]
) -> tuple[list[Unit], list[ClassFinding], Verdict]:
    units = units_of(terms, record)
    classes = [judge_class(terms, each, units, record) for each in terms.classes]
    verdicts = {each.verdict for each in classes}
    worst = next(v for v in (Verdict.REJECT, Verdict.CONTINUE, Verdict.ACCEPT) if v in verdicts)
    return units, classes, worst


def _reached_by(terms: Terms, record: Sequence[Result], last: int) -> Verdict:
    return _findings(terms, [result for result in record if result.number <= last])[2]


def _turns(terms: Terms, record: Sequence[Result]) -> Iterator[tuple[list[Result], Verdict]]:
    """The corrections, entered together, that changed the verdict; and the verdict before them."""
    for _time, entered in groupby(record, key=lambda result: result.entered_at or result.number):
        together = list(entered)
        if corrections := [result for result in together if result.corrects]:
            before = _reached_by(terms, record, together[0].number - 1)
            if before is not _reached_by(terms, record, together[-1].number):
                yield corrections, before
