"""Sentences and histories of lots, inspections, switching and control charts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from acceptance.history.records import parts_of_campaigns
from acceptance.history.sentences import equipment_added
from acceptance.models.lots import Lot, Supplier
from core.engine.numbers import number
from core.history import Change, Happening, History, Phrase, about, about_protocols, listed
from core.history.numbered import Numbered
from inspection.engine.judging import ResultKind
from inspection.evidence import INSPECTION, RELEASE
from inspection.models.inspections import Inspection, SeverityChoice
from inspection.models.plans import InspectionPlan
from inspection.models.releases import Disposition
from inspection.models.results import KIND_LABELS, Result
from inspection.models.switching import Series, SwitchingAction
from inspection.models.watching import ControlChart

RESULTS = Numbered(
    Result,
    "inspection_id",
    ("first_result", "last_result"),
    ("kind", "unit", "count", "defects", "conforming", "readings", "reason"),
)
_TOLD_SINGLY = 2
_CORRECTIONS_SHOWN = 5


def readings_of(unit: Any) -> list[str]:
    return [f"{name} {value}" for name, value in unit.readings.items() if value is not None]


def _findings(unit: Any) -> list[str]:
    found = readings_of(unit)
    if unit.conforming is not None:
        found.insert(0, gettext("conforming") if unit.conforming else gettext("not conforming"))
    return found or [_defects(sum(unit.defects.values()))]


def _result(row: Any) -> str:
    if row.kind == ResultKind.UNIT:
        return f"{row.unit or gettext('a unit')} ({listed(_findings(row))})"
    if row.kind == ResultKind.COUNT:
        units = ngettext("%s unit", "%s units", row.count) % number(row.count)
        found = _defects(sum(row.defects.values()))
        return gettext("%(units)s with %(defects)s") % {"units": units, "defects": found}
    return str(KIND_LABELS[row.kind]).lower()


def _defects(count: int) -> str:
    if not count:
        return gettext("no defect")
    return ngettext("%s defect", "%s defects", count) % number(count)


def _summary(event: Happening) -> Phrase | str:
    rows, count = RESULTS.rows(event), RESULTS.count(event)
    if 0 < len(rows) <= _TOLD_SINGLY:
        return listed(map(_result, rows))
    results = ngettext("%s result", "%s results", count) % number(count)
    if units := dict.fromkeys(row.unit for row in rows if row.unit):
        return Phrase(_("%(results)s, of %(units)s,"), {"results": results, "units": listed(units)})
    return results


def _entered(event: Happening) -> Phrase:
    rows = RESULTS.rows(event)
    if not rows or not all(row.voids for row in rows):
        return event.says(_("entered %(what)s in %(subject)s"), what=_summary(event))
    changes = [
        Change(
            gettext("Result %s") % row.voids, _result(RESULTS.row(event, row.voids)), _result(row)
        )
        for row in rows[:_CORRECTIONS_SHOWN]
    ]
    words = ngettext(
        "corrected %(count)s result of %(subject)s",
        "corrected %(count)s results of %(subject)s",
        len(rows),
    )
    return replace(event.says(words, count=len(rows)), reason=rows[0].reason, changes=changes)


def _stated(words: Any) -> Callable[[Happening], Phrase]:
    return lambda event: replace(event.says(words), reason=RESULTS.rows(event)[0].reason)


def _chosen(words: Any, key: str, choices: Any) -> Callable[[Happening], Phrase]:
    """The words name a stored choice, which is shown by its label."""
    return lambda event: event.says(words, **{key: choices(event.after[key]).label.lower()})


def _released(event: Happening) -> Phrase:
    words = _("released lot %(subject)s, on the strength of %(protocols)s")
    return event.says(words, protocols=listed(event.after["protocols"]))


def _merged(event: Happening) -> Phrase:
    words = _("merged the supplier %(other)s into %(subject)s")
    return replace(event.says(words, other=event.before["name"]), changes=())


SENTENCES = {
    "lot.corrected": _("changed lot %(subject)s"),
    "lot.released": _released,
    "lot.release_withdrawn": _("withdrew the release of lot %(subject)s"),
    "lot.disposed_of": _chosen(_("decided on lot %(subject)s: %(kind)s"), "kind", Disposition.Kind),
    "inspection.started": _("started %(subject)s, with a sample of %(sample_size)s"),
    "inspection.equipment_added": equipment_added,
    "inspection.cancelled": _("cancelled %(subject)s"),
    "inspection.closed": _stated(_("closed %(subject)s early")),
    "results.entered": _entered,
    "results.imported": lambda event: event.says(
        _("imported %(what)s into %(subject)s"), what=_summary(event)
    ),
    "results.confirmed": _stated(_("confirmed the results of %(subject)s")),
    "results.ordered": _("stated that the results of %(subject)s were entered in their true order"),
    "series.switched": _chosen(
        _("changed the severity for %(subject)s to %(after)s"), "after", SeverityChoice
    ),
    "series.action_taken": _chosen(
        _("noted for %(subject)s: %(kind)s"), "kind", SwitchingAction.Kind
    ),
    "series.action_added": _("added a corrective action for %(subject)s: “%(description)s”"),
    "series.action_changed": _("changed a corrective action for %(subject)s"),
    "supplier.renamed": _("renamed the supplier %(subject)s"),
    "supplier.merged": _merged,
    "chart.baseline_set": _("set the baseline “%(name)s” of the control chart %(subject)s"),
}


def _parts_of_lot(lot: Lot) -> Iterator[Q]:
    yield about_protocols(RELEASE, Lot.objects.filter(pk=lot.pk))
    yield about(lot.inspections.all())
    yield about_protocols(INSPECTION, lot.inspections.all())
    yield about(lot.campaigns.all())
    yield from parts_of_campaigns(lot.campaigns.all())


def _parts_of_inspection(inspection: Inspection) -> Iterator[Q]:
    yield about_protocols(INSPECTION, Inspection.objects.filter(pk=inspection.pk))


def _parts_of_supplier(supplier: Supplier) -> Iterator[Q]:
    return map(about, (supplier.lots.all(), supplier.series.all(), supplier.control_charts.all()))


HISTORIES = [
    History("lot", Lot, _parts_of_lot),
    History("supplier", Supplier, _parts_of_supplier),
    History("inspection", Inspection, _parts_of_inspection),
    History("inspection-plan", InspectionPlan),
    History("series", Series),
    History("control-chart", ControlChart),
]
