"""One record: one run of one unit."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from core.engine.text import gettext as _
from plans.engine.requirement import is_finite

JUDGED = ("PASS", "FAIL")
OUTCOMES = (*JUDGED, "ERROR", "TIMEOUT", "ABORTED")
MOST_READINGS = 5000
NAME_LENGTH = 100
TEXT_LENGTH = 300

_EPOCH = datetime.fromtimestamp(0, UTC)
_LATEST_MILLISECONDS = 2 * 10**14
_TODAY_IN_SECONDS = range(10**9, 4 * 10**9)
_LARGEST = 1e99


class RecordError(ValueError):
    """With the cause in the user's words."""


@dataclass(frozen=True)
class Reading:
    """`value` is for finite numbers only; `text` shows any value, and is empty if there is none."""

    name: str
    phase: str
    outcome: str
    value: Decimal | None
    text: str
    unit: str
    validators: tuple[str, ...]

    @property
    def is_not_finite(self) -> bool:
        return self.text.casefold().lstrip("+-") in ("nan", "inf", "infinity")


@dataclass(frozen=True)
class Run:
    """What a record says.

    readings: of each phase's last attempt. A name that recurs gets its phase as a prefix.
    history: of earlier attempts and skipped phases.
    causes: the station's words on how the run ended.
    has_other_failure: it failed or stopped for more than a reading's limits.
    labels: the plain values of its metadata, where a lot number may be.
    """

    unit: str
    station: str
    started: datetime
    test: str
    outcome: str
    marginal: bool
    readings: tuple[Reading, ...]
    history: tuple[Reading, ...]
    causes: tuple[str, ...]
    has_other_failure: bool
    labels: Mapping[str, str]

    @property
    def key(self) -> str:
        """The same whenever this run is sent."""
        return json.dumps([self.unit, self.station, self.started.isoformat()], ensure_ascii=False)


def read_run(record: object) -> Run:
    if not isinstance(record, dict) or not {"dut_id", "phases"} & record.keys():
        raise RecordError(_("This is not an OpenHTF test record."))
    if record.get("outcome") not in OUTCOMES:
        raise RecordError(_("“outcome” must be one of %s.") % ", ".join(OUTCOMES))
    if "phases" not in record:
        raise RecordError(_("“%s” is missing.") % "phases")
    metadata, phases = _part(record, "metadata", dict), _objects(record, "phases")
    readings, history = _readings(phases)
    causes = tuple(
        _text(each.get("description") or each.get("code"))
        for each in _objects(record, "outcome_details")[:10]
    )
    return Run(
        unit=_name(record.get("dut_id"), "dut_id"),
        station=_text(record.get("station_id")),
        started=_time(record.get("start_time_millis")),
        test=_text(metadata.get("test_name")),
        outcome=record["outcome"],
        marginal=record.get("marginal") is True,
        readings=readings,
        history=history,
        causes=causes,
        has_other_failure=bool(causes) or _has_other_failure(record, phases),
        labels={
            _text(key): _text(value)
            for key, value in list(metadata.items())[:100]
            if isinstance(value, str | int | float) and key != "test_name"
        },
    )


def _readings(phases: list[dict[str, Any]]) -> tuple[tuple[Reading, ...], tuple[Reading, ...]]:
    counted: dict[str, Reading] = {}
    history: list[Reading] = []
    for phase, following in zip(phases, [*phases[1:], {}], strict=False):
        is_repeated = all(phase.get(key) == following.get(key) for key in ("name", "descriptor_id"))
        for reading in _measurements(phase):
            if len(counted) + len(history) >= MOST_READINGS:
                raise RecordError(_("It has more than %s readings.") % MOST_READINGS)
            if (following and is_repeated) or phase.get("outcome") == "SKIP":
                history.append(reading)
            else:
                name = next(name for name in _names(reading, len(counted)) if name not in counted)
                counted[name] = replace(reading, name=name)
    return tuple(counted.values()), tuple(history)


