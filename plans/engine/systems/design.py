"""Plans that accept a system through its parts (Dzirkal 1981, chapters 4 and 6)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from core.engine.errors import InputError
from core.engine.numbers import at_most, number
from core.engine.progress import Progress, unwatched
from core.engine.text import gettext as _
from plans.engine.indicators import Kind
from plans.engine.markov import Floats
from plans.engine.options import DEFAULTS, Options
from plans.engine.requirement import Requirement, Risks, is_finite
from plans.engine.results import ByLevel, CurvePoint, Design
from plans.engine.rule import Rule
from plans.engine.systems import pooled, wording
from plans.engine.systems.black_box import black_box_volume
from plans.engine.systems.brief import Brief
from plans.engine.systems.scheme import Scheme
from plans.engine.systems.search import MAX_VOLUME, SEED, Found, Search, round_up
from plans.engine.systems.series import SeriesScheme
from plans.engine.systems.simulation import Simulator
from plans.engine.systems.worst import LevelSet

DEFAULT_CAP = 1.5
LONGEST_CAP = 3.0

_CURVE_POSITIONS = (-0.8, -0.4, 0.2, 0.4, 0.6, 0.8, 1.4, 1.8)
_CURVE_RUNS = 4_000


def check(
    requirement: Requirement,
    definition: Mapping[str, Any],
    method: str = "one_stage",
    options: Options = DEFAULTS,
) -> Brief:
    """Refuse at once whatever cannot be planned. `definition` is the system's JSON."""
    if method not in METHODS:
        message = _("A system is tested by one of: %(names)s.") % {"names": ", ".join(METHODS)}
        raise InputError("method", message)
    volume = options.max_volume
    if volume is not None and not (is_finite(volume) and 1e-3 <= volume <= MAX_VOLUME):
        message = _("Enter system hours from 0.001 to %(most)s.") % {"most": number(MAX_VOLUME)}
        raise InputError("max_volume", message)
    if options.objective != DEFAULTS.objective:
        raise InputError("objective", _("This does not apply to a system. Leave it as it is."))
    return Brief.of(requirement, definition)


def design(
    requirement: Requirement,
    definition: Mapping[str, Any],
    method: str,
    options: Options = DEFAULTS,
    progress: Progress = unwatched,
) -> Design:
    """The plan whose risks hold for the worst parameters within the system's stated ranges."""
    brief = check(requirement, definition, method, options)
    planner = _Planner(brief, progress, METHODS[method].steps)
    found = METHODS[method].find(planner, options.max_volume)
    group_risks = found.risks if brief.measure.system.earlier_tests else None
    if group_risks:
        found = _given_earlier_tests(brief, found)
    scheme = Scheme(
        definition=definition,
        indicator=brief.measure.name,
        mission_hours=brief.measure.mission_hours,
        looks=found.looks,
        seed=SEED,
        runs=found.runs,
        errors=found.errors,
        worst=tuple(
            (*parameter, _tidy(good), _tidy(bad))
            for parameter, good, bad in zip(
                brief.measure.unknowns, found.good.values[0], found.bad.values[0], strict=True
            )
        ),
        black_box_volume=black_box_volume(brief, found.good),
        observed=found.observed,
        group_risks=group_risks,
    )
    rule = Rule(
        kind=Kind.SYSTEM,
        method=method,
        requirement=requirement,
        levels=brief.levels,
        true_risks=found.risks,
        max_volume=found.volume,
        decides_once=bool(found.observed),
        threshold=found.looks[-1].accept_above,
        extension=scheme.to_json(),
    )
    stops_early = len(found.looks) > 1
    one_stage = planner.one_stage.volume if stops_early or not options.max_volume else None
    plan = Design(
        rule=rule,
        expected_volume=found.expected_volume,
        curve=_curve(brief, found),
        one_stage_volume=one_stage,
        saving=1 - found.expected_volume.mean / one_stage if one_stage else None,
        warnings=tuple(wording.warnings(rule)),
    )
    progress(1.0)
    return plan


