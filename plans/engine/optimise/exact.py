"""The best of all boundary tables, by branch and bound, for plans of few trials.

A table is built cell by cell, from the row of no failures on. At any prices, what the cells so far
have cost, plus the least that backward induction allows for the rest, less the priced limits, is a
floor for every table that begins so. A beginning is dropped once its floor, at any of many prices,
reaches the best volume known. Whatever is left at the end has been evaluated in full.
"""

from dataclasses import dataclass

import numpy as np

from plans.engine.laws.counts import CountLaw
from plans.engine.numerics import Floats
from plans.engine.optimise.problem import Candidate, Problem

MOST_TRIALS = 150
MOST_BEGINNINGS = 6_000
"""After extending so many, the search gives up."""

_AT_ONCE = 2000
_SCALES = np.array((-2, -0.7, -0.3, 0, 0.3, 0.7, 1.5, 3, 6))
_TILTS = np.array(
    (0, *(way * tilt for tilt in (0.02, 0.05, 0.12, 0.25, 0.5, 1, 3) for way in (-1, 1)))
)
_SAMPLED = 11
_TIE = 1e-9


@dataclass(frozen=True)
class _Beginnings:
    """Partial tables, one a row of each array.

    orders: by trial, in how many orders of results a test enters the current row there.
    spent: the volume and the two risks of the earlier rows.
    cells: `reject_until` and `accept_at` of each row so far, after two zeros.
    """

    orders: Floats
    spent: Floats
    cells: np.ndarray

    def __len__(self) -> int:
        return len(self.cells)


def best_table(
    problem: Problem, law: CountLaw, known: Candidate, prices: Floats, most: float = MOST_BEGINNINGS
) -> Candidate | None:
    """The plan of least volume within the risks and the cap, or None if there are too many."""
    search = _Search(problem, law, known, prices, most)
    return search.best if search.exhaust() else None


def best_table_by_cases(
    problem: Problem, law: CountLaw, known: Candidate, prices: Floats, most: float
) -> Candidate | None:
    """The same, with one search for each `reject_until` of the known plan's last open row.

    With a short cap, that one cell moves the risks more than all others together, and floors that
    know it are much higher. Preparing them is slow, so this is for proofs, not for designs.
    """
    search = _Search(problem, law, known, prices, most)
    cases = (search.exhaust((len(known.boundary) - 2, until)) for until in search.trials.tolist())
    return search.best if all(cases) else None


