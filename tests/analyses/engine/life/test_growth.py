"""The data are those of the NIST e-Handbook, 8.4.5.2."""

import numpy as np
import pytest

from analyses.engine import growth
from analyses.engine.growth import Case, solve
from core.engine.errors import InputError
from tests.analyses.engine.life.data import triple

TIMES = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]


@pytest.mark.parametrize(
    ("end", "shapes", "mtbf", "statistic", "p_value"),
    [
        (1500, (0.53723, 0.48351, 0.3342, 0.7632), (279.21, 153.32, 596.27), 0.05377, 0.69),
        (None, (0.54153, 0.43322, 0.2942, 0.7037), (272.93, 187.01, 624.11), 0.03860, 0.86),
    ],
)
def test_the_handbooks_example(end, shapes, mtbf, statistic, p_value):
    result = solve(Case(TIMES, end))
    found = (result.shape, result.shape_unbiased, *vars(result.shape_bounds).values())
    assert found == pytest.approx(shapes, abs=5e-5)
    assert triple(result.mtbf) == pytest.approx(mtbf, abs=5e-3)
    assert result.lambda_ * result.end_time**result.shape == pytest.approx(10)
    assert result.cramer_von_mises == pytest.approx(statistic, abs=1e-5)
    assert result.fit_p_value == pytest.approx(p_value, abs=0.01)
    assert result.warnings == ()


@pytest.mark.parametrize("failures", [3, 12, 400])
def test_the_bounds_of_a_test_that_ends_at_a_failure_miss_one_time_in_ten(failures):
    shape, runs = 0.6, 4000
    times = np.random.default_rng(2).exponential(size=(runs, failures)).cumsum(1) ** (1 / shape)
    true = times[:, -1] ** (1 - shape) / shape
    estimated = times[:, -1] * np.log(times[:, -1:] / times).sum(1) / failures**2
    mtbf = solve(Case(times[0])).mtbf
    assert (true < estimated * mtbf.lower / mtbf.value).mean() == pytest.approx(0.1, abs=0.015)
    assert (true > estimated * mtbf.upper / mtbf.value).mean() == pytest.approx(0.1, abs=0.015)


def test_wear_and_a_broken_trend_are_warned_of():
    assert "getting worse" in solve(Case(np.sqrt(np.arange(1, 30)))).warnings[0]
    bursts = [*range(100, 115), *range(1000, 1015)]
    assert "steady trend" in solve(Case(bursts, 3000)).warnings[-1]


@pytest.mark.parametrize(
    ("times", "end", "field", "words"),
    [
        ([], None, "times", f"at least {growth.LEAST_FAILURES}"),
        ([7], 100, "times", "exponential life fit"),
        ([7, 7, 7], None, "times", "All times are equal"),
        ([5, 35, 3, 132], None, "times", "Row 3 is earlier"),
        (TIMES, 1000, "end_time", "before its last failure"),
    ],
)
def test_times_that_show_no_trend_are_refused(times, end, field, words):
    with pytest.raises(InputError) as caught:
        Case(times, end)
    assert words in caught.value.messages[field][0]
