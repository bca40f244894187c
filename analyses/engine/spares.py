"""An instrument, or a duplicated pair, that can be repaired only while its spares last.

Each repair uses one spare, and one repair goes on at a time. Source: Paperno and Fridman (1971),
whose chains are solved here exactly where the paper approximates them.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from core.engine.curves import Curve, moments_until
from plans.engine.markov import Chain

MAX_SPARES = 200
STOCKS_COMPARED = 12

RUNNING = {"none": (1,), "cold": (1, 1), "hot": (2, 1)}
"""For each kind of standby, how many units can fail while none is down, and while one is."""


@dataclass(frozen=True)
class Case:
    failure_rate: float
    repair_rate: float
    spares: int
    hours: float
    standby: str = "none"
    target: float | None = None


@dataclass(frozen=True)
class Stock:
    spares: int
    reliability: float
    availability: float


@dataclass(frozen=True)
class Result:
    """`reliability`: no stop until `hours`. `availability`: working at that moment.

    Without a standby every failure is a stop, whatever the stock, so the target applies to
    availability. `best_possible` is the targeted figure with the largest stock considered.
    """

    reliability: float
    availability: float
    mean_availability: float
    target_applies_to: str
    spares_needed: int | None
    best_possible: float | None
    stocks: tuple[Stock, ...]
    availability_curve: Curve


class _State(NamedTuple):
    down: int
    spares: int


def solve(case: Case) -> Result:
    def works(state: _State) -> bool:
        return state.down < len(RUNNING[case.standby])

    @cache
    def stock(spares: int) -> Stock:
        chain = _chain(case, spares)
        available = min(float(chain.transient([case.hours])[0] @ chain.values(works)), 1.0)
        return Stock(spares, float(chain.survival(works, [case.hours])[0]), available)

    figure = "availability" if case.standby == "none" else "reliability"
    needed = best = None
    if (target := case.target) is not None:
        best = getattr(stock(MAX_SPARES), figure)
        if best >= target:
            needed = bisect_left(range(MAX_SPARES), target, key=lambda n: getattr(stock(n), figure))

    largest = min(max(case.spares, needed or 0, 4) + 2, MAX_SPARES)
    compared = {*np.linspace(0, largest, STOCKS_COMPARED).round(), case.spares, needed or 0}
    chain, moments = _chain(case, case.spares), moments_until(case.hours)
    return Result(
        reliability=stock(case.spares).reliability,
        availability=stock(case.spares).availability,
        mean_availability=chain.mean_over(works, case.hours),
        target_applies_to=figure,
        spares_needed=needed,
        best_possible=best,
        stocks=tuple(stock(int(spares)) for spares in sorted(compared)),
        availability_curve=Curve.of(moments, chain.transient(moments) @ chain.values(works)),
    )


def _chain(case: Case, spares: int) -> Chain[_State]:
    running = RUNNING[case.standby]

    def moves(state: _State) -> Iterator[tuple[_State, float]]:
        if state.down < len(running):
            yield _State(state.down + 1, state.spares), running[state.down] * case.failure_rate
        if state.down and state.spares:
            yield _State(state.down - 1, state.spares - 1), case.repair_rate

    return Chain.explore(_State(0, spares), moves, field="spares")
