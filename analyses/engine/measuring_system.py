"""The information output of a central unit with many sensors, under three repair policies.

The first sensor failure degrades the system; `failures_to_stop` more of them, or a failure of the
central unit, stop it. A repair restores everything. Sources: Kozlov and Paderno (1973), formulas 8
and 9; Kozlov and Fridman (1971) for stopping at every failure.

Unequal sensors are a second model, in which a failed sensor loses only its own weight and never
stops the system: Kozlov and Fridman, formulas 2, 7 and 11.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NotRequired, TypedDict

from core.engine.errors import InputError
from core.engine.text import gettext as _
from plans.engine.markov import Chain

STOPPED = -1
"""Every other state is a number of failed sensors."""


class Sensor(TypedDict):
    """Only the proportions matter: of the sensors' failures, and of the output."""

    rate_share: float
    weight: float
    name: NotRequired[str]


@dataclass(frozen=True)
class Case:
    """The rates in the degraded state default to those of the intact system."""

    sensor_failure_rate: float
    central_failure_rate: float
    sensor_repair_rate: float
    repair_rate: float
    failures_to_stop: int
    degraded_output: float
    degraded_sensor_failure_rate: float | None = None
    degraded_central_failure_rate: float | None = None
    sensors: Sequence[Sensor] = ()

    def __post_init__(self) -> None:
        if self.sensors and not any(sensor["rate_share"] for sensor in self.sensors):
            raise InputError("sensors", _("At least one share of failures must be above zero."))
        if self.sensors and not any(sensor["weight"] for sensor in self.sensors):
            raise InputError("sensors", _("At least one weight must be above zero."))


@dataclass(frozen=True)
class Policy:
    """Long-run output, and the shares of time in each condition."""

    policy: str
    output: float
    intact: float
    degraded: float
    stopped: float


@dataclass(frozen=True)
class Result:
    """`output` is with sensors repaired while the system runs.

    With unequal sensors, `better_repair` is "deferred" or "immediate", for the greater output.
    """

    output: float
    best_policy: str
    policies: tuple[Policy, ...]
    deferred_output: float | None = None
    immediate_output: float | None = None
    better_repair: str | None = None


def solve(case: Case) -> Result:
    policies = (
        _policy("repair_running", _running(case, case.sensor_repair_rate), case.degraded_output),
        _policy("repair_at_stop", _running(case, 0), case.degraded_output),
        _policy("stop_to_repair", _stopping(case), case.degraded_output),
    )
    best = max(policies, key=lambda one: one.output).policy
    if not case.sensors:
        return Result(policies[0].output, best, policies)
    # Stopping for every failure loses the whole output, so the weights play no part in it.
    deferred, immediate = _deferred_output(case), policies[-1].output
    better = "deferred" if deferred > immediate else "immediate"
    return Result(policies[0].output, best, policies, deferred, immediate, better)


def _deferred_output(case: Case) -> float:
    """Failed sensors wait until the central unit fails."""
    central = case.central_failure_rate
    shares = sum(sensor["rate_share"] for sensor in case.sensors)
    rates = (case.sensor_failure_rate * (one["rate_share"] / shares) for one in case.sensors)
    working = [central / (central + rate) if rate else 1.0 for rate in rates]
    running = case.repair_rate / (case.repair_rate + central)
    return running * fmean(working, [sensor["weight"] for sensor in case.sensors])


def _running(case: Case, sensor_repair_rate: float) -> Chain[int]:
    sensor_rate, central_rate = (
        intact if degraded is None else degraded
        for intact, degraded in (
            (case.sensor_failure_rate, case.degraded_sensor_failure_rate),
            (case.central_failure_rate, case.degraded_central_failure_rate),
        )
    )

    def moves(failed: int) -> Iterator[tuple[int, float]]:
        if failed == STOPPED:
            yield 0, case.repair_rate
        elif failed == 0:
            yield 1, case.sensor_failure_rate
            yield STOPPED, case.central_failure_rate
        else:
            yield (failed + 1 if failed < case.failures_to_stop else STOPPED), sensor_rate
            yield STOPPED, central_rate
            yield 0, sensor_repair_rate

    return Chain.explore(0, moves, field="failures_to_stop")


def _stopping(case: Case) -> Chain[int]:
    changing_sensor = STOPPED - 1
    return Chain.of(
        [
            (0, changing_sensor, case.sensor_failure_rate),
            (changing_sensor, 0, case.sensor_repair_rate),
            (0, STOPPED, case.central_failure_rate),
            (STOPPED, 0, case.repair_rate),
        ]
    )


def _policy(name: str, chain: Chain[int], degraded_output: float) -> Policy:
    intact = chain.mean(lambda failed: failed == 0)
    degraded = chain.mean(lambda failed: failed > 0)
    stopped = chain.mean(lambda failed: failed < 0)
    return Policy(name, intact + degraded_output * degraded, intact, degraded, stopped)
