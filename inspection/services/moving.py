"""Moving lots to another supplier, with their places in switching and on control charts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from acceptance.models.lots import Lot, Supplier
from core.models.accounts import User
from inspection.engine.sample import Severity
from inspection.engine.switching import is_milder
from inspection.models.inspections import Inspection
from inspection.models.switching import Series, SeriesLot
from inspection.models.watching import ControlChart, Subgroup
from inspection.queries.switching import Step, history_of, state_after
from inspection.services.switching import replay


@dataclass(frozen=True)
class Moved:
    series: list[Series]
    """Those that lost or gained a lot, locked, and still on their earlier severities."""
    too_mild: dict[int, str]
    """By lot: that it got a milder sample than the right supplier's record called for."""

    def switch(self, actor: User) -> None:
        for series in self.series:
            replay(actor, series)


def move_lots(lots: QuerySet[Lot], source: Supplier | None, target: Supplier | None) -> Moved:
    """Call with the lots locked and before any audit event. The caller saves the lots."""
    tested = Inspection.objects.in_force().filter(lot__in=lots)
    inspections = list(tested.defer("drawn").select_for_update(no_key=True).order_by("pk"))
    own = Series.objects.filter(supplier=source, instrument_type__in=lots.values("instrument_type"))
    twins = {series.pk: _twin(series, target).pk for series in own}
    touched = Series.objects.filter(pk__in=[*twins, *twins.values()])
    locked = list(touched.select_for_update(no_key=True))
    for old, new in twins.items():
        SeriesLot.objects.filter(series=old, inspection__in=tested).update(series=new)
    _move_points(Subgroup.objects.filter(inspection__in=tested), target)
    gaining = [series for series in locked if series.pk in twins.values()]
    return Moved(locked, dict(_too_mild(inspections, gaining)))


def _twin(series: Series, supplier: Supplier | None) -> Series:
    return Series.objects.get_or_create(
        supplier=supplier, instrument_type=series.instrument_type, defect_class=series.defect_class
    )[0]


def _move_points(points: QuerySet[Subgroup], supplier: Supplier | None) -> None:
    for chart in list(ControlChart.objects.filter(pk__in=points.values("chart"))):
        same = {name: getattr(chart, name) for name in ("subject", "name", "unit")}
        twin, _is_new = ControlChart.objects.get_or_create(
            supplier=supplier, instrument_type_id=chart.instrument_type_id, **same
        )
        moved = list(points.filter(chart=chart))
        for point in moved:
            point.chart = twin
            point.is_signal = bool(twin.baseline and twin.baseline.is_left_by(point))
        Subgroup.objects.bulk_update(moved, ["chart", "is_signal"], batch_size=200)


def _too_mild(
    inspections: Sequence[Inspection], gaining: Sequence[Series]
) -> Iterator[tuple[int, str]]:
    histories = {(s.instrument_type_id, s.defect_class): history_of(s) for s in gaining}
    text = _("%(inspection)s was sampled on %(used)s inspection, when this supplier's was %(due)s.")
    for inspection in inspections:
        for its in inspection.terms.classes:
            history = histories.get((inspection.lot.instrument_type_id, its.name.lower()), [])
            due = _severity_at_start(inspection, history)
            # A plan that does not switch gives no reason, and minds only a discontinuation.
            if is_milder(its.severity, due) and (its.reason or due is Severity.DISCONTINUED):
                names = {"inspection": inspection.number, "used": its.severity.label.lower()}
                yield inspection.lot_id, text % (names | {"due": due.label.lower()})


def _severity_at_start(inspection: Inspection, history: list[Step]) -> Severity:
    return state_after([step for step in history if step.at < inspection.created_at]).severity
