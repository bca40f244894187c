"""A rule's risks if the shape or the acceleration factor that it assumes is not the true one."""

import math
from dataclasses import replace

import numpy as np

from plans.engine.evaluation import outcomes
from plans.engine.requirement import Risks
from plans.engine.rule import Rule

SEED = 1
MOST_RUNS = 40_000
_WORK = 1.2e7
_LEAST_RUNS = 400


def risks_at_factor(rule: Rule, factor: float) -> Risks:
    """Exact: on test, a product under another factor is one of another life under the assumed."""
    stretch = rule.requirement.acceleration_factor / factor
    return Risks(
        producer=outcomes(rule, rule.levels.acceptable * stretch).reject,
        consumer=outcomes(rule, rule.levels.rejectable * stretch).accept,
    )


def runs_for(rule: Rule, units: int) -> int:
    """As many simulated tests as a page can wait for."""
    return int(np.clip(_WORK / (len(rule.boundary) * (units + 4)), _LEAST_RUNS, MOST_RUNS))


def risks_at_shape(rule: Rule, shape: float, units: int) -> Risks:
    """Simulated, with so many units running side by side and each failed one replaced.

    The product keeps the level that the requirement states: its mean life, or its P(t). Failures
    are no longer a Poisson process in the rule's volume, so the number of units matters.
    """
    acceptable, rejectable = (
        _chance_of_passing(rule, _scale_on_test(rule, level, shape), shape, units)
        for level in (rule.levels.acceptable, rule.levels.rejectable)
    )
    return Risks(producer=1 - acceptable, consumer=rejectable)


def _scale_on_test(rule: Rule, level: float, shape: float) -> float:
    assumed = rule.requirement
    mean = replace(assumed, weibull_shape=shape).to_tested(assumed.to_stated(level))
    return mean / math.gamma(1 + 1 / shape) / assumed.acceleration_factor


def _chance_of_passing(rule: Rule, scale: float, shape: float, units: int) -> float:
    runs, rng = runs_for(rule, units), np.random.default_rng(SEED)
    power, weight = rule.requirement.weibull_shape, rule.volume_of_life(scale)
    ages, ended = np.zeros((runs, units)), np.zeros(runs)
    lives = rng.weibull(shape, (runs, units))
    passed = 0
    for failures in range(len(rule.boundary) - 1):
        tests, left = np.arange(len(ages)), lives - ages
        failing = left.argmin(axis=1)
        ages += left[tests, failing][:, None]
        volumes = weight * ages**power
        volume = ended + volumes.sum(axis=1)
        accept_at, reject_until = (
            rule.count_row(failures).accept_at,
            rule.count_row(failures + 1).reject_until,
        )
        accepted = volume >= (math.inf if accept_at is None else accept_at)
        passed += int(accepted.sum())
        ended += volumes[tests, failing]
        ages[tests, failing], lives[tests, failing] = 0, rng.weibull(shape, len(tests))
        going = ~accepted & (volume > (reject_until or 0))
        ages, lives, ended = ages[going], lives[going], ended[going]
    return passed / runs
