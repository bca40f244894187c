"""What an inspection plan does with lots of every quality."""

from collections.abc import Callable, Sequence

from core.charts import AMBER, GREEN, GREY, NAVY, RED, Axis, Band, Chart, Line, Points, Rule, Steps
from core.charts.layers import Layer
from core.engine.numbers import number, percent
from core.engine.text import gettext as _
from inspection.engine import wording
from inspection.engine.figures import Figures
from inspection.engine.operating import Point
from inspection.engine.sample import SamplePlan, Severity

_COLOURS = {Severity.NORMAL: NAVY, Severity.TIGHTENED: AMBER, Severity.REDUCED: GREEN}


def charts_of(figures: Figures) -> dict[str, Chart]:
    """Those that this plan has, by name."""
    plan, charts = figures.normal.plan, {"curve": operating_characteristic(figures)}
    if figures.scheme:
        charts["scheme"] = whole_scheme(figures)
    if plan.is_sequential:
        charts |= {"boundary": sequential_boundary(plan), "sample": mean_sample(figures)}
    if any(each.worst_outgoing.outgoing for each in figures.plans):
        charts |= {"outgoing": outgoing_quality(figures), "total": total_inspection(figures)}
    return charts


def operating_characteristic(figures: Figures) -> Chart:
    normal, layers = figures.normal, _by_severity(figures, "accept")
    if any(point.accept - point.accept_least > 0.002 for point in normal.curve):
        levels, least, most = (
            _column(normal.curve, name) for name in ("level", "accept_least", "accept")
        )
        layers.insert(0, Band(levels, least, most, _("By how defectives split between the limits")))
    if one_lot := figures.one_lot:
        label = _("One lot of %s") % number(figures.lot_size)
        levels, chances = _column(one_lot, "level"), _column(one_lot, "accept")
        layers.append(Line(levels, chances, label, colour=GREY, dash="dotted", width=1.5))
    stated = [point for point in (normal.at_acceptable, normal.at_rejectable) if point]
    layers.append(Points(_column(stated, "level"), _column(stated, "accept"), colour=GREY))
    description = " ".join(wording.protection(figures))
    return _chart(figures, _("Operating characteristic"), _chance_axis(), layers, description)


def outgoing_quality(figures: Figures) -> Chart:
    worst = figures.normal.worst_outgoing
    top = max(each.worst_outgoing.outgoing for each in figures.plans)
    axis = Axis(_("Left in what is shipped"), low=0, high=1.2 * top, format=_format(figures))
    description = _("At worst %(outgoing)s on average, when lots arrive with %(level)s.") % {
        "outgoing": wording.level(figures, worst.outgoing),
        "level": wording.level(figures, worst.level),
    }
    layers = _by_severity(figures, "outgoing")
    return _chart(figures, _("Outgoing quality"), axis, layers, description)


def total_inspection(figures: Figures) -> Chart:
    axis = Axis(_("Units a lot"), low=0, high=1.15 * figures.lot_size)
    description = _("The sample, and the rest of each lot that is rejected and sorted.")
    layers = _by_severity(figures, "total_inspected")
    return _chart(figures, _("Total inspection"), axis, layers, description)


def mean_sample(figures: Figures) -> Chart:
    axis = Axis(_("Units a lot"), low=0, high=1.15 * figures.normal.plan.sample_size)
    layers = _by_severity(figures, "mean_sample")
    description = _("The units inspected until the verdict, on average.")
    return _chart(figures, _("Units inspected"), axis, layers, description)


def whole_scheme(figures: Figures) -> Chart:
    curve = figures.scheme
    levels = [point.level for point in curve]
    alone, strict = ([p.normal_alone for p in curve], [p.with_tightened for p in curve])
    layers = [
        Line(levels, strict, _("With tightened"), colour=NAVY),
        Line(levels, alone, _("Normal alone"), colour=GREY, width=1.5),
    ]
    if curve[0].with_reduced is not None:
        chances = [point.with_reduced for point in curve]
        layers.append(Line(levels, chances, _("With reduced too"), colour=GREEN))
    description = _("The share of lots accepted over a long series, as the severity switches.")
    return _chart(figures, _("The whole scheme"), _chance_axis(), layers, description)


def sequential_boundary(plan: SamplePlan) -> Chart:
    accepting = [row for row in plan.boundary if row.accept_at is not None]
    rejecting = [row for row in plan.boundary if row.reject_until is not None]
    starts = [0, *(row.reject_until for row in rejecting)]
    limits = [row.failures for row in (*rejecting, rejecting[-1])]
    accepts = [*(row.accept_at for row in accepting), plan.sample_size]
    counts = [row.failures for row in (*accepting, accepting[-1])]
    return Chart(
        _("Boundary"),
        Axis(_("Units inspected"), low=0, high=1.02 * plan.sample_size, whole=True),
        Axis(_("Defectives found"), low=0, high=len(plan.boundary), whole=True),
        [
            Steps(accepts, counts, _("Accept at or below"), colour=GREEN, width=3),
            Steps(starts, limits, _("Reject at or above"), colour=RED),
        ],
        description=wording.rule(plan),
    )


def _by_severity(figures: Figures, name: str) -> list[Layer]:
    return [
        Line(
            _column(each.curve, "level"),
            _column(each.curve, name),
            each.severity.label if len(figures.plans) > 1 else _("This plan"),
            colour=_COLOURS[each.severity],
        )
        for each in figures.plans
    ]


def _column(curve: Sequence[Point], name: str) -> list[float]:
    return [getattr(point, name) for point in curve]


def _chance_axis() -> Axis:
    return Axis(_("Lots accepted"), low=0, high=1, format=percent)


def _format(figures: Figures) -> Callable[[float], str]:
    return (lambda level: number(100 * level)) if figures.law == "poisson" else percent


def _chart(
    figures: Figures, title: str, y: Axis, layers: Sequence[Layer], description: str
) -> Chart:
    label = _("Defects per 100 units") if figures.law == "poisson" else _("Defective on arrival")
    x = Axis(label, low=0, high=figures.normal.curve[-1].level, format=_format(figures))
    good = _("Acceptable") if figures.rejectable else _("AQL")
    marks = [
        Rule(x=figures.acceptable, label=good, row=12 if y.high == 1 else 1),
        Rule(x=figures.rejectable, label=_("Rejectable")),
    ]
    return Chart(title, x, y, [*marks, *layers], description=description, width=540, height=310)
