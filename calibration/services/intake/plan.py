"""All that a file would change in the register, worked out in memory for preview and import."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from calibration.engine.records import NewRecord
from calibration.models.instruments import DETAILS, LONGEST_INTERVAL_DAYS
from calibration.models.procedures import Limits
from calibration.models.register import Calibration, CalibrationImport, Instrument
from calibration.models.studies import Approval
from calibration.queries.status import Position, Result, position_of, results_by_instrument
from calibration.services.intake.identities import DESCRIBING, Identity
from calibration.services.intake.lines import Line, Sheet, as_details, happening
from calibration.services.intake.matching import Matcher
from calibration.services.intake.repeats import Held, held_by_instrument
from calibration.sheets import intervals
from core import audit
from plans.models.catalogue import InstrumentType

CHANGING = (*DETAILS, "stated_after", *Position._fields)
_INSTRUMENTS_AT_ONCE = 900
_result = attrgetter(*(name for name in Result._fields if name != "procedure"))


@dataclass
class Change:
    """One instrument as the file would leave it, with its new records."""

    instrument: Instrument
    lines: list[Line] = field(default_factory=list)
    records: list[NewRecord] = field(default_factory=list)
    before: dict[str, Any] | None = None
    """Its stored values; None if it is new."""

    @property
    def differing(self) -> list[str]:
        before = self.before or {}
        return [name for name in before if getattr(self.instrument, name) != before[name]]


@dataclass
class Plan:
    sheet: Sheet
    changes: list[Change] = field(default_factory=list)
    repeats: int = 0

    @property
    def records(self) -> list[NewRecord]:
        return [record for change in self.changes for record in change.records]

    @property
    def new(self) -> list[Instrument]:
        return [change.instrument for change in self.changes if change.before is None]

    @property
    def changed(self) -> list[Change]:
        return [change for change in self.changes if change.differing]

    @property
    def types(self) -> list[InstrumentType]:
        used = (change.instrument.instrument_type for change in self.changes)
        return sorted({one.code: one for one in used}.values(), key=attrgetter("code"))

    def record_rows(
        self, batch_id: int, batch: CalibrationImport, *, seals_early: bool = False
    ) -> audit.BulkRows:
        """In the order that things happened. Call it once every instrument has its id."""
        for change in self.changes:
            for record in change.records:
                record.instrument_id = change.instrument.pk
        names = NewRecord.__slots__
        values = map(attrgetter(*names), sorted(self.records, key=happening))
        shared = {
            "source_id": batch_id,
            "entered_by_id": batch.imported_by_id,
            "entered_at": batch.imported_at,
        }
        rows = (dict(zip(names, each, strict=True)) for each in values)
        return audit.BulkRows(Calibration, rows, shared=shared, first=1 if seals_early else None)


def make_plan(sheet: Sheet) -> Plan:
    first_rows: dict[Identity, int] = {}
    for line in sheet.lines:
        first_rows.setdefault(line.identity, line.row)
    matcher = Matcher(sheet.table, sheet.chosen, sheet.remarks, sheet.problems)
    instruments = matcher.match(first_rows)
    changes = {id(instrument): Change(instrument) for instrument in instruments.values()}
    for line in sheet.lines:
        if line.identity in instruments:
            changes[id(instruments[line.identity])].lines.append(line)
    for change in changes.values():
        _point_out_clashes(sheet, change.lines)
    sheet.problems.raise_if_any()
    plan = Plan(sheet, list(changes.values()))
    _Planner(plan).work_out()
    return plan


def _given(line: Line) -> dict[str, Any]:
    described = {name: value for name in DESCRIBING if (value := getattr(line.identity, name))}
    return described | line.details


def _point_out_clashes(sheet: Sheet, lines: Sequence[Line]) -> None:
    """Two rows that describe one instrument differently are likely two instruments."""
    heading = sheet.table.columns.get("instrument") or sheet.table.columns.get("asset_number", "")
    telling = [line for line in lines if sheet.is_register or line.identity.asset_number]
    first, *others = sorted(telling, key=attrgetter("row")) or lines[:1]
    for line in others:
        has_other_asset = line.identity.asset_number != first.identity.asset_number
        if has_other_asset or (sheet.is_register and _given(line) != _given(first)):
            message = _("Row %d gives other details for the same instrument.") % first.row
            sheet.problems.add(line.row, heading, message)


class _Planner:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.sheet = plan, plan.sheet
        types = [one.pk for one in plan.types if one.pk]
        approvals = Approval.objects.in_force().filter(instrument_type__in=types)
        self.approved = dict(approvals.values_list("instrument_type", "months"))
        self.limits = {one: Limits.of(one) for one in types}

    def work_out(self) -> None:
        for start in range(0, len(self.plan.changes), _INSTRUMENTS_AT_ONCE):
            self._work_out(self.plan.changes[start : start + _INSTRUMENTS_AT_ONCE])

    def _work_out(self, changes: Sequence[Change]) -> None:
        """A few at a time, since on SQLite one long query would hold up every writer."""
        known = [change.instrument.pk for change in changes if change.instrument.pk]
        stored = Calibration.objects.filter(instrument__in=known)
        held, earlier = held_by_instrument(stored), results_by_instrument(stored)
        for change in changes:
            instrument = change.instrument
            if instrument.pk:
                change.before = {name: getattr(instrument, name) for name in CHANGING}
            if self.sheet.is_register or change.before is None:
                self._describe(change)
            self._add_records(change, held.get(instrument.pk) or Held())
            results = [
                *earlier.get(instrument.pk, ()),
                *(Result(*_result(r)) for r in change.records if r.kind in Calibration.WITH_RESULT),
            ]
            self._set_due_date(change, sorted(results, key=attrgetter("date")))

    def _describe(self, change: Change) -> None:
        """The latest row has the last word."""
        instrument = change.instrument
        given = {name: value for line in change.lines for name, value in _given(line).items()}
        for name, value in given.items():
            setattr(instrument, name, value)
        if {"initial_months", "initial_days"} & set(change.differing):
            instrument.stated_due_on = instrument.stated_after = None

    def _add_records(self, change: Change, held: Held) -> None:
        for line in change.lines:
            if (record := line.record) is None:
                continue
            if line.is_faulty and line.calibrated_on and record.date not in held.days:
                record.left_in_tolerance, record.adjusted = False, False
            if held.has(record) or self._is_held_as_faulty(line, record, held):
                self.plan.repeats += 1
                if not self.sheet.is_register:
                    self._remark(line, _("a repeated row, which was left out."))
                continue
            if line.calibrated_on in held.days_with_a_result:
                self._remark(
                    line,
                    _(
                        "a zero interval: a second calibration on one day. "
                        "Studies count the two as one."
                    ),
                )
            limits = self.limits.get(change.instrument.instrument_type.pk)
            if limits and limits.contradictions(record):
                self._remark(line, _("a value contradicts its result, by the limits %s.") % limits)
            held.add(record)
            change.records.append(record)

    def _is_held_as_faulty(self, line: Line, record: NewRecord, held: Held) -> bool:
        """Its status marked it so when it first came. Sent again, it is no retest that mends it."""
        says_nothing_new = self.sheet.is_register and record.left_in_tolerance is None
        if not (line.calibrated_on and (line.is_faulty or says_nothing_new)):
            return False
        return held.has(replace(record, left_in_tolerance=False, adjusted=False))

    def _set_due_date(self, change: Change, results: Sequence[Result]) -> None:
        instrument = change.instrument
        approved = instrument.own_months or self.approved.get(instrument.instrument_type.pk)
        line = max(change.lines, key=lambda one: (one.calibrated_on or date.min, bool(one.due_on)))
        found = position_of(instrument, results, approved)
        if line.calibrated_on and line.calibrated_on != found.calibrated_on:
            if self.sheet.is_register:
                self._remark(line, _("the register has another last calibration, which stands."))
        elif found.calibrated_on and approved:
            if (own := _due_by_row(line)) and abs(own - (found.due_on or own)) > intervals.LEEWAY:
                self._remark(line, _("the approved interval sets another due date."))
        elif line.due_on and not (found.out_of_tolerance and found.due_on == found.calibrated_on):
            self._state_due_date(change, line, line.due_on, found)
            found = position_of(instrument, results, approved)
        instrument.calibrated_on, instrument.due_on, instrument.out_of_tolerance = found
        if line.is_faulty and not found.out_of_tolerance:
            if instrument.status == Instrument.Status.IN_SERVICE:
                instrument.status = Instrument.Status.OUT_OF_SERVICE.value
            self._remark(line, _("out of tolerance with no record of it, so it is out of service."))
        if not found.calibrated_on and not line.record and "date" in self.sheet.table.columns:
            self._remark(line, _("no date of calibration, so it counts as not calibrated."))

    def _state_due_date(self, change: Change, line: Line, due_on: date, found: Position) -> None:
        instrument, last = change.instrument, found.calibrated_on
        if last and due_on <= last:
            self._remark(
                line, _("due before or on the day of its calibration: that was not taken.")
            )
            return
        has_interval = instrument.initial_months or instrument.initial_days
        if last and change.records and not has_interval:
            if (due_on - last).days <= LONGEST_INTERVAL_DAYS:
                for name, count in as_details(intervals.between(last, due_on)).items():
                    setattr(instrument, name, count)
        elif last and due_on != found.due_on and (by_interval := _end(instrument, last)):
            months_end = intervals.between(last, due_on) == instrument.initial_months
            if abs(due_on - by_interval) > intervals.LEEWAY and not months_end:
                self._remark(line, _("its due date does not follow its interval. The date holds."))
        is_implied = last and due_on == _end(instrument, last)
        stated = (None, None) if is_implied else (due_on, last)
        if due_on != found.due_on:
            instrument.stated_due_on, instrument.stated_after = stated

    def _remark(self, line: Line, message: str) -> None:
        self.sheet.remarks.add(line.row, line.subject, message)


def _due_by_row(line: Line) -> date | None:
    if line.due_on or not line.calibrated_on:
        return line.due_on
    counts = {name: line.details.get(name) for name in ("initial_months", "initial_days")}
    return _end(Instrument(**counts), line.calibrated_on)


def _end(instrument: Instrument, start: date) -> date | None:
    """When it would be due by its own interval."""
    if instrument.initial_days:
        return intervals.end_of(intervals.Days(instrument.initial_days), start)
    months = instrument.initial_months
    return intervals.end_of(intervals.Months(months), start) if months else None
