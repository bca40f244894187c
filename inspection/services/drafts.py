"""Results as people and stations send them, and the form that each must have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from acceptance.models.campaigns import SERIAL_LENGTH
from acceptance.models.journal import TEXT_LENGTH
from acceptance.services.drafts import DraftError, Fault
from core.tables.cells import quoted
from inspection.engine.judging import Characteristic, ResultKind, Terms
from inspection.engine.judging.readings import ReadingError, check_unit, read
from inspection.models.results import Result

__all__ = ["Draft", "DraftError", "Fault", "row_of"]

MOST_DEFECTS = 1_000_000
_CLOCK_SLACK = timedelta(minutes=10)
_OF_A_UNIT = ("unit", "place", "conforming", "readings")

Faults = Iterator[tuple[str, str]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """A count, a unit, or with `voids` alone the striking out of the result with that number.

    `defectives` serves a plan with one class of defect, and `classes` one with several.
    A reading is a number, or text such as "1,15" or "1.15 V".
    """

    kind: str = ""
    at: datetime | None = None
    count: int | None = None
    defectives: int | None = None
    classes: Mapping[str, int] = field(default_factory=dict)
    unit: str = ""
    place: int | None = None
    conforming: bool | None = None
    readings: Mapping[str, Any] = field(default_factory=dict)
    description: str = ""
    units: Mapping[str, str] = field(default_factory=dict)
    not_judged: bool = False
    run_key: str = ""
    station: Any = None
    voids: int | None = None
    reason: str = ""

    def given(self) -> dict[str, Any]:
        values = ((name, getattr(self, name)) for name in self.__slots__)
        return {name: value for name, value in values if value not in (None, "", {})}

    @property
    def result_kind(self) -> ResultKind:
        if self.kind:
            return ResultKind(self.kind)
        if self.count is not None:
            return ResultKind.COUNT
        is_empty = not self.given().keys() & {*_OF_A_UNIT, "defectives", "classes"}
        return ResultKind.VOID if self.voids is not None and is_empty else ResultKind.UNIT


def row_of(draft: Draft, terms: Terms, now: datetime) -> tuple[Result, list[tuple[str, str]]]:
    """The unsaved row, and the faults that the draft has by itself, each with its field."""
    row = Result(
        kind=draft.result_kind.value,
        at=draft.at or now,
        description=draft.description.strip(),
        voids=draft.voids,
        reason=draft.reason.strip(),
        entered_at=now,
    )
    faults = list(_common_faults(draft, now))
    if row.kind == ResultKind.COUNT:
        faults += _fill_count(row, draft, terms)
    elif row.kind == ResultKind.UNIT:
        faults += [*_fill_readings(row, draft, terms), *_fill_unit(row, draft, terms)]
    else:
        for name in draft.given().keys() & {*_OF_A_UNIT, "count", "defectives", "classes"}:
            faults.append((name, _("A result of this kind has no such field.")))
    return row, faults


def _common_faults(draft: Draft, now: datetime) -> Faults:
    for name in ("description", "reason"):
        if len(text := getattr(draft, name)) > TEXT_LENGTH or "\0" in text:
            yield name, _("Use at most %s characters of plain text.") % TEXT_LENGTH
    if draft.voids is not None and not draft.reason.strip():
        yield "reason", _("Give the reason for the correction.")
    if draft.result_kind is ResultKind.VOID and draft.voids is None:
        yield "voids", _("Name the result to void.")
    # A station's record is kept whatever its clock says.
    at = now if draft.run_key else draft.at or now
    if at.year <= 1970 or at > now + _CLOCK_SLACK:
        yield "at", _("This time is in the future, or too long ago.")


def _fill_count(row: Result, draft: Draft, terms: Terms) -> Faults:
    for name in draft.given().keys() & _OF_A_UNIT:
        yield name, _("Give either a count or one unit's result, not both.")
    if terms.is_variables:
        yield "count", _("A variables plan judges readings, so it cannot take a count.")
    elif draft.count is None or draft.count < 1:
        yield "count", _("Give the number of units inspected, from 1.")
    elif draft.defectives is None and not draft.classes:
        yield "defectives", _("Give the number of defectives, even if it is 0.")
    else:
        row.count = draft.count
        yield from _fill_defects(row, draft, terms, draft.count)
        given = {name.casefold() for name in draft.classes}
        for name in terms.class_names if given else ():
            if name.casefold() not in given:
                yield "classes", _("Give the number for the class %s, even if it is 0.") % name


def _fill_unit(row: Result, draft: Draft, terms: Terms) -> Faults:
    row.unit, row.place, row.conforming = draft.unit.strip(), draft.place, draft.conforming
    row.not_judged, row.run_key, row.station = draft.not_judged, draft.run_key, draft.station
    row.unit_key = row.unit.casefold()
    if len(row.unit) > SERIAL_LENGTH or not row.unit.isprintable():
        yield "unit", _("A serial number has at most %s characters, on one line.") % SERIAL_LENGTH
    if row.place is not None and not 1 <= row.place <= terms.sample_size:
        yield "place", _("The sample has the places 1 to %s.") % terms.sample_size
    yield from _fill_defects(row, draft, terms, 1)
    if row.run_key:
        return
    if draft.defectives is not None or draft.classes:
        if row.conforming is bool(row.defects):
            yield "conforming", _("This contradicts the number of defects.")
        row.conforming = not row.defects
    if row.conforming is False and not row.defects and len(terms.classes) > 1:
        yield "classes", _("Name the class of its defect: %s.") % ", ".join(terms.class_names)
    if terms.is_variables and (row.conforming is False or not draft.readings):
        yield "readings", _("A variables plan judges a unit by its readings alone.")
    elif row.conforming is None and not terms.limited:
        yield "conforming", _("Say whether the unit conforms.")
    elif row.conforming is None and not draft.readings:
        yield "conforming", _("Give the unit's readings, or say whether it conforms.")


def _fill_defects(row: Result, draft: Draft, terms: Terms, units: int) -> Faults:
    name_of_field, given = "classes", draft.classes
    if draft.defectives is not None:
        if given or (draft.defectives and len(terms.classes) > 1):
            names = ", ".join(terms.class_names)
            message = _("Give the number for each class of defect instead: %s.") % names
            yield "defectives", message if names else _("Give this or classes, not both.")
            return
        name_of_field, given = "defectives", {terms.class_names[0]: draft.defectives}
    classes = {each.name.casefold(): each for each in terms.classes}
    for name, found in given.items():
        if (its := classes.get(name.casefold())) is None:
            yield name_of_field, _("The plan has no class of defect %s.") % quoted(name)
        elif not 0 <= found <= MOST_DEFECTS:
            yield name_of_field, _("Give a whole number from 0 to %s.") % f"{MOST_DEFECTS:,}"
        elif found > (most := min(units, its.plan.sample_size)) and not terms.counts_defects:
            message = _("%(found)s defectives are more than the %(most)s inspected.")
            yield name_of_field, message % {"found": found, "most": most}
        elif found:
            row.defects[its.name] = found


def _fill_readings(row: Result, draft: Draft, terms: Terms) -> Faults:
    listed = {each.name.casefold(): each for each in terms.characteristics}
    for name, value in draft.readings.items():
        its = listed.get(" ".join(name.split()).casefold())
        if its is None and not draft.run_key:
            known = ", ".join(each.name for each in terms.characteristics) or _("none")
            message = _("The plan has no characteristic %(name)s. It has: %(known)s.")
            yield "readings", message % {"name": quoted(name), "known": known}
            continue
        unit = draft.units.get(name, "")
        its = its or Characteristic(name, unit)
        try:
            if its.name in row.readings:
                raise ReadingError(_("It is given twice."))
            check_unit(unit, its.unit)
            reading = read(value, its.unit, its.limits)
        except ReadingError as error:
            yield "readings", f"{its.name}: {error}"
        else:
            row.readings[its.name] = None if reading is None else str(reading)
            if unit:
                row.units[its.name] = unit
