"""What the results say of each unit of the sample."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.engine.text import gettext as _
from inspection.engine.judging.results import Result, ResultKind, standing
from inspection.engine.judging.terms import Terms


@dataclass(frozen=True)
class Unit:
    """A unit's readings may come in several results. Once it is complete, more are retests."""

    counted: tuple[Result, ...]
    retests: tuple[Result, ...]
    readings: Mapping[str, Decimal]
    outside: tuple[str, ...]
    """The characteristics whose reading breaks a limit."""
    missing: tuple[str, ...]
    defects: Mapping[str, int]
    """For each class in which it has been judged."""
    is_complete: bool

    @property
    def serial(self) -> str:
        return self.counted[0].unit

    @property
    def name(self) -> str:
        if self.serial:
            return self.serial
        return _("unit %s") % self.place if self.place else _("result %s") % self.counted[0].number

    @property
    def key(self) -> str:
        return self.counted[0].unit_key

    @property
    def place(self) -> int | None:
        return next((r.place for r in (*self.counted, *self.retests) if r.place), None)

    @property
    def conforming(self) -> bool | None:
        """None while a reading is missing and no defect is known."""
        return False if any(self.defects.values()) else self.is_complete or None


def units_of(terms: Terms, results: Iterable[Result]) -> list[Unit]:
    """In the order of entry. A unit whose every run broke off is not among them."""
    runs = defaultdict(list)
    for result in standing(results):
        if result.kind is ResultKind.UNIT and tells(terms, result):
            runs[result.unit_key].append(result)
    return [unit_of(terms, its_runs) for its_runs in runs.values()]


def unit_of(terms: Terms, runs: Sequence[Result]) -> Unit:
    """The earliest reading counts, whenever it was entered: retesting would pass any lot."""
    runs = sorted(runs, key=lambda run: (run.at, run.run_key, run.number))
    for taken in range(1, len(runs) + 1):
        unit = _merged(terms, tuple(runs[:taken]), tuple(runs[taken:]))
        if unit.is_complete:
            break
    return unit


def tells(terms: Terms, run: Result) -> bool:
    """A run that broke off proves nothing, unless the unit had failed by then."""
    return not run.not_judged or _merged(terms, (run,), ()).conforming is False


def _merged(terms: Terms, counted: tuple[Result, ...], retests: tuple[Result, ...]) -> Unit:
    readings: dict[str, Decimal] = {}
    found: Counter[str] = Counter()
    for run in counted:
        for name, value in run.readings.items():
            if value is not None:
                readings.setdefault(name, value)
        found |= Counter(_stated_defects(terms, run))
    outside = [c for c in terms.limited if c.name in readings and not c.conforms(readings[c.name])]
    found.update(each.defect_class for each in outside)

    is_stated = any(run.conforming is not None or run.defects for run in counted)
    # A verdict from a gauge or by eye needs no readings. One beside an empty reading does.
    is_gauged = is_stated and not (
        terms.is_variables or any(run.readings or run.run_key for run in counted)
    )
    missing = [] if is_gauged else [c for c in terms.limited if c.name not in readings]
    is_examined = is_stated or len(missing) < len(terms.limited)
    waiting = {each.defect_class for each in missing} if is_examined else set(terms.class_names)
    # One defect settles a unit, unless every defect counts or the readings themselves are judged.
    settles = not (terms.counts_defects or terms.is_variables)
    return Unit(
        counted,
        retests,
        readings,
        tuple(each.name for each in outside),
        tuple(each.name for each in missing),
        {
            name: found[name] if terms.counts_defects else min(found[name], 1)
            for name in terms.class_names
            if name not in waiting or (found[name] and settles)
        },
        not waiting,
    )


def _stated_defects(terms: Terms, run: Result) -> Mapping[str, int]:
    """A station knows no classes, so its failure is of the first, the most serious."""
    if run.conforming is False and not any(run.defects.values()):
        return {terms.class_names[0]: 1}
    return run.defects
