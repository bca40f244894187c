"""Local search over the cells of a boundary, for plans in which whole numbers matter.

Prices reach only the corners of the set of plans. Between two corners lie plans that use the risks
more fully. The effects of moving single cells nearly add up, so choosing a move for every cell is a
knapsack with two weights, the risks. It is solved, checked exactly, and solved again from there.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Protocol, cast

import numpy as np

from plans.engine.boundary import CountRow
from plans.engine.laws.base import Boundary
from plans.engine.laws.counts import CountLaw
from plans.engine.numerics import Floats
from plans.engine.optimise.problem import LONG_CAP, Candidate

ROUNDS = 6
WORTH_A_ROUND = 1e-3
REACHES = (0.6, 0.1, 0.01)
"""How far a cell may move, in mean volumes between failures at the rejectable level, and at least
a step. The next is tried when the forecasts for one prove wrong."""

SINGLE_ROWS = 10
"""In a longer plan, the lighter rows move in blocks."""

KEPT = 1500
"""Combinations of moves that the knapsack carries from one cell to the next."""

SMALLEST_MOVE = 0.002
"""Of hours, in the same units."""


class Table(Protocol):
    """The part of `CountProblem` that is used here."""

    law: CountLaw
    cap: float
    limits: Floats

    def places(self, prices: Floats) -> int: ...

    def boundary_of(self, cells: Floats, prices: Floats) -> Boundary: ...

    def assess(self, boundary: Boundary) -> Candidate: ...

    def fits(self, candidate: Candidate) -> bool: ...


def polish(problem: Table, start: Candidate, prices: Floats) -> Candidate:
    """The best plan that the moves reach within the risks, or else `start`."""
    plans = [*improvements(problem, start, prices), start]
    return min(plans, key=lambda plan: (not problem.fits(plan), plan.volume))


def improvements(table: Table, start: Candidate, prices: Floats) -> Iterator[Candidate]:
    """Plans that keep the risks, for as long as moves help."""
    step = 10.0 ** -table.places(prices)
    if not table.law.whole_volume:
        step *= max(1, round(SMALLEST_MOVE / table.law.bad / step))

    def merit(plan: Candidate) -> float:
        """A near miss may be the better start: light cells can mend it in the next round."""
        return plan.volume + 1.5 * float(prices @ np.maximum(plan.risks - table.limits, 0))

    best = start
    for _round in range(ROUNDS):
        moves = _Moves(table, best, prices, step)
        for reach in dict.fromkeys(math.ceil(far / table.law.bad / step) for far in REACHES):
            tried = moves.best(reach)
            yield from sorted(filter(table.fits, tried), key=merit)[:1]
            if merit(better := min(tried, key=merit)) < merit(best) * (1 - WORTH_A_ROUND):
                break
        else:
            return
        best = better


class _Moves:
    """A plan's cells, and what a step down and a step up does to (volume, risk, risk)."""

    def __init__(self, table: Table, plan: Candidate, prices: Floats, step: float) -> None:
        self.table, self.prices = table, prices
        rows = cast(tuple[CountRow, ...], plan.boundary)
        accepts = [row.accept_at or table.cap for row in rows]
        # Rejecting needs as many trials as failures, so an empty cell stands just below that.
        empty = [max(row.failures - 1, 0) * table.law.whole_volume for row in rows]
        rejects = [row.reject_until or least for row, least in zip(rows, empty, strict=True)]
        self.cells = np.array([accepts, rejects], dtype=float)
        self.start = _figures(plan)
        self._known = {plan.boundary: plan}
        self.steps = step * _blocks(
            len(rows) - 1, table.cap < LONG_CAP * table.law.one_stage.volume
        )
        self.effects = np.array(
            [[_figures(self._moved(way * step)) for way in (-1, 1)] for step in self.steps]
        )
        self.effects -= self.start

    def best(self, reach: int) -> list[Candidate]:
        """The plans that the most promising combinations give, each cell within `reach` steps."""
        lengths = np.unique(np.geomspace(1, reach, 10).round())
        lengths = np.concatenate(([0], lengths, -lengths))
        options = [self._forecast(down, up, lengths) for down, up in self.effects]
        choices = _knapsack(self.start, options, self.table.limits, self.prices)
        return [self._moved(np.tensordot(lengths[choice], self.steps, 1)) for choice in choices]

    def _forecast(self, down: Floats, up: Floats, lengths: Floats) -> Floats:
        """By the parabola through the three points; by a line, for a cell against a stop."""
        lengths = lengths[:, None]
        if down.any() and up.any():
            return lengths * (up - down) / 2 + lengths**2 * (up + down) / 2
        return np.maximum(lengths, 0) * up + np.maximum(-lengths, 0) * down

    def _moved(self, change: Floats) -> Candidate:
        boundary = self.table.boundary_of(self.cells + change, self.prices)
        if boundary not in self._known:
            self._known[boundary] = self.table.assess(boundary)
        return self._known[boundary]


