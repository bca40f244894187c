"""A fixed fleet whose failed units queue for a few repair benches.

A birth-and-death chain in the number of units down. Source: Kozlov (2018), section 4.1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from core.engine.curves import Curve
from plans.engine.markov import Chain

MAX_UNITS = 5000


@dataclass(frozen=True)
class Case:
    units: int
    benches: int
    failure_rate: float
    repair_rate: float


@dataclass(frozen=True)
class Load:
    benches: int
    busy_benches: float
    units_down: float
    units_waiting: float
    wait_hours: float
    availability: float


@dataclass(frozen=True)
class Result(Load):
    """`alternatives` has the same figures for a few more benches and a few fewer."""

    alternatives: tuple[Load, ...]
    distribution: Curve


def solve(case: Case) -> Result:
    near = range(max(case.benches - 2, 1), case.benches + 3)
    chains = {benches: _chain(case, benches) for benches in near}
    loads = {benches: _load(case, benches, chain) for benches, chain in chains.items()}
    chain = chains[case.benches]
    return Result(
        **vars(loads[case.benches]),
        alternatives=tuple(loads.values()),
        distribution=Curve.of(chain.states, chain.stationary),
    )


def _chain(case: Case, benches: int) -> Chain[int]:
    def moves(down: int) -> Iterator[tuple[int, float]]:
        yield down + 1, (case.units - down) * case.failure_rate
        yield down - 1, min(down, benches) * case.repair_rate

    return Chain.explore(0, moves, field="units")


def _load(case: Case, benches: int, chain: Chain[int]) -> Load:
    busy = chain.mean(lambda down: min(down, benches))
    waiting = chain.mean(lambda down: max(down - benches, 0))
    return Load(
        benches=benches,
        busy_benches=busy,
        units_down=busy + waiting,
        units_waiting=waiting,
        wait_hours=waiting / (busy * case.repair_rate),
        availability=chain.mean(lambda down: 1 - down / case.units),
    )
