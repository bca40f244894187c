"""Plans by trials under a very short cap, with the one cell that matters most held still.

Such a test mostly runs to its cap, and the trial of the last failure that it can accept divides its
verdicts. Moving that one `reject_until` by a trial shifts more priced risk than all other cells
together, so prices jump over the targets. With the cell pinned, they are smooth again.
"""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from plans.engine.boundary import CountRow
from plans.engine.laws.binomial import log_falling
from plans.engine.numerics import Floats
from plans.engine.optimise import exact
from plans.engine.optimise.counts import CountProblem, Pin
from plans.engine.optimise.problem import LONG_CAP, Candidate, Problem

DEAR = 3
"""Priced risks, in expected volumes, from which on the risks are nearly those at the cap."""


class PinnedGuide:
    """The coordinates are the logarithms of what a wrong early stop costs: accepting, rejecting.

    The risks are those of the test that runs to the cap, plus early acceptances that would have
    ended with one failure too many, plus early rejections that would have ended with one to spare.
    Each kind grows rarer about as it grows dearer.
    """

    slopes = (-1.0, -1.0)

    def __init__(self, problem: CountProblem, pin: Pin, limits: Floats) -> None:
        law, cap = problem.law, problem.cap
        self.problem, self.limits = problem.pinned(pin), limits
        counts = range(pin.failures - 2, pin.failures + 2)
        above = np.array([law.more_than(count, cap, law.good) for count in counts])
        up_to = np.array([law.at_most(count, cap, law.bad) for count in counts])
        # By count, from one below the pinned row: what rejecting it adds to the two risks.
        fewer, pinned, more = np.column_stack((-np.diff(above), -np.diff(up_to)))
        share = math.exp(log_falling(pin.until, pin.failures) - log_falling(cap, pin.failures))
        self._at_cap = np.array((above[2], up_to[2])) + share * pinned
        self.fits_at_cap = bool((self._at_cap < limits).all())
        self._stops = np.array((-more, fewer + pin.failures * (1 - pin.until / cap) * pinned))

    def applies(self) -> bool:
        """Whether there is room for both kinds of early stop."""
        return bool(np.linalg.det(self._stops) < 0 and (self._shares(self.limits) > 0).all())

    def prices(self, at: Floats) -> Floats:
        return np.linalg.solve(self._stops, np.exp(at))

    def coordinates(self, prices: Floats) -> Floats:
        costs = self._stops @ prices
        return np.log(np.maximum(costs, costs.max() / 100))

    def misses(self, prices: Floats, risks: Floats, aims: Floats) -> Floats:
        allowed = self._shares(self.limits)
        used, wanted = (np.maximum(self._shares(each), allowed / 20) for each in (risks, aims))
        return np.log(used / wanted)

    def units(self, prices: Floats) -> Floats:
        return np.ones(2)

    def _shares(self, risks: Floats) -> Floats:
        """The shares of the two counts that must stop early, and wrongly, to give these risks."""
        return np.linalg.solve(self._stops.T, risks - self._at_cap)


def pinned_guides(
    problem: Problem, near: Candidate, prices: Floats, limits: Floats
) -> Iterator[PinnedGuide]:
    """For the two pins on either side of the limits, if this is such a plan."""
    if not isinstance(problem, CountProblem) or not problem.is_grainy or len(near.boundary) < 4:
        return
    is_short = exact.MOST_TRIALS < problem.cap < LONG_CAP * problem.law.one_stage.volume
    if not is_short or prices @ limits < DEAR * near.volume:
        return
    row = cast(CountRow, near.boundary[-2])
    until = int(row.reject_until or row.failures)
    producer, consumer = near.risks / limits
    for each in (until, until + (1 if consumer > producer else -1)):
        if row.failures <= each < problem.cap:
            guide = PinnedGuide(problem, Pin(row.failures, each), limits)
            if guide.applies():
                yield guide
