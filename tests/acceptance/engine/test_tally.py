"""Judging entry by entry gives exactly the result of judging the whole journal."""

import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance.engine.tally import Tally
from tests.acceptance.engine.journals import Journal, rule_for

RULES = [
    {"method": "sequential"},
    {"method": "confidence_bound"},
    {"weibull_shape": 1.5},
    {"indicator": "success_probability", "method": "sequential"},
    {"indicator": "availability", "method": "sequential"},
]


def add_something(journal, now, draw):
    unit, at = draw.choice("AB"), now - draw.choice([0, 0, 0, 0, 3, 9, 200])
    kind = draw.choices(["run", "span", "fail", "trials", "idle", "void"], [8, 8, 5, 4, 1, 1])[0]
    if kind == "run":
        journal.run(draw.uniform(0, 50), at, unit=unit)
    elif kind == "span":
        journal.run(draw.uniform(0, 50), at, unit=unit, since=at - draw.choice([4, 8, 11.5]))
    elif kind == "fail":
        journal.fail(at, unit=unit, repair_hours=draw.choice([None, *[draw.uniform(0, 9)] * 9]))
    elif kind == "trials":
        journal.trials(draw.randint(2, 9), draw.choice([0, 0, 1, 2]), at=at)
    else:
        journal.add(kind, at, unit, voids=len(journal.events) or None if kind == "void" else None)


@pytest.mark.parametrize("rule", RULES, ids=str)
@settings(max_examples=8)
@given(seed=st.integers())
def test_it_equals_a_full_recomputation(rule, seed):
    draw, journal = random.Random(seed), Journal(rule_for(**rule), "AB", rules=1)
    terms, now = journal.terms, 0
    tally = Tally.of(terms, [])
    for _ in range(70):
        now += draw.choice([0, 4, 8])
        add_something(journal, now, draw)
        tally = tally.extended(terms, journal.events[-1:]) or Tally.of(terms, journal.events)
        tally = Tally.from_json(json.loads(json.dumps(tally.to_json())))
        assert tally.judgement(terms) == journal.judgement


def test_shifts_typed_in_any_order_are_resumed_and_the_tally_does_not_grow():
    units = [f"U{number}" for number in range(20)]
    journal, draw = Journal(rule_for(), units, rules=1), random.Random(1)
    tally, sizes = Tally.of(journal.terms, []), []
    for start in range(0, 160, 8):
        for unit in draw.sample(units, len(units)):
            journal.shift(start, start + 8, unit=unit)
            tally = tally.extended(journal.terms, journal.events[-1:])
        sizes.append(len(json.dumps(tally.to_json())))
    assert tally.judgement(journal.terms) == journal.judgement
    assert sizes[-1] < 1.2 * sizes[4]
