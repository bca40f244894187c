"""Sequential plans for random requirements at ratio 1.5 and up: python -m benchmarks.plans_sweep

Small ratios and small risks make the largest plans, so both are drawn more often than others.
"""

import math
import random
import statistics
import sys

from benchmarks.plans_order import Order, designed, label
from benchmarks.report import duration, outcome, print_table
from core.engine.errors import InputError
from plans.engine.options import OBJECTIVES
from plans.engine.requirement import SMALLEST_RISK

PLANS = 250
SLOWEST_SHOWN = 5
FAMILIES = ("mtbf", "success_probability", "lot", "availability", "mttr")
RISKS = (SMALLEST_RISK, 0.001, 0.01, 0.05, 0.1, 0.2, 0.3)


def orders(count: int, seed: int = 1) -> list[Order]:
    draw = random.Random(seed)
    return [_order(FAMILIES[number % len(FAMILIES)], draw) for number in range(count)]


def _order(family: str, draw: random.Random) -> Order:
    ratio = draw.choice((1.5, 1.5, 1.7, 2, 2, 3, 5, 10))
    producer = draw.choice(RISKS)
    consumer = draw.choice((producer, draw.choice(RISKS)))
    options = {
        "cap": draw.choice(("shortest", 1, 1.5, 1.5, 3, 5)),
        "objective": draw.choice(("mean", *OBJECTIVES)),
    }
    share = draw.choice((0.001, 0.01, 0.03, 0.06, 0.15, 0.3))
    if family in ("availability", "mttr"):
        options["erlang_order"] = draw.choice((1, 1, 1, 2, 3, 10))
    if family == "lot":
        options["lot_size"] = math.ceil(draw.choice((2, 10, 50, 500)) * ratio / share)
        options["lot_size"] = min(options["lot_size"], 1_000_000)
    levels = {
        "mtbf": (1000 * ratio, 1000),
        "mttr": (1, ratio),
        "availability": (ratio / (ratio + share), 1 / (1 + share)),
    }.get(family, (1 - share / ratio, 1 - share))
    indicator = "success_probability" if family == "lot" else family
    return (indicator, *levels, producer, consumer), options


def main(count: int = PLANS) -> None:
    timings, refused, exceeding = [], 0, 0
    for case, options in orders(count):
        try:
            plan, seconds = designed(case, options)
        except InputError:
            refused += 1
            continue
        exceeding += plan.rule.exceeds_risks
        timings.append((seconds, label(case, options)))
    quick = sum(seconds < 1 for seconds, _ in timings)
    median = statistics.median(seconds for seconds, _ in timings)
    print_table(
        "Sequential plans for random requirements at ratio 1.5 and up",
        ("refused as too large", "over their risks", "under 1 s", "median", "target"),
        [
            (
                *(refused, exceeding, f"{quick} of {len(timings)}", duration(median)),
                outcome(quick == len(timings) and not exceeding),
            )
        ],
    )
    slowest = sorted(timings, reverse=True)[:SLOWEST_SHOWN]
    print_table(
        "The slowest of them",
        ("requirement", "time"),
        ((name, duration(seconds)) for seconds, name in slowest),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
