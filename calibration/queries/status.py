"""An instrument's calibration status, now or over a past period, worked out from its records."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Case, CharField, F, Value, When
from django.utils.translation import gettext as _

from calibration.engine.months import add_months
from calibration.models.register import (
    Calibration,
    CalibrationQuerySet,
    Correction,
    Instrument,
    Standing,
)
from calibration.models.studies import Approval, OwnInterval


class Result(NamedTuple):
    date: date
    kind: str
    passed: bool | None
    adjusted: bool
    certificate: str
    left_in_tolerance: bool | None = None
    procedure: str | None = None
    """Its name, if one was followed."""

    def leaves_fault(self, had_fault: bool) -> bool:
        """Without a result or an adjustment, nothing shows that an earlier fault is gone."""
        if self.left_in_tolerance is not None:
            return not self.left_in_tolerance
        return not (self.passed or self.adjusted) and (self.passed is False or had_fault)


class Position(NamedTuple):
    """What the records so far make of an instrument. These are its stored fields."""

    calibrated_on: date | None
    due_on: date | None
    out_of_tolerance: bool


@dataclass(frozen=True)
class Status:
    """The worst standing that an instrument had during a period, and a day on which it had it."""

    instrument: Instrument
    standing: Standing
    on: date
    calibrated_on: date | None
    due_on: date | None
    certificate: str
    doubted_by: date | None
    """The date of an out-of-tolerance finding that puts part of the period in doubt."""

    @property
    def is_sound(self) -> bool:
        calibrated = self.standing in (Standing.VALID, Standing.NO_INTERVAL)
        return calibrated and self.doubted_by is None

    def __str__(self) -> str:
        if self.doubted_by is None or self.standing == Standing.OUT_OF_TOLERANCE:
            return str(self.standing.label)
        return _("%(standing)s, but found out of tolerance on %(date)s") % {
            "standing": self.standing.label,
            "date": self.doubted_by,
        }


def results_by_instrument(
    records: CalibrationQuerySet, added: Calibration | None = None
) -> dict[int, list[Result]]:
    """Each instrument's results in the order that they happened.

    `added` is a new record. Its certificate states the due date, and so is not saved yet.
    """
    unsaved = [When(pk=added.pk, then=Value(added.procedure))] if added and added.procedure else []
    name = Case(*unsaved, default=F("measured__procedure__name"), output_field=CharField())
    results = records.results().annotate(procedure=name)  # type: ignore[no-redef]
    rows = list(results.order_by("date", "id").values_list("id", "instrument", *Result._fields))
    if len({row[1:3] for row in rows}) < len(rows):
        # Within a day the order is that of entry, and a correction keeps its record's place.
        first = _first_ids(records)
        rows.sort(key=lambda row: (row[2], first.get(row[0], row[0])))
    found: dict[int, list[Result]] = defaultdict(list)
    for _id, instrument_id, *result in rows:
        found[instrument_id].append(Result(*result))
    return found


def _first_ids(records: CalibrationQuerySet) -> dict[int, int]:
    """For each replacement, the record with which its line of corrections began."""
    corrections = Correction.objects.filter(
        voids__instrument__in=records.values("instrument"), replacement__isnull=False
    )
    first: dict[int, int] = {}
    for replacement, voided in corrections.order_by("id").values_list("replacement", "voids"):
        first[replacement] = first.get(voided, voided)
    return first


def position(results: Iterable[Result], months: int | None) -> Position:
    """A check never moves the due date; a calibration that leaves a fault grants no time.

    Passing one procedure does not mend a fault that another found.
    """
    calibrated_on, due_on, out_of_tolerance = None, None, False
    failed: set[str] = set()
    for result in results:
        left_faulty = result.leaves_fault(out_of_tolerance)
        if result.procedure:
            others = failed - {result.procedure} if out_of_tolerance else set()
            failed = others | {result.procedure} if left_faulty else others
            left_faulty = bool(failed)
        elif not out_of_tolerance:
            failed.clear()
        if result.kind == Calibration.Kind.CALIBRATION:
            calibrated_on = result.date
            due_on = add_months(result.date, months) if months else None
            due_on, out_of_tolerance = (result.date, True) if left_faulty else (due_on, False)
        elif left_faulty or not result.passed:
            out_of_tolerance = left_faulty
    return Position(calibrated_on, due_on, out_of_tolerance)


def position_of(
    instrument: Instrument, results: Iterable[Result], approved_months: int | None
) -> Position:
    """Due by the approved interval; until there is one, as stated or by the interval in use."""
    found = position(results, approved_months or instrument.initial_months)
    if found.calibrated_on and (approved_months or found.due_on == found.calibrated_on):
        return found
    if instrument.stated_due_on and instrument.stated_after == found.calibrated_on:
        return found._replace(due_on=instrument.stated_due_on)
    if found.calibrated_on and instrument.initial_days:
        return found._replace(due_on=found.calibrated_on + timedelta(instrument.initial_days))
    return found


def statuses_during(instruments: Sequence[Instrument], start: date, end: date) -> list[Status]:
    """One for each instrument, by the intervals that were in force then. Takes four queries.

    A fifth is needed if an instrument has two records on one day.
    """
    records = Calibration.objects.filter(instrument__in=instruments)
    results = results_by_instrument(records.filter(date__lte=end))
    approvals = list(
        Approval.objects.filter(instrument_type__in={i.instrument_type_id for i in instruments})
    )
    own = list(OwnInterval.objects.filter(instrument__in=instruments))
    doubts = {
        period.instrument_id: period.found_on
        for period in suspect_periods(records)
        if period.overlaps(start, end)
    }
    return [
        _worst(
            instrument,
            results[instrument.pk],
            [one for one in approvals if one.instrument_type_id == instrument.instrument_type_id],
            [one for one in own if one.instrument_id == instrument.pk],
            (start, end),
            doubts.get(instrument.pk),
        )
        for instrument in instruments
    ]


def _worst(
    instrument: Instrument,
    results: list[Result],
    approvals: list[Approval],
    own: list[OwnInterval],
    period: tuple[date, date],
    doubted_by: date | None,
) -> Status:
    """`approvals` and `own` come newest first."""

    def status_on(day: date) -> Status:
        known = [result for result in results if result.date <= day]
        in_force = (approval.months for approval in approvals if approval.approved_on <= day)
        departures = (one.months for one in own if one.approved_on <= day)
        then = position_of(instrument, known, next(departures, None) or next(in_force, None))
        certificates = [r.certificate for r in known if r.kind == Calibration.Kind.CALIBRATION]
        standing = Instrument(**then._asdict()).standing_on(day)
        certificate = certificates[-1] if certificates else ""
        return Status(instrument, standing, day, *then[:2], certificate, doubted_by)

    # Between two changes a standing only gets worse, so each change's eve and day suffice.
    changes = {result.date for result in results} | {one.approved_on for one in approvals}
    changes |= {one.approved_on for one in own}
    days = {*period, *changes, *(day - timedelta(days=1) for day in changes)}
    statuses = [status_on(day) for day in sorted(days) if period[0] <= day <= period[1]]
    return max(statuses, key=lambda status: list(Standing).index(status.standing))


class SuspectPeriod(NamedTuple):
    """From an instrument's last good calibration until it was put right. None is open-ended."""

    finding_id: int
    instrument_id: int
    found_on: date
    since: date | None
    until: date | None

    def overlaps(self, start: date, end: date) -> bool:
        """The days at both ends count: records do not say at what hour the work was done."""
        return (self.since or date.min) <= end and start <= (self.until or date.max)


def suspect_periods(records: CalibrationQuerySet) -> list[SuspectPeriod]:
    """Of the out-of-tolerance findings among `records`, newest first."""
    fields = ("id", "instrument", "date", "suspect_since", "suspect_until")
    return [SuspectPeriod(*row) for row in records.findings().values_list(*fields)]
