"""How long an inspection plan takes, with all its curves: python -m benchmarks.sampling_plans

Processor time for the design, the figures of its page, and drawing every chart.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.report import duration, outcome, print_table, timed
from core.charts import to_svg
from inspection.charts.plans import charts_of
from inspection.engine import tables
from inspection.engine.design import design
from inspection.engine.figures import figures
from inspection.engine.specification import Specification

MOST_SECONDS = 1
LEVELS = ((0.01, 0.05), (0.0001, 0.0006), (0.001, 0.002), (0.01, 0.02), (0.1, 0.13), (0.2, 0.45))
DESIGNED = [
    {"acceptable": good, "rejectable": bad, "producer_risk": 0.05, "consumer_risk": 0.1}
    for good, bad in LEVELS
]
LOTS = (None, 500, 1_000_000)

FAMILIES: dict[str, list[dict[str, Any]]] = {
    "MIL-STD-105E, with its sequential equivalent": [
        {"scheme": "mil_std_105e", "aql": aql, "lot_size": size, "level": "III"}
        for aql in tables.AQLS[:17]
        for size in (100, 2000, 600_000)
    ],
    "Zero acceptance": [
        {"scheme": "zero_accept", "rejectable": bad, "consumer_risk": 0.1, "lot_size": size}
        for _good, bad in LEVELS
        for size in LOTS
    ],
    "Two points": [{"scheme": "two_point", **d, "lot_size": n} for d in DESIGNED for n in LOTS],
    "Sequential": [{"scheme": "sequential", **d, "lot_size": n} for d in DESIGNED for n in LOTS],
    "Variables": [
        {"scheme": "variables", **each, "sigma_known": known, "two_limits": both}
        for each in DESIGNED
        for known in (False, True)
        for both in (False, True)
    ],
}


def whole_page(inputs: dict[str, Any]) -> None:
    for chart in charts_of(figures(design(Specification.of(**inputs)))).values():
        to_svg(chart)


def rows() -> Iterator[list[object]]:
    whole_page(FAMILIES["Two points"][0])  # the fonts are loaded once
    for name, family in FAMILIES.items():
        costs = sorted(
            (timed(partial(whole_page, each))[1], place) for place, each in enumerate(family)
        )
        worst, place = costs[-1]
        shown = ("aql", "acceptable", "rejectable", "lot_size")
        slowest = ", ".join(
            f"{key} {family[place][key]}" for key in shown if family[place].get(key)
        )
        times = map(duration, (costs[len(costs) // 2][0], worst))
        yield [name, len(family), *times, slowest, outcome(worst < MOST_SECONDS)]


def main() -> None:
    headers = ("Scheme", "Plans", "Median", "Slowest", "Which", "Under 1 s")
    print_table("Inspection plans with their curves", headers, rows())


if __name__ == "__main__":
    main()
