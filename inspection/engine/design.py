"""The way in: a specification gives a design, and a design gives each lot its sample plan.

>>> table = design(Specification(scheme="mil_std_105e", aql=2.5))
>>> plan = table.sample_plan(2000)
>>> plan.letter, plan.sample_size, plan.accept, plan.reject
('K', 125, 7, 8)
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.progress import Progress, unwatched
from core.engine.text import gettext as _
from inspection.engine import attributes, contract, tables, variables
from inspection.engine.operating import Characteristic, Readings, by_attributes
from inspection.engine.sample import SAMPLED, SamplePlan, Severity, TableRow
from inspection.engine.specification import LARGEST_LOT, DefectClass, Specification
from plans.engine.boundary import CountRow
from plans.engine.numerics import significant

ENGINE_VERSION = "1.0"


@dataclass(frozen=True)
class Design:
    """A plan with its whole table, so that no upgrade changes what an approved plan asks for.

    The true risks are those at the two levels. A table plan has a producer's risk, at its AQL,
    only for a stated lot size.
    """

    specification: Specification
    rows: tuple[TableRow, ...]
    true_producer_risk: float | None = None
    true_consumer_risk: float | None = None
    warnings: tuple[str, ...] = ()
    engine_version: str = ENGINE_VERSION

    @property
    def class_names(self) -> tuple[str, ...]:
        declared = [each.name for each in self.specification.classes]
        return tuple(dict.fromkeys(declared or (row.defect_class for row in self.rows)))

    @property
    def severities(self) -> tuple[Severity, ...]:
        present = {row.severity for row in self.rows}
        return tuple(severity for severity in SAMPLED if severity in present)

    @property
    def switches(self) -> bool:
        return Severity.TIGHTENED in self.severities

    @property
    def has_reduced(self) -> bool:
        return Severity.REDUCED in self.severities

    @property
    def headline(self) -> SamplePlan | None:
        """The first class's normal plan, unless it depends on a lot size that is not stated."""
        wanted = (self.class_names[0], Severity.NORMAL)
        rows = [row for row in self.rows if (row.defect_class, row.severity) == wanted]
        if len(rows) == 1:
            return rows[0].plan
        size = self.specification.lot_size
        return self.sample_plan(size) if size else None

    @property
    def sample_size(self) -> int | None:
        return plan.sample_size if (plan := self.headline) else None

    @property
    def accept(self) -> int | None:
        return plan.accept if (plan := self.headline) else None

    @property
    def reject(self) -> int | None:
        return plan.reject if (plan := self.headline) else None

    @property
    def k(self) -> float | None:
        return self.rows[0].plan.k

    def aql_of(self, defect_class: str | None = None) -> float | None:
        return self._class(defect_class).aql

    def limit_number_of(self, defect_class: str | None = None) -> int | None:
        return self._class(defect_class).limit_number

    def sample_plan(
        self, lot_size: int, severity: Severity = Severity.NORMAL, defect_class: str | None = None
    ) -> SamplePlan:
        """The plan for one lot. A severity that the table lacks falls back on normal."""
        if severity == Severity.DISCONTINUED:
            raise InputError("lot", _("Inspection is discontinued, so there is no sample plan."))
        name = self.class_names[0] if defect_class is None else defect_class
        wanted = (name, severity if severity in self.severities else Severity.NORMAL)
        for row in self.rows:
            if (row.defect_class, row.severity) == wanted and row.covers(lot_size):
                fits = lot_size > row.plan.sample_size
                return row.plan if fits else _whole_lot(row.plan, lot_size, self.specification)
        if self.specification.is_for_one_size:
            message = _("This plan keeps its risks only for lots of %(own)s units, not %(size)s.")
        else:
            message = _("This plan's table has no row for a lot of %(size)s units.")
        sizes = {"own": number(self.specification.lot_size), "size": number(lot_size)}
        raise InputError("lot", message % sizes)

    def characteristic(self, plan: SamplePlan, lot_size: int) -> Characteristic:
        """The behaviour of one of its sample plans, under the law that its risks are stated in."""
        stated = self.specification
        if plan.k is None:
            # Cut to a small lot, a sequential plan judges that lot, and no longer the process.
            is_cut = plan.is_sequential and plan.whole_lot and lot_size > 1
            return by_attributes(plan, lot_size, one_lot=stated.is_for_one_size or is_cut)
        rule = variables.VariablesPlan(
            plan.sample_size, plan.k, stated.sigma_known, stated.two_limits
        )
        return Readings(plan, lot_size, rule)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "specification": self.specification.to_json(),
            "rows": [row.to_json() for row in self.rows],
            "warnings": list(self.warnings),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Design":
        parsed: dict[str, Any] = {
            "specification": Specification.from_json(data["specification"]),
            "rows": tuple(map(TableRow.from_json, data["rows"])),
            "warnings": tuple(data["warnings"]),
        }
        return cls(**{**data, **parsed})

    def _class(self, name: str | None) -> DefectClass:
        classes = self.specification.defect_classes
        return next((each for each in classes if each.name == name), classes[0])


