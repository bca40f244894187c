"""Which units an instrument's error could have moved across a limit."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from inspection.engine.judging.characteristics import Characteristic
from inspection.engine.judging.readings import same_unit
from inspection.engine.judging.units import Unit

Error = tuple[Decimal, str]
"""A size, and its unit of measure."""

_POWERS = {"p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "c": -2, "": 0, "k": 3, "M": 6, "G": 9}
_PREFIXED = re.compile(rf"([{''.join(_POWERS)}]?)(V|A|W|Ω|[Oo]hms?|Hz|Pa|bar|N|m|g|s|F|H|J|L)")


@dataclass(frozen=True)
class CloseCall:
    unit: str
    characteristic: Characteristic
    reading: Decimal
    limit: Decimal
    error: Decimal
    serial: str = ""

    @property
    def conforms(self) -> bool:
        return self.characteristic.conforms(self.reading)


@dataclass(frozen=True)
class Margins:
    """The characteristics with readings are either `compared`, or `unmatched` by any error."""

    compared: list[Characteristic]
    unmatched: list[Characteristic]
    close_calls: list[CloseCall]


def margins_of(
    characteristics: Sequence[Characteristic], units: Sequence[Unit], errors: Sequence[Error]
) -> Margins:
    """Each characteristic is held against the largest error that converts to its unit."""
    found = Margins([], [], [])
    for each in characteristics:
        if not each.limits or not any(each.name in unit.readings for unit in units):
            continue
        sizes = [size for error in errors if (size := converted(error, each.unit)) is not None]
        (found.compared if sizes else found.unmatched).append(each)
        if sizes:
            found.close_calls.extend(_close_calls(each, units, max(sizes)))
    return found


def converted(error: Error, unit: str) -> Decimal | None:
    """Only between metric prefixes of one unit, such as mV and V. Nothing else is guessed."""
    size, given = error
    if same_unit(given, unit):
        return size
    source, target = (_PREFIXED.fullmatch(unicodedata.normalize("NFKC", u)) for u in (given, unit))
    if source and target and same_unit(source[2], target[2]):
        return size.scaleb(_POWERS[source[1]] - _POWERS[target[1]])
    return None


def _close_calls(
    each: Characteristic, units: Sequence[Unit], error: Decimal
) -> Iterator[CloseCall]:
    for unit in units:
        if (reading := unit.readings.get(each.name)) is not None:
            distance, limit = min((abs(reading - limit), limit) for limit in each.limits)
            if distance <= error:
                yield CloseCall(unit.name, each, reading, limit, error, unit.serial)
