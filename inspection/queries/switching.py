"""How a series came to its severity. It is always replayed from the start."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from acceptance.models.lots import Lot
from core.engine.errors import InputError
from inspection.engine import switching
from inspection.engine.sample import Severity
from inspection.engine.switching import LotOutcome, Qualification, State
from inspection.models.plans import InspectionPlan
from inspection.models.switching import Series, SwitchingAction


class JudgedLot(NamedTuple):
    at: datetime
    number: str
    inspection_id: int
    outcome: LotOutcome


@dataclass(frozen=True)
class Step:
    """A lot or an action, and the state that it left. A correction can make an action moot."""

    at: datetime
    before: State
    state: State
    lot: JudgedLot | None = None
    action: SwitchingAction | None = None
    is_moot: bool = False

    @property
    def is_change(self) -> bool:
        return self.before.severity is not self.state.severity


class Reduction(NamedTuple):
    """What reduced inspection would be judged by, and whether the record allows it."""

    aql: float | None
    limit_number: int | None
    record: Qualification


def series_of(lot: Lot) -> QuerySet[Series]:
    """One for each class of defect that the lot's supplier and type were inspected for."""
    return Series.objects.filter(supplier=lot.supplier_id, instrument_type=lot.instrument_type_id)


def history_of(series: Series) -> list[Step]:
    events: list[JudgedLot | SwitchingAction] = [*_lots(series), *series.actions.all()]
    events.sort(key=lambda event: event.at)
    state, history = switching.START, []
    for event in events:
        if isinstance(event, JudgedLot):
            step = Step(event.at, state, switching.after_lot(state, event.outcome), lot=event)
        else:
            try:
                step = Step(event.at, state, after_action(state, event), action=event)
            except InputError:
                step = Step(event.at, state, state, action=event, is_moot=True)
        history.append(step)
        state = step.state
    return history


def state_after(history: list[Step]) -> State:
    return history[-1].state if history else switching.START


def after_action(state: State, action: SwitchingAction) -> State:
    if action.kind == SwitchingAction.Kind.REDUCE:
        return switching.reduce(state, action.aql, action.limit_number)
    if action.kind == SwitchingAction.Kind.RESTORE:
        return switching.restore_normal(state, action.reason)
    return switching.resume(state)


def reduction_of(series: Series, state: State) -> Reduction:
    """By the plan of the series' latest lot."""
    if state.severity is not Severity.NORMAL or len(state.run) < switching.ACCEPTED_TO_REDUCE:
        return Reduction(None, None, switching.qualification(state, None))
    plans = InspectionPlan.objects.filter(inspections__series_lots__series=series)
    design = plans.latest("inspections__decided_at").design
    if design is None or not design.has_reduced:
        return Reduction(None, None, Qualification(False, _("The plan has no reduced samples.")))
    name = next(name for name in design.class_names if name.lower() == series.defect_class)
    aql, limit = design.aql_of(name), design.limit_number_of(name)
    return Reduction(aql, limit, switching.qualification(state, aql, limit))


def _lots(series: Series) -> Iterator[JudgedLot]:
    rows: Any = series.lots.order_by("inspection__lot", "inspection__decided_at").values_list(
        "inspection__lot", "inspection__decided_at", "inspection__lot__number", "inspection",
        "accepted", "severity", "sample_size", "defectives", "in_gap",
    )  # fmt: skip
    for _lot, its_rows in groupby(rows, key=lambda row: row[0]):
        yield _as_one(
            JudgedLot(at, number, pk, LotOutcome(accepted, Severity(severity), size, found, gap))
            for _lot, at, number, pk, accepted, severity, size, found, gap in its_rows
        )


def _as_one(inspections: Iterable[JudgedLot]) -> JudgedLot:
    """A lot that was inspected under several plans counts once, by its worst result."""
    return max(
        inspections,
        key=lambda each: (not each.outcome.accepted, each.outcome.in_gap, each.outcome.defectives),
    )
