import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core.engine.errors import InputError
from inspection.engine.design import Design, check, design
from inspection.engine.figures import figures
from inspection.engine.operating import OneLot
from inspection.engine.sample import Severity
from inspection.engine.specification import Specification

POINTS = {"acceptable": 0.01, "rejectable": 0.05, "producer_risk": 0.05, "consumer_risk": 0.1}
CONTRACT = [
    {"lot_from": 2, "lot_to": 500, "sample_size": 20, "accept": 1},
    {"lot_from": 501, "sample_size": 50, "accept": 2},
    {"sample_size": 80, "accept": 2, "severity": "tightened"},
]


def designed(scheme, **inputs):
    return design(Specification.of(scheme=scheme, **inputs))


def true_risks(made):
    return made.true_producer_risk, made.true_consumer_risk


@pytest.mark.parametrize(
    ("rejectable", "lot_size", "size"),
    [
        (0.05, None, 45),
        (0.05, 100, 37),
        (0.05, 500, 43),
        (0.01, None, 230),
        (0.01, 100, 90),
        (0.01, 500, 184),
    ],
)
def test_zero_acceptance(rejectable, lot_size, size):
    made = designed("zero_accept", rejectable=rejectable, consumer_risk=0.1, lot_size=lot_size)
    assert (made.sample_size, made.accept, made.reject) == (size, 0, 1)
    assert made.true_consumer_risk <= 0.1


def test_zero_acceptance_shows_the_producers_side():
    made = designed("zero_accept", acceptable=0.01, rejectable=0.05, consumer_risk=0.1)
    assert 1 - made.true_producer_risk == pytest.approx(0.636, abs=5e-4)


@pytest.mark.parametrize(
    ("law", "size", "risks"),
    [
        ({}, 132, (0.0443, 0.0992)),
        ({"lot_size": 500}, 123, (0.0143, 0.0981)),
        ({"counts": "defects"}, 134, (0.0472, 0.0988)),
    ],
)
def test_two_points(law, size, risks):
    made = designed("two_point", **POINTS, **law)
    assert (made.sample_size, made.accept) == (size, 3)
    assert true_risks(made) == pytest.approx(risks, abs=5e-5)


@given(st.floats(0.01, 0.1), st.floats(2.5, 8), st.sampled_from(["defectives", "defects"]))
def test_no_smaller_sample_keeps_both_risks(good, ratio, counts):
    bad = good * ratio
    made = designed("two_point", **POINTS | {"acceptable": good, "rejectable": bad}, counts=counts)

    def accepted(c, n, p):
        return stats.binom.cdf(c, n, p) if counts == "defectives" else stats.poisson.cdf(c, n * p)

    n, c = np.arange(1, made.sample_size + 1)[:, None], np.arange(made.accept + 3)
    keeps = (accepted(c, n, good) >= 0.95) & (accepted(c, n, bad) <= 0.1)
    assert keeps[-1, made.accept]
    assert not keeps[:-1].any()


@pytest.mark.parametrize("scheme", ["two_point", "sequential", "variables"])
@pytest.mark.parametrize("lot_size", [2, 19, 20, 50, 100, 150, 400])
def test_a_small_lot_keeps_both_risks(scheme, lot_size):
    plan = designed(scheme, **POINTS).sample_plan(lot_size)
    assert plan.sample_size <= lot_size
    if not plan.is_variables:
        risks = OneLot(plan, lot_size).risks(0.01, 0.05)
        assert risks.producer <= 0.05
        assert risks.consumer <= 0.1


def test_a_plan_for_one_lot_size_refuses_any_other():
    with pytest.raises(InputError, match="only for lots of 500 units, not 600"):
        designed("two_point", **POINTS, lot_size=500).sample_plan(600)


def test_each_class_has_its_own_plan():
    classes = [{"name": "major", "aql": 0.1}, {"name": "minor", "aql": 4, "limit_number": 20}]
    made = designed("mil_std_105e", classes=classes)
    plans = [made.sample_plan(1000, defect_class=name) for name in made.class_names]
    assert [(plan.sample_size, plan.accept) for plan in plans] == [(125, 0), (80, 7)]
    assert (made.aql_of("minor"), made.limit_number_of("minor")) == (4, 20)


def test_a_contracts_table():
    made = designed("contract", table=CONTRACT, aql=1.5)
    assert [made.sample_plan(size).sample_size for size in (10, 500, 501)] == [10, 20, 50]
    assert made.sample_plan(501, Severity.TIGHTENED).sample_size == 80
    assert (made.switches, made.has_reduced) == (True, False)
    with pytest.raises(InputError, match="no row for a lot of 1 unit"):
        made.sample_plan(1)


