"""Cells are typed from AQLSchemes 1.7-2's transcription of MIL-STD-105E."""

import hashlib
from itertools import product

import pytest

from inspection.engine import tables
from inspection.engine.design import design
from inspection.engine.drawing import draw_units
from inspection.engine.operating import by_attributes
from inspection.engine.sample import SAMPLED, Severity
from inspection.engine.specification import Specification
from plans.engine.boundary import Verdict


def plan_for(lot_size, aql, severity="normal", level="II"):
    table = design(Specification(scheme="mil_std_105e", aql=aql, level=level))
    return table.sample_plan(lot_size, Severity(severity))


@pytest.mark.parametrize(
    ("lot_size", "aql", "severity", "expected"),
    [
        (2000, 2.5, "normal", ("K", 125, 7, 8)),
        (2000, 2.5, "tightened", ("K", 125, 5, 6)),
        (2000, 2.5, "reduced", ("K", 50, 3, 6)),
        (1000, 0.1, "normal", ("J", 125, 0, 1)),
        (1000, 0.25, "normal", ("J", 50, 0, 1)),
        (2000, 0.25, "tightened", ("K", 315, 1, 2)),
        (10**6, 0.025, "tightened", ("Q", 3150, 1, 2)),
        (100, 100, "normal", ("F", 13, 21, 22)),
        (12, 40, "reduced", ("B", 2, 2, 4)),
    ],
)
def test_published_cells(lot_size, aql, severity, expected):
    plan = plan_for(lot_size, aql, severity)
    assert (plan.letter, plan.sample_size, plan.accept, plan.reject) == expected
    assert plan.counts_defects == (aql > 10)


def test_no_cell_has_changed_since_each_was_compared_with_the_transcription():
    plans = (tables.single_plan(*cell) for cell in product(tables.LETTERS, tables.AQLS, SAMPLED))
    cells = [
        [(plan.sample_size, plan.accept, plan.reject) for plan in plans],
        [tables.code_letter(*cell) for cell in product(tables.LOTS_FROM, tables.LEVELS)],
        [tables.limit_number(*cell) for cell in product(range(10, 60_000, 10), tables.AQLS[:16])],
    ]
    assert hashlib.sha256(repr(cells).encode()).hexdigest()[:16] == "870815604443bae9"


def test_no_tightened_plan_lets_more_through_than_its_normal_plan():
    for letter, aql in product(tables.LETTERS, tables.AQLS):
        normal, tightened = (
            by_attributes(tables.single_plan(letter, aql, severity), 10**6)
            for severity in SAMPLED[:2]
        )
        assert tightened.at(normal.level_accepted(0.1)).accept <= 0.1 + 1e-6


@pytest.mark.parametrize(
    ("size", "level", "letter"),
    [(1, "II", "A"), (1200, "II", "J"), (1201, "II", "K"), (500_001, "III", "R"), (51, "S-1", "B")],
)
def test_code_letters(size, level, letter):
    assert tables.code_letter(size, level) == letter


def test_a_lot_no_larger_than_its_sample_is_inspected_whole():
    plan = plan_for(10, 0.65)
    assert (plan.sample_size, plan.accept, plan.reject, plan.whole_lot) == (10, 0, 1, True)


def test_a_single_plan_rejects_early_but_never_accepts_early():
    plan = plan_for(2000, 2.5, "reduced")
    assert plan.verdict(6, 6) is Verdict.REJECT
    assert plan.verdict(49, 0) is Verdict.CONTINUE
    assert plan.verdict(50, 5) is Verdict.ACCEPT
    assert [plan.in_gap(found) for found in (3, 4, 5, 6)] == [False, True, True, False]


@pytest.mark.parametrize(
    ("units", "aql", "limit"),
    [(1250, 2.5, 24), (500, 2.5, 7), (5000, 10, 472), (320, 0.25, None), (19, 10, None)],
)
def test_limit_numbers(units, aql, limit):
    assert tables.limit_number(units, aql) == limit


def test_the_fifteen_disputed_tightened_cells_are_known():
    cells = product(tables.LETTERS, tables.AQLS)
    disputed = [cell for cell in cells if tables.is_disputed(*cell, Severity.TIGHTENED)]
    assert len(disputed) == 15
    assert {("A", 10), ("B", 10), ("K", 0.25), ("Q", 0.025)} <= set(disputed)


def test_a_draw_is_repeatable_and_fair():
    assert draw_units(1000, 4, 7) == [428, 502, 187, 203]
    assert draw_units(1000, 50, 7)[:4] == draw_units(1000, 4, 7)
    assert sorted(draw_units(30, 99, 1)) == list(range(1, 31))
    thirds = [draw_units(5, 3, seed)[2] for seed in range(5000)]
    assert [thirds.count(unit) for unit in range(1, 6)] == pytest.approx([1000] * 5, abs=100)
