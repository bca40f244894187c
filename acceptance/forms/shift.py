"""A whole shift from one grid: a row for each unit."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind
from acceptance.forms.entries import JournalForm, Subject
from acceptance.forms.fields import HoursField
from acceptance.models.campaigns import Unit
from acceptance.models.journal import TEXT_LENGTH
from acceptance.services.drafts import Draft
from core.forms import DateTimeField
from core.tables import kinds
from core.tables.cells import CellError
from core.tables.dates import localise

DAY = timedelta(days=1)

HEADINGS = {
    "meter": _("Meter at the end"),
    "hours": _("Hours run"),
    "trials": _("Trials made"),
    "failures": _("Trials failed"),
    "failed_at": _("Failed at"),
    "part": _("Failed part"),
    "repair_hours": _("Repair, h"),
    "description": _("Note"),
}


class ShiftForm(JournalForm):
    """A cell's field is named like "hours-12", with the id of its unit."""

    use_required_attribute = False

    started_at = DateTimeField(label=_("Shift started"))
    at = DateTimeField(label=_("Shift ended"))

    def __init__(
        self,
        subject: Subject,
        units: Sequence[Unit],
        *args: Any,
        meters: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = "shift-%s"
        self.units = units
        has_runs, has_trials = EntryKind.RUN in subject.kinds, EntryKind.TRIALS in subject.kinds
        present = {
            "meter": has_runs and meters,
            "hours": has_runs,
            "trials": has_trials,
            "failures": has_trials,
            "failed_at": has_runs,
            "part": bool(subject.parts),
            "repair_hours": has_runs,
            "description": True,
        }
        self.columns = {name: heading for name, heading in HEADINGS.items() if present[name]}
        if not has_runs:
            del self.fields["started_at"]
        for unit in units:
            for name in self.columns:
                self.fields[f"{name}-{unit.pk}"] = _cell_field(name)
        self._drafts: list[tuple[Unit, Draft]] = []

    @property
    def rows(self) -> list[tuple[Unit, list[tuple[str, Any, forms.BoundField]]]]:
        columns = self.columns.items()
        return [
            (unit, [(name, heading, self[f"{name}-{unit.pk}"]) for name, heading in columns])
            for unit in self.units
        ]

    def clean(self) -> None:
        if self.has_error("at") or self.has_error("started_at"):
            return
        for unit in self.units:
            cells = {name: self.cleaned_data.get(f"{name}-{unit.pk}") for name in HEADINGS}
            if not any(self.has_error(f"{name}-{unit.pk}") for name in self.columns):
                self._drafts += [(unit, draft) for draft in self._drafts_of(unit, cells)]
        if not self._drafts and not self.errors:
            raise forms.ValidationError(gettext("Fill in at least one row."))

    def drafts(self) -> list[Draft]:
        return [draft for _unit, draft in self._drafts]

    def field_of(self, place: int, name: str) -> str:
        unit, draft = self._drafts[place]
        if name == "at":
            return f"failed_at-{unit.pk}" if draft.kind == EntryKind.FAILURE else "at"
        if name == "hours" and draft.hours is None:
            name = "meter"
        return f"{name if name in self.columns else next(iter(self.columns))}-{unit.pk}"

    def _drafts_of(self, unit: Unit, cells: dict[str, Any]) -> Iterator[Draft]:
        start, end = self.cleaned_data.get("started_at"), self.cleaned_data["at"]
        note, failed_at = cells["description"], cells["failed_at"]
        common: dict[str, Any] = {"unit": unit.serial, "at": end, "description": note}
        if fault := _row_fault(cells):
            self.add_error(f"{fault[0]}-{unit.pk}", fault[1])
            return
        hours, meter = cells["hours"], cells["meter"]
        if hours is not None or meter is not None:
            # A note is the failure's, but must also be there to explain a meter that disagrees.
            is_for_failure = failed_at and None in (hours, meter)
            run: dict[str, Any] = common | {"description": "" if is_for_failure else note}
            yield Draft(kind=EntryKind.RUN, hours=hours, meter=meter, started_at=start, **run)
        if cells["trials"] is not None:
            counts = {"trials": cells["trials"], "failures": cells["failures"]}
            yield Draft(kind=EntryKind.TRIALS, **counts, **common)
        if failed_at and start:
            try:
                common["at"] = _within(failed_at, start, end)
            except CellError as error:
                self.add_error(f"failed_at-{unit.pk}", str(error))
                return
            details = {"part": cells["part"] or "", "repair_hours": cells["repair_hours"]}
            yield Draft(kind=EntryKind.FAILURE, **details, **common)


def _cell_field(name: str) -> forms.Field:
    if name in ("hours", "meter", "repair_hours"):
        return HoursField(required=False)
    if name in ("trials", "failures"):
        return forms.IntegerField(required=False, min_value=0)
    return forms.CharField(required=False, max_length=TEXT_LENGTH)


def _row_fault(cells: dict[str, Any]) -> tuple[str, str] | None:
    """Typing that no entry would carry is pointed out, never dropped."""
    if not cells["failed_at"] and (cells["repair_hours"] is not None or cells["part"]):
        return "failed_at", gettext("Give the time of the failure.")
    if cells["failures"] and cells["trials"] is None:
        return "trials", gettext("Give the number of trials.")
    has_entry = cells["failed_at"] or any(
        cells[n] is not None for n in ("hours", "meter", "trials")
    )
    if cells["description"] and not has_entry:
        return "description", gettext("A note needs something logged beside it.")
    return None


def _within(text: str, start: datetime, end: datetime) -> datetime:
    """The one moment of the shift at which the clock showed this time."""
    clock, zone = kinds.TIME.read(text), timezone.get_current_timezone()
    if end - start > DAY:
        raise CellError(gettext("The shift is longer than a day. Log this failure on its own."))
    days = {timezone.localdate(start), timezone.localdate(end)}
    moments = (localise(datetime.combine(day, clock), zone) for day in sorted(days, reverse=True))
    if moment := next((moment for moment in moments if start <= moment <= end), None):
        return moment
    raise CellError(gettext("This time is outside the shift."))
