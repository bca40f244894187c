"""The search for the two prices at which the best boundary just meets the risks."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import linprog

from core.engine.progress import Progress, unwatched
from plans.engine.laws.base import Boundary
from plans.engine.numerics import Floats, falling_root
from plans.engine.optimise.guide import Guide
from plans.engine.optimise.pinned import PinnedGuide, pinned_guides
from plans.engine.optimise.problem import Candidate, Problem
from plans.engine.optimise.wald_guide import WaldGuide

TOLERANCE = 4e-4
"""The search ends once its best plan is this close to the floor."""

HARD_CASE_TOLERANCE = 2e-3
PATIENCE = 800
"""Steps times rows, after which the search settles for the wider tolerance."""

WORTH_REFINING = 2e-3
GOOD_ENOUGH = 1e-2
POOR = 2e-2
"""Distances from the floor: worth refining, several tries in a large plan, and every method."""

NEWTON_STEPS = 9
BRACKETING_STEPS = (70, 110)
"""For the largest plans, and for small ones, whose steps cost little."""

FEW_ROWS = 16
"""A table of so few rows costs little to refine from every start."""

CUTS = 25
PRICE_RANGE = (1e-6, 1e9)
"""In caps."""


@dataclass(frozen=True, eq=False)
class Found:
    plan: Candidate
    floor: float
    prices: Floats
    is_best: bool = False


class _StopError(Exception):
    """A stage of the search has succeeded, or has used up its steps."""


class Search:
    """Three methods, each for the cases that defeat the one before.

    Broyden's method needs a few steps where the risks follow the prices smoothly. Cutting planes
    find the highest floor where whole numbers make the risks jump. Bracketing is slow, but needs
    no smoothness at all. Where one cell makes the jumps, it is pinned and the search repeated.

    `fallback` is a plan known to keep the risks, so the search always has an answer.
    """

    def __init__(self, problem: Problem, fallback: Candidate, progress: Progress) -> None:
        self.problem, self.fallback, self.progress = problem, fallback, progress
        self.plans: list[Candidate] = []
        self.prices: list[Floats] = []
        self.limits = problem.limits
        self.steps_left, self.tolerance = 0, TOLERANCE
        self._has_persisted = False
        self._refined_from: set[Boundary] = set()

    def run(self, prices: Floats | None = None) -> Found:
        return self.finish(self.approach(prices)[1])

    def approach(self, prices: Floats | None = None) -> tuple[Candidate, Floats]:
        """The prices of the highest floor, and the best plan at those prices, as sketched."""
        wald = WaldGuide(self.problem, self.limits)
        guide = wald if wald.applies() else Guide(self.problem, self.limits)
        prices = guide.first_prices() if prices is None else prices
        prices = self._try(partial(self._newton, guide), NEWTON_STEPS, prices)
        if self.problem.is_grainy and self._is_near():
            prices = self._try(self._cut, CUTS, prices) if self._is_small else prices
        else:
            prices = self._persist(prices)
        return self._plan_at(prices), prices

    def finish(self, prices: Floats) -> Found:
        """Confirm the best sketch, find the floor, and close what whole numbers leave open."""
        plan, prices = self._confirmed(prices)
        floor = self.problem.floor(prices, self._plan_at(prices))
        plan, pinned = self._pinned(plan, floor, prices)
        plan = self._refined(plan, floor, prices)
        if pinned and plan.volume > floor * (1 + GOOD_ENOUGH):
            plan = pinned._refined(plan, *pinned._dual())
        if plan.volume > floor * (1 + GOOD_ENOUGH):
            if best := self.problem.exact(plan, prices):
                return Found(best, floor, prices, is_best=True)
            # Other prices cannot beat the rough floor, however far below it the sure one lies.
            is_poor = plan.volume > max(floor * (1 + POOR), self.rough_floor * (1 + WORTH_REFINING))
            # After pinning, bracketing mostly jumps to and fro over the same pins.
            may_help = not self._has_persisted and (self._is_small or not pinned)
            if is_poor and self.problem.is_grainy and may_help:
                prices = self._persist(prices)
                plan = min(plan, self._best(), key=lambda plan: plan.volume)
                floor = max(floor, self.problem.floor(prices, self._plan_at(prices)))
                plan = self._refined(plan, floor, prices)
        return Found(plan, floor, prices)

    @property
    def rough_floor(self) -> float:
        return self._dual()[0]

    @property
    def _is_small(self) -> bool:
        return CUTS * len(self.fallback.boundary) <= PATIENCE

    def _persist(self, prices: Floats) -> Floats:
        steps = int(np.clip(10_000 / len(self.fallback.boundary), *BRACKETING_STEPS))
        self._has_persisted = True
        for strict in (False, True):
            prices = self._try(partial(self._bracket, strict=strict), steps, prices)
        return self._try(self._cut, CUTS, prices)

    def _try(self, method: Callable[[Floats], None], steps: int, prices: Floats) -> Floats:
        """Let a method take so many steps from these prices, unless the search is done."""
        if not (self.plans and self._done()):
            self.steps_left = steps
            with suppress(_StopError):
                method(prices)
        self.tolerance = HARD_CASE_TOLERANCE
        return self._dual()[1]

    def _confirmed(self, prices: Floats) -> tuple[Candidate, Floats]:
        for _attempt in range(4):
            sketch = self._best()
            plan = sketch if sketch is self.fallback else self.problem.confirm(sketch)
            if plan is self.fallback or self.problem.fits(plan):
                return plan, prices
            # The sketches were hopeful. Aim lower by what they missed.
            self.limits = self.problem.limits * sketch.risks / plan.risks * (1 - 2e-5)
            self.tolerance = TOLERANCE
            prices = self.approach(prices)[1]
        return self.fallback, prices

    def _pinned(
        self, plan: Candidate, floor: float, prices: Floats
    ) -> tuple[Candidate, "Search | None"]:
        """The best plan after pinning the heaviest cell, and the search that promises most."""
        searches, near = [], min(self.plans, key=lambda plan: self._shortfall(plan, prices))
        for guide in pinned_guides(self.problem, near, prices, self.limits):
            if plan.volume <= floor * (1 + WORTH_REFINING):
                break
            searches.append(search := Search(guide.problem, plan, unwatched))
            search._try(partial(search._newton, guide), NEWTON_STEPS, prices)
            if search._best().volume > floor * (1 + POOR) and guide.fits_at_cap:
                search._try(search._raise, NEWTON_STEPS, prices)
            plan = search._best()
        return plan, min(searches, key=lambda each: each.rough_floor, default=None)

    def _refined(self, plan: Candidate, floor: float, prices: Floats) -> Candidate:
        for tries, start in enumerate(self._nearest(plan, prices)):
            enough = GOOD_ENOUGH if tries and len(start.boundary) > FEW_ROWS else WORTH_REFINING
            if plan.volume <= floor * (1 + enough):
                break
            self._refined_from.add(start.boundary)
            for refined in self.problem.refine([start], prices):
                if self.problem.fits(refined) and refined.volume < plan.volume:
                    plan = refined
                if plan.volume <= floor * (1 + WORTH_REFINING):
                    break
        return plan

    def _newton(self, guide: Guide | WaldGuide | PinnedGuide, prices: Floats) -> None:
        """Solve risks = aims, in the guide's coordinates, where each miss has its own control."""

        def misses(at: Floats) -> Floats:
            tried = guide.prices(at)
            self._log_risks(tried)
            return guide.misses(tried, self.plans[-1].risks, self._aims(tried))

        at = guide.coordinates(prices)
        slopes, missed = np.diag(guide.slopes), misses(at)
        while True:
            step = np.linalg.lstsq(slopes, -missed)[0]
            if (length := abs(step).max()) < 1e-12:
                return
            step *= min(1, 1.2 / length)
            at = at + step
            change = misses(at) - missed
            units = guide.units(self.prices[-1])
            weighed = step / units**2
            slopes += np.outer(change - slopes @ step, weighed) / (step @ weighed)
            missed = missed + change

    def _bracket(self, prices: Floats, strict: bool) -> None:
        """Find the scale of the prices; and at each scale, the ratio that evens out the risks.

        The priced excess of a roughly even pair of risks leads quickly to the right scale. Being
        `strict` then raises the scale until both risks fit at once.
        """
        tilt = 0.0

        def excess_at(scale: float) -> float:
            nonlocal tilt
            scaled, seen = prices * math.exp(scale), {}

            def priced(excess: Floats) -> float:
                return float(np.average(np.expm1(excess), weights=scaled * self.limits))

            def uneven(tilt: float) -> float:
                tried = scaled * np.exp((tilt, -tilt))
                seen[tilt] = excess = self._log_risks(tried) - np.log(self._aims(tried))
                lean = float(excess[0] - excess[1])
                even = excess.prod() > 0 if strict else lean**2 < abs(priced(excess)) / 4
                return 0.0 if even else lean

            # The dearer the risks, the smaller the changes of their ratio that matter.
            cheapness = min(1.0, self.problem.cap / float(scaled @ self.limits))
            tilt = falling_root(uneven, tilt, 0.03 * cheapness, TOLERANCE * cheapness**2 / 100)
            if strict:
                return min(float(excess.max()) for excess in seen.values())
            return priced(seen[tilt])

        falling_root(excess_at, 0.0, *((0.05, 2e-3) if strict else (0.5, 0.02)))

    def _raise(self, prices: Floats) -> None:
        """Raise both prices alike until both risks fit."""

        def excess_at(scale: float) -> float:
            return float((self._log_risks(prices * math.exp(scale)) - np.log(self.limits)).max())

        falling_root(excess_at, 0.5, 0.7, 0.1)

    def _cut(self, prices: Floats) -> None:
        """Kelley's method: every plan met so far bounds the floor from above at all prices."""
        while True:
            floor, centre = self._dual()
            volumes, risks = self._figures()
            scale = self._best().volume
            slopes = (self.limits - risks) * centre / scale
            planes = np.column_stack((np.ones(len(volumes)), slopes))
            box = [(None, None), (0.25, 3), (0.25, 3)]
            peak = linprog((-1, 0, 0), planes, volumes / scale, bounds=box)
            if not peak.success or peak.x[0] - floor / scale < TOLERANCE / 10:
                return
            self._log_risks(centre * peak.x[1:])

    def _log_risks(self, prices: Floats) -> Floats:
        """Try these prices."""
        cheapest, dearest = (self.problem.cap * end for end in PRICE_RANGE)
        self.prices.append(prices.clip(cheapest, dearest))
        self.plans.append(self.problem.sketch(self.problem.solve(self.prices[-1])))
        self.progress(1 - math.exp(-len(self.plans) / 8))
        self.steps_left -= 1
        if len(self.plans) * len(self.fallback.boundary) >= PATIENCE:
            self.tolerance = HARD_CASE_TOLERANCE
        if self.steps_left <= 0 or self._done():
            raise _StopError
        return np.log(np.maximum(self.plans[-1].risks, 1e-3 * self.limits))

    def _aims(self, prices: Floats) -> Floats:
        """A little under the limits, by what costs half the tolerance."""
        spare = self.tolerance / 2 * self.plans[-1].volume / (prices @ self.limits)
        return self.limits * (1 - min(spare, 0.002))

    def _figures(self) -> tuple[Floats, Floats]:
        plans = [self.fallback, *self.plans]
        return np.array([plan.volume for plan in plans]), np.array([plan.risks for plan in plans])

    def _dual(self) -> tuple[float, Floats]:
        """The highest floor that the prices tried so far suggest, and those prices."""
        volumes, risks = self._figures()
        floors = (volumes + np.array(self.prices) @ (risks - self.limits).T).min(axis=1)
        return float(floors.max()), self.prices[int(floors.argmax())]

    def _plan_at(self, prices: Floats) -> Candidate:
        return next(plan for plan, at in zip(self.plans, self.prices, strict=True) if at is prices)

    def _best(self) -> Candidate:
        fitting = [plan for plan in self.plans if (plan.risks <= self.limits).all()]
        return min([self.fallback, *fitting], key=lambda plan: plan.volume)

    def _done(self) -> bool:
        return self._best().volume <= self._dual()[0] * (1 + self.tolerance)

    def _is_near(self) -> bool:
        """Whether some plan's priced excess risk is small enough for `refine` to start from."""
        floor, prices = self._dual()
        return min(self._shortfall(plan, prices) for plan in self.plans) < 1.5 * floor

    def _shortfall(self, plan: Candidate, prices: Floats) -> float:
        return plan.volume + float(prices @ np.maximum(plan.risks - self.limits, 0))

    def _nearest(self, best: Candidate, prices: Floats) -> list[Candidate]:
        """Where to refine from: the plans nearest to the limits."""
        plans = {plan.boundary: plan for plan in (best, *self.plans)}
        fresh = (plan for plan in plans.values() if plan.boundary not in self._refined_from)
        return sorted(fresh, key=lambda plan: self._shortfall(plan, prices))[:3]
