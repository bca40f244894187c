"""What an engineer asks of an inspection plan. The fields carry the API's names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from inspection.engine import tables
from plans.engine.requirement import SMALLEST_RISK, Risks, is_finite

SMALLEST_LEVEL = 1e-7
LARGEST_LOT = 1_000_000_000
LARGEST_DESIGNED_LOT = 1_000_000
MOST_CLASSES = 6
COUNTS = ("defectives", "defects")

Faults = Iterator[tuple[str, str]]


@dataclass(frozen=True)
class Scheme:
    """`inputs` are the fields that it reads, and `required` those that it cannot do without."""

    name: str
    title: str
    summary: str
    inputs: tuple[str, ...]
    required: tuple[str, ...] = ()


_POINTS = ("acceptable", "rejectable", "producer_risk", "consumer_risk")
_TABLE = ("aql", "classes", "counts", "lot_size", "limit_number")
SCHEMES = {
    scheme.name: scheme
    for scheme in (
        Scheme(
            "mil_std_105e",
            gettext_noop("MIL-STD-105E"),
            gettext_noop("A table plan by AQL and lot size, which tightens after rejected lots."),
            (*_TABLE, "level"),
        ),
        Scheme(
            "zero_accept",
            gettext_noop("Zero acceptance"),
            gettext_noop("The smallest sample that protects the customer. One defective rejects."),
            ("rejectable", "consumer_risk", "acceptable", "counts", "lot_size"),
            ("rejectable", "consumer_risk"),
        ),
        Scheme(
            "two_point",
            gettext_noop("Two points"),
            gettext_noop("The smallest fixed sample that protects both supplier and customer."),
            (*_POINTS, "counts", "lot_size"),
            _POINTS,
        ),
        Scheme(
            "sequential",
            gettext_noop("Sequential"),
            gettext_noop("Unit by unit, until the evidence is enough. Fewest units on average."),
            (*_POINTS, "lot_size"),
            _POINTS,
        ),
        Scheme(
            "variables",
            gettext_noop("Variables"),
            gettext_noop("Judges the mean and spread of readings, which must be normal."),
            (*_POINTS, "sigma_known", "two_limits", "lot_size"),
            _POINTS,
        ),
        Scheme(
            "contract",
            gettext_noop("A contract's table"),
            gettext_noop("Sample sizes and accept numbers, typed in as a contract gives them."),
            ("table", *_TABLE),
            ("table",),
        ),
    )
}


@dataclass(frozen=True)
class DefectClass:
    name: str = ""
    aql: float | None = None
    limit_number: int | None = None


@dataclass(frozen=True, kw_only=True)
class Specification:
    """Building one validates it, except for a contract's `table`, which `design.check` reads.

    aql: in per cent. The two levels and the risks are fractions.
    classes: classes of defect, each with its own AQL and limit number.
    lot_size: a zero-acceptance, two-point or sequential plan is then designed for lots of exactly
        this size. For the other schemes it is only the lot that the figures show first.
    counts: "defects" counts every defect of a unit, and levels are then defects per unit.
    limit_number: a contract's, for 10 lots, in place of the reconstructed table.
    """

    scheme: str
    aql: float | None = None
    level: str = "II"
    classes: tuple[DefectClass, ...] = ()
    acceptable: float | None = None
    rejectable: float | None = None
    producer_risk: float | None = None
    consumer_risk: float | None = None
    lot_size: int | None = None
    counts: str = "defectives"
    limit_number: int | None = None
    sigma_known: bool = False
    two_limits: bool = False
    table: Sequence[Mapping[str, Any]] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.scheme, str) or self.scheme not in SCHEMES:
            raise InputError("scheme", _one_of(SCHEMES))
        faults = dict(self._presence_faults()) or dict(
            (*self._choice_faults(), *self._point_faults(), *self._class_faults())
        )
        if faults:
            raise InputError.of({field: [message] for field, message in faults.items()})

    @classmethod
    def of(cls, **values: Any) -> "Specification":
        """Build from form or API values, where an empty value stands for the default."""
        given = {name: value for name, value in values.items() if value not in (None, "", [])}
        if "classes" in given:
            given["classes"] = _read_classes(given["classes"])
        if given.get("scheme") != "variables":
            given.pop("two_limits", None)
        return cls(scheme=given.pop("scheme", ""), **given)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"classes": [*map(asdict, self.classes)], "table": list(self.table)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Specification":
        return cls.of(**data)

    @property
    def defect_classes(self) -> tuple[DefectClass, ...]:
        return self.classes or (DefectClass("", self.aql, self.limit_number),)

    @property
    def levels(self) -> tuple[float, float]:
        """The acceptable and the rejectable level of a designed plan."""
        return self.acceptable or 0.0, self.rejectable or 0.0

    @property
    def risks(self) -> Risks:
        return Risks(self.producer_risk or 0.0, self.consumer_risk or 0.0)

    @property
    def is_for_one_size(self) -> bool:
        """Whether the risks are those of drawing from a lot of `lot_size`, and of no other."""
        designed = self.scheme in ("zero_accept", "two_point", "sequential")
        return designed and self.lot_size is not None and self.counts == "defectives"

    def _presence_faults(self) -> Faults:
        scheme = SCHEMES[self.scheme]
        for item in fields(self)[1:]:
            is_given = getattr(self, item.name) != item.default
            if is_given and item.name not in scheme.inputs:
                yield item.name, _("This does not apply to the chosen scheme. Leave it empty.")
            elif not is_given and item.name in scheme.required:
                yield item.name, _("The chosen scheme needs this.")

    def _choice_faults(self) -> Faults:
        if self.level not in tables.LEVELS:
            yield "level", _one_of(tables.LEVELS)
        if self.counts not in COUNTS:
            yield "counts", _one_of(COUNTS)
        for name in ("sigma_known", "two_limits"):
            if not isinstance(getattr(self, name), bool):
                yield name, _("Give true or false.")
        largest = LARGEST_DESIGNED_LOT if self.is_for_one_size else LARGEST_LOT
        if self.lot_size is not None and (fault := whole_fault(self.lot_size, 2, largest)):
            yield "lot_size", fault

    def _point_faults(self) -> Faults:
        top = 1000 if self.counts == "defects" else 0.5 if self.scheme == "variables" else 1
        ranges = dict.fromkeys(_POINTS[:2], (SMALLEST_LEVEL, top))
        ranges |= dict.fromkeys(_POINTS[2:], (SMALLEST_RISK, 0.5))
        message = _("Enter a fraction from %(least)s to below %(top)s, such as 0.05 for 5%%.")
        faults = [
            (name, message % {"least": f"{least:.7f}".rstrip("0"), "top": number(below)})
            for name, (least, below) in ranges.items()
            if (value := getattr(self, name)) is not None
            and not (is_finite(value) and least <= value < below)
        ]
        yield from faults
        if not faults and self.acceptable and self.levels[0] >= self.levels[1]:
            yield "rejectable", _("This must be above the acceptable level. Are they swapped?")

    def _class_faults(self) -> Faults:
        if not self.classes:
            yield from self._faults_of(self.defect_classes[0])
            return
        for name in ("aql", "limit_number"):
            if getattr(self, name) is not None:
                yield name, _("With classes of defect, give this for each class instead.")
        names = [each.name.casefold() for each in self.classes]
        if len(set(names)) < len(names) or (len(names) > 1 and "" in names):
            yield "classes", _("Give each class a name of its own, such as major or minor.")
        for each in self.classes:
            for _field, fault in self._faults_of(each):
                yield "classes", f"{each.name}: {fault}"

    def _faults_of(self, defect_class: DefectClass) -> Faults:
        aql, limit = defect_class.aql, defect_class.limit_number
        if self.scheme == "mil_std_105e" and not (is_finite(aql) and aql in tables.AQLS):
            message = _("Give an AQL of the table, in per cent: %(values)s.")
            yield "aql", message % {"values": ", ".join(f"{value:g}" for value in tables.AQLS)}
        elif aql is not None and not (is_finite(aql) and 0.0001 <= aql <= tables.AQLS[-1]):
            yield "aql", _("Give the AQL in per cent, from 0.0001 to 1000.")
        if limit is not None and (fault := whole_fault(limit, 0, LARGEST_LOT)):
            yield "limit_number", fault


def whole_fault(value: object, least: int, most: int) -> str:
    """Why this is not a whole number within the range; empty if it is."""
    if isinstance(value, int) and not isinstance(value, bool) and least <= value <= most:
        return ""
    message = _("Enter a whole number from %(least)s to %(most)s.")
    return message % {"least": number(least), "most": number(most)}


def _read_classes(given: object) -> tuple[DefectClass, ...]:
    message = _("Give a list of up to %(most)s classes, each with a short name and an aql.")
    error = InputError("classes", message % {"most": MOST_CLASSES})
    if not isinstance(given, list | tuple) or len(given) > MOST_CLASSES:
        raise error
    try:
        read = [each if isinstance(each, DefectClass) else DefectClass(**each) for each in given]
    except TypeError:
        raise error from None
    if not all(isinstance(each.name, str) and len(each.name) <= 40 for each in read):
        raise error
    return tuple(DefectClass(each.name.strip(), each.aql, each.limit_number) for each in read)


def _one_of(names: Sequence[str] | Mapping[str, Any]) -> str:
    return _("Choose one of: %(names)s.") % {"names": ", ".join(names)}