def _figures(plan: Candidate) -> Floats:
    return np.array((plan.volume, *plan.risks))


def _blocks(rows: int, is_short: bool) -> Floats:
    """Masks of the cells that move together.

    The rows that weigh most move alone: the last under a short cap, and else the first.
    """
    if rows <= SINGLE_ROWS:
        edges = np.arange(rows + 1)
    else:
        alone = 3 if is_short else 6
        blocks = np.geomspace(alone, rows, 5).round().astype(int)
        edges = np.unique([*range(alone), *blocks])
        edges = rows - edges[::-1] if is_short else edges
    masks = np.zeros((len(edges) - 1, 2, 2, rows + 1))
    for block, (begin, end) in enumerate(pairwise(edges)):
        masks[block, 0, 0, begin:end] = masks[block, 1, 1, begin:end] = 1
    return masks.reshape(-1, 2, rows + 1)


def _knapsack(start: Floats, options: list[Floats], limits: Floats, prices: Floats) -> np.ndarray:
    """For the best few combinations, which option each cell takes.

    The cells are taken from the heaviest to the lightest. A partial combination is judged by its
    volume with the priced risks, plus the price of the miss that the cells to come cannot mend.
    """
    scale = np.array((1, *prices))
    priced = [effects * scale for effects in options]
    order = sorted(range(len(priced)), key=lambda cell: -abs(priced[cell][:, 1:]).max())
    # A cell moves the risks at a cost that grows as the square of the move.
    gives = [_give(priced[cell]) for cell in order]
    sums = ((start - (0, *limits)) * scale)[None]
    choices = np.zeros((1, len(priced)), dtype=int)
    for place, cell in enumerate(order):
        effects, first = np.unique(priced[cell], axis=0, return_index=True)
        scores = _scores(sums, effects, sum(gives[place + 1 :]) + 1e-12)
        kept = np.argpartition(scores, KEPT)[:KEPT] if len(scores) > KEPT else range(len(scores))
        option, before = np.divmod(kept, len(sums))
        sums, choices = sums.take(before, 0) + effects.take(option, 0), choices.take(before, 0)
        choices[:, cell] = first[option]
    # The forecast is not exact, so later tries keep more of each risk in hand.
    spare = -sums[:, 1:].max(axis=1)
    margins = start[0] * np.array((0, 0, 2e-4, 1e-3, 3e-3, 1e-2))
    ranked = [np.argsort(sums[:, 0] + 100 * np.maximum(margin - spare, 0)) for margin in margins]
    return choices[
        [ranks[min(int(turn == 1), len(ranks) - 1)] for turn, ranks in enumerate(ranked)]
    ]


def _scores(sums: Floats, effects: Floats, give: float) -> Floats:
    """Of each effect added to each sum. In place, because most of the knapsack's time is here."""
    producer, consumer = (np.add.outer(effects[:, risk], sums[:, risk]) for risk in (1, 2))
    misses = np.maximum(producer, consumer)
    np.maximum(misses, 0, out=misses)
    misses *= misses
    misses *= 1 / give
    misses += effects.sum(axis=1)[:, None]
    misses += sums.dot((1, 1, 1))
    unused = np.minimum(producer, 0, out=producer)
    unused += np.minimum(consumer, 0, out=consumer)
    np.subtract(give, unused, out=consumer)
    unused *= unused
    unused /= consumer
    misses += unused
    return misses.ravel()


def _give(effects: Floats) -> float:
    """The square of the priced risk that a cell can shift, per unit of what that costs."""
    shifts, costs = abs(effects[:, 1:]).max(axis=1), abs(effects.sum(axis=1))
    return float((shifts**2 / (costs + shifts / 100 + 1e-300)).max())
