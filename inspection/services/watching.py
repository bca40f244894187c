"""Keeping control charts up to date, and fixing their limits."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import astuple
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit
from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require
from inspection.engine.judging import Judgement
from inspection.engine.watching.control import FOR_READINGS, ChartKind, fit, usual_kind
from inspection.engine.watching.samples import Sample
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.models.watching import Baseline, ControlChart, Subgroup
from inspection.queries.charts import MOST_LOTS, latest_subgroups
from inspection.queries.inspections import counted_readings
from plans.engine.boundary import Verdict

MOST_CHARTS = 200
"""Of one inspection. The plan's own characteristics come before a station's others."""
FEWEST_POINTS = 5

_Subject = ControlChart.Subject
_Key = tuple[str, str, str]
"""A chart's subject, name and unit."""
Points = dict[_Key, Subgroup]


def refresh(inspection: Inspection, judgement: Judgement, readings: Points | None = None) -> None:
    """Chart a first submission as its record now stands. Call it with the inspection locked.

    A sorted or reworked lot is left out: it says nothing of the process.
    `readings` spares the work of `points_of_readings`.
    """
    inspection.subgroups.all().delete()
    if inspection.submission > 1 or inspection.verdict not in (Verdict.ACCEPT, Verdict.REJECT):
        return
    lot = inspection.lot
    owner: dict[str, Any] = {
        "instrument_type_id": lot.instrument_type_id,
        "supplier_id": lot.supplier_id,
    }
    known = ControlChart.objects.filter(**owner).select_related("baseline")
    charts = {(c.subject, c.name, c.unit): c for c in known.defer("baseline__samples")}
    subgroups = dict(_counts(inspection, judgement))
    subgroups |= points_of_readings(inspection) if readings is None else readings
    for (subject, name, unit), subgroup in subgroups.items():
        chart = charts.get((subject, name, unit))
        if chart is None:
            chart, _new = known.get_or_create(**owner, subject=subject, name=name, unit=unit)
        subgroup.chart, subgroup.inspection = chart, inspection
        subgroup.at = inspection.decided_at or inspection.created_at
        subgroup.is_signal = bool(chart.baseline and chart.baseline.is_left_by(subgroup))
    Subgroup.objects.bulk_create(subgroups.values())


def _counts(inspection: Inspection, judgement: Judgement) -> Iterator[tuple[_Key, Subgroup]]:
    for its, finding in zip(judgement.terms.classes, judgement.classes, strict=True):
        if units := finding.inspected:
            is_first = finding is judgement.classes[0]
            subgroup = Subgroup(found=finding.defectives, is_first_class=is_first)
            subgroup.sample = Sample(units, finding.defectives / units)
            subject = _Subject.DEFECTS if its.plan.counts_defects else _Subject.DEFECTIVES
            name = ": ".join(filter(None, (inspection.plan.name, its.name)))
            yield (subject, name, ""), subgroup


def points_of_readings(inspection: Inspection, coming: Sequence[Result] = ()) -> Points:
    points: Points = {}
    listed = {each.name: each for each in inspection.terms.characteristics}
    counted = counted_readings(inspection, coming)
    for name in sorted(counted, key=lambda name: name not in listed)[:MOST_CHARTS]:
        unit, values = counted[name]
        subgroup = Subgroup(readings=[float(value) for value in values])
        subgroup.sample = Sample.of(subgroup.readings)
        if its := listed.get(name):
            subgroup.lower, subgroup.upper = (
                None if limit is None else float(limit) for limit in (its.lower, its.upper)
            )
        points[_Subject.READINGS, name, unit] = subgroup
    return points


@transaction.atomic
def set_baseline(
    actor: User,
    chart: ControlChart,
    *,
    name: str,
    kind: str = "",
    first: int | None = None,
    last: int | None = None,
    without: Collection[int] = (),
) -> Baseline:
    """Fix the limits on the inspections from `first` to `last`, less those with a known cause.

    They are named by id, from among the chart's latest; by default all of those are taken.
    """
    require(actor, Action.SET_BASELINE)
    if not name.strip():
        raise InputError("name", _("Name the period that the limits come from."))
    recent = latest_subgroups(chart, MOST_LOTS)
    chosen = _chosen(recent, first, last, without)
    samples = [each.sample for each in chosen]
    limits = fit(_kind(chart, kind, samples), samples)
    baseline = Baseline.objects.create(
        chart=chart,
        name=name.strip(),
        kind=limits.kind.value,
        inspections=[each.inspection_id for each in chosen],
        samples=[list(astuple(sample)) for sample in samples],
        until=chosen[-1].at,
        centre=limits.centre,
        sigma=limits.sigma,
        by_ranges=limits.by_ranges,
        set_by=actor,
    )
    after = audit.snapshot(baseline, "name", "kind", "centre", "sigma")
    # The chain's lock also keeps out any verdict that would be charted by the old limits.
    audit.record(actor, "chart.baseline_set", chart, after=after, seal=[baseline])
    chart.baseline = baseline
    chart.save(update_fields=["baseline"])
    later = chart.subgroups.filter(at__gt=baseline.until)
    beyond = [each.pk for each in later.iterator() if baseline.is_left_by(each)]
    chart.subgroups.filter(is_signal=True).update(is_signal=False)
    chart.subgroups.filter(pk__in=beyond).update(is_signal=True)
    return baseline


def _chosen(
    recent: list[Subgroup], first: int | None, last: int | None, without: Collection[int]
) -> list[Subgroup]:
    places = {each.inspection_id: place for place, each in enumerate(recent)}
    for field, ids in (("first", [first]), ("last", [last]), ("without", without)):
        if unknown := [each for each in ids if each is not None and each not in places]:
            message = _("Inspection %(id)s is not among this chart's latest %(most)s lots.")
            raise InputError(field, message % {"id": unknown[0], "most": MOST_LOTS})
    start, end = places.get(first or 0, 0), places.get(last or 0, len(recent) - 1)
    if recent and start > end:
        raise InputError("last", _("The last lot comes before the first."))
    return [each for each in recent[start : end + 1] if each.inspection_id not in without]


def _kind(chart: ControlChart, asked: str, samples: list[Sample]) -> ChartKind:
    offered = FOR_READINGS if chart.has_readings else (ChartKind(chart.subject),)
    if asked and asked not in offered:
        raise InputError("kind", _("Choose one of: %s.") % ", ".join(offered))
    kind = ChartKind(asked or (usual_kind(samples) if chart.has_readings else chart.subject))
    points = sum(each.count for each in samples) if kind is ChartKind.READINGS else len(samples)
    if points < FEWEST_POINTS:
        message = _("Limits need at least %(least)s points, better 20. These lots give %(points)s.")
        raise InputError("last", message % {"least": FEWEST_POINTS, "points": points})
    return kind
