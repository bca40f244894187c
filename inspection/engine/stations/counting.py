"""How a run counts in a sample. Where the plan has limits, they decide, not the station's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from core.engine.text import gettext as _
from inspection.engine.judging.characteristics import Characteristic
from inspection.engine.stations.records import JUDGED, Reading, Run
from inspection.engine.stations.validators import limits_of


@dataclass(frozen=True)
class Counted:
    """A run as a result.

    conforming: in all that the plan's limits do not judge. `None` if the run broke off first.
    flags: what a person should look at.
    """

    conforming: bool | None
    not_judged: bool
    readings: Mapping[str, Decimal]
    units: Mapping[str, str]
    flags: tuple[str, ...]


def count_run(run: Run, characteristics: Sequence[Characteristic]) -> Counted:
    listed = {each.name.casefold(): each for each in characteristics}
    paired = [(reading, listed.pop(reading.name.casefold(), None)) for reading in run.readings]
    limited = {reading.name: each for reading, each in paired if each and each.limits}
    numbers = {each.name if each else r.name: r for r, each in paired if r.value is not None}
    return Counted(
        conforming=_conforming(run, limited),
        not_judged=run.outcome not in JUDGED,
        readings={name: r.value for name, r in numbers.items() if r.value is not None},
        units={name: reading.unit for name, reading in numbers.items() if reading.unit},
        flags=tuple(_flags(run, limited)),
    )


def particulars(run: Run, counted: Counted) -> dict[str, Any]:
    """The rest of a record that is worth keeping, as JSON. Logs and attachments are not."""

    def kept(reading: Reading) -> dict[str, Any]:
        return vars(reading) | {"value": reading.text, "validators": list(reading.validators)}

    def rows(readings: Sequence[Reading]) -> list[dict[str, Any]]:
        return [{k: v for k, v in kept(each).items() if v and k != "text"} for each in readings]

    return {
        "station": run.station,
        "test": run.test,
        "outcome": run.outcome,
        "flags": list(counted.flags),
        "measurements": rows(run.readings),
        "earlier_attempts": rows(run.history),
        "metadata": dict(run.labels),
    }


def _conforming(run: Run, limited: Mapping[str, Characteristic]) -> bool | None:
    failed = [reading for reading in run.readings if reading.outcome == "FAIL"]
    if any(reading.name not in limited or reading.value is None for reading in failed):
        return False
    if run.outcome not in JUDGED:
        return None
    if any(reading.is_not_finite for reading in run.readings if reading.name in limited):
        return False
    return run.outcome == "PASS" or (bool(failed) and not run.has_other_failure)


def _flags(run: Run, limited: Mapping[str, Characteristic]) -> Iterator[str]:
    if run.outcome not in JUDGED or run.causes:
        yield " ".join((_("The run ended with %s.") % run.outcome, *run.causes))
    if run.marginal:
        yield _("The station marks it as marginal.")
    for reading in run.readings:
        names = {"name": reading.name, "value": reading.text}
        planned = limited.get(reading.name)
        if reading.is_not_finite or (planned and reading.text and reading.value is None):
            yield _("%(name)s is “%(value)s”, which is not a finite number.") % names
        elif reading.outcome == "FAIL" and not planned:
            yield _("%(name)s failed at the station, with %(value)s.") % names
        if planned and reading.validators:
            yield from _difference(reading, planned)


def _difference(reading: Reading, planned: Characteristic) -> Iterator[str]:
    lower, upper = limits_of(reading.validators)
    if (lower, upper) != (planned.lower, planned.upper):
        own = replace(planned, lower=lower, upper=upper, unit=reading.unit)
        yield _("%(name)s: the station has %(own)s, but the plan's %(plan)s decides.") % {
            "name": reading.name,
            "own": own.tolerance if own.limits else "; ".join(reading.validators),
            "plan": planned.tolerance,
        }
