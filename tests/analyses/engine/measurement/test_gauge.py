import numpy as np
import pytest

from calibration.engine.measurement.gauge import Case, solve
from core.engine.errors import InputError

# AIAG, Measurement Systems Analysis, 4th edition, in hundredths: by operator, trial and part.
AIAG = np.array(
    [
        [29, -56, 134, 47, -80, 2, 59, -31, 226, -136],
        [41, -68, 117, 50, -92, -11, 75, -20, 199, -125],
        [64, -58, 127, 64, -84, -21, 66, -17, 201, -131],
        [8, -47, 119, 1, -56, -20, 47, -63, 180, -168],
        [25, -122, 94, 103, -120, 22, 55, 8, 212, -162],
        [7, -68, 134, 20, -128, 6, 83, -34, 219, -150],
        [4, -138, 88, 14, -146, -29, 2, -46, 177, -149],
        [-11, -113, 109, 20, -107, -67, 1, -56, 145, -177],
        [-15, -96, 67, 11, -145, -49, 21, -49, 187, -216],
    ]
).reshape(3, 3, 10)


def rows_of(values):
    return [
        {"part": part + 1, "operator": "ABCDEF"[operator], "value": float(value)}
        for (operator, _trial, part), value in np.ndenumerate(values)
    ]


@pytest.mark.parametrize("offset", [0, 1e7])
def test_the_aiag_study(offset):
    found = solve(Case(rows_of(AIAG / 100 + offset), tolerance=8))
    spreads = found.repeatability, found.reproducibility, found.gauge, found.part
    assert spreads == pytest.approx((0.19993, 0.22684, 0.30237, 1.04233), rel=1e-4)
    assert (found.percent_study, found.percent_tolerance) == pytest.approx(
        (27.86, 22.68), abs=0.005
    )
    assert (found.interaction_p, found.pooled) == (pytest.approx(0.9741, rel=1e-4), True)
    assert (found.categories, found.rating) == (4, "marginal")


def test_an_interaction_is_kept_apart():
    values = AIAG / 100
    values[2, :, 0] += 1
    found = solve(Case(rows_of(values)))
    assert (found.interaction_p, found.gauge) == pytest.approx((0.00204, 0.31391), abs=5e-6)
    assert (found.pooled, found.percent_tolerance) == (False, None)


def test_simulated_studies_recover_their_variances():
    random, found = np.random.default_rng(4), []
    shapes = {4: (1, 1, 8), 2: (4, 1, 1), 1: (4, 1, 8), 0.5: (4, 2, 8)}
    for _ in range(600):
        one = solve(Case(rows_of(sum(random.normal(0, *each) for each in shapes.items()))))
        found.append([one.part, one.operator, one.interaction, one.repeatability])
    assert np.sqrt(np.mean(np.square(found), axis=0)) == pytest.approx(list(shapes), rel=0.05)


def test_a_gauge_too_coarse_to_scatter_is_not_called_good():
    found = solve(Case(rows_of(np.broadcast_to([10.1, 10.2, 10.7], (3, 3, 3)))))
    assert (found.gauge, found.categories, found.rating) == (0, None, "unknown")
    assert "too coarse" in found.warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (rows_of(AIAG)[:-1], "Part 10, operator C: the number of readings is 2, where most have 3"),
        (rows_of(AIAG[:1]), "two operators"),
        (rows_of(AIAG[:, :1]), "at least twice"),
        (rows_of(AIAG * 0), "All readings are the same"),
    ],
)
def test_refusals(rows, message):
    with pytest.raises(InputError, match=message):
        Case(rows)