def _names(reading: Reading, place: int) -> Iterator[str]:
    yield reading.name
    yield f"{reading.phase}.{reading.name}"[-NAME_LENGTH:]
    for number in range(2, place + 3):
        yield f"{reading.phase}.{reading.name}.{number}"[-NAME_LENGTH:]


def _measurements(phase: dict[str, Any]) -> Iterator[Reading]:
    for name, measured in _part(phase, "measurements", dict).items():
        if not isinstance(measured, dict):
            raise RecordError(_("The measurement “%s” is not an object.") % _text(name))
        value: Any = measured.get("measured_value")
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if is_number and abs(value) >= _LARGEST:
            value = math.inf if value > 0 else -math.inf
        elif is_number and abs(value) < 1 / _LARGEST:
            value = 0 * value
        yield Reading(
            name=_name(name, "measurements"),
            phase=_text(phase.get("name")),
            outcome=_text(measured.get("outcome")),
            value=Decimal(repr(value)) if is_number and math.isfinite(value) else None,
            text=_text(value),
            unit=_text(_part(measured, "units", dict).get("suffix"))[:20],
            validators=tuple(map(_text, _part(measured, "validators", list)[:10])),
        )


def _has_other_failure(record: dict[str, Any], phases: list[dict[str, Any]]) -> bool:
    """A run that stopped at a failed reading left the rest of the unit untested."""
    config = _part(_part(record, "metadata", dict), "config", dict)
    failed = [phase for phase in phases if phase.get("outcome") in ("FAIL", "ERROR")]
    return (
        config.get("stop_on_first_failure") is True
        or any(each.get("is_failure") for each in _objects(record, "diagnoses"))
        or any(each.get("outcome") in ("FAIL", "STOP") for each in _objects(record, "subtests"))
        or any(not _went_on(each) for each in (*failed, *_objects(record, "checkpoints")))
        or any(_failed_besides_its_limits(phase) for phase in failed)
    )


def _went_on(step: dict[str, Any]) -> bool:
    return _part(step, "result", dict).get("phase_result", "CONTINUE") == "CONTINUE"


def _failed_besides_its_limits(phase: dict[str, Any]) -> bool:
    outcomes = {reading.outcome for reading in _measurements(phase)}
    return "FAIL" not in outcomes or bool(outcomes & {"UNSET", "PARTIALLY_SET"})


def _part(holder: dict[str, Any], key: str, kind: type) -> Any:
    """An object or a list, which may be left out."""
    part = holder.get(key)
    if part is not None and not isinstance(part, kind):
        message = _("“%s” must be a list.") if kind is list else _("“%s” must be an object.")
        raise RecordError(message % key)
    return part or kind()


def _objects(holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = _part(holder, key, list)
    if not all(isinstance(item, dict) for item in items):
        raise RecordError(_("“%s” must be a list of objects.") % key)
    return items


def _name(value: object, key: str) -> str:
    name = _text(value) if isinstance(value, str | int) and not isinstance(value, bool) else ""
    if not 0 < len(name) <= NAME_LENGTH:
        message = _("“%(key)s” needs a name of 1 to %(most)s characters.")
        raise RecordError(message % {"key": key, "most": NAME_LENGTH})
    return name


def _time(milliseconds: object) -> datetime:
    if not (is_finite(milliseconds) and 0 < milliseconds < _LATEST_MILLISECONDS):
        raise RecordError(_("“start_time_millis” must be the milliseconds since 1970."))
    if int(milliseconds) in _TODAY_IN_SECONDS:
        raise RecordError(_("“start_time_millis” is in seconds, or the station's clock is unset."))
    return _EPOCH + timedelta(milliseconds=milliseconds)


def _text(value: object) -> str:
    """Short, on one line, and fit for any database."""
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    text = text if len(text) <= TEXT_LENGTH else f"{text[:TEXT_LENGTH]}…"
    if not text.isprintable():
        text = "".join(char if char.isprintable() else " " for char in text)
    return text.strip()
