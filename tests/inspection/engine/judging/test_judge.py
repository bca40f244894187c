import json
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inspection.engine.design import design
from inspection.engine.judging import (
    Characteristic,
    ClassTerms,
    Result,
    ResultKind,
    Terms,
    judge,
)
from inspection.engine.sample import SamplePlan
from inspection.engine.specification import Specification

START = datetime(2026, 3, 2, 8, tzinfo=UTC)
VOLTAGE = Characteristic("voltage", "V", Decimal("4.75"), Decimal("5.25"))
RIPPLE = Characteristic("ripple", "mV", upper=Decimal(50))


def single(size, reject, *characteristics, **more):
    plan = SamplePlan(size, reject - 1, reject)
    return Terms((ClassTerms("", plan),), characteristics, **more)


@cache
def sequential():
    points = {"acceptable": 0.05, "rejectable": 0.4, "producer_risk": 0.1, "consumer_risk": 0.1}
    made = design(Specification(scheme="sequential", **points))
    return Terms((ClassTerms("", made.sample_plan(1000)),)), made


def unit(serial, conforming=None, minute=0, readings=None, **more):
    readings = {name: text and Decimal(text) for name, text in (readings or {}).items()}
    at = START + timedelta(minutes=minute)
    more |= {"unit": str(serial), "unit_key": str(serial), "readings": readings}
    return Result(0, ResultKind.UNIT, at, conforming=conforming, **more)


def count(units, defectives, **more):
    return Result(0, ResultKind.COUNT, START, count=units, defects={"": defectives}, **more)


def said(kind, **more):
    return Result(0, kind, START, **more)


def judged(terms, *results):
    return judge(terms, [replace(each, number=n) for n, each in enumerate(results, 1)])


def unit_by_unit(plan, outcomes):
    verdicts = (plan.verdict(n, outcomes[:n].count(False)) for n in range(1, len(outcomes) + 1))
    return next((verdict for verdict in verdicts if verdict != "continue"), "continue")


@pytest.mark.parametrize(
    ("units", "found", "verdict"),
    [(125, 7, "accept"), (125, 8, "reject"), (124, 0, "continue"), (8, 8, "reject")],
)
def test_a_single_plan_rejects_early_but_accepts_only_its_whole_sample(units, found, verdict):
    assert judged(single(125, 8), count(units, found)).verdict == verdict


def test_an_empty_reading_is_never_a_pass():
    terms = single(1, 1, VOLTAGE, RIPPLE)
    half = unit("A", True, readings={"voltage": "5", "ripple": None})
    waiting = judged(terms, half)
    assert (waiting.verdict, waiting.inspected) == ("continue", 0)
    assert "Readings are missing for A." in waiting.outlook
    assert judged(terms, half, unit("A", readings={"ripple": "50"})).verdict == "accept"
    assert judged(terms, unit("A", True, readings={"ripple": "50.01"})).verdict == "reject"
    assert judged(terms, unit("A", True, run_key="station")).verdict == "continue"


def test_only_the_first_judged_run_counts_whichever_arrives_first():
    terms = single(1, 1, VOLTAGE)
    runs = [
        unit("A", None, 0, {"voltage": "5"}, run_key="broke off", not_judged=True),
        unit("A", True, 1, {"voltage": "5.3"}, run_key="failed"),
        unit("A", True, 2, {"voltage": "5"}, run_key="retest"),
    ]
    assert {judged(terms, *order).verdict for order in permutations(runs)} == {"reject"}
    assert judged(terms, runs[0]).inspected == 0
    assert judged(terms, replace(runs[1], not_judged=True)).verdict == "reject"


@given(st.lists(st.booleans(), min_size=1, max_size=6))
def test_units_of_one_time_get_only_the_verdict_that_every_order_gives(outcomes):
    terms, _made = sequential()
    possible = {unit_by_unit(terms.classes[0].plan, order) for order in permutations(outcomes)}
    expected = possible.pop() if len(possible) == 1 else "continue"
    assert judged(terms, *(unit(i, ok) for i, ok in enumerate(outcomes))).verdict == expected
    assert judged(terms, count(len(outcomes), outcomes.count(False))).verdict == expected


@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=1, max_size=10), st.randoms())
def test_places_and_times_give_the_order_whatever_the_typing(rows, dice):
    terms, _made = sequential()
    units = [
        unit(i, ok, minute=i, place=i + 1 if is_placed else None)
        for i, (ok, is_placed) in enumerate(rows)
    ]
    dice.shuffle(units)
    expected = unit_by_unit(terms.classes[0].plan, [ok for ok, _placed in rows])
    assert judged(terms, *units).verdict == expected


def test_a_sheet_sorted_with_the_good_units_first_is_not_accepted():
    terms, _made = sequential()
    sheet = [unit(i, i < 7) for i in range(terms.sample_size)]
    assert unit_by_unit(terms.classes[0].plan, [each.conforming for each in sheet]) == "accept"
    assert judged(terms, *sheet).needs_order
    assert judged(terms, *sheet, said(ResultKind.ORDER)).verdict == "accept"


