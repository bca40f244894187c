"""The register, as the engine takes it."""

from functools import partial
from operator import attrgetter

from django.db.models import Q, QuerySet

from calibration.engine.history import History, PointErrors, Record
from calibration.engine.measurement.points import Judged, Rule
from calibration.engine.measurement.sheet import Key, Step, judge_sheet
from calibration.models.certificates import Certificate
from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, CalibrationQuerySet, Instrument
from calibration.models.studies import Study


def history_of(instrument_type_id: int) -> History:
    """Retired instruments stay in: leaving out those that failed would flatter the type."""
    return _history(instrument_type_id, Calibration.objects.full())


def history_behind(study: Study) -> History:
    return _history(study.instrument_type_id, records_behind(study))


def records_behind(study: Study) -> CalibrationQuerySet:
    """The records as they stood when the study was computed."""
    return Calibration.objects.filter(
        Q(correction__isnull=True) | Q(correction__id__gt=study.last_correction_id),
        kind=Calibration.Kind.CALIBRATION,
        id__lte=study.last_record_id,
        instrument__instrument_type=study.instrument_type_id,
    )


def history_without_records(instrument_type_id: int) -> History:
    return History(points=partial(_points, instrument_type_id, Calibration.objects.none()))


def _history(instrument_type_id: int, records: CalibrationQuerySet) -> History:
    instruments = Instrument.objects.filter(instrument_type=instrument_type_id).order_by()
    own = records.filter(instrument__instrument_type=instrument_type_id)
    rows = own.order_by("id").values_list(
        *("instrument__serial", "date", "passed", "adjusted", "as_found", "as_left", "id"),
        "left_in_tolerance",
    )
    due = instruments.in_service().filter(due_on__isnull=False).values_list("serial", "due_on")
    withdrawn = instruments.exclude(status=Instrument.Status.IN_SERVICE)
    return History(
        records=[Record._make(row) for row in rows],
        due={serial: day for serial, day in due if day},
        withdrawn=frozenset(withdrawn.values_list("serial", flat=True)),
        with_points=frozenset(_measured(instrument_type_id, own).values_list("record", flat=True)),
        points=partial(_points, instrument_type_id, own),
    )


def _measured(instrument_type_id: int, records: CalibrationQuerySet) -> QuerySet[Certificate]:
    of_type = Certificate.objects.filter(procedure__instrument_type=instrument_type_id)
    return of_type.filter(record__in=records.values("pk"))


def _points(instrument_type_id: int, records: CalibrationQuerySet) -> list[PointErrors]:
    """Errors found under any version count, against the tightest tolerance in force."""
    procedures = Procedure.objects.filter(instrument_type=instrument_type_id)
    steps: dict[Key, Step] = {}
    for step in (step for procedure in procedures.in_force() for step in procedure.steps):
        steps[step.key] = min(steps.get(step.key, step), step, key=attrgetter("point.limit"))
    errors: dict[Key, dict[int, tuple[float | None, float | None]]] = {key: {} for key in steps}
    versions = procedures.in_bulk()
    rows = _measured(instrument_type_id, records).values_list("record", "procedure", "readings")
    for record, version, readings in rows:
        sheet = judge_sheet(Rule.SIMPLE, versions[version].steps, readings)
        for line in sheet.lines:
            if line.step.key in errors:
                errors[line.step.key][record] = _error(line.found), _error(line.left)
    return [
        PointErrors(
            str(step),
            float(step.point.limit),
            float((step.point.uncertainty or 0) / step.k),
            errors[key],
        )
        for key, step in steps.items()
    ]


def _error(judged: Judged) -> float | None:
    return None if judged.error is None else float(judged.error)
