"""Backward induction for hours and trials, one number of failures at a time.

Let L0 and L1 be the likelihoods of a history at the two levels, and A and B the prices of the
risks. Measured against rejecting at once, accepting gains g = A L0 - B L1, and testing costs
c = Σ weight L for each unit of volume. With k failures at volume t the best gain is

    U(k, t) = max(0, max over τ ≥ t of [g(k, τ) + ∫ from t to τ of (U(k + 1, s) - c(k, s)) ds]),

which is a cumulative sum and a running maximum. Time stays continuous: a failure may come anywhere
in a cell, and the boundary falls between the grid's points.
"""

import copy
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from plans.engine.laws.base import Boundary
from plans.engine.laws.counts import CountLaw
from plans.engine.laws.lot import Lot
from plans.engine.laws.poisson import Poisson
from plans.engine.numerics import Floats, first
from plans.engine.optimise import exact
from plans.engine.optimise.lattice import Lattice, LotLattice
from plans.engine.optimise.polish import improvements
from plans.engine.optimise.problem import LONG_CAP, Candidate, Problem

FAILURES_PER_CELL = 0.08
FEWEST_CELLS = 600

MOST_LOT_STATES = 500_000
"""Items times failures, up to which every item drawn from a lot has a cell of its own."""


class Pin(NamedTuple):
    """The last row that can accept, and its `reject_until`."""

    failures: int
    until: int


@dataclass(frozen=True, slots=True)
class _Row:
    """The gains U, in units of exp(`scale`), from grid point `low` on. Limits are in cells."""

    low: int
    gains: Floats
    scale: float
    reject: float
    accept: float