class _Search:
    def __init__(
        self, problem: Problem, law: CountLaw, known: Candidate, prices: Floats, most: float
    ) -> None:
        self.problem, self.law, self.best, self.left = problem, law, known, most
        self.cap = cap = int(problem.cap)
        self.trials = np.arange(cap + 1)
        # The chance of any one order of results, by badness, failures and trials.
        chances = np.zeros((len(problem.badnesses), cap + 2, cap + 1))
        failures, trials = np.triu_indices(cap + 1)
        for place, badness in enumerate(problem.badnesses):
            chances[place, failures, trials] = np.exp(law.log_paths(failures, trials, badness))
        self.good, self.bad = chances[:2]
        self.cost = np.tensordot(problem.weights, chances, 1)
        scales, tilts = (grid.ravel() for grid in np.meshgrid(_SCALES, _TILTS))
        self.prices = prices * np.exp(np.column_stack((scales + tilts, scales - tilts)))

    def exhaust(self, pinned: tuple[int, int] | None = None) -> bool:
        """Search the tables in which a row has this `reject_until`; the cap stands for always."""
        self.pinned = pinned or (self.cap + 1, self.cap)
        self.unrejected, self.free = self._least_costs(*self.pinned)
        waiting = [_Beginnings(np.eye(1, self.cap + 1), np.zeros((1, 3)), np.zeros((1, 2), int))]
        while waiting and self.left > 0:
            self.left -= len(waiting[-1])
            waiting += _in_batches(self.extend(waiting.pop()))
        return not waiting

    def _least_costs(self, row: int, until: int) -> tuple[Floats, Floats]:
        """By failures, trials and prices: for a state that does not reject, and for any state."""
        unrejected, free = np.zeros((2, self.cap + 1, self.cap + 2, len(self.prices)))
        for trial in self.trials[::-1].tolist():
            # No more trials can have failed than there have been.
            met = slice(trial + 1)
            rejecting = self.good[met, trial, None] * self.prices[:, 0]
            least = self.bad[met, trial, None] * self.prices[:, 1]
            if trial < self.cap:
                later = free[trial + 1, : trial + 2]
                least = np.minimum(least, self.cost[met, trial, None] + later[:-1] + later[1:])
            unrejected[trial, met], now = least, free[trial, met]
            np.minimum(rejecting, least, out=now)
            if trial <= until:
                now[row:] = rejecting[row:]
            else:
                now[: row + 1] = least[: row + 1]
        return unrejected.swapaxes(0, 1), free.swapaxes(0, 1)

    def extend(self, open_: _Beginnings) -> list[_Beginnings]:
        """The beginnings with one more cell that could still beat the best plan."""
        failures, accepting = divmod(open_.cells.shape[1] - 2, 2)
        if accepting:
            return [self._accepting_at(at, open_, failures) for at in self.trials[1:].tolist()]
        if not failures:
            return [self._kept(open_.orders, open_.spent, open_.cells, 0, self.unrejected[0])]
        row, pin = self.pinned
        if failures > row or pin == self.cap:
            self._close(open_, failures)
        untils = range(open_.cells[:, -2].min(), open_.cells[:, -1].max())
        if failures <= row:
            untils = range(pin if failures == row else untils.start, min(untils.stop, pin + 1))
        return [self._rejecting_until(until, open_, failures) for until in untils]

    def _rejecting_until(self, until: int, open_: _Beginnings, failures: int) -> _Beginnings:
        # Trials at which no test enters the row change nothing, so they are not told apart.
        least, beyond = open_.cells[:, -2], open_.cells[:, -1]
        matters = (open_.orders[:, until] > 0) | (until == least) | (failures == self.pinned[0])
        chosen = np.flatnonzero(matters & (least <= until) & (until < beyond))
        orders, spent = open_.orders[chosen], open_.spent[chosen]
        spent[:, 1] += orders[:, : until + 1] @ self.good[failures, : until + 1]
        orders[:, : until + 1] = 0
        return self._kept(orders, spent, open_.cells[chosen], until, self.unrejected[failures])

    def _accepting_at(self, at: int, open_: _Beginnings, failures: int) -> _Beginnings:
        chosen = np.flatnonzero(at >= open_.cells[:, -2])
        going, spent = open_.orders[chosen, : at + 1].cumsum(axis=1), open_.spent[chosen]
        spent[:, 0] += going[:, :at] @ self.cost[failures, :at]
        spent[:, 2] += going[:, at] * self.bad[failures, at]
        orders = np.zeros((len(chosen), len(self.trials)))
        orders[:, 1 : at + 1] = going[:, :at]
        return self._kept(orders, spent, open_.cells[chosen], at, self.free[failures + 1])

    def _close(self, open_: _Beginnings, failures: int) -> None:
        """Try each beginning with a last row here, which always rejects."""
        totals = open_.spent.copy()
        totals[:, 1] += open_.orders @ self.good[failures]
        fitting = np.flatnonzero((totals[:, 1:] <= self.problem.limits * (1 + _TIE)).all(axis=1))
        for index in fitting[np.argsort(totals[fitting, 0])]:
            if totals[index, 0] >= self.best.volume * (1 - _TIE):
                return
            rejects, accepts = open_.cells[index, 2:].reshape(-1, 2).T.tolist()
            plan = self.problem.assess(self.law.boundary_of(accepts, rejects))
            if self.problem.fits(plan):
                self.best = plan

    def _kept(
        self, orders: Floats, spent: Floats, cells: np.ndarray, cell: int, ahead: Floats
    ) -> _Beginnings:
        excess = spent[:, 1:] - self.problem.limits
        kept = np.flatnonzero((excess <= _TIE * self.problem.limits).all(axis=1))
        # Most beginnings fall at a few of the prices, and need not be tried at the others.
        for some in (slice(None, None, _SAMPLED), slice(None)):
            floors = self.prices[some] @ excess[kept].T + ahead[:, some].T @ orders[kept].T
            kept = kept[spent[kept, 0] + floors.max(axis=0) < self.best.volume * (1 - _TIE)]
        cells = np.column_stack((cells[kept], np.full(len(kept), cell)))
        return _Beginnings(orders[kept], spent[kept], cells)


def _in_batches(parts: list[_Beginnings]) -> list[_Beginnings]:
    """Searched depth first, a batch at a time, so that the memory stays small."""
    if not parts:
        return []
    orders = np.concatenate([part.orders for part in parts])
    spent = np.concatenate([part.spent for part in parts])
    cells = np.concatenate([part.cells for part in parts])
    batches = (slice(at, at + _AT_ONCE) for at in range(0, len(cells), _AT_ONCE))
    return [_Beginnings(orders[batch], spent[batch], cells[batch]) for batch in batches]
