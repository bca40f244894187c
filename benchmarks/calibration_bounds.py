"""How often each method's 90% bound lies below the true interval, on seeded histories.

python -m benchmarks.calibration_bounds [HISTORIES_PER_CELL]
"""

import sys
from collections.abc import Callable
from datetime import date, timedelta
from itertools import product

import numpy as np
from scipy.special import ndtr, ndtri

from benchmarks.report import outcome, print_table
from calibration.engine.history import Floats, History, Record, Spans
from calibration.engine.methods.drift import drift
from calibration.engine.methods.fleet_drift import fleet_drift
from calibration.engine.methods.reliability_curve import interval_from_spans
from calibration.engine.result import IntervalResult

SEED = 10012
HISTORIES = 200
TARGET = 0.9
LEAST_COVERAGE = 0.88
SIZES = (40, 300)
TRUE_DAYS = (250, 340, 400, 500)
RATE_SPREAD = 0.3
FIRST_DAY = date(2020, 1, 1)

Random = np.random.Generator
Study = Callable[[Floats, float, Random], IntervalResult]
"""Draws a history at the given ages with the given true interval, and studies it."""

SCHEDULES: dict[str, Callable[[int, Random], Floats]] = {
    "yearly": lambda size, random: np.full(size, 365.0),
    "yearly, 3% a year late": lambda size, random: (
        365.0 * (1 + (random.random(size) < 0.03)) + random.integers(-20, 21, size)
    ),
    "1 to 24 months": lambda size, random: random.integers(30, 731, size).astype(float),
}


def _mean_rate(true_days: float) -> float:
    """In tolerances a day, of a fleet that is at the target after `true_days`."""
    return 1 / (true_days * (1 + RATE_SPREAD * ndtri(TARGET)))


def _results(reliability: Callable[[Floats, float], Floats]) -> Study:
    return lambda days, true_days, random: interval_from_spans(
        Spans.of(days, random.random(len(days)) < reliability(days, true_days)), TARGET
    )


def _changes(days: Floats, true_days: float, random: Random) -> Floats:
    return _mean_rate(true_days) * random.normal(1, RATE_SPREAD, len(days)) * days


def _drift(days: Floats, true_days: float, random: Random) -> IntervalResult:
    changes = _changes(days, true_days, random).tolist()
    inputs = {"start_value": 0, "target": TARGET, "lower_limit": -1, "upper_limit": 1}
    return drift(History(), days=days.tolist(), drifts=changes, **inputs)  # type: ignore[arg-type]


def _fleet_drift(days: Floats, true_days: float, random: Random) -> IntervalResult:
    records = []
    for name, (age, found) in enumerate(zip(days, _changes(days, true_days, random), strict=True)):
        records.append(Record(str(name), FIRST_DAY, True, as_left=0))
        records.append(Record(str(name), FIRST_DAY + timedelta(age), found < 1, True, found, 0))
    return fleet_drift(History(records), target=TARGET, lower_limit=-1, upper_limit=1)


STUDIES: dict[tuple[str, str], Study] = {
    ("reliability_curve", "linear drift"): _results(
        lambda days, true_days: ndtr((1 / (_mean_rate(true_days) * days) - 1) / RATE_SPREAD)
    ),
    ("reliability_curve", "Weibull, shape 4"): _results(
        lambda days, true_days: TARGET ** ((days / true_days) ** 4)
    ),
    ("drift", "linear drift"): _drift,
    ("fleet_drift", "linear drift"): _fleet_drift,
}


def coverage(
    study: Study, schedule: str, size: int, true_days: float, histories: int, random: Random
) -> float:
    """A history that gets no bound claims nothing, and counts as covered."""
    results = (
        study(SCHEDULES[schedule](size, random), true_days, random) for _ in range(histories)
    )
    return float(np.mean([(result.lower_days or 0) <= true_days for result in results]))


def main(histories: int) -> None:
    random, rows = np.random.default_rng(SEED), []
    for (names, study), schedule in product(STUDIES.items(), SCHEDULES):
        cells = [
            coverage(study, schedule, size, true_days, histories, random)
            for size, true_days in product(SIZES, TRUE_DAYS)
        ]
        mean, worst = float(np.mean(cells)), min(cells)
        rows.append(
            [*names, schedule, f"{mean:.1%}", f"{worst:.1%}", outcome(worst >= LEAST_COVERAGE)]
        )
    print_table(
        f"Bounds below the true interval, {histories} histories a cell",
        ["method", "truth", "calibrated", "all cells", "worst cell", "at least 88%"],
        rows,
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else HISTORIES)