@pytest.mark.parametrize(
    ("scheme", "inputs"),
    [
        ("mil_std_105e", {"aql": 65}),
        ("mil_std_105e", {"aql": 0.01, "lot_size": 2}),
        ("mil_std_105e", {"aql": 10, "lot_size": 5, "level": "S-1"}),
        ("zero_accept", {"rejectable": 0.9, "consumer_risk": 0.4, "lot_size": 2}),
        ("zero_accept", {"rejectable": 3, "consumer_risk": 0.1, "counts": "defects"}),
        ("two_point", POINTS | {"lot_size": 30}),
        ("sequential", POINTS | {"lot_size": 300}),
        ("variables", POINTS | {"two_limits": True, "rejectable": 0.49, "acceptable": 1e-7}),
        ("contract", {"table": CONTRACT}),
    ],
)
def test_any_design_survives_storage_and_has_falling_curves(scheme, inputs):
    made = designed(scheme, **inputs)
    assert Design.from_json(json.loads(json.dumps(made.to_json()))).rows == made.rows
    for each in figures(made).plans:
        chances = [point.accept for point in each.curve]
        assert chances[0] == pytest.approx(1)
        assert chances == pytest.approx(sorted(chances, reverse=True), abs=1e-7)
        assert each.worst_outgoing.outgoing >= max(point.outgoing for point in each.curve) - 1e-9


def row(**cells):
    return {"sample_size": 20, "accept": 1, **cells}


@pytest.mark.parametrize(
    ("inputs", "field", "words"),
    [
        ({"scheme": "iso_2859"}, "scheme", "Choose one of"),
        ({"scheme": "mil_std_105e"}, "aql", "AQL of the table"),
        ({"scheme": "mil_std_105e", "aql": 2}, "aql", "1.5, 2.5"),
        ({"scheme": "mil_std_105e", "aql": True}, "aql", "AQL of the table"),
        ({"scheme": "mil_std_105e", "aql": 1, "level": "IV"}, "level", "S-1"),
        ({"scheme": "mil_std_105e", "aql": 1, "rejectable": 0.1}, "rejectable", "not apply"),
        ({"scheme": "mil_std_105e", "classes": [{"name": "a", "aql": 3}]}, "classes", "a: Give"),
        ({"scheme": "mil_std_105e", "classes": [{"name": "a", "aql": 1}] * 2}, "classes", "own"),
        ({"scheme": "mil_std_105e", "classes": ["major"]}, "classes", "Give a list"),
        ({"scheme": "two_point", **POINTS, "acceptable": 0.1}, "rejectable", "swapped"),
        ({"scheme": "two_point", **POINTS, "rejectable": 5}, "rejectable", "0.05 for 5%"),
        ({"scheme": "two_point", **POINTS, "consumer_risk": math.nan}, "consumer_risk", "fraction"),
        ({"scheme": "two_point", **POINTS, "producer_risk": None}, "producer_risk", "needs"),
        ({"scheme": "two_point", **POINTS, "rejectable": 0.0101}, "rejectable", "further apart"),
        ({"scheme": "sequential", **POINTS, "rejectable": 0.0101}, "rejectable", "further apart"),
        ({"scheme": "variables", **POINTS, "rejectable": 0.0101}, "rejectable", "further apart"),
        (
            {"scheme": "zero_accept", "rejectable": 1e-6, "consumer_risk": 0.1},
            "rejectable",
            "limit",
        ),
        ({"scheme": "contract", "table": [row(accept=20)]}, "table", "Row 1, accept"),
        ({"scheme": "contract", "table": [row(reject=4)]}, "table", "Only a reduced plan"),
        ({"scheme": "contract", "table": [row(lot_from=9, lot_to=5)]}, "table", "Row 1, lot_to"),
        ({"scheme": "contract", "table": [row(), row(lot_from=50)]}, "table", "a lot of 50"),
        ({"scheme": "contract", "table": [row(n=3)]}, "table", "The columns are"),
        ({"scheme": "contract", "table": [row(severity="tightened")]}, "table", "The normal rows"),
        ({"scheme": "contract", "table": [row(lot_to=90)], "lot_size": 91}, "lot_size", "no row"),
    ],
)
def test_bad_input_names_its_field_and_cause(inputs, field, words):
    with pytest.raises(InputError) as caught:
        check(Specification.of(**inputs))
    assert words in " ".join(caught.value.messages[field])


def test_a_sequential_plan_cut_to_a_small_lot_states_that_lots_risks_and_keeps_them():
    points = {"acceptable": 0.01, "rejectable": 0.05, "producer_risk": 0.05, "consumer_risk": 0.1}
    made = design(Specification(scheme="sequential", **points))
    for size in range(2, made.sample_size + 1, 7):
        risks = made.characteristic(made.sample_plan(size), size).risks(0.01, 0.05)
        assert risks.producer <= 0.05
        assert risks.consumer <= 0.1
