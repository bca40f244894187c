"""A file's rows as what they say of instruments and calibrations, checked without the register."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.engine.records import NewRecord
from calibration.models.register import Calibration, Instrument
from calibration.services import checks
from calibration.services.intake.identities import Identity, identities
from calibration.services.intake.matching import type_of_every_row
from calibration.services.intake.remarks import Remarks
from calibration.services.register import is_adjusted
from calibration.sheets import intervals
from calibration.sheets.intervals import Days, Interval, Months
from calibration.sheets.record_columns import PLAIN_RESULTS
from calibration.sheets.words import Stated, is_nothing, status_named
from core.tables.cells import CellError, fold, quoted
from core.tables.headings import has_word
from core.tables.problems import RowProblems
from core.tables.questions import Question, UnsettledError
from core.tables.reader import Row, Table
from plans.models.catalogue import InstrumentType

Kind = Calibration.Kind

_MOST_ROWS_ASKED = 10
_OF_A_RECORD = ("kind", "adjusted", "as_found", "as_left", "laboratory", "certificate", "standards")
_RESULT_HEADINGS = (
    "result",
    "results",
    "found",
    "pass",
    "outcome",
    "verdict",
    "status",
    "результат",
)
_FOUND_OUT = re.compile(
    r"(?<!not )(?<!no )\b(?:oot|out of (?:tol\w*|spec\w*|limits?)|failed|do not use|вне допуска)\b"
)
_COLUMNS = {"initial_days": "initial_months", "stated_due_on": "due_on"}


@dataclass(slots=True)
class Line:
    row: int
    identity: Identity
    details: dict[str, Any]
    """Only what the row gives: an empty cell changes nothing."""
    record: NewRecord | None
    due_on: date | None
    is_faulty: bool
    """Its status says that it is out of tolerance."""

    @property
    def subject(self) -> str:
        number = self.identity.number
        return f"{number}, {self.record.date}" if self.record else number

    @property
    def calibrated_on(self) -> date | None:
        return self.record.date if self.record and self.record.kind == Kind.CALIBRATION else None


def details_of(row: Row) -> dict[str, Any]:
    """Where the row says that the instrument is, and in what use."""
    given = (name for name in ("location", "owner") if row[name] and not is_nothing(row[name]))
    details = {name: row[name] for name in given}
    if (use_factor := row.values.get("use_factor")) is not None:
        details["use_factor"] = use_factor
    if known := [status for status in _statuses(row) if status != Stated.OUT_OF_TOLERANCE]:
        stricter = next((status for status in known if status != Stated.IN_SERVICE), known[0])
        details["status"] = Instrument.Status[stricter.name].value
    return details


def _statuses(row: Row) -> list[Stated]:
    return [status for name in ("status", "standing") if (status := row.values.get(name))]


def as_details(interval: Interval) -> dict[str, int | None]:
    count, in_days = int(interval), isinstance(interval, Days)
    return {
        "initial_months": None if in_days else count,
        "initial_days": count if in_days else None,
    }


@dataclass(frozen=True)
class Sheet:
    table: Table
    lines: list[Line]
    """In the order that things happened, with a day's failures before its retests."""
    is_register: bool
    """One row an instrument, whose details replace those in the register."""
    chosen: InstrumentType | None
    """The type of every row, if there is one."""
    remarks: Remarks
    problems: RowProblems
    """Left for the plan to add to and raise, so that one answer lists them all."""


def read_sheet(table: Table, chosen: InstrumentType | None, is_register: bool) -> Sheet:
    if is_register:
        _ask_of_vague_date(table)
    _ask_of_unread_results(table, "final_result" if is_register else "result")
    remarks = Remarks()
    _weigh_remarks(table, is_register, remarks)
    if any(map(status_named, table.titles.values())):
        remarks.general.append(_("Rows with no status took it from their section's title."))
    chosen = type_of_every_row(table, chosen, remarks)
    reader = _Reader(table, remarks)
    lines = list(map(reader.line, table.rows, identities(table)))
    lines = _with_a_number(table, lines, remarks, reader.problems)
    lines.sort(key=lambda line: happening(line.record) if line.record else (date.min, True))
    return Sheet(table, lines, is_register, chosen, remarks, reader.problems)


def happening(record: NewRecord) -> tuple[date, bool]:
    return record.date, not record.is_finding