def check(specification: Specification) -> None:
    """Raise the `InputError` that `design` would, within a fraction of a second."""
    if specification.scheme == "sequential":
        attributes.check_sequential(specification)
    else:
        design(specification)


def design(specification: Specification, progress: Progress = unwatched) -> Design:
    rows = _ROWS[specification.scheme](specification, progress)
    try:
        return _with_true_risks(Design(specification, tuple(rows)))
    except InputError as error:
        raise InputError("lot_size", str(error)) from None


def _with_true_risks(made: Design) -> Design:
    stated = made.specification
    if stated.lot_size:
        made.sample_plan(stated.lot_size)
    if (plan := made.headline) is None:
        return made
    good, bad = stated.acceptable or (made.aql_of() or 0) / 100, stated.rejectable or 0
    size = stated.lot_size if stated.is_for_one_size else None
    risks = made.characteristic(plan, size or LARGEST_LOT).risks(good, bad)
    return replace(
        made,
        true_producer_risk=significant(risks.producer, 9) if good else None,
        true_consumer_risk=significant(risks.consumer, 9) if bad else None,
    )


def _whole_lot(plan: SamplePlan, size: int, specification: Specification) -> SamplePlan:
    """Inspect every unit. A table's numbers stand; a designed plan passes no rejectable lot."""
    if specification.rejectable is None:
        return replace(plan, sample_size=size, whole_lot=True)
    good, bad = (round(level * size, 6) for level in specification.levels)
    most = max(0, math.ceil(bad) - 1)
    if plan.boundary:
        rows = [
            CountRow(row.failures, min(row.accept_at, size), row.reject_until)
            for row in plan.boundary[: most + 1]
            if row.accept_at is not None and (row.reject_until or 0) < size
        ]
        return SamplePlan(size, boundary=(*rows, CountRow(len(rows), None, size)), whole_lot=True)
    accept = min(most, math.floor(math.sqrt(good * bad)) if plan.accept is None else plan.accept)
    return replace(plan, sample_size=size, accept=accept, reject=accept + 1, k=None, whole_lot=True)


def _standard_rows(specification: Specification, progress: Progress) -> list[TableRow]:
    ends = (*(start - 1 for start in tables.LOTS_FROM[1:]), None)
    rows = []
    for each in specification.defect_classes:
        for severity in SAMPLED:
            for start, end in zip(tables.LOTS_FROM, ends, strict=True):
                letter = tables.code_letter(start, specification.level)
                plan = tables.single_plan(letter, each.aql or 0, severity)
                if specification.counts == "defects":
                    plan = replace(plan, counts_defects=True)
                rows.append(TableRow(plan, each.name, severity, start, end))
    return rows


def _one_row(plan: SamplePlan, specification: Specification) -> list[TableRow]:
    size = specification.lot_size if specification.is_for_one_size else None
    return [TableRow(plan, lot_from=size or 1, lot_to=size)]


def _variables_rows(stated: Specification, progress: Progress) -> list[TableRow]:
    plan = variables.smallest_plan(
        *stated.levels, stated.risks, stated.sigma_known, stated.two_limits
    )
    return _one_row(SamplePlan(plan.sample_size, k=plan.k), stated)


_ROWS: dict[str, Callable[[Specification, Progress], list[TableRow]]] = {
    "mil_std_105e": _standard_rows,
    "zero_accept": lambda stated, progress: _one_row(attributes.zero_accept(stated), stated),
    "two_point": lambda stated, progress: _one_row(attributes.two_point(stated), stated),
    "sequential": lambda stated, progress: _one_row(
        attributes.sequential(stated, progress), stated
    ),
    "variables": _variables_rows,
    "contract": lambda stated, progress: contract.read_table(stated),
}
