"""The share of its nominal effect that an instrument keeps despite failures.

Source: Dzirkal (1981), sections 3.1 (over a mission), 3.2 (over states), 3.3 (over kinds of
request) and 3.4 (instruments that either work or do not).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from scipy import special

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _
from core.engine.text import ngettext
from plans.engine.markov import Chain


class State(TypedDict):
    name: str
    probability: float
    weight: float


class Request(TypedDict):
    """`availability` and `failure_rate` are those of the parts that serve it for `hours`."""

    name: str
    share: float
    availability: float
    failure_rate: NotRequired[float | None]
    hours: NotRequired[float | None]


@dataclass(frozen=True)
class Case:
    """Each way of `averaging` reads only its own inputs: see `AVERAGING`.

    `weights` gives the effect with 1, 2, ... identical channels working, and so their number.
    """

    averaging: str
    states: Sequence[State] = ()
    weights: Sequence[float] = ()
    requests: Sequence[Request] = ()
    channel_availability: float | None = None
    failure_rate: float | None = None
    repair_rate: float | None = None
    hours: float | None = None
    upkeep: str = "checked_before"
    effect: str = "completion"
    operation_hours: float | None = None
    storage_survival: float | None = None

    def __post_init__(self) -> None:
        AVERAGING[self.averaging](self)  # each is quick, and refuses what it cannot use

    def given(self, name: str) -> float:
        if (value := getattr(self, name)) is None:
            raise InputError(name, _("This field is required."))
        return float(value)


@dataclass(frozen=True)
class Term:
    """The effect `kept` in one state or for one kind of request; `loss` is share·(1 - kept)."""

    name: str
    share: float
    kept: float
    loss: float


@dataclass(frozen=True)
class Result:
    effectiveness: float
    terms: tuple[Term, ...]


Shares = list[tuple[str, float, float]]


def solve(case: Case) -> Result:
    terms = tuple(
        Term(name, float(share), float(kept), float(share * (1 - kept)))
        for name, share, kept in AVERAGING[case.averaging](case)
    )
    return Result(min(math.fsum(term.share * term.kept for term in terms), 1.0), terms)


def _over_states(case: Case) -> Shares:
    total = math.fsum(state["probability"] for state in case.states)
    if abs(total - 1) > 1e-6:
        message = _("The probabilities add up to %(total)s. List every state, so that they give 1.")
        raise InputError("states", message % {"total": number(total, 7)})
    return [(state["name"], state["probability"], state["weight"]) for state in case.states]


def _over_channels(case: Case) -> Shares:
    channels, up = len(case.weights), case.given("channel_availability")

    def chance(working: int) -> float:
        """Binomial, without the second that scipy.stats takes to load."""
        logs = special.xlogy(working, up) + special.xlog1py(channels - working, -up)
        return math.exp(math.log(math.comb(channels, working)) + logs)

    return _by_channels(case, chance)


def _over_mission(case: Case) -> Shares:
    """All channels work at the start; with a repair rate, each is repaired as soon as it fails."""
    channels, hours, failure_rate = (
        len(case.weights),
        case.given("hours"),
        case.given("failure_rate"),
    )

    def moves(working: int) -> Iterator[tuple[int, float]]:
        yield working - 1, working * failure_rate
        yield working + 1, (channels - working) * (case.repair_rate or 0)

    chain = Chain.explore(channels, moves, field="weights")
    return _by_channels(case, lambda count: chain.mean_over(lambda state: state == count, hours))


def _by_channels(case: Case, share: Callable[[int], float]) -> Shares:
    if not case.weights:
        raise InputError(
            "weights", _("Give the effect with one channel working, with two, and so on.")
        )
    weights = (0.0, *case.weights)
    return [
        (
            ngettext("%(n)s channel working", "%(n)s channels working", n) % {"n": n},
            share(n),
            weights[n],
        )
        for n in reversed(range(len(weights)))
    ]


def _over_requests(case: Case) -> Shares:
    """Shares may be counts: they are scaled to add up to 1."""
    total = math.fsum(request["share"] for request in case.requests)
    if not total:
        raise InputError("requests", _("Give at least one kind of request a share above zero."))
    return [
        (
            request["name"],
            request["share"] / total,
            request["availability"]
            * math.exp(-(request.get("failure_rate") or 0) * (request.get("hours") or 0)),
        )
        for request in case.requests
    ]


def _two_state(case: Case) -> Shares:
    """Table 3.2: the chance of starting in order, times the effect kept from there."""
    rate, hours = case.given("failure_rate"), case.given("hours")
    if case.upkeep == "checked_before":
        ready = 1.0
    elif case.upkeep == "stored":
        ready = case.given("storage_survival")
    else:
        ready = case.given("repair_rate") / (case.given("repair_rate") + rate)

    # Effect by time is the limit of very short operations; completion is one long operation.
    spans = {"time": 0.0, "completion": hours}
    span = spans[case.effect] if case.effect in spans else case.given("operation_hours")
    if span > hours:
        raise InputError("operation_hours", _("An operation cannot be longer than the mission."))
    kept = math.exp(-rate * span)
    if case.upkeep != "repaired_throughout":
        kept *= special.exprel(-rate * (hours - span))
    return [(_("In order at the start"), ready, kept), (_("Failed at the start"), 1 - ready, 0.0)]


AVERAGING: dict[str, Callable[[Case], Shares]] = {
    "channels": _over_channels,
    "states": _over_states,
    "mission": _over_mission,
    "requests": _over_requests,
    "two_state": _two_state,
}
