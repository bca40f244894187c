"""The most reliability that a budget can buy, and each part's share of the requirement.

One option is chosen from each group; costs add and values multiply. Merging the groups one at a
time and dropping dominated designs gives the exact frontier, where buying the best gain per unit
of cost first can miss the optimum. Source: Dzirkal (1981), section 2.1 and appendix 4.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray

from core.engine.curves import Curve
from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

MAX_FRONTIER = 20_000
_ROUNDING = 1 + 1e-12
"""Costs of 0.1 and 0.2 must fit a budget of 0.3."""


class Option(TypedDict):
    cost: float
    value: float
    name: NotRequired[str]


class Group(TypedDict):
    name: str
    options: Sequence[Option]


@dataclass(frozen=True)
class Case:
    """`effect` is the worth of a system that never fails, in the money of the costs."""

    budget: float
    groups: Sequence[Group]
    target: float | None = None
    effect: float | None = None

    def __post_init__(self) -> None:
        least = sum(min(option["cost"] for option in group["options"]) for group in self.groups)
        if least > self.budget * _ROUNDING:
            message = _("The cheapest design costs %(cost)s. Give at least that budget.")
            raise InputError("budget", message % {"cost": number(least, 6)})


@dataclass(frozen=True)
class Choice:
    """`option` counts from 0; `share` is the group's part of the system's log unreliability."""

    name: str
    option: int
    cost: float
    value: float
    share: float


@dataclass(frozen=True)
class Result:
    """`next_cost` is the least budget that buys something better, namely `next_value`.

    The design for the target may exceed the budget. That of the best net worth is within it.
    """

    value: float
    cost: float
    choices: tuple[Choice, ...]
    next_cost: float | None
    next_value: float | None
    frontier: Curve
    target_cost: float | None = None
    target_value: float | None = None
    target_choices: tuple[Choice, ...] | None = None
    best_net: float | None = None
    best_net_cost: float | None = None
    best_net_value: float | None = None
    best_net_choices: tuple[Choice, ...] | None = None


def solve(case: Case) -> Result:
    costs, logs = np.zeros(1), np.zeros(1)
    origins: list[NDArray[np.intp]] = []
    for group in case.groups:
        costs = np.add.outer(costs, [option["cost"] for option in group["options"]]).ravel()
        logs = np.add.outer(logs, np.log([option["value"] for option in group["options"]])).ravel()
        origins.append(_undominated(costs, logs))
        costs, logs = costs[origins[-1]], logs[origins[-1]]

    def choices_of(design: int) -> tuple[Choice, ...]:
        return _choices(case.groups, origins, design, float(logs[design]))

    values = np.exp(logs)
    frontier = Curve.of(costs, values)
    best = int(np.searchsorted(costs, case.budget * _ROUNDING, side="right")) - 1
    improvable = best + 1 < len(costs)
    result = Result(
        value=frontier.y[best],
        cost=frontier.x[best],
        choices=choices_of(best),
        next_cost=frontier.x[best + 1] if improvable else None,
        next_value=frontier.y[best + 1] if improvable else None,
        frontier=frontier,
    )
    if case.target is not None and (reaches := logs >= _least_log(case.target)).any():
        cheapest = int(reaches.argmax())
        result = replace(
            result,
            target_cost=frontier.x[cheapest],
            target_value=frontier.y[cheapest],
            target_choices=choices_of(cheapest),
        )
    if case.effect is not None:
        nets = (case.effect * values - costs)[: best + 1]
        richest = int(np.argmax(nets >= nets.max() - case.effect * (_ROUNDING - 1)))
        result = replace(
            result,
            best_net=float(nets[richest]),
            best_net_cost=frontier.x[richest],
            best_net_value=frontier.y[richest],
            best_net_choices=choices_of(richest),
        )
    return result


def _least_log(target: float) -> float:
    """Values of 0.9 and 0.8 must reach a target of 0.72."""
    return math.log(target) * _ROUNDING - 1e-15 if target else -math.inf


def _choices(
    groups: Sequence[Group], origins: Sequence[NDArray[np.intp]], design: int, log_value: float
) -> tuple[Choice, ...]:
    """Trace a design of the frontier back through the merges."""
    choices = []
    for group, kept in zip(reversed(groups), reversed(origins), strict=True):
        design, index = divmod(int(kept[design]), len(group["options"]))
        option = group["options"][index]
        share = abs(math.log(option["value"]) / log_value) if log_value else 0.0
        choices.append(Choice(group["name"], index, option["cost"], option["value"], share))
    return tuple(reversed(choices))


def _undominated(costs: NDArray[np.float64], logs: NDArray[np.float64]) -> NDArray[np.intp]:
    """The designs that are better than every cheaper one, cheapest first."""
    order = np.lexsort((-logs, costs))
    record = np.maximum.accumulate(logs[order])
    kept = order[np.r_[True, record[1:] > record[:-1] / _ROUNDING]]
    if len(kept) > MAX_FRONTIER:
        message = _(
            "The frontier has more than %(limit)s designs. Round the costs to fewer digits."
        )
        raise InputError("groups", message % {"limit": number(MAX_FRONTIER)})
    return kept
