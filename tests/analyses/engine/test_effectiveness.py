import math

import numpy as np
import pytest

from analyses.engine.effectiveness import Case, solve
from core.engine.errors import InputError


def effectiveness(averaging, **inputs):
    return solve(Case(averaging, **inputs)).effectiveness


def test_three_receivers():
    assert effectiveness(
        "channels", weights=[0.7, 1, 1], channel_availability=0.9
    ) == pytest.approx(0.9909)


def test_the_same_receivers_as_listed_states():
    rows = [("two or three", 0.972, 1), ("one", 0.027, 0.7), ("none", 0.001, 0)]
    states = [{"name": name, "probability": p, "weight": w} for name, p, w in rows]
    assert effectiveness("states", states=states) == pytest.approx(0.9909)


def test_two_unrepaired_cameras():
    value = effectiveness("mission", weights=[0.6, 1], failure_rate=0.005, hours=100)
    assert value == pytest.approx(0.81790, abs=5e-6)


def test_a_mission_agrees_with_simulated_lives():
    lives = np.sort(np.random.default_rng(1).exponential(100, (100_000, 3)).clip(max=80))
    simulated = (np.diff(lives, prepend=0) @ [1, 0.9, 0.5]).mean() / 80
    value = effectiveness("mission", weights=[0.5, 0.9, 1], failure_rate=0.01, hours=80)
    assert value == pytest.approx(simulated, abs=0.002)


def test_a_long_mission_with_repair_tends_to_the_average_over_states():
    value = effectiveness(
        "mission", weights=[0.7, 1, 1], failure_rate=0.1, repair_rate=0.9, hours=1e5
    )
    assert value == pytest.approx(0.9909, abs=1e-6)


def test_kinds_of_request_are_weighted_by_their_shares():
    requests = [
        {"name": "short", "share": 30, "availability": 0.99},
        {"name": "long", "share": 10, "availability": 0.9, "failure_rate": 0.01, "hours": 10},
    ]
    expected = 0.75 * 0.99 + 0.25 * 0.9 * math.exp(-0.1)
    assert effectiveness("requests", requests=requests) == pytest.approx(expected)


READY, MISSION, OPERATION = 0.5 / 0.51, math.exp(-0.5), math.exp(-0.1)


@pytest.mark.parametrize(
    ("upkeep", "effect", "expected"),
    [
        ("repaired_throughout", "time", READY),
        ("repaired_throughout", "operations", READY * OPERATION),
        ("repaired_throughout", "completion", READY * MISSION),
        ("repaired_before", "time", READY * 100 / 50 * (1 - MISSION)),
        ("repaired_before", "operations", READY * 100 / 40 * (OPERATION - MISSION)),
        ("repaired_before", "completion", READY * MISSION),
        ("checked_before", "time", 100 / 50 * (1 - MISSION)),
        ("checked_before", "operations", 100 / 40 * (OPERATION - MISSION)),
        ("checked_before", "completion", MISSION),
        ("stored", "completion", 0.95 * MISSION),
    ],
)
def test_table_3_2_of_dzirkal(upkeep, effect, expected):
    inputs = {"failure_rate": 0.01, "repair_rate": 0.5, "hours": 50, "operation_hours": 10}
    value = effectiveness(
        "two_state", upkeep=upkeep, effect=effect, storage_survival=0.95, **inputs
    )
    assert value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("averaging", "inputs", "field"),
    [
        ("states", {"states": [{"name": "up", "probability": 0.9, "weight": 1}]}, "states"),
        ("channels", {"weights": [1]}, "channel_availability"),
        ("channels", {"channel_availability": 0.9}, "weights"),
        ("mission", {"weights": [1], "hours": 5}, "failure_rate"),
        ("requests", {}, "requests"),
        ("two_state", {"failure_rate": 1, "hours": 1, "upkeep": "stored"}, "storage_survival"),
        (
            "two_state",
            {"failure_rate": 1, "hours": 1, "effect": "operations", "operation_hours": 2},
            "operation_hours",
        ),
    ],
)
def test_what_is_missing_is_named(averaging, inputs, field):
    with pytest.raises(InputError) as refusal:
        Case(averaging, **inputs)
    assert list(refusal.value.messages) == [field]
