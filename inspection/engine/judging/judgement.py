"""The verdict on the lot. It must pass in every class."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from core.engine.errors import InputError
from core.engine.text import gettext as _
from inspection.engine.judging import wording
from inspection.engine.judging.assessment import Assessment
from inspection.engine.judging.classes import ClassFinding, judge_class
from inspection.engine.judging.results import Result, ResultKind, standing
from inspection.engine.judging.terms import Terms
from inspection.engine.judging.uncorrected import uncorrected
from inspection.engine.judging.units import Unit, units_of
from plans.engine.boundary import Verdict

RULES = 1
"""The version of these rules, which each decision pins."""


class Judgement(Assessment):
    """An assessment that can explain itself."""

    @property
    def outlook(self) -> str:
        return wording.outlook(self)

    @property
    def remarks(self) -> list[str]:
        """What a reader of the verdict must know besides."""
        return list(wording.remarks(self))

    @property
    def contradiction(self) -> str:
        return wording.contradiction(self)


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
    if reached is Verdict.ACCEPT and not undoings:
        undoings = _forestalling(terms, record)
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


def _forestalling(terms: Terms, record: Sequence[Result]) -> list[Result]:
    """The corrections, if the lot fails without them, though they came before it had failed."""
    corrections = [result for result in record if result.voids]
    if corrections and _findings(terms, list(uncorrected(terms, record)))[2] is Verdict.REJECT:
        return corrections
    return []


def _turns(terms: Terms, record: Sequence[Result]) -> Iterator[tuple[list[Result], Verdict]]:
    """The corrections, entered together, that changed the verdict; and the verdict before them."""
    for _time, entered in groupby(record, key=lambda result: result.entered_at or result.number):
        together = list(entered)
        if corrections := [result for result in together if result.corrects]:
            before = _reached_by(terms, record, together[0].number - 1)
            if before is not _reached_by(terms, record, together[-1].number):
                yield corrections, before
