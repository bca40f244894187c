"""All that a plan's page shows of a design, for lots of one size."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.engine.errors import InputError
from inspection.engine import scheme, tables
from inspection.engine.design import Design
from inspection.engine.equivalent import LIMITING_CHANCE, Equivalent, equivalent_sequential
from inspection.engine.operating import Characteristic, OneLot, Point, Process
from inspection.engine.sample import SamplePlan, Severity
from inspection.engine.specification import LARGEST_DESIGNED_LOT, LARGEST_LOT, whole_fault

CURVE_STEPS = 48
LONG_BOUNDARY = 60
USUAL_LOT = 1000


@dataclass(frozen=True)
class PlanFigures:
    """One severity's plan.

    passes_95, passes_50, passes_10: the levels that are accepted with these chances, in per cent.
    worst_outgoing: where outgoing quality is worst; its `outgoing` is the AOQL.
    is_disputed: the public transcriptions of the table disagree on this plan.
    """

    severity: Severity
    plan: SamplePlan
    at_acceptable: Point | None
    at_rejectable: Point | None
    passes_95: float | None
    passes_50: float | None
    passes_10: float | None
    worst_outgoing: Point
    curve: tuple[Point, ...]
    is_disputed: bool


@dataclass(frozen=True)
class SchemePoint:
    """A long series of lots at one level. See `scheme` for what "with reduced" assumes."""

    level: float
    normal_alone: float
    with_tightened: float
    lots_to_stop: float | None
    with_reduced: float | None
    mean_sample: float


@dataclass(frozen=True)
class Figures:
    """One class of defect.

    law: binomial, hypergeometric, poisson or normal.
    acceptable: the stated level, or the AQL as a fraction.
    one_lot: the normal plan's curve for one lot of this size, where `law` is that of a process.
    landmarks: the scheme at the AQL and at some worse levels.
    """

    defect_class: str
    lot_size: int
    law: str
    acceptable: float | None
    rejectable: float | None
    plans: tuple[PlanFigures, ...]
    one_lot: tuple[Point, ...]
    scheme: tuple[SchemePoint, ...]
    landmarks: tuple[SchemePoint, ...]
    sequential: Equivalent | None

    @property
    def normal(self) -> PlanFigures:
        return self.plans[0]


def usual_lot_size(design: Design) -> int:
    """The size that the figures are shown for, until another is asked for."""
    if stated := design.specification.lot_size:
        return stated
    size = USUAL_LOT
    while size < 5 * (design.sample_size or 0):
        size *= 10
    sizes = (min(max(size, row.lot_from), row.lot_to or LARGEST_LOT) for row in design.rows)
    return min(sizes, key=lambda covered: abs(covered - size))


def figures(
    design: Design, lot_size: int | None = None, defect_class: str | None = None
) -> Figures:
    name = design.class_names[0] if defect_class is None else defect_class
    size = usual_lot_size(design) if lot_size is None else lot_size
    by_severity = _characteristics(design, size, name)
    normal, stated, aql = by_severity[Severity.NORMAL], design.specification, design.aql_of(name)
    good, bad = aql / 100 if aql else stated.acceptable, stated.rejectable
    levels = _levels(by_severity, good, bad)

    def plan_figures(severity: Severity, each: Characteristic) -> PlanFigures:
        at_good, at_bad = each.at_levels(good or 0, bad or 0)
        letter = each.plan.letter
        curve = _curve(each, levels)  # first, because its points bracket the levels below
        return PlanFigures(
            severity=severity,
            plan=each.plan,
            at_acceptable=at_good if good else None,
            at_rejectable=at_bad if bad else None,
            passes_95=each.level_accepted(0.95),
            passes_50=each.level_accepted(0.5),
            passes_10=each.level_accepted(LIMITING_CHANCE),
            worst_outgoing=each.worst_outgoing(),
            curve=curve,
            is_disputed=bool(letter and aql and tables.is_disputed(letter, aql, severity)),
        )

    plans = tuple(plan_figures(*item) for item in by_severity.items())
    first = plans[0]
    marks = sorted(filter(None, {good, first.passes_95, first.passes_50, first.passes_10}))
    has_one_lot = type(normal) is Process and size <= LARGEST_DESIGNED_LOT
    is_table = bad is None
    return Figures(
        defect_class=name,
        lot_size=size,
        law=normal.law,
        acceptable=good,
        rejectable=bad,
        plans=plans,
        one_lot=_curve(OneLot(normal.plan, size), levels) if has_one_lot else (),
        scheme=tuple(scheme_point(by_severity, level) for level in levels if design.switches),
        landmarks=tuple(scheme_point(by_severity, level) for level in marks if design.switches),
        sequential=equivalent_sequential(normal, aql) if is_table else None,
    )


def scheme_point(by_severity: Mapping[Severity, Characteristic], level: float) -> SchemePoint:
    normal, tightened = (
        by_severity[severity].at(level).accept for severity in (Severity.NORMAL, Severity.TIGHTENED)
    )
    chances = strict = scheme.Chances(normal, tightened)
    if reduced := by_severity.get(Severity.REDUCED):
        no_gap = replace(reduced.plan, reject=(reduced.plan.accept or 0) + 1)
        stays = type(reduced)(no_gap, reduced.lot_size).at(level).accept
        chances = scheme.Chances(normal, tightened, reduced.at(level).accept, stays)
    shares = scheme.shares(chances)
    return SchemePoint(
        level=level,
        normal_alone=normal,
        with_tightened=scheme.acceptance(strict),
        lots_to_stop=scheme.lots_to_stop(strict),
        with_reduced=scheme.acceptance(chances) if reduced else None,
        mean_sample=sum(shares[name] * each.plan.sample_size for name, each in by_severity.items()),
    )


def _characteristics(design: Design, size: int, name: str) -> dict[Severity, Characteristic]:
    if fault := whole_fault(size, 2, LARGEST_LOT):
        raise InputError("lot_size", fault)
    try:
        plans = {
            severity: design.sample_plan(size, severity, name) for severity in design.severities
        }
    except InputError as error:
        raise InputError("lot_size", str(error)) from None
    return {severity: design.characteristic(plan, size) for severity, plan in plans.items()}


def _levels(
    by_severity: Mapping[Severity, Characteristic], good: float | None, bad: float | None
) -> list[float]:
    """From flawless to where even the mildest plan seldom accepts, closer at the start."""
    normal = by_severity[Severity.NORMAL]
    ends = [
        each.level_accepted(0.01 if each is normal else 0.08) or each.worst_level
        for each in by_severity.values()
    ]
    top = min(max(*ends, 1.1 * (bad or good or 0)), normal.worst_level)
    if len(normal.plan.boundary) > LONG_BOUNDARY:
        # Each point is costly, and all of the fall lies in a narrow stretch.
        start = normal.level_accepted(0.99) or 0
        grid = np.append(np.linspace(0, start, 5), np.linspace(start, top, 16))
    else:
        grid = top * np.linspace(0, 1, CURVE_STEPS + 1) ** 1.4
    return sorted({*grid.tolist(), *filter(None, (good, bad))})


def _curve(characteristic: Characteristic, levels: list[float]) -> tuple[Point, ...]:
    """One lot has whole defectives, so several levels may give one point."""
    return tuple({point.level: point for point in map(characteristic.at, levels)}.values())
