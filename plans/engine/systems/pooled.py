"""The risks for one product, when its journal is pooled with earlier tests.

A plan is designed as if the earlier tests were still to be run, which gives the risks for the group
as a whole. But their results are known, and if they were good, they carry a poor product through.
"""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from plans.engine.indicators import Kind
from plans.engine.markov import Floats
from plans.engine.requirement import Levels, Risks
from plans.engine.rule import Rule
from plans.engine.systems.measure import Measure
from plans.engine.systems.scheme import Look, Scheme
from plans.engine.systems.search import SEED
from plans.engine.systems.simulation import Simulator
from plans.engine.systems.worst import Cases, LevelSet

RUNS = 20_000
_SURVEY_RUNS = 300


class Worst(NamedTuple):
    """The greatest chance found of a wrong verdict at one level, and the case that has it."""

    risk: float
    case: Cases
    volume: float


def given_earlier_tests(measure: Measure, levels: Levels, looks: Sequence[Look]) -> list[Worst]:
    """At the acceptable level, and at the rejectable one."""
    simulator = Simulator(measure, SEED, keeps_earlier_tests=True)
    limits = [look.limits(measure) for look in looks]

    def worst(level: float, wrong: str) -> Worst:
        def score(values: Floats, runs: int) -> Floats:
            return getattr(simulator.outcomes(values, limits, runs), wrong)

        at_level = LevelSet(measure, level, simulator.rng)
        cases = at_level.sharpen(at_level.survey(score, _SURVEY_RUNS), score, RUNS)
        case = cases.worst(score(cases.values, RUNS // 4), 1)
        outcomes = simulator.outcomes(case.values, limits, RUNS)
        return Worst(getattr(outcomes, wrong).item(), case, outcomes.volume.item())

    return [worst(levels.acceptable, "rejected"), worst(levels.rejectable, "accepted")]


def pools_earlier_tests(rule: Rule) -> bool:
    return rule.kind is Kind.SYSTEM and bool(rule.extension["definition"].get("earlier_tests"))


def states_group_risks(rule: Rule) -> bool:
    """True of a pooled plan from an engine that stored the group's risks as the true ones."""
    return pools_earlier_tests(rule) and not rule.extension.get("group_risks")


def true_risks_of(rule: Rule) -> Risks:
    return _recomputed(json.dumps(rule.to_json())) if states_group_risks(rule) else rule.true_risks


@lru_cache(maxsize=64)
def _recomputed(text: str) -> Risks:
    rule = Rule.from_json(json.loads(text))
    scheme = Scheme.of(rule)
    good, bad = given_earlier_tests(scheme.measure, rule.levels, scheme.looks)
    return Risks(good.risk, bad.risk)
