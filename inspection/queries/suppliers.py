"""How good are a supplier's lots? Only first submissions count, so rework hides nothing."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from difflib import get_close_matches
from typing import Any

from django.db.models import Count, FloatField, Q, QuerySet, Sum
from django.db.models.functions import Cast
from django.utils import timezone

from acceptance.models.lots import Supplier
from inspection.engine.watching.capability import Bounded
from inspection.engine.watching.quality import Totals, share_defective
from inspection.models.inspections import Inspection, SeverityChoice
from inspection.models.switching import Series
from inspection.models.watching import ControlChart, Subgroup
from plans.engine.boundary import Verdict

USUAL_DAYS = 365
MOST_DAYS = 36_500

_WORST_FIRST = ("discontinued", "tightened", "normal", "reduced")


@dataclass(frozen=True)
class Rate:
    """The defectives, or the defects, that samples found."""

    totals: Totals
    chart: ControlChart | None = None

    @property
    def ppm(self) -> Bounded | None:
        if self.chart and self.chart.subject == ControlChart.Subject.DEFECTS:
            return None
        share = share_defective(self.totals)
        return share and Bounded(1e6 * share.value, 1e6 * share.lower, 1e6 * share.upper)

    @property
    def per_hundred(self) -> float:
        return 100 * self.totals.defectives / self.totals.units


@dataclass(frozen=True)
class SupplierQuality:
    """A lot is accepted if every inspection that has judged it accepts.

    overall: the defectives in each plan's first class of defect.
    """

    supplier: Supplier
    lots: int
    rejected: int
    overall: Rate
    series: list[Series]

    @property
    def accepted(self) -> int:
        return self.lots - self.rejected

    @property
    def acceptance_rate(self) -> float | None:
        return self.accepted / self.lots if self.lots else None

    @property
    def severity(self) -> SeverityChoice | None:
        """The worst of its series."""
        held = {each.severity for each in self.series}
        return next((SeverityChoice(name) for name in _WORST_FIRST if name in held), None)


def quality_of(suppliers: Iterable[Supplier], days: int = USUAL_DAYS) -> list[SupplierQuality]:
    listed = list(suppliers)
    judged = Inspection.objects.filter(
        lot__supplier__in=listed,
        submission=1,
        verdict__in=(Verdict.ACCEPT, Verdict.REJECT),
        decided_at__gte=_start(days),
    )
    counts = judged.values_list("lot__supplier").annotate(
        Count("lot", distinct=True),
        rejected=Count("lot", distinct=True, filter=Q(verdict=Verdict.REJECT)),
    )
    lots = {supplier: rest for supplier, *rest in counts.order_by()}
    charts = ControlChart.objects.filter(supplier__in=listed, subject="defectives")
    totals = _totals(_subgroups(charts, days).filter(is_first_class=True), "chart__supplier")
    series = defaultdict(list)
    for each in Series.objects.filter(supplier__in=listed).select_related("instrument_type"):
        series[each.supplier_id].append(each)

    def quality(supplier: Supplier) -> SupplierQuality:
        judged, rejected = lots.get(supplier.pk, (0, 0))
        overall = Rate(totals.get(supplier.pk, Totals()))
        return SupplierQuality(supplier, judged, rejected, overall, series[supplier.pk])

    return list(map(quality, listed))


def rates_of(supplier: Supplier, days: int = USUAL_DAYS) -> list[Rate]:
    """One for each type, plan and class of defect."""
    charts = supplier.control_charts.exclude(subject=ControlChart.Subject.READINGS)
    totals = _totals(_subgroups(charts, days), "chart")
    listed = charts.select_related("instrument_type").order_by("instrument_type__code", "id")
    return [Rate(totals[chart.pk], chart) for chart in listed if chart.pk in totals]


def _start(days: int) -> datetime:
    return timezone.now() - timedelta(days=days)


def _subgroups(charts: QuerySet[ControlChart], days: int) -> QuerySet[Subgroup]:
    return Subgroup.objects.filter(chart__in=charts, at__gte=_start(days))


def _totals(subgroups: QuerySet[Subgroup], by: str) -> dict[Any, Totals]:
    n, d = (Cast(name, FloatField()) for name in ("count", "found"))
    sums = {"n": Sum(n), "d": Sum(d), "nn": Sum(n * n), "dd": Sum(d * d), "nd": Sum(n * d)}
    rows = subgroups.values_list(by).annotate(lots=Count("*"), **sums).order_by()
    return {key: Totals(*values) for key, *values in rows}


def likely_meant(supplier: Supplier) -> Supplier | None:
    """For a name that only one lot has: a known one that is a slip away."""
    if len(supplier.lots.values("pk")[:2]) > 1:
        return None
    others = Supplier.objects.filter(merged_into=None).exclude(pk=supplier.pk)
    by_key = {each.key: each for each in others}
    return next((by_key[key] for key in get_close_matches(supplier.key, by_key, 1, 0.75)), None)
