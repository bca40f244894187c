import json
import math

import pytest

from core.engine.errors import InputError
from core.engine.numbers import DOWN, UP
from plans.engine.boundary import AvailabilityRow, CountRow, RepairTimeRow, Verdict
from plans.engine.design import check
from plans.engine.indicators import INDICATORS
from plans.engine.options import Options
from plans.engine.results import Design
from tests.plans.engine.requirements import TRIALS, planned, stated


@pytest.mark.parametrize(
    ("arguments", "others", "field", "words"),
    [
        (("mtbf", 60, 120), {}, "rejectable", "swapped"),
        (("mttr", 2, 1), {}, "rejectable", "swapped"),
        (("failure_rate", 0.02, 0.01), {}, "rejectable", "swapped"),
        (("mtbf", 60, 60), {}, "rejectable", "differ"),
        (("mtbf", math.nan, 60), {}, "acceptable", "finite"),
        (("mtbf", 10**400, 60), {}, "acceptable", "finite"),
        (("mtbf", "120", 60), {}, "acceptable", "finite"),
        (("mtbf", 120, -1), {}, "rejectable", "above 0"),
        (("mtbf", 120), {}, "rejectable", "both levels"),
        ((TRIALS, 98, 0.96), {}, "acceptable", "fraction"),
        (("availability", 1, 0.96), {}, "acceptable", "below 1"),
        (("mtbf", 120, 60, 10), {}, "producer_risk", "0.1 for 10 per cent"),
        (("mtbf", 120, 60, 0.1, 0), {}, "consumer_risk", "at least"),
        (("mtbf", 120, 60, 0.1, 0.5), {}, "consumer_risk", "below 0.5"),
        (("mtbf", 120, 60), {"required": 90}, "required", "not both"),
        (("mtbf", 120, 60), {"lot_size": 100}, "lot_size", "does not apply"),
        ((TRIALS, 0.9, 0.8), {"lot_size": 99.5}, "lot_size", "whole"),
        (("mtbf", 120, 60), {"weibull_shape": 0}, "weibull_shape", "from 0.2"),
        (("reliability", 0.99, 0.9), {}, "mission_hours", "task"),
        (("beauty", 2, 1), {}, "indicator", "mtbf"),
    ],
)
def test_a_bad_requirement_names_its_field(arguments, others, field, words):
    with pytest.raises(InputError) as caught:
        stated(*arguments, **others)
    assert list(caught.value.messages) == [field]
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("requirement", "method", "options", "field"),
    [
        (stated("mtbf", 100.0001, 100), "one_stage", {}, "rejectable"),
        (stated("mtbf", 102, 100), "sequential", {}, "rejectable"),
        (stated("mtbf", 1e9, 1), "one_stage", {}, "rejectable"),
        (stated(TRIALS, 0.5000001, 0.5), "confidence_bound", {}, "rejectable"),
        (stated(TRIALS, 1 - 1e-10, 1 - 1e-9), "one_stage", {}, "rejectable"),
        (stated("availability", 0.980001, 0.98), "one_stage", {}, "rejectable"),
        (stated(TRIALS, required=0.2), "one_stage", {}, "discrimination_ratio"),
        (stated("effectiveness", 0.9, 0.8), "one_stage", {}, "indicator"),
        (stated("mtbf", 2, 1), "guesswork", {}, "method"),
        (stated("mttr", 1, 2), "standard", {"standard": "III-D"}, "method"),
        (stated("mtbf", 2, 1), "standard", {"standard": "IX-D"}, "standard"),
        (stated("mtbf", 2, 1), "one_stage", {"standard": "III-D"}, "standard"),
        (stated("mtbf", 2, 1), "sequential", {"objective": "median"}, "objective"),
        (stated("mtbf", 2, 1), "sequential", {"max_volume": math.inf}, "max_volume"),
        (stated("mtbf", 2, 1), "confidence_bound", {"max_volume": 1e9}, "max_volume"),
        (stated(TRIALS, 0.9, 0.8), "sequential", {"max_volume": 150.5}, "max_volume"),
        (stated(TRIALS, 0.9, 0.8, lot_size=50), "one_stage", {"max_volume": 51}, "max_volume"),
        (stated("mtbf", 2, 1), "demonstration", {"allowed_failures": -1}, "allowed_failures"),
    ],
)
def test_check_refuses_on_the_field(requirement, method, options, field):
    with pytest.raises(InputError) as caught:
        check(requirement, method, Options(**options))
    assert list(caught.value.messages) == [field]


@pytest.mark.parametrize(
    ("requirement", "method"),
    [
        (stated("reliability", 0.99, 0.97, mission_hours=8, weibull_shape=1.5), "wald"),
        (stated(TRIALS, 0.95, 0.8, lot_size=200), "sequential"),
        (stated("availability", required=0.95), "confidence_bound"),
        (stated("mttr", 1, 3), "sequential"),
    ],
)
def test_a_design_survives_json(requirement, method):
    plan = planned(requirement, method)
    assert Design.from_json(json.loads(json.dumps(plan.to_json(), allow_nan=False))) == plan


def test_limits_of_hours_are_inclusive_despite_rounding():
    row = CountRow(1, accept_at=0.8, reject_until=0.3)
    assert row.accepts(0.7 + 0.1)
    assert row.rejects(0.1 + 0.2)
    assert not row.accepts(0.7999)
    assert not row.rejects(0.3001)


def test_an_estimate_on_a_threshold_gets_the_kinder_verdict():
    availability, repair = AvailabilityRow(1, 0.98, 0.96), RepairTimeRow(1, 1.0, 2.0)
    expected = [Verdict.ACCEPT, Verdict.CONTINUE, Verdict.REJECT]
    assert [availability.verdict(estimate) for estimate in (0.98, 0.96, 0.959)] == expected
    assert [repair.verdict(estimate) for estimate in (1.0, 2.0, 2.01)] == expected


def test_a_probability_is_shown_with_the_digits_that_matter():
    chance = INDICATORS["availability"]

    shown = [chance.show(level) for level in (0.723449, 0.934567, 0.9997837, 0.99875)]
    assert shown == ["0.7234", "0.9346", "0.99978", "0.99875"]
    assert (chance.show(0.9997887, DOWN), chance.show(0.9997837, UP)) == ("0.99978", "0.99979")
    assert chance.exactly(0.9997837) == "0.9997837"
