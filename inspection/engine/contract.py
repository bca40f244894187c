"""A contract's table of single plans, as an engineer types it in."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from core.engine.errors import InputError
from core.engine.text import gettext as _
from inspection.engine.attributes import LARGEST_SAMPLE
from inspection.engine.sample import SAMPLED, SamplePlan, Severity, TableRow
from inspection.engine.specification import LARGEST_LOT, DefectClass, Specification, whole_fault
from inspection.engine.tables import LARGEST_SHARE_AQL

MOST_ROWS = 400
LARGEST_COUNT = 5000
COLUMNS = ("lot_from", "lot_to", "sample_size", "accept", "reject", "severity", "defect_class")


def read_table(specification: Specification) -> list[TableRow]:
    """The rows, or an error that names every faulty one."""
    table = specification.table
    if not isinstance(table, list | tuple) or not 0 < len(table) <= MOST_ROWS:
        raise InputError("table", _("Give a list of 1 to %(most)s rows.") % {"most": MOST_ROWS})
    rows, faults = [], []
    for place, typed in enumerate(table, 1):
        try:
            rows.append(_read_row(typed, specification))
        except InputError as error:
            ((column, (fault,)),) = error.messages.items()
            message = _("Row %(row)s, %(column)s: %(fault)s")
            faults.append(message % {"row": place, "column": column, "fault": fault})
    if faults := faults or list(_table_faults(rows, specification)):
        raise InputError.of({"table": faults})
    return rows


def _read_row(typed: object, specification: Specification) -> TableRow:
    if not isinstance(typed, Mapping):
        raise InputError("sample_size", _("A row needs a sample size and an accept number."))
    cells: dict[str, Any] = {name: cell for name, cell in typed.items() if cell not in (None, "")}
    if unknown := [name for name in cells if name not in COLUMNS]:
        raise InputError(
            unknown[0], _("The columns are %(names)s.") % {"names": ", ".join(COLUMNS)}
        )

    def whole(column: str, least: int, most: int, default: int | None = None) -> int:
        value: Any = cells.get(column, default)
        if fault := whole_fault(value, least, most):
            raise InputError(column, fault)
        return value

    if cells.setdefault("severity", Severity.NORMAL) not in SAMPLED:
        raise InputError("severity", _("Choose normal, tightened or reduced."))
    severity, name = Severity(cells["severity"]), str(cells.get("defect_class", "")).strip()
    aql = _class_named(name, specification).aql or 0
    defects = specification.counts == "defects" or aql > LARGEST_SHARE_AQL
    lot_from = whole("lot_from", 1, LARGEST_LOT, 1)
    lot_to = whole("lot_to", lot_from, LARGEST_LOT) if "lot_to" in cells else None
    size = whole("sample_size", 1, LARGEST_SAMPLE)
    most = LARGEST_COUNT if defects else min(size, LARGEST_COUNT)
    accept = whole("accept", 0, most - 1)
    reject = whole("reject", accept + 1, most, accept + 1)
    if reject > accept + 1 and severity is not Severity.REDUCED:
        raise InputError(
            "reject", _("Only a reduced plan may leave a gap above the accept number.")
        )
    plan = SamplePlan(size, accept, reject, counts_defects=defects)
    return TableRow(plan, name, severity, lot_from, lot_to)


def _class_named(name: str, specification: Specification) -> DefectClass:
    if not specification.classes:
        return specification.defect_classes[0]
    for each in specification.classes:
        if each.name == name:
            return each
    names = ", ".join(each.name for each in specification.classes)
    raise InputError("defect_class", _("Choose one of: %(names)s.") % {"names": names})


def _table_faults(rows: list[TableRow], specification: Specification) -> Iterator[str]:
    """Whatever the class and the severity, a lot that the table covers must find one row."""
    names = dict.fromkeys(each.name for each in specification.classes or ())
    names |= dict.fromkeys(row.defect_class for row in rows)
    if len(names) > 1 and "" in names:
        yield _("Name the class of defect in every row, or in none.")
        return
    severities = {row.severity for row in rows} | {Severity.NORMAL}
    if Severity.REDUCED in severities:
        severities.add(Severity.TIGHTENED)
        if any(c.aql is None and c.limit_number is None for c in specification.defect_classes):
            yield _("Reduced inspection needs the contract's AQL or its limit number.")
    covered = _sizes(rows)
    for name in names:
        for severity in (each for each in SAMPLED if each in severities):
            group = [row for row in rows if (row.defect_class, row.severity) == (name, severity)]
            group.sort(key=lambda row: row.lot_from)
            where = {"rows": f"{name} {severity}".strip()}
            for earlier, later in pairwise(group):
                if earlier.covers(later.lot_from):
                    message = _("Two %(rows)s rows cover a lot of %(size)s.")
                    yield message % (where | {"size": str(later.lot_from)})
            if _sizes(group) != covered:
                yield _("The %(rows)s rows must cover the same lot sizes as the others.") % where


def _sizes(rows: list[TableRow]) -> list[list[int]]:
    """The lot sizes that the rows cover, as ranges that do not touch."""
    ranges: list[list[int]] = []
    for low, high in sorted((max(row.lot_from, 2), row.lot_to or LARGEST_LOT) for row in rows):
        if ranges and low <= ranges[-1][1] + 1:
            ranges[-1][1] = max(ranges[-1][1], high)
        else:
            ranges.append([low, high])
    return ranges
