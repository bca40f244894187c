"""A long file's rows, made ready and sealed before SQLite's one write lock is taken.

A seal covers the ids that a record points to, so those are foreseen. If they turn out otherwise,
or the register has changed meanwhile, the attempt is given up.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from django.db import connection
from django.db.models import Model, Q

from calibration.models.register import CalibrationImport, Instrument
from calibration.services.intake.plan import Plan
from core import audit
from core.engine.digests import RowSeals
from core.models.audit import AuditEvent
from plans.models.catalogue import InstrumentType


class OvertakenError(Exception):
    """Somebody else has written to the register."""


def check_unchanged_since(event_number: int) -> None:
    subjects = Q(subject_type__startswith="calibration.") | Q(subject_type="plans.instrumenttype")
    if AuditEvent.objects.filter(subjects, id__gt=event_number).exists():
        raise OvertakenError


class Staged:
    def __init__(self, plan: Plan, batch: CalibrationImport, stack: ExitStack) -> None:
        self._new_types = [one for one in plan.types if not one.pk]
        self._type_ids = _next_ids(InstrumentType, len(self._new_types))
        type_ids = dict(zip(map(id, self._new_types), self._type_ids, strict=True))
        new = plan.new
        for one in new:
            one.instrument_type_id = one.instrument_type.pk or type_ids[id(one.instrument_type)]
        new.sort(key=lambda one: (one.instrument_type_id, one.serial))
        self._instruments = stack.enter_context(
            audit.BulkRows(Instrument, audit.columns_of(new), first=1)
        )
        self._instrument_ids = self._instruments.ids or _next_ids(Instrument, len(new))
        for one, pk in zip(new, self._instrument_ids, strict=True):
            one.pk = pk
        (self._batch_id,) = _next_ids(CalibrationImport, 1)
        records = plan.record_rows(self._batch_id, batch, seals_early=True)
        self._records = stack.enter_context(records)

    def insert_instruments(self) -> None:
        """Call it once the new types are saved."""
        _check([one.pk for one in self._new_types], self._type_ids)
        self._instruments.insert()
        _check(self._instruments.ids, self._instrument_ids)

    def insert_records(self, batch: CalibrationImport) -> dict[str, RowSeals]:
        _check([batch.pk], [self._batch_id])
        return self._records.insert()


@contextmanager
def staged(plan: Plan, batch: CalibrationImport) -> Iterator[Staged]:
    with ExitStack() as stack:
        yield Staged(plan, batch, stack)


def _check(ids: Iterable[int], foreseen: Iterable[int]) -> None:
    if list(ids) != list(foreseen):
        raise OvertakenError


def _next_ids(model: type[Model], count: int) -> range:
    with connection.cursor() as cursor:
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        (last,) = cursor.fetchone() or (0,)
    return range(last + 1, last + 1 + count)
