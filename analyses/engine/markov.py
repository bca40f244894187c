"""A chain of the user's own states and rates. It starts in the first state."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from core.engine.curves import Curve, moments_until
from core.engine.errors import InputError
from core.engine.text import gettext as _
from plans.engine.markov import Chain


class State(TypedDict):
    name: str
    up: bool
    weight: NotRequired[float | None]
    """The share of the nominal output; by default 1 when up and 0 when down."""


class Transition(TypedDict):
    source: str
    target: str
    rate: float


@dataclass(frozen=True)
class Case:
    states: Sequence[State]
    transitions: Sequence[Transition]
    hours: float | None = None

    def __post_init__(self) -> None:
        names = Counter(state["name"] for state in self.states)
        if repeated := [name for name, count in names.items() if count > 1]:
            raise InputError("states", _("“%(name)s” is listed twice.") % {"name": repeated[0]})
        if not any(state["up"] for state in self.states):
            raise InputError("states", _("Mark at least one state as working."))
        for row, transition in enumerate(self.transitions, 1):
            ends = transition["source"], transition["target"]
            if unknown := [name for name in ends if name not in names]:
                message = _("Row %(row)s: there is no state “%(name)s”.")
                raise InputError("transitions", message % {"row": row, "name": unknown[0]})
            if ends[0] == ends[1]:
                message = _("Row %(row)s: a transition must lead to another state.")
                raise InputError("transitions", message % {"row": row})

    def chain(self) -> Chain[str]:
        moves = ((move["source"], move["target"], move["rate"]) for move in self.transitions)
        return Chain.of(moves, (state["name"] for state in self.states), field="transitions")


@dataclass(frozen=True)
class StateChance:
    name: str
    up: bool
    weight: float
    probability: float


@dataclass(frozen=True)
class Result:
    """A mean time is None where its event never recurs or may never come."""

    availability: float
    mtbf: float | None
    mttr: float | None
    mttf: float | None
    output: float
    reliability: float | None
    states: tuple[StateChance, ...]
    availability_curve: Curve
    reliability_curve: Curve


def solve(case: Case) -> Result:
    chain = case.chain()
    up = {state["name"]: state["up"] for state in case.states}.__getitem__
    weights = {state["name"]: _weight(state) for state in case.states}
    long_run = chain.dependability(up)
    mttf = chain.mean_time_to_failure(up)
    moments = moments_until(case.hours or _span_to_plot(case, mttf))
    survival = chain.survival(up, moments)
    recurs = long_run.failure_frequency > 0
    return Result(
        availability=long_run.availability,
        mtbf=long_run.mtbf if recurs else None,
        mttr=long_run.mttr if recurs else None,
        mttf=mttf if mttf < math.inf else None,
        output=chain.mean(weights.__getitem__),
        reliability=float(survival[-1]) if case.hours else None,
        states=tuple(
            StateChance(name, up(name), weights[name], float(chance))
            for name, chance in zip(chain.states, chain.stationary, strict=True)
        ),
        availability_curve=Curve.of(moments, chain.transient(moments) @ chain.values(up)),
        reliability_curve=Curve.of(moments, survival),
    )


def _weight(state: State) -> float:
    weight = state.get("weight")
    return float(state["up"]) if weight is None else weight


def _span_to_plot(case: Case, mttf: float) -> float:
    """Twice the mean life, unless rounding errors would swamp so many of the fastest moves."""
    rates = [move["rate"] for move in case.transitions if move["rate"]] or [1]
    return min(2 * (mttf if 0 < mttf < math.inf else 1 / min(rates)), 1e11 / max(rates))
