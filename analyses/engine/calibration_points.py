"""A table of readings under one decision rule, judged as a saved calibration would be."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from calibration.engine.measurement.points import Judged, Point, Rule, judge, optional, worst
from calibration.engine.measurement.risk import USUAL_TUR
from core.engine.errors import InputError
from core.engine.text import gettext as _

_MOST_NAMED = 10


@dataclass(frozen=True)
class Case:
    points: Sequence[Mapping[str, Any]]
    rule: str = Rule.SIMPLE

    def __post_init__(self) -> None:
        if not self.judged:
            raise InputError("points", _("Give at least one point."))

    @cached_property
    def judged(self) -> list[Judged]:
        judged, problems = [], []
        for place, row in enumerate(self.points, 1):
            try:
                reading = optional(row.get("reading"), "reading")
                judged.append(judge(Rule(self.rule), Point.from_json(row), reading))
            except InputError as error:
                problems.append(_("Row %(row)s: %(cause)s") % {"row": place, "cause": error})
        if problems:
            raise InputError.of({"points": problems[:_MOST_NAMED]})
        return judged


@dataclass(frozen=True)
class Result:
    """`verdict` is the worst of the points'."""

    verdict: str
    points: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]


def solve(case: Case) -> Result:
    places = defaultdict(list)
    for place, judged in enumerate(case.judged, 1):
        for warning in _warnings(Rule(case.rule), judged):
            places[warning].append(place)
    return Result(
        worst(one.verdict for one in case.judged).value,
        tuple(one.to_json() for one in case.judged),
        tuple(f"{_named(where)}: {warning}" for warning, where in places.items()),
    )


def _warnings(rule: Rule, judged: Judged) -> Iterator[str]:
    point = judged.point
    if judged.reading is None:
        yield _("There is no reading, which is never a pass.")
    if obstacle := point.obstacle(rule):
        yield obstacle
    elif rule is Rule.SIMPLE and point.tur is not None and point.tur < USUAL_TUR:
        yield _("The tolerance is less than four times the uncertainty, with no guard band.")


def _named(places: Sequence[int]) -> str:
    if len(places) == 1:
        return _("Point %s") % places[0]
    listed = _("Points %s") % ", ".join(map(str, places[:_MOST_NAMED]))
    more = len(places) - _MOST_NAMED
    return _("%(some)s and %(more)s more") % {"some": listed, "more": more} if more > 0 else listed
