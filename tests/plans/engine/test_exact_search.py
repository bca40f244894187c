"""Plans by trials, where whole numbers matter."""

import math
from itertools import combinations_with_replacement

import numpy as np
import pytest

from plans.engine.laws.registry import law_for
from plans.engine.optimise import exact
from plans.engine.optimise.counts import CountProblem
from tests.plans.engine.requirements import TRIALS, planned, stated
from tests.plans.engine.simulation import simulate


def walk(accepts, rejects, chance):
    """A table's chance of acceptance and expected trials, trial by trial."""
    going, accepted, volume = {0: 1.0}, 0.0, 0.0
    for trial in range(1, accepts[-1] + 1):
        volume += sum(going.values())
        after = {failures: share * (1 - chance) for failures, share in going.items()}
        for failures, share in going.items():
            if failures + 1 < len(accepts) and trial > rejects[failures]:
                after[failures + 1] = after.get(failures + 1, 0) + share * chance
        going = {failures: share for failures, share in after.items() if trial < accepts[failures]}
        accepted += sum(after.values()) - sum(going.values())
    return accepted, volume


def best_by_listing(good, bad, producer, consumer, cap):
    volumes = []
    for rows in range(1, 5):
        for accepts in combinations_with_replacement(range(1, cap + 1), rows):
            for rejects in combinations_with_replacement(range(cap), rows - 1):
                at_bad = walk(accepts, rejects, 1 - bad)
                if at_bad[0] <= consumer:
                    at_good = walk(accepts, rejects, 1 - good)
                    if 1 - at_good[0] <= producer:
                        volumes.append((at_good[1] + at_bad[1]) / 2)
    return min(volumes)


@pytest.mark.parametrize(
    "case", [(0.94, 0.44, 0.05, 0.17, 5), (0.8, 0.4, 0.2, 0.2, 6), (0.9, 0.55, 0.3, 0.15, 6)]
)
def test_the_exact_search_agrees_with_a_list_of_all_tables(case):
    *levels_and_risks, cap = case
    law = law_for(stated(TRIALS, *levels_and_risks))
    problem = CountProblem(law, cap, {law.good: 0.5, law.bad: 0.5})
    start, prices = problem.assess(law.tightest()), np.array((10.0, 10.0))
    listed = best_by_listing(*case)
    for search in (exact.best_table, exact.best_table_by_cases):
        assert search(problem, law, start, prices, math.inf).volume == pytest.approx(listed)


def test_a_search_that_is_cut_short_proves_nothing():
    law = law_for(stated(TRIALS, 0.95, 0.85))
    problem = CountProblem(law, 90, {law.good: 0.5, law.bad: 0.5})
    start = problem.assess(law.tightest())
    assert exact.best_table(problem, law, start, np.array((110.0, 110.0)), most=50) is None


def test_a_plan_far_above_the_floor_says_that_it_is_the_best():
    plan = planned(stated(TRIALS, 0.95, 0.85, 0.3, 0.3), "sequential")
    assert plan.distance == pytest.approx(0.041, abs=0.001)
    assert "no other table is shorter" in plan.warnings[0]


@pytest.mark.parametrize("levels", [(0.999, 0.997), (0.98, 0.96)])
def test_the_shortest_cap_comes_close_to_the_floor(levels):
    requirement = stated(TRIALS, *levels, 0.01, 0.01)
    law = law_for(requirement)
    plan = planned(requirement, "sequential", max_volume=law.longest_volume(law.tightest()))
    assert plan.distance < 0.005
    assert not plan.rule.exceeds_risks
    assert simulate(plan.rule, levels[1]).agrees_with(
        plan.true_risks.consumer, plan.expected_volume.rejectable
    )


def test_a_long_cap_comes_close_to_the_floor():
    plan = planned(stated(TRIALS, 0.95, 0.85, 0.3, 0.01), "sequential", max_volume=252)
    assert plan.distance < 0.01