class _Planner:
    def __init__(self, brief: Brief, progress: Progress, steps: int) -> None:
        self.brief, self.progress, self.steps, self.done = brief, progress, steps, 0
        self.series = None
        if brief.measure.is_series_equivalent:
            self.series = SeriesScheme(brief.measure, brief.levels, brief.risks)

    @cached_property
    def search(self) -> Search:
        brief = self.brief
        return Search(brief.measure, brief.levels, brief.risks, brief.runs, self._step)

    @cached_property
    def one_stage(self) -> Found:
        if self.series:
            return self.series.shortest(self.brief.least_volume)
        return self.search.shortest(self.brief.least_volume)

    def single_look(self, volume: float | None, may_abstain: bool = False) -> Found:
        if volume is None:
            return self.one_stage
        return (self.series or self.search).at_volume(volume, may_abstain)

    def confidence_bound(self, volume: float | None) -> Found:
        found = self.single_look(volume, may_abstain=True)
        return replace(found, observed=(self.series or self.search).observed_table(found.looks[0]))

    def sequential(self, cap: float | None) -> Found:
        shortest = self.one_stage.volume
        if cap is not None and cap < shortest:
            raise InputError(
                "max_volume",
                _("This is too short for the risks. The shortest that works is %(hours)s hours.")
                % {"hours": at_most(shortest)},
            )
        longest = round_up(shortest * (DEFAULT_CAP if cap is None else LONGEST_CAP))
        return self.search.sequential(min(cap or math.inf, longest), self.one_stage)

    def _step(self) -> None:
        """The number of steps varies, so the share slows down rather than pass 1."""
        self.done += 1
        self.progress(math.tanh(1.3 * self.done / self.steps) * 0.99)


@dataclass(frozen=True)
class _Method:
    find: Callable[[_Planner, float | None], Found]
    steps: int


METHODS = {
    "one_stage": _Method(_Planner.single_look, steps=20),
    "sequential": _Method(_Planner.sequential, steps=32),
    "confidence_bound": _Method(_Planner.confidence_bound, steps=22),
}


def _given_earlier_tests(brief: Brief, found: Found) -> Found:
    good, bad = pooled.given_earlier_tests(brief.measure, brief.levels, found.looks)
    return replace(
        found,
        risks=Risks(good.risk, bad.risk),
        runs=pooled.RUNS,
        expected_volume=ByLevel(good.volume, bad.volume),
        good=good.case,
        bad=bad.case,
    )


def _curve(brief: Brief, found: Found) -> tuple[CurvePoint, ...]:
    """The operating characteristic, each half along the worst case of its nearer level."""
    measure, levels = brief.measure, brief.levels
    simulator = Simulator(measure, SEED + 1, keeps_earlier_tests=True)
    limits = [look.limits(measure) for look in found.looks]
    good, bad = measure.loss_of(levels.acceptable), measure.loss_of(levels.rejectable)
    worst, best = measure.extremes()

    def point(level: float, values: Floats) -> CurvePoint:
        accepted, rejected, volume = (
            x.item() for x in simulator.outcomes(values, limits, _CURVE_RUNS)
        )
        return CurvePoint(level, accepted, volume, round(1 - accepted - rejected, 9))

    at_good = point(levels.acceptable, found.good.values[:1])
    at_bad = point(levels.rejectable, found.bad.values[:1])
    points = [
        replace(
            at_good,
            accept=max(0, 1 - found.risks.producer - at_good.inconclusive),
            expected_volume=found.expected_volume.acceptable,
        ),
        replace(
            at_bad, accept=found.risks.consumer, expected_volume=found.expected_volume.rejectable
        ),
    ]
    for position in _CURVE_POSITIONS:
        level = measure.level_of(bad * (good / bad) ** position)
        if worst < level < best:
            recipe = (found.good if position > 0.5 else found.bad).recipes[:1]
            points.append(
                point(level, LevelSet(measure, level, simulator.rng).scaled(recipe).values)
            )
    return tuple(sorted(points, key=lambda point: point.level))


def _tidy(value: float) -> float:
    return float(f"{value:.6g}") if value > 1e-14 else 0.0
