"""What a plan measures on each unit, and the limits that decide conformity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from core.engine.errors import InputError
from core.engine.text import gettext as _
from inspection.engine.judging.readings import ReadingError, read, shown

MOST_CHARACTERISTICS = 100
NAME_LENGTH = 100
UNIT_LENGTH = 20
_NUMBERS = ("lower", "upper", "sigma")


@dataclass(frozen=True)
class Characteristic:
    """Limits are inclusive. One without limits is recorded, and judges nothing."""

    name: str
    unit: str = ""
    lower: Decimal | None = None
    upper: Decimal | None = None
    sigma: Decimal | None = None
    """The process's known standard deviation, for a variables plan that relies on it."""
    defect_class: str = ""

    @property
    def limits(self) -> tuple[Decimal, ...]:
        return tuple(limit for limit in (self.lower, self.upper) if limit is not None)

    @property
    def tolerance(self) -> str:
        """As in "4.75 to 5.25 V"."""
        if not self.limits:
            return _("no limits")
        if len(self.limits) == 2:
            text = _("%s to %s")
        else:
            text = _("at most %s") if self.lower is None else _("at least %s")
        return f"{text % tuple(map(shown, self.limits))} {self.unit}".rstrip()

    def conforms(self, reading: Decimal) -> bool:
        is_low = self.lower is not None and reading < self.lower
        return not (is_low or (self.upper is not None and reading > self.upper))

    def to_json(self) -> dict[str, Any]:
        """Numbers are text, which no database rounds."""
        return {name: None if value is None else str(value) for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Characteristic":
        numbers = {name: Decimal(data[name]) for name in _NUMBERS if data.get(name) is not None}
        return cls(**{**data, **numbers})


def characteristics_of(
    rows: Sequence[Mapping[str, Any]], class_names: Sequence[str] = ("",)
) -> tuple[Characteristic, ...]:
    """Check what an engineer gave. Every fault is listed, with its characteristic's name."""
    if len(rows) > MOST_CHARACTERISTICS:
        message = _("A plan can have at most %s characteristics.") % MOST_CHARACTERISTICS
        raise InputError("characteristics", message)
    found: dict[str, Characteristic] = {}
    faults = []
    for place, row in enumerate(rows, 1):
        name = " ".join(str(row.get("name") or "").split())
        try:
            if name.casefold() in found:
                raise ReadingError(_("It is listed twice."))
            found[name.casefold()] = _checked(name, row, class_names)
        except ReadingError as error:
            faults.append(f"{name[:NAME_LENGTH] or _('Row %s') % place}: {error}")
    if faults:
        raise InputError.of({"characteristics": faults})
    return tuple(found.values())


def _checked(name: str, row: Mapping[str, Any], class_names: Sequence[str]) -> Characteristic:
    unit = str(row.get("unit") or "").strip()
    if not (0 < len(name) <= NAME_LENGTH and name.isprintable()):
        raise ReadingError(_("Give it a name of at most %s characters.") % NAME_LENGTH)
    if len(unit) > UNIT_LENGTH or not unit.isprintable():
        raise ReadingError(_("A unit has at most %s characters.") % UNIT_LENGTH)
    lower, upper, sigma = (read(row.get(number), unit) for number in _NUMBERS)
    if lower is not None and upper is not None and lower > upper:
        message = _("The lower limit, %s, is above the upper limit, %s.")
        raise ReadingError(message % (shown(lower), shown(upper)))
    if sigma is not None and sigma <= 0:
        raise ReadingError(_("The standard deviation must be above 0."))
    return Characteristic(name, unit, lower, upper, sigma, _class_of(row, class_names))


def _class_of(row: Mapping[str, Any], class_names: Sequence[str]) -> str:
    given = str(row.get("defect_class") or "").strip()
    for name in class_names:
        if not given or name.casefold() == given.casefold():
            return name
    raise ReadingError(_("The plan has no class of defect “%s”.") % given[:NAME_LENGTH])
