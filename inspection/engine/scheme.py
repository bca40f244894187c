"""What a table of plans does over a long series of lots, with its switching rules.

The states of `switching` form a Markov chain over lots, and the figures are means over its
stationary law. Reduced inspection starts here after any 10 accepted lots: the limit number would
need the count of each of them in the state.
"""

from dataclasses import dataclass

import numpy as np

from inspection.engine.sample import Severity
from inspection.engine.switching import (
    ACCEPTED_TO_REDUCE,
    ACCEPTED_TO_RELAX,
    REJECTED_TO_STOP,
    WINDOW,
)
from plans.engine.numerics import Floats

MOST_LOTS = 1e9
"""A longer mean time to a stop is lost in rounding."""

_State = tuple[Severity, int, int]
"""The severity, the run of accepted lots, and the rejections that still count."""

_NORMAL: _State = (Severity.NORMAL, 0, 0)
_TIGHTENED: _State = (Severity.TIGHTENED, 0, 0)
_REDUCED: _State = (Severity.REDUCED, 0, 0)
_LIMITS = (1e-14, 1 - 1e-14)


@dataclass(frozen=True)
class Chances:
    """Of accepting a lot on each severity, and of staying on reduced inspection after a lot."""

    normal: float
    tightened: float
    reduced: float | None = None
    stays_reduced: float = 0.0


def shares(chances: Chances) -> dict[Severity, float]:
    """The share of lots on each severity, if a discontinued supplier resumes on tightened."""
    law = _stationary(chances, after_stop=_TIGHTENED)
    return {
        severity: sum(share for state, share in law.items() if state[0] is severity)
        for severity in (Severity.NORMAL, Severity.TIGHTENED, Severity.REDUCED)
    }


def acceptance(chances: Chances) -> float:
    normal, tightened, reduced = shares(chances).values()
    mean = normal * chances.normal + tightened * chances.tightened
    return min(1.0, mean + reduced * (chances.reduced or 0))


def lots_to_stop(chances: Chances) -> float | None:
    """The mean lots from a start on normal until inspection is discontinued.

    If every stop led back to the start, this would be the mean time between stops.
    """
    law = _stationary(chances, after_stop=_NORMAL)
    last = (law[Severity.TIGHTENED, run, REJECTED_TO_STOP - 1] for run in range(ACCEPTED_TO_RELAX))
    rate = sum(last) * (1 - chances.tightened)
    return 1 / rate if rate * MOST_LOTS > 1 else None


def _stationary(chances: Chances, after_stop: _State) -> dict[_State, float]:
    moves = _moves(chances, after_stop)
    place = {state: index for index, state in enumerate(moves)}
    balance: Floats = -np.eye(len(moves))
    for state, (chance, on_success, on_failure) in moves.items():
        chance = min(max(chance, _LIMITS[0]), _LIMITS[1])
        balance[place[on_success], place[state]] += chance
        balance[place[on_failure], place[state]] += 1 - chance
    balance[0] = 1
    law = np.linalg.solve(balance, np.eye(len(moves))[0])
    return dict(zip(moves, law.clip(0, 1).tolist(), strict=True))


def _moves(chances: Chances, after_stop: _State) -> dict[_State, tuple[float, _State, _State]]:
    """For each state: the chance of a good lot, and where a good and a bad one lead."""
    normal, tightened = Severity.NORMAL, Severity.TIGHTENED
    moves: dict[_State, tuple[float, _State, _State]] = {}
    for run in range(ACCEPTED_TO_REDUCE):
        ahead = (normal, run + 1, 0)
        if run + 1 == ACCEPTED_TO_REDUCE:
            ahead = (normal, run, 0) if chances.reduced is None else _REDUCED
        moves[normal, run, 0] = chances.normal, ahead, (normal, 0, 1)
    for run in range(WINDOW - 1):
        moves[normal, run, 1] = chances.normal, (normal, run + 1, int(run + 2 < WINDOW)), _TIGHTENED
    for run in range(ACCEPTED_TO_RELAX):
        for rejected in range(REJECTED_TO_STOP):
            ahead = (tightened, run + 1, rejected) if run + 1 < ACCEPTED_TO_RELAX else _NORMAL
            back = (tightened, 0, rejected + 1) if rejected + 1 < REJECTED_TO_STOP else after_stop
            moves[tightened, run, rejected] = chances.tightened, ahead, back
    if chances.reduced is not None:
        moves[_REDUCED] = chances.stays_reduced, _REDUCED, _NORMAL
    return moves