class CountProblem(Problem):
    law: CountLaw

    def __init__(self, law: CountLaw, cap: float, weights: dict[float, float]) -> None:
        if isinstance(law, Lot):
            # By this many items one of the two levels has become impossible.
            cap = min(cap, law.size - law.faulty(law.bad) + law.faulty(law.good) + 1)
        super().__init__(law, cap, weights)
        self.lattice = self._lattice(1)
        self.is_grainy = law.whole_volume
        # A run without failures must accept in the end, and may not do so before this volume.
        self.earliest = law.shortest_volume(0)
        self._pin: Pin | None = None

    def pinned(self, pin: Pin) -> Self:
        """The same problem, for the plans that end with this row."""
        narrower = copy.copy(self)
        narrower._pin = pin
        return narrower

    def solve(self, prices: Floats, fineness: int = 1) -> Boundary:
        lattice = self.lattice if fineness == 1 else self._lattice(fineness)
        cells = np.array([(row.accept, row.reject) for row in self._induct(lattice, prices)])
        return self.boundary_of(cells[::-1].T * lattice.step, prices)

    def risks_at_cap(self, prices: Floats, waiting: bool = False) -> Floats:
        chances, beyond = self._final_counts
        gains = prices[0] * chances[0] - prices[1] * chances[1]
        if waiting:
            # A count that gains g is waited for over the last w of volume, where e^(λw) = 1 + λg.
            # That takes in the share 1 - e^(-λw) of the histories that end with it.
            worth = np.maximum(gains, 0) * (self.law.good + self.law.bad) / 2
            # Only a short cap makes it matter at which level the wait is paid for.
            is_short = self.cap < LONG_CAP * self.law.one_stage.volume
            costs = self.weights @ chances if is_short else chances[:2].mean(axis=0)
            accepted = worth / (worth + costs + 1e-300)
        else:
            accepted = (gains > 0).astype(float)
        return np.array((chances[0] @ (1 - accepted), chances[1] @ accepted)) + beyond

    @cached_property
    def _final_counts(self) -> tuple[Floats, Floats]:
        """Each badness's chances of the counts at the cap whose verdict is in doubt.

        Also the two risks from the other counts.
        """
        law, cap = self.law, self.cap
        even = self._most_accepted(1 / self.targets)
        doubt = 8 + int(4 / math.log(law.bad / law.good)) if law.good else 8
        counts = range(max(even - doubt, 0) - 1, even + doubt)
        above = np.array([law.more_than(count, cap, law.good) for count in counts])
        up_to = [[law.at_most(count, cap, at) for count in counts] for at in self.badnesses[1:]]
        return np.vstack((-np.diff(above), np.diff(up_to))), np.array((above[-1], up_to[0][0]))

    def places(self, prices: Floats) -> int:
        """Decimal places of the boundary. Near the shortest cap, risk is too dear for the usual."""
        if not isinstance(self.law, Poisson):
            return 0
        dearness = float(prices @ self.targets) / self.cap
        return self.law.places + min(3, max(0, math.ceil(math.log10(dearness / 3))))

    def boundary_of(self, cells: Floats, prices: Floats) -> Boundary:
        """The rounded boundary from its columns `accept_at` and `reject_until`."""
        places = self.places(prices)
        accepts, rejects = np.maximum.accumulate(cells, axis=1).round(places)
        earliest = np.round(np.ceil(self.earliest * 10.0**places) / 10.0**places, places)
        accepts = np.minimum(np.maximum(accepts, earliest), self.cap)
        kind = int if self.law.whole_volume else float
        return self.law.boundary_of(accepts.astype(kind).tolist(), rejects.astype(kind).tolist())

    def refine(self, near: list[Candidate], prices: Floats) -> Iterator[Candidate]:
        return (plan for start in near for plan in improvements(self, start, prices))

    def exact(self, known: Candidate, prices: Floats) -> Candidate | None:
        if not self.law.whole_volume or self.cap > exact.MOST_TRIALS:
            return None
        return exact.best_table(self, self.law, known, prices)

    def _lattice(self, fineness: int) -> Lattice:
        law, cap = self.law, self.cap
        kind = LotLattice if isinstance(law, Lot) else Lattice
        cells = max(FEWEST_CELLS, math.ceil(cap * law.bad / FAILURES_PER_CELL))
        is_small_lot = kind is LotLattice and cap * law.failures_within(cap) <= MOST_LOT_STATES
        is_exact = is_small_lot or (law.whole_volume and 4 * cells >= cap)
        return kind(law, self.badnesses, cap, int(cap) if is_exact else fineness * cells)

    def _induct(self, lattice: Lattice, prices: Floats) -> Iterator[_Row]:
        """The rows from the most failures down to none."""
        terms = np.zeros((2, len(self.badnesses)))
        terms[0, :2] = prices[0], -prices[1]
        terms[1] = self.weights * lattice.dwell
        earliest = min(self.earliest / lattice.step, lattice.cells)
        above: _Row | None = None
        reach = int(2 / (self.law.bad * lattice.step)) + 4
        most, soonest = self._most_accepted(prices), 0.0
        if self._pin:
            yield (above := _solve_pinned(lattice, terms, self._pin))
            # To accept any sooner with one failure less would leave the pinned row unused.
            most, soonest = self._pin.failures - 1, (self._pin.until + 1) / lattice.step
        for failures in range(most, 0, -1):
            high = int(max(above.accept, earliest)) + 3 if above else lattice.cells
            high = min(high, above.low + len(above.gains) - 1) if above else high
            least = min(high, max(lattice.first_point(failures), high - lattice.widest))
            margin, row = reach, None
            while row is None or (row.gains[0] > 0 and row.low > least):
                low = max(least, min(high, int(above.reject) if above else high) - margin)
                row = _solve_row(lattice, terms, failures, low, high, above, soonest)
                margin *= 4
            if row.gains.any() or above:
                yield (above := row)
            soonest = 0
        yield _solve_opening(lattice, terms, earliest, above)

    def _most_accepted(self, prices: Floats) -> int:
        """The most failures for which accepting at the cap beats rejecting."""
        law, even = self.law, math.log(prices[0] / prices[1])

        def rejects(failures: int) -> bool:
            impossible = law.whole_volume and failures > self.cap
            return impossible or law.evidence(failures, self.cap) >= even

        return first(rejects, guess=law.failures_within(self.cap), least=1) - 1


