"""The expected volume that a sequential plan minimises."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.engine.progress import Progress
from plans.engine.indicators import Kind
from plans.engine.laws.base import Boundary, Law
from plans.engine.laws.counts import CountLaw
from plans.engine.numerics import Floats
from plans.engine.optimise.counts import CountProblem
from plans.engine.optimise.problem import Problem
from plans.engine.optimise.repairs import SHORT, RepairProblem
from plans.engine.optimise.search import GOOD_ENOUGH, HARD_CASE_TOLERANCE, Found, Search
from plans.engine.requirement import Risks

PROBLEMS: dict[Kind, Callable[..., Problem]] = {
    Kind.HOURS: CountProblem,
    Kind.TRIALS: CountProblem,
    Kind.REPAIRS: RepairProblem,
}

WORST_CASE_ROUNDS = 6
ROUNDS_REFINED = 2


@dataclass(frozen=True)
class Optimum:
    """A boundary, its value of the objective, and the least value that any plan can have.

    is_best: an exact search has shown that no boundary table does better.
    """

    boundary: Boundary
    volume: float
    floor: float
    risks: Risks | None = None
    is_best: bool = False


def optimise(law: Law, cap: float, objective: str, progress: Progress) -> Optimum:
    best = _OBJECTIVES[objective](law, cap, progress)
    return replace(best, floor=min(best.floor, best.volume))


def _mean(law: Law, cap: float, progress: Progress) -> Optimum:
    return _optimum(_search(law, cap, {law.good: 0.5, law.bad: 0.5}, progress).run())


def _acceptable(law: Law, cap: float, progress: Progress) -> Optimum:
    return _optimum(_search(law, cap, {law.good: 1.0}, progress).run())


def _worst_case(law: Law, cap: float, progress: Progress) -> Optimum:
    """The Kiefer-Weiss problem: minimise at one level, and move it to where that plan is longest.

    The floor at any one level is also a floor for the worst case. Outside the two stated levels the
    best test need not be a table of thresholds, so there the best table proves no floor.
    """
    good = law.good or law.bad / 4
    aim = _first_aim(law, good)
    rounds, prices = [], None
    for done in range(WORST_CASE_ROUNDS):
        aim = law.badness(law.level(aim))
        search = _search(law, cap, {aim: 1.0}, _part_of(progress, done, WORST_CASE_ROUNDS))
        sketch, prices = search.approach(prices)
        worst, volume = _longest(law, sketch.boundary, aim)
        rounds.append(_Round(search, prices, aim, {sketch.boundary: volume}))
        if volume <= sketch.volume * (1 + HARD_CASE_TOLERANCE / 2):
            break
        # On its way out of the two levels, the aim stops once at the edge, for the floor there.
        moved = (aim + 2 * worst) / 3
        aim = min(max(moved, good), law.bad) if good * 1.001 < aim < law.bad * 0.999 else moved
    rounds.sort(key=lambda each: -each.search.rough_floor)
    between = next(each for each in rounds if each.is_between)
    # A flawless product is tested until it may be accepted.
    floor = law.shortest_volume(0) if isinstance(law, CountLaw) else 1
    optima: list[Optimum] = []
    most = ROUNDS_REFINED if between.search.problem.is_grainy else len(rounds)
    for each in dict.fromkeys((between, *rounds[:most])):
        optima.append(each.finish(law))
        floor = max(floor, optima[-1].floor if each.is_between else 0)
        best = min(optima, key=lambda optimum: optimum.volume)
        if best.volume <= floor * (1 + GOOD_ENOUGH):
            break
    return replace(best, floor=floor)


def _first_aim(law: Law, good: float) -> float:
    """Where the test would be longest if its statistic were normal, and then allow for the skew."""
    producer, consumer = law.deviates
    aim = good * (law.bad / good) ** (producer / (producer + consumer))
    if law.kind is not Kind.REPAIRS or law.one_stage.volume <= SHORT:
        return aim
    # Measured: the skew moves the peak about twice as far as it moves the one-stage threshold.
    return min(max(law.dividing_badness(law.one_stage) ** 2 / aim, good), law.bad)


@dataclass(frozen=True, eq=False)
class _Round:
    """A search at one level, and the longest expected volume of the plan that it came to."""

    search: Search
    prices: Floats
    aim: float
    longest: dict[Boundary, float]

    @property
    def is_between(self) -> bool:
        law = self.search.problem.law
        return law.good * (1 - 1e-9) <= self.aim <= law.bad * (1 + 1e-9)

    def finish(self, law: Law) -> Optimum:
        found = _optimum(self.search.finish(self.prices))
        volume = self.longest.get(found.boundary) or _longest(law, found.boundary, self.aim)[1]
        return replace(found, volume=volume, is_best=False)


_OBJECTIVES = {"mean": _mean, "acceptable": _acceptable, "worst_case": _worst_case}


def _search(law: Law, cap: float, weights: dict[float, float], progress: Progress) -> Search:
    problem = PROBLEMS[law.kind](law, cap, weights)
    short = cap < law.one_stage.volume
    fallback = law.tightest() if short else law.fixed_boundary(law.one_stage)
    return Search(problem, problem.assess(fallback), progress)


def _optimum(found: Found) -> Optimum:
    plan = found.plan
    risks = Risks(*plan.risks.tolist())
    return Optimum(plan.boundary, plan.volume, found.floor, risks, found.is_best)


def _longest(law: Law, boundary: Boundary, near: float) -> tuple[float, float]:
    """The badness at which the expected volume peaks, and that volume."""
    centre = near or law.bad / 4
    width = math.log(law.bad / (law.good or law.bad / 4)) / 2
    # Repairs are followed once for all levels, so few wide passes suit them. A count's test may
    # be longest for a flawless product.
    flawless = [law.badness(law.level(law.bad * 1e-6))]
    extras, points = ([[], []], 11) if law.kind is Kind.REPAIRS else ([flawless, [], []], 7)
    best = (0.0, near)
    for extra in extras:
        grid = centre * np.exp(np.linspace(-width, width, points))
        grid = np.minimum(grid, law.worst_badness * 0.999)
        badnesses = [*extra, *(law.badness(law.level(float(badness))) for badness in grid)]
        ends = law.summaries(boundary, badnesses)
        best = max(best, *zip((end.expected_volume for end in ends), badnesses, strict=True))
        centre, width = best[1] or centre, 2 * width / (points - 1)
    return best[1], best[0]


def _part_of(progress: Progress, done: int, parts: int) -> Progress:
    return lambda share: progress((done + share) / parts)
