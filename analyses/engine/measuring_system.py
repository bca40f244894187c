"""The information output of a central unit with many sensors, under three repair policies.

The first sensor failure degrades the system; `failures_to_stop` more of them, or a failure of the
central unit, stop it. A repair restores everything. Sources: Kozlov and Paderno (1973), formulas 8
and 9; Kozlov and Fridman (1971) for stopping at every failure.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from plans.engine.markov import Chain

STOPPED = -1
"""Every other state is a number of failed sensors."""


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
    """`output` is with sensors repaired while the system runs."""

    output: float
    best_policy: str
    policies: tuple[Policy, ...]


def solve(case: Case) -> Result:
    policies = (
        _policy("repair_running", _running(case, case.sensor_repair_rate), case.degraded_output),
        _policy("repair_at_stop", _running(case, 0), case.degraded_output),
        _policy("stop_to_repair", _stopping(case), case.degraded_output),
    )
    return Result(policies[0].output, max(policies, key=lambda one: one.output).policy, policies)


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
