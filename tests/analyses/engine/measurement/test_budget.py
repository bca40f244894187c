import numpy as np
import pytest

from calibration.engine.measurement.budget import Case, Component, solve, two_digits
from core.engine.errors import InputError


def part(distribution, value, **more):
    return {"name": distribution, "distribution": distribution, "value": value, **more}


def test_the_end_gauge_of_gum_h1():
    figures = [(25, 1, 18), (9.7, 1, 25.6), (0.58e-6, 5e6, 50), (0.029, -575, 2)]
    parts = [part("normal", u, sensitivity=c, dof=dof) for u, c, dof in figures]
    found = solve(Case(parts, 0.99, value=50_000_838.4))
    numbers = found.combined, found.dof, found.k, found.expanded
    assert numbers == pytest.approx((31.710, 16.656, 2.9208, 92.62), rel=1e-4)
    assert (found.reported, found.reported_value, found.warnings) == ("93", "50000838", ())


def test_every_kind_of_component():
    parts = [
        {"name": "scatter", "readings": [10.0012, 10.0018, 10.0009, 10.0015, 10.0021]},
        part("normal", 0.0002, k=2),
        part("resolution", 0.0001),
        part("rectangular", 2, sensitivity=0.00005),
        part("u_shaped", 0.0001),
        part("triangular", 0.0002, sensitivity=-1, dof=8),
    ]
    found = solve(Case(parts, value=10.0015))
    assert (found.combined, found.dof, found.k) == pytest.approx(
        (0.00026615, 9.8033, 2.3198), rel=1e-4
    )
    assert (found.reported, found.reported_value) == ("0.00062", "10.00150")
    assert sum(one.share for one in found.components) == pytest.approx(1)
    assert found.components[3].standard_uncertainty == pytest.approx(2 / 3**0.5)


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0996, "0.10"), (0.145, "0.15"), (2, "2.0"), (995, "1000"), (1.25e-8, "0.000000013")],
)
def test_two_digits_half_up(value, text):
    assert f"{two_digits(value):f}" == text


def test_rounding_noise_never_costs_a_degree_of_freedom():
    for count in range(1, 30):
        assert solve(Case([part("normal", 0.1, dof=3)] * count)).dof == 3 * count


def test_the_interval_covers_as_often_as_it_says():
    random, covered = np.random.default_rng(100), []
    for _ in range(3000):
        readings = random.normal(random.uniform(-0.5, 0.5), 1, 5)
        parts = [{"name": "scatter", "readings": list(readings)}, part("rectangular", 0.5)]
        covered.append(abs(readings.mean()) <= solve(Case(parts, 0.95)).expanded)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)


def test_warnings():
    coarse = solve(Case([part("resolution", 1), {"name": "scatter", "readings": [0.1] * 3}]))
    assert (coarse.dof, coarse.k) == (None, pytest.approx(2, rel=1e-5))
    assert "dominates" in coarse.warnings[0]
    assert "all the same" in coarse.warnings[1]
    fixed = solve(Case([{"name": "scatter", "readings": [1, 2, 3]}], k=2))
    assert (fixed.k, fixed.coverage) == (2, pytest.approx(0.8165, rel=1e-4))
    assert "covers 81.6%, not 95.4%" in fixed.warnings[0]


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"readings": [1]}, "readings"),
        ({"readings": [1, 2], "value": 0}, "readings"),
        ({"value": 1}, "distribution"),
        ({"distribution": "normal"}, "value"),
        (part("rectangular", 1, k=2), "k"),
        (part("normal", 1, dof=0.5), "dof"),
    ],
)
def test_a_component_is_one_kind_or_the_other(row, field):
    with pytest.raises(InputError) as refusal:
        Component.of({"name": "x"} | row)
    assert list(refusal.value.messages) == [field]


def test_a_budget_of_nothing_is_refused():
    with pytest.raises(InputError, match="Every component is zero"):
        Case([part("normal", 0)])
