import math

import pytest

from analyses.engine.markov import Case, solve
from core.engine.errors import InputError
from tests.analyses.engine.events import time_shares

STATES = [
    {"name": "both", "up": True},
    {"name": "one", "up": True, "weight": 0.6},
    {"name": "none", "up": False},
]
PAIR = [("both", "one", 0.2), ("one", "both", 0.5), ("one", "none", 0.1), ("none", "both", 0.25)]


def case(moves, states=STATES, **more):
    return Case(states, [{"source": a, "target": b, "rate": rate} for a, b, rate in moves], **more)


def test_a_hot_pair_restarted_when_all_is_repaired():
    result = solve(case(PAIR))
    assert result.mtbf == result.mttf == pytest.approx((0.5 + 3 * 0.1) / (2 * 0.1**2))
    assert result.mttr == pytest.approx(4)
    assert result.availability == pytest.approx(40 / 44)


def test_agrees_with_an_event_simulation():
    shares = time_shares(
        "both", lambda at: [(b, rate) for a, b, rate in PAIR if a == at], 40_000, 1
    )
    assert solve(case(PAIR)).output == pytest.approx(
        shares["both"] + 0.6 * shares["one"], abs=0.008
    )


def test_without_repair_there_is_a_life_but_no_mtbf():
    result = solve(case([("both", "one", 0.2), ("one", "none", 0.1)], hours=10))
    assert (result.availability, result.mtbf, result.mttr) == (0, None, None)
    assert result.mttf == pytest.approx(15)
    assert result.reliability == pytest.approx(2 * math.exp(-1) - math.exp(-2))


@pytest.mark.parametrize(
    ("moves", "states", "message"),
    [
        ([("both", "lost", 1)], STATES, "Row 1: there is no state “lost”"),
        ([("one", "one", 1)], STATES, "another state"),
        (PAIR, [*STATES, STATES[0]], "listed twice"),
        ([], STATES[2:], "at least one state as working"),
        ([("both", "one", 1), ("both", "none", 1)], STATES, "no single long-run"),
    ],
)
def test_an_impossible_chain_is_explained(moves, states, message):
    with pytest.raises(InputError, match=message):
        solve(case(moves, states))