def _worths(
    lattice: Lattice, terms: Floats, failures: int, low: int, high: int, above: _Row | None
) -> tuple[Floats, Floats, float]:
    """Going on from point i to accept at point j gains `onward[i] + stopping[j]`."""
    likelihoods, scale = lattice.likelihoods(failures, low, high)
    accepting, costs = terms @ likelihoods
    costs, near, far = lattice.flows(failures, low, likelihoods, costs)
    flow = -costs
    if above and above.low <= high:
        later = np.zeros(len(flow))
        begin = max(low, above.low)
        shared = above.gains[begin - above.low : high - above.low + 1]
        later[begin - low : begin - low + len(shared)] = shared
        factor = math.exp(min(above.scale - scale, 700))
        flow[:-1] += (near * factor) * later[:-1] + (far * factor) * later[1:]
    flow[-1] = 0
    onward = flow[::-1].cumsum()[::-1]
    return onward, accepting - onward, scale


def _solve_row(
    lattice: Lattice,
    terms: Floats,
    failures: int,
    low: int,
    high: int,
    above: _Row | None,
    soonest: float,
) -> _Row:
    onward, stopping, scale = _worths(lattice, terms, failures, low, high, above)
    if (barred := min(math.ceil(soonest), high) - low) > 0:
        stopping[:barred] = np.minimum(stopping[:barred], stopping[barred])
    gains = onward + np.maximum.accumulate(stopping[::-1])[::-1]
    worthwhile = int((gains > 0).argmax()) if gains.max() > 0 else len(gains) - 1
    reject: float = worthwhile - 1
    if worthwhile and not lattice.exact and gains[worthwhile] > 0:
        short, over = gains[worthwhile - 1 : worthwhile + 1].tolist()
        reject += short / (short - over)
    accept = _peak(stopping, worthwhile, lattice.exact)
    return _Row(low, np.maximum(gains, 0), scale, low + reject, max(low + accept, soonest))


def _solve_pinned(lattice: Lattice, terms: Floats, pin: Pin) -> _Row:
    """Past its pin the row goes on, even at a loss."""
    reject = pin.until / lattice.step
    low = max(int(reject), lattice.cells - lattice.widest, lattice.first_point(pin.failures))
    onward, stopping, scale = _worths(lattice, terms, pin.failures, low, lattice.cells, None)
    gains = onward + np.maximum.accumulate(stopping[::-1])[::-1]
    # A point stands for the trials within half a cell of it.
    past = np.arange(low, lattice.cells + 1) - (pin.until + 0.5) / lattice.step
    gains *= np.clip(past + 0.5, 0, 1)
    return _Row(low, gains, scale, reject, low + _peak(stopping, 1, lattice.exact))


def _solve_opening(lattice: Lattice, terms: Floats, earliest: float, above: _Row | None) -> _Row:
    """The row of no failures, which cannot reject."""
    high = min(lattice.widest, above.low + len(above.gains) - 1 if above else lattice.cells)
    onward, stopping, scale = _worths(lattice, terms, 0, 0, high, above)
    accept = max(earliest, _peak(stopping, min(int(earliest), high), lattice.exact))
    return _Row(0, onward, scale, -1, accept)


def _peak(values: Floats, begin: int, exact: bool) -> float:
    """Where the values peak from `begin` on: between the points, by a parabola, unless `exact`."""
    index = begin + int(values[begin:].argmax())
    middle = min(max(index, 1), len(values) - 2)
    if exact or middle < 1:
        return index
    before, at, after = values[middle - 1 : middle + 2].tolist()
    bend = 2 * at - before - after
    vertex = middle + (after - before) / (2 * bend) if bend > 0 else index
    return min(max(vertex, index - 1), index + 1, len(values) - 1)
