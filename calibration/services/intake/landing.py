"""Taking in a file: every row, or none."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.register import CalibrationImport
from calibration.services.due_dates import lock_every_register, lock_register
from calibration.services.intake.lines import Sheet, read_sheet
from calibration.services.intake.plan import Plan, make_plan
from calibration.services.intake.report import Report
from calibration.services.intake.staging import OvertakenError, check_unchanged_since, staged
from calibration.services.intake.writing import Writer
from core import audit
from core.engine.errors import InputError
from core.garbage import free_in_steps, no_full_collection
from core.models.accounts import User
from core.roles import Action, may, require
from core.tables.problems import RowProblems
from core.tables.reader import Table
from plans.models.catalogue import InstrumentType

_MOST_TYPES_NAMED = 10
_LONG_FILE = 2000
_TRIES_BEFORE_THE_LOCK = 3


@dataclass(frozen=True)
class Intake:
    """Without an `instrument_type`, the types are taken from the file and the register."""

    actor: User
    instrument_type: InstrumentType | None
    table: Table
    is_register: bool
    """One row an instrument; otherwise, one row a calibration."""

    @no_full_collection()
    def preview(self) -> Report:
        """Every check that `land` makes, and its totals, with nothing written."""
        with self._planned(self._read()) as plan:
            return Report.of(plan)

    @no_full_collection()
    def land(self) -> Report:
        """SQLite's lock holds up the whole site, so there a long file is made ready without it."""
        is_long = len(self.table.rows) > _LONG_FILE and connection.vendor == "sqlite"
        for _attempt in range(_TRIES_BEFORE_THE_LOCK if is_long else 0):
            with suppress(OvertakenError):
                return self._land_staged()
        sheet = self._read()
        with ExitStack() as afterwards, transaction.atomic():
            if sheet.chosen:
                lock_register(sheet.chosen.pk)
            else:
                lock_every_register()
            return Writer(self.actor, afterwards.enter_context(self._planned(sheet))).write()

    def _land_staged(self) -> Report:
        sheet = self._read()
        seen = audit.head().number
        writer = Writer(self.actor, self._plan(sheet))
        with staged(writer.plan, writer.batch) as rows:
            free_in_steps(writer.plan.changes, sheet.lines)  # all is in the staged rows now
            with transaction.atomic():
                check_unchanged_since(seen)
                return writer.write(rows)

    @contextmanager
    def _planned(self, sheet: Sheet) -> Iterator[Plan]:
        plan = self._plan(sheet)
        yield plan
        free_in_steps(plan.changes, sheet.lines)

    def _read(self) -> Sheet:
        require(self.actor, Action.KEEP_REGISTER if self.is_register else Action.LOG_CALIBRATION)
        return read_sheet(self.table, self.instrument_type, self.is_register)

    def _plan(self, sheet: Sheet) -> Plan:
        plan = make_plan(sheet)
        missing = [one.code for one in plan.types if not one.pk]
        if missing and not may(self.actor, Action.REGISTER_TYPE):
            message = _(
                "The site lacks %(count)d of the file's types, such as %(types)s. An engineer "
                "registers types: ask one to import this file, or choose one type for every row."
            )
            names = {"count": len(missing), "types": ", ".join(missing[:_MOST_TYPES_NAMED])}
            raise InputError("instrument_type", message % names)
        if not may(self.actor, Action.LOG_CALIBRATION):
            _refuse_clearing_faults(plan)
        if not (self.is_register or plan.records or plan.new):
            _refuse_same_file(plan)
        return plan


def _refuse_clearing_faults(plan: Plan) -> None:
    problems = RowProblems()
    message = _("%s is out of tolerance. An inspector logs the calibration that puts it right.")
    for change in plan.changed:
        if "out_of_tolerance" in change.differing and not change.instrument.out_of_tolerance:
            problems.add(change.lines[-1].row, "", message % change.instrument)
    problems.raise_if_any()


def _refuse_same_file(plan: Plan) -> None:
    same = CalibrationImport.objects.filter(
        instrument_type=plan.types[0] if len(plan.types) == 1 else None,
        fingerprint=plan.sheet.table.fingerprint,
    )
    if earlier := same.last():
        raise InputError(
            "file",
            _("The same file was already imported on %(date)s, so nothing was added.")
            % {"date": timezone.localdate(earlier.imported_at)},
        )