def test_a_sequential_plan_waits_at_a_gap_in_the_places():
    terms, _made = sequential()
    later = [unit(place, True, place=place) for place in range(2, terms.sample_size + 1)]
    assert judged(terms, *later).verdict == "continue"


def test_the_judge_keeps_a_sequential_plans_risks():
    (terms, made), dice, lots = sequential(), random.Random(1), 600
    for level, risk, wrong in (
        (0.05, made.true_producer_risk, "reject"),
        (0.4, made.true_consumer_risk, "accept"),
    ):
        samples = (
            [unit(i, dice.random() >= level, minute=i) for i in range(terms.sample_size)]
            for _ in range(lots)
        )
        share = sum(judged(terms, *sample).verdict == wrong for sample in samples) / lots
        assert share == pytest.approx(risk, abs=3 * (risk * (1 - risk) / lots) ** 0.5)


def test_a_class_with_a_smaller_sample_judges_the_first_units_drawn():
    terms = Terms(
        (ClassTerms("major", SamplePlan(3, 0, 1)), ClassTerms("minor", SamplePlan(2, 0, 1)))
    )

    def sample(scratched, is_placed=True):
        return [
            unit(
                p, p != scratched, place=p if is_placed else None, defects={"minor": p == scratched}
            )
            for p in (1, 2, 3)
        ]

    assert judged(terms, *sample(3)).verdict == "accept"
    assert judged(terms, *sample(2)).verdict == "reject"
    assert judged(terms, *sample(3, is_placed=False)).needs_order


def test_a_variables_plan_needs_every_reading_and_judges_both_limits_together():
    terms = Terms((ClassTerms("", SamplePlan(4, k=1.2)),), (VOLTAGE,))

    def sample(*texts):
        return [unit(i, readings={"voltage": text}) for i, text in enumerate(texts)]

    assert judged(terms, *sample("5", "5.01", "4.99", "5.02")).verdict == "accept"
    assert judged(terms, *sample("4.76", "5.24", "4.77", "5.23")).verdict == "reject"
    assert judged(terms, *sample("5", "5.01", "9", None)).verdict == "continue"


def test_a_confirmation_holds_only_for_the_verdict_that_it_saw():
    terms, confirmation = single(5, 2, needs_confirmation=True), said(ResultKind.CONFIRMATION)
    record = [count(5, 1), confirmation]
    assert judged(terms, record[0]).awaits_confirmation
    assert judged(terms, *record, count(5, 0, voids=1)).verdict == "accept"
    there_and_back = judged(terms, *record, count(5, 2, voids=1), count(5, 1, voids=3, reason="x"))
    assert (there_and_back.verdict, there_and_back.needs_manager) == ("continue", True)
    assert "Without a correction, the results reject" in there_and_back.remarks[0]


@pytest.mark.parametrize(
    ("record", "needs_manager"),
    [
        ([count(5, 2), count(5, 1, voids=1)], True),
        ([count(5, 2), said(ResultKind.VOID, voids=1), count(5, 1)], True),
        ([unit("A", False), unit("A", True, voids=1), count(4, 1)], True),
        ([unit("A", False), said(ResultKind.VOID, voids=1), unit("A", True), count(4, 1)], True),
        ([unit("A", False), unit("A", True, voids=1), count(4, 0)], False),
        ([unit("A", False), unit("B", False, voids=1), count(4, 0)], False),
        ([count(4, 1), said(ResultKind.VOID, voids=1), count(4, 1), count(1, 0)], False),
    ],
)
def test_an_acceptance_that_rests_on_a_correction_waits_for_a_manager(record, needs_manager):
    waiting = judged(single(5, 2), *record)
    assert (waiting.reached, waiting.needs_manager) == ("accept", needs_manager)
    assert waiting.verdict == ("continue" if needs_manager else "accept")
    assert judged(single(5, 2), *record, said(ResultKind.CONFIRMATION)).verdict == "accept"


def test_a_rejected_run_typed_with_its_good_units_first_never_passes_unremarked():
    (terms, _made), dice, misled = sequential(), random.Random(2), 0
    plan = terms.classes[0].plan
    for _ in range(200):
        run = []
        while unit_by_unit(plan, run) == "continue":
            run.append(dice.random() >= 0.2)
        typed = [
            unit(i, ok, minute=i, entered_at=START + timedelta(minutes=i))
            for i, ok in enumerate(sorted(run, reverse=True))
        ]
        found = judged(terms, *typed)
        is_wrong = found.verdict != unit_by_unit(plan, run)
        assert bool(found.contradiction) == is_wrong
        assert found.assumes_order == (len(run) > 1)
        misled += is_wrong
    assert misled


def test_terms_survive_storage():
    terms = replace(sequential()[0], characteristics=(VOLTAGE, RIPPLE))
    assert Terms.from_json(json.loads(json.dumps(terms.to_json()))) == terms
