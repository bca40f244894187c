import math
from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from plans.engine.sensitivity import risks_at_factor, risks_at_shape
from tests.plans.engine.requirements import accept_number, planned, stated


def test_another_factor_stretches_the_hours():
    rule = planned(stated("mtbf", 2000, 1000, acceleration_factor=10), "one_stage").rule
    passing = stats.poisson.cdf(accept_number(rule), rule.max_volume * 7 / np.array([2000, 1000]))
    assert astuple(risks_at_factor(rule, 7)) == pytest.approx((1 - passing[0], passing[1]))


@pytest.mark.parametrize(
    "requirement",
    [
        stated("mtbf", 1500, 1000, weibull_shape=2, acceleration_factor=5),
        stated("reliability", 0.95, 0.85, mission_hours=100, weibull_shape=0.7),
    ],
)
def test_simulating_the_assumed_shape_gives_the_exact_risks(requirement):
    rule = planned(requirement, "sequential").rule
    simulated = risks_at_shape(rule, requirement.weibull_shape, units=3)
    assert astuple(simulated) == pytest.approx(astuple(rule.true_risks), abs=0.005)


def test_a_run_without_failures_at_another_shape_has_its_closed_form():
    rule = planned(stated("mtbf", 6000, 1000, weibull_shape=2), "one_stage").rule
    assert accept_number(rule) == 0
    hours = rule.life_of_volume(rule.max_volume / 8)
    passing = [
        stats.weibull_min.sf(hours, 3, scale=mean / math.gamma(1 + 1 / 3)) ** 8
        for mean in (6000, 1000)
    ]
    found = risks_at_shape(rule, 3, units=8)
    assert astuple(found) == pytest.approx((1 - passing[0], passing[1]), abs=0.007)