class _Reader:
    def __init__(self, table: Table, remarks: Remarks) -> None:
        self.table = table
        self.remarks = remarks
        self.problems = RowProblems()
        self.today = timezone.localdate()
        self.given = [name for name in _OF_A_RECORD if name in table.columns]
        self.unit = _unit_of_bare_intervals(table, remarks)

    def line(self, row: Row, identity: Identity) -> Line:
        is_faulty = Stated.OUT_OF_TOLERANCE in _statuses(row)
        details = details_of(row)
        if "status" not in details and (status := status_named(self.table.section_of(row))):
            details["status"] = status
        line = Line(row.number, identity, details, self._record(row), row["due_on"], is_faulty)
        if interval := self._interval(row, line):
            details.update(as_details(interval))
        if line.due_on and checks.is_placeholder(line.due_on):
            self._remark(line, _("a placeholder for the due date, which was taken as not given."))
            line.due_on = None
        if line.record and checks.is_placeholder(line.record.date):
            line.record.kind = Kind.UNDATED.value
            self._remark(
                line,
                _(
                    "a placeholder date. The record is kept, but counts for nothing until "
                    "corrected."
                ),
            )
        faults = checks.record_faults(line.record, self.today) if line.record else ()
        for name, message in (*faults, *checks.instrument_faults(details)):
            self._problem(row, name, message)
        return line

    def _record(self, row: Row) -> NewRecord | None:
        found, left = row["result"], row["final_result"]
        if row["date"] is None:
            if any(value is not None for value in (found, left, row["as_found"])):
                self._problem(row, "date", _("A result needs the date of its calibration."))
            return None
        content = {name: row[name] for name in self.given}
        kind = str(content.pop("kind", Kind.CALIBRATION))
        if Kind.CANCELLED in (found, left):
            kind = Kind.CANCELLED.value
            found, left = (None if one == Kind.CANCELLED else one for one in (found, left))
        content["adjusted"] = is_adjusted(kind, content.get("adjusted"))
        return NewRecord(
            kind=kind, date=row["date"], passed=found, left_in_tolerance=left, **content
        )

    def _interval(self, row: Row, line: Line) -> Interval | None:
        given = row["initial_months"]
        if given == 0:
            self._remark(line, _("an interval of zero, which was taken as not given."))
        elif isinstance(given, Months | Days):
            return given
        elif given is not None:
            try:
                return intervals.counted_in(self.unit, given)
            except CellError as error:
                self._problem(row, "initial_months", str(error))
        return None

    def _remark(self, line: Line, message: str) -> None:
        self.remarks.add(line.row, line.subject, message)

    def _problem(self, row: Row, name: str, message: str) -> None:
        name = _COLUMNS.get(name, name)
        self.problems.add(row.number, self.table.columns.get(name, name), message)


def _ask_of_unread_results(table: Table, name: str) -> None:
    """A "Result" in words that are not known here would otherwise turn into no results at all."""
    headings = [heading for heading in table.unused if has_word(fold(heading), _RESULT_HEADINGS)]
    is_settled = table.options.answers.keys() & {"column.result", "column.final_result"}
    if headings and not is_settled and not table.columns.keys() & {"result", name}:
        text = _("The column %s may hold results, but not in words like pass and fail. Which does?")
        choices = {**table.choices, "none": _("no column does")}
        raise UnsettledError([Question(f"column.{name}", text % quoted(headings[0]), choices)])


def _weigh_remarks(table: Table, is_register: bool, remarks: Remarks) -> None:
    """More findings in the remarks than among the results: those may be results as left."""
    for heading, cells in table.unused.items():
        telling = [cell for cell in cells if _FOUND_OUT.search(fold(str(cell)))]
        results = ("result", "final_result", *(["status"] if is_register else []))
        columns = zip(*map(table.values, results), strict=True) if telling else ()
        if len(telling) <= sum(False in r or Stated.OUT_OF_TOLERANCE in r for r in columns):
            continue
        said = {"heading": quoted(heading), "cell": quoted(telling[0])}
        is_plain = fold(table.columns.get("result", "")) in PLAIN_RESULTS
        if is_plain and not is_register and "column.result" not in table.options.answers:
            text = _(
                "%(heading)s tells of more findings than the results do, as in %(cell)s. "
                "Which column holds the result as found, before any adjustment?"
            )
            choices = {**table.choices, "none": _("no column does")}
            raise UnsettledError([Question("column.result", text % said, choices)])
        text = _("%(heading)s tells of findings that were not imported, as in %(cell)s.")
        remarks.general.append(text % said)


def _ask_of_vague_date(table: Table) -> None:
    heading = table.columns.get("date", "")
    if fold(heading) in ("date", "дата") and "column.date" not in table.options.answers:
        text = _("Does the column %s hold the last calibration? If not, which does?")
        choices = {**table.choices, "none": _("no column does")}
        raise UnsettledError([Question("column.date", text % quoted(heading), choices)])


def _unit_of_bare_intervals(table: Table, remarks: Remarks) -> str:
    columns = zip(*map(table.values, ("initial_months", "date", "due_on")), strict=True)
    bare = [row for row in columns if isinstance(row[0], float) and row[0]]
    if not bare:
        return ""
    heading, choices = quoted(table.columns["initial_months"]), intervals.Intervals().unit_choices()
    spans = ((count, (due - last).days) for count, last, due in bare if last and due)
    counts = {count for count, _last, _due in bare}
    shown = intervals.unit_shown_by_dates(spans) or intervals.unit_shown_by_custom(counts)
    if shown and "interval_unit" not in table.options.answers:
        text = _("The column %(heading)s names no unit. Its numbers were read as %(unit)s.")
        remarks.general.append(text % {"heading": heading, "unit": choices[shown].lower()})
        return shown
    text = _("The column %(heading)s names no unit. What is an interval of %(count)g?")
    names = {"heading": heading, "count": bare[0][0]}
    return table.ask(Question("interval_unit", text % names, choices))


def _with_a_number(
    table: Table, lines: Sequence[Line], remarks: Remarks, problems: RowProblems
) -> list[Line]:
    nameless = [line.row for line in lines if not line.identity.number]
    heading = table.columns.get("instrument") or table.columns.get("asset_number", "")
    questions = []
    for row in nameless:
        if len(nameless) > _MOST_ROWS_ASKED or len(nameless) == len(lines):
            problems.add(row, heading, _("A serial number or an asset number is needed here."))
        elif table.options.answers.get("row") == "leave_out":
            remarks.general.append(_("Row %d was left out: it has no number.") % row)
        else:
            text = _("Row %d has no serial or asset number. Give it one, or leave it out.")
            questions.append(Question(f"row.{row}", text % row, {"leave_out": _("Leave it out")}))
    if questions:
        raise UnsettledError(questions)
    return [line for line in lines if line.identity.number]
