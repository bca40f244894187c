import itertools
import math
import random

import pytest

from analyses.engine.redundancy_budget import Case, solve
from core.engine.errors import InputError

# Dzirkal (1981), table П4.1: the cost of one reserve unit, and the value with 0, 1, 2... of them.
CONTROL_SYSTEM = {
    "processor": (140, [0.98023, 0.99960, 0.99982]),
    "multiplexer channel": (150, [0.99402, 0.99989]),
    "selector channel": (140, [0.99402, 0.99992, 0.99994]),
    "memory": (300, [0.96129, 0.99907]),
    "disk": (100, [0.99700, 0.99994]),
    "tape": (60, [0.99895, 0.99997]),
    "switching unit": (10, [0.99985, 0.99999]),
    "data link": (80, [0.99650, 0.99946, 0.99949]),
    "display controller": (80, [0.99700, 0.99996, 0.99999]),
    "display channels": (500, [0.96320, 0.99090, 0.99875, 0.99975]),
}
GROUPS = [
    {"name": name, "options": [{"cost": cost * n, "value": v} for n, v in enumerate(values)]}
    for name, (cost, values) in CONTROL_SYSTEM.items()
]


@pytest.mark.parametrize(
    ("budget", "value"), [(0, 0.88723), (900, 0.95728), (1500, 0.98771), (3000, 0.99785)]
)
def test_control_system_of_dzirkal(budget, value):
    result = solve(Case(budget, GROUPS))
    assert result.value == pytest.approx(value, abs=5e-6)
    assert result.cost == sum(choice.cost for choice in result.choices) <= budget
    assert math.prod(choice.value for choice in result.choices) == pytest.approx(result.value)
    assert sum(choice.share for choice in result.choices) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_trying_every_design(seed):
    rng = random.Random(seed)
    options = [[(rng.randint(0, 9), rng.uniform(0.5, 1)) for _ in range(3)] for _ in range(5)]
    designs = [
        (sum(c for c, _ in d), math.prod(v for _, v in d)) for d in itertools.product(*options)
    ]
    budget = rng.choice(designs)[0]
    groups = [
        {"name": "g", "options": [{"cost": c, "value": v} for c, v in group]} for group in options
    ]
    best = max(value for cost, value in designs if cost <= budget)
    assert solve(Case(budget, groups)).value == pytest.approx(best)


def test_decimal_costs_fit_their_sum():
    groups = [{"name": "g", "options": [{"cost": cost, "value": 0.9}]} for cost in (0.1, 0.2)]
    assert solve(Case(0.3, groups)).value == pytest.approx(0.81)


def test_a_budget_below_the_cheapest_design_names_it():
    with pytest.raises(InputError, match="costs 25"):
        Case(10, [{"name": "g", "options": [{"cost": 25, "value": 0.9}]}])


def test_a_frontier_past_the_limit_is_refused():
    groups = [
        {
            "name": "g",
            "options": [{"cost": 0, "value": math.exp(-(2**n) / 1e6)}, {"cost": 2**n, "value": 1}],
        }
        for n in range(20)
    ]
    with pytest.raises(InputError, match="20,000"):
        solve(Case(100, groups))


def test_the_cheapest_design_for_a_target_and_the_best_net_worth():
    result = solve(Case(3000, GROUPS, target=0.99, effect=20_000))
    assert (result.target_cost, result.best_net_cost) == (1870, 940)
    values = (result.target_value, result.best_net_value)
    assert values == pytest.approx((0.99054, 0.96736), abs=5e-6)
    assert result.best_net == pytest.approx(18_407.21, abs=5e-3)
    assert sum(choice.cost for choice in result.target_choices) == 1870
    assert sum(choice.cost for choice in result.best_net_choices) == 940
    assert solve(Case(0, GROUPS, target=0.99)).target_cost == 1870
    assert solve(Case(3000, GROUPS, target=0.9999)).target_cost is None


@pytest.mark.parametrize("seed", range(10))
def test_target_and_net_worth_agree_with_trying_every_design(seed):
    rng = random.Random(seed)
    options = [[(rng.randint(0, 9), rng.uniform(0.5, 1)) for _ in range(3)] for _ in range(5)]
    designs = [
        (sum(c for c, _ in d), math.prod(v for _, v in d)) for d in itertools.product(*options)
    ]
    budget, target = rng.choice(designs)[0], rng.choice(designs)[1]
    groups = [{"name": "g", "options": [{"cost": c, "value": v} for c, v in g]} for g in options]
    result = solve(Case(budget, groups, target, 80))
    assert result.target_cost == min(cost for cost, value in designs if value >= target)
    assert result.best_net == pytest.approx(max(80 * v - c for c, v in designs if c <= budget))


def test_equal_net_worth_takes_the_cheaper_design():
    options = [{"cost": 0, "value": 0.7}, {"cost": 10, "value": 0.8}]
    assert solve(Case(10, [{"name": "g", "options": options}], effect=100)).best_net_cost == 0
