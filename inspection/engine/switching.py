"""Switching between normal, tightened and reduced inspection: MIL-STD-105E, 4.7 and 4.8.

One state follows one series: the first submissions of a supplier's lots of one type, for one class
of defect, in the order of their verdicts. Every count restarts at a change of severity.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from core.engine.errors import NO_FIELD, InputError
from core.engine.text import gettext as _
from core.engine.text import ngettext
from inspection.engine import tables
from inspection.engine.sample import Severity

WINDOW = 5
"""Two rejections within so many lots tighten."""
ACCEPTED_TO_RELAX = 5
REJECTED_TO_STOP = 5
ACCEPTED_TO_REDUCE = 10
LOTS_REMEMBERED = 100

_STRICTNESS = (Severity.REDUCED, Severity.NORMAL, Severity.TIGHTENED)


@dataclass(frozen=True)
class LotOutcome:
    """`severity` is the one that the lot was inspected on."""

    accepted: bool
    severity: Severity
    sample_size: int
    defectives: int
    in_gap: bool = False


@dataclass(frozen=True)
class State:
    """A severity, why it holds, and the counts since it began.

    run: the sample size and the defectives of each lot accepted since the last rejection.
    """

    severity: Severity = Severity.NORMAL
    reason: str = ""
    run: tuple[tuple[int, int], ...] = ()
    rejections: int = 0

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"severity": self.severity.value, "run": [*map(list, self.run)]}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "State":
        run = tuple((size, found) for size, found in data["run"])
        return cls(Severity(data["severity"]), data["reason"], run, data["rejections"])


START = State()


@dataclass(frozen=True)
class Qualification:
    qualifies: bool
    reason: str


def is_milder(one: Severity, other: Severity) -> bool:
    order = (*_STRICTNESS, Severity.DISCONTINUED)
    return order.index(one) < order.index(other)


def after_lot(state: State, lot: LotOutcome) -> State:
    """The state for the next lot.

    A lot may have been opened before the last change. Its rejection counts all the same, but its
    acceptance on a milder plan than today's earns nothing.
    """
    if state.severity is Severity.DISCONTINUED:
        return state
    if not lot.accepted:
        return _after_rejection(state)
    if is_milder(lot.severity, state.severity):
        return state
    if state.severity is Severity.REDUCED:
        reason = _("A lot on reduced inspection was accepted with more than its accept number.")
        return State(Severity.NORMAL, reason) if lot.in_gap else state
    run = (*state.run, (lot.sample_size, lot.defectives))[-LOTS_REMEMBERED:]
    if state.severity is Severity.TIGHTENED and len(run) >= ACCEPTED_TO_RELAX:
        return State(Severity.NORMAL, _("5 lots in a row were accepted on tightened inspection."))
    return replace(state, run=run)


def _after_rejection(state: State) -> State:
    if state.severity is Severity.REDUCED:
        return State(Severity.NORMAL, _("A lot was rejected on reduced inspection."))
    if state.severity is Severity.NORMAL and _lots_on_probation(state):
        reason = _("2 of %(lots)s lots in a row were rejected on normal inspection.")
        return State(Severity.TIGHTENED, reason % {"lots": len(state.run) + 2})
    if state.severity is Severity.TIGHTENED and state.rejections + 1 >= REJECTED_TO_STOP:
        return State(Severity.DISCONTINUED, _("5 lots were rejected on tightened inspection."))
    return replace(state, run=(), rejections=state.rejections + 1)


def _lots_on_probation(state: State) -> int:
    """For how many more lots a rejection would be the second within the window."""
    return max(0, WINDOW - 1 - len(state.run)) if state.rejections else 0


def qualification(
    state: State, aql: float | None, limit_number: int | None = None
) -> Qualification:
    """Whether the record allows reduced inspection. A contract's limit number is for 10 lots."""
    if state.severity is not Severity.NORMAL:
        return Qualification(False, _("Reduced inspection can only follow normal inspection."))
    if len(state.run) < ACCEPTED_TO_REDUCE:
        reason = _("Reduced inspection needs 10 lots in a row accepted on normal; so far %(lots)s.")
        return Qualification(False, reason % {"lots": len(state.run)})
    for lots in range(ACCEPTED_TO_REDUCE, len(state.run) + 1):
        units, found = map(sum, zip(*state.run[-lots:], strict=True))
        limit = tables.limit_number(units, aql or 0) if limit_number is None else limit_number
        if limit is not None:
            reason = _(
                "The last %(lots)s lots were accepted on normal inspection, with %(found)s "
                "defective in %(units)s sample units; the limit number is %(limit)s."
            )
            values = {"lots": lots, "found": found, "units": units, "limit": limit}
            return Qualification(found <= limit, reason % values)
    reason = _("%(units)s sample units are too few for a limit number. More lots must be accepted.")
    return Qualification(False, reason % {"units": units})


def reduce(state: State, aql: float | None, limit_number: int | None = None) -> State:
    """A manager's approval, which also vouches for steady production."""
    record = qualification(state, aql, limit_number)
    if not record.qualifies:
        refusal = _("The record does not allow reduced inspection.")
        raise InputError(NO_FIELD, f"{refusal} {record.reason}")
    return State(Severity.REDUCED, record.reason)


def restore_normal(state: State, cause: str) -> State:
    """End reduced inspection for irregular or delayed production, or another stated cause."""
    if state.severity is not Severity.REDUCED:
        raise InputError(NO_FIELD, _("Inspection is not reduced."))
    return State(Severity.NORMAL, _("Reduced inspection was ended: %(cause)s") % {"cause": cause})


def resume(state: State) -> State:
    if state.severity is not Severity.DISCONTINUED:
        raise InputError(NO_FIELD, _("Inspection is not discontinued."))
    return State(Severity.TIGHTENED, _("A corrective action was recorded."))


def outlook(state: State) -> str:
    """What would change the severity."""
    if state.severity is Severity.DISCONTINUED:
        return _("No lot is inspected until a corrective action is recorded.")
    if state.severity is Severity.REDUCED:
        return _("One lot with more than its accept number brings normal inspection back.")
    if state.severity is Severity.TIGHTENED:
        accepted, rejected = ACCEPTED_TO_RELAX - len(state.run), REJECTED_TO_STOP - state.rejections
        relax = ngettext(
            "%(lots)s more accepted lot brings normal inspection back.",
            "%(lots)s more lots accepted in a row bring normal inspection back.",
            accepted,
        )
        stop = ngettext(
            "%(lots)s more rejection discontinues inspection.",
            "%(lots)s more rejections discontinue inspection.",
            rejected,
        )
        return f"{relax % {'lots': accepted}} {stop % {'lots': rejected}}"
    if lots := _lots_on_probation(state):
        return ngettext(
            "If the next lot is rejected, inspection is tightened.",
            "If one of the next %(lots)s lots is rejected, inspection is tightened.",
            lots,
        ) % {"lots": lots}
    return _("2 rejections within 5 lots tighten inspection.")
