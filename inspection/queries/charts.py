"""How does a characteristic behave from lot to lot? The cost depends on the lots shown alone."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from core.engine.errors import InputError
from inspection.engine.watching.capability import Capability, capability
from inspection.engine.watching.control import ChartKind, Limits, Plotted, fit, usual_kind
from inspection.engine.watching.histogram import Histogram, histogram
from inspection.engine.watching.samples import Sample
from inspection.models.watching import ControlChart, Subgroup

USUAL_LOTS = 50
MOST_LOTS = 200
PLOTTED_READINGS = 200
HISTOGRAM_READINGS = 5000
RECENT = timedelta(days=30)


@dataclass(frozen=True)
class ChartPoint:
    """A lot's sample, or one of its readings. There are no limits while nothing varies."""

    inspection: int
    lot: str
    at: datetime
    count: int
    value: float
    in_baseline: bool
    location: Plotted | None
    dispersion: Plotted | None

    @property
    def is_signal(self) -> bool:
        return any(each.is_signal for each in (self.location, self.dispersion) if each)


@dataclass(frozen=True)
class Behaviour:
    """Without a baseline, `limits` are trial limits from the lots shown.

    lower, upper: the specification limits that the latest lot was judged by.
    """

    kind: ChartKind
    lots: int
    limits: Limits | None
    points: list[ChartPoint]
    lower: float | None = None
    upper: float | None = None
    histogram: Histogram | None = None
    capability: Capability | None = None
    baseline_capability: Capability | None = None

    @property
    def signals(self) -> list[ChartPoint]:
        return [point for point in self.points if point.is_signal]


def latest_subgroups(chart: ControlChart, lots: int) -> list[Subgroup]:
    """Oldest first, each with its `lot_number` but without its readings."""
    rows = chart.subgroups.defer("readings").annotate(lot_number=F("inspection__lot__number"))  # type: ignore[no-redef]
    return list(rows[:lots])[::-1]


def behaviour_of(chart: ControlChart, lots: int = USUAL_LOTS) -> Behaviour:
    subgroups, baseline = latest_subgroups(chart, lots), chart.baseline
    samples = [each.sample for each in subgroups]
    limits = baseline.limits if baseline else None
    usual = usual_kind(samples) if chart.has_readings else ChartKind(chart.subject)
    kind = limits.kind if limits else usual
    if samples and not limits:
        with suppress(InputError):
            limits = fit(kind, samples)
    readings = _latest_readings(subgroups) if chart.has_readings else []
    members = set(baseline.inspections if baseline else ())

    def point(subgroup: Subgroup, sample: Sample) -> ChartPoint:
        return ChartPoint(
            inspection=subgroup.inspection_id,
            lot=subgroup.lot_number,
            at=subgroup.at,
            count=sample.count,
            value=sample.mean,
            in_baseline=subgroup.inspection_id in members,
            location=limits.location(sample.mean, sample.count) if limits else None,
            dispersion=limits.dispersion(sample) if limits else None,
        )

    if kind is ChartKind.READINGS:
        points = [point(each, Sample(1, value)) for each, value in readings[-PLOTTED_READINGS:]]
    else:
        points = list(map(point, subgroups, samples))
    if not readings:
        return Behaviour(kind, len(subgroups), limits, points)
    lower, upper = subgroups[-1].lower, subgroups[-1].upper
    first_samples = [Sample(*fields) for fields in baseline.samples] if baseline else []
    return Behaviour(
        kind=kind,
        lots=len(subgroups),
        limits=limits,
        points=points,
        lower=lower,
        upper=upper,
        histogram=histogram([value for _subgroup, value in readings]),
        capability=capability(kind, samples, lower, upper),
        baseline_capability=capability(kind, first_samples, lower, upper),
    )


def _latest_readings(subgroups: list[Subgroup]) -> list[tuple[Subgroup, float]]:
    needed: dict[int, Subgroup] = {}
    count = 0
    for each in reversed(subgroups):
        needed[each.pk], count = each, count + each.count
        if count >= HISTOGRAM_READINGS:
            break
    stored = Subgroup.objects.filter(pk__in=needed).reverse().values_list("pk", "readings")
    return [(needed[pk], value) for pk, values in stored for value in values][-HISTOGRAM_READINGS:]


def recent_signals() -> QuerySet[Subgroup]:
    """The lots that lay beyond a baseline's limits, newest first."""
    since = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0) - RECENT
    recent = Subgroup.objects.filter(is_signal=True, at__gte=since)
    related = recent.select_related("chart__instrument_type", "chart__supplier", "inspection__lot")
    return related.defer("readings", "inspection__drawn", "inspection__terms_json")


def listed_charts() -> QuerySet[ControlChart]:
    """Each with `latest_at`, and `has_signal` for the last 30 days."""
    latest = Subgroup.objects.filter(chart=OuterRef("pk")).values("at")[:1]
    signalling = Q(pk__in=recent_signals().values("chart"))
    charts = ControlChart.objects.select_related("instrument_type", "supplier", "baseline")
    charts = charts.filter(supplier__merged_into=None)
    charts = charts.annotate(latest_at=Subquery(latest), has_signal=signalling)
    return charts.defer("baseline__samples").order_by("-has_signal", "instrument_type__code", "id")
