"""Uncertainty budgets and measurement risks beside GTC and suncal: agreement and speed.

python -m benchmarks.measurement [CASES]
"""

import math
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.peers import Peer
from benchmarks.report import duration, outcome, print_table, timed
from calibration.engine.measurement import budget, risk

GTC, SUNCAL = Peer("GTC", "1.5.2"), Peer("suncal", "1.7.1")
SEED, CASES = 17025, 200
AGREEMENT = 1e-3
NEGLIGIBLE_RISK = 1e-6
"""A smaller risk is compared as a share of this."""

Case = dict[str, Any]


def a_component(random: np.random.Generator) -> Case:
    size = 10 ** random.uniform(-3, 0)
    part = {"name": "", "sensitivity": random.uniform(-3, 3)}
    kind = str(random.choice(["readings", budget.NORMAL, *budget.DIVISORS]))
    if kind == "readings":
        return part | {"readings": random.normal(10, size, random.integers(3, 21)).tolist()}
    dof = random.uniform(2, 60) if random.random() < 0.5 else None
    stated = {"k": random.uniform(1, 3)} if kind == budget.NORMAL else {}
    return part | {"distribution": kind, "value": size, "dof": dof} | stated


def a_budget(random: np.random.Generator) -> Case:
    parts = [a_component(random) for _ in range(random.integers(2, 11))]
    return {"components": parts, "coverage": float(random.choice([0.9, 0.95, 0.9545, 0.99]))}


def a_test(random: np.random.Generator) -> Case:
    limit = 10 ** random.uniform(-4, 3)
    return {
        "limit": limit,
        "uncertainty": limit / 10 ** random.uniform(0, 1),
        "in_tolerance": random.uniform(0.5, 0.995),
        "acceptance_limit": limit * min(1, random.uniform(0.7, 1.1)),
        "error": limit * random.uniform(-1.3, 1.3),
    }


def difference(name: str, ours: float | None, theirs: float) -> float:
    if name == "dof":  # infinity is None here, and a large number or infinity there
        return abs(1 / (ours or math.inf) - 1 / theirs) / max(1 / theirs, 1e-6)
    floor = 0 if name in ("combined", "expanded") else NEGLIGIBLE_RISK
    return abs((ours or 0) - theirs) / max(abs(theirs), floor)


def compare(
    title: str, solve: Callable[[Case], Any], cases: Sequence[Case], peer: Peer
) -> list[str]:
    script = Path(__file__).with_name("measurement_peer.py")
    answers = peer.run(script, {"work": f"{peer.name.lower()}_{title}", "cases": cases})
    results, seconds = zip(*(timed(partial(solve, case)) for case in cases), strict=True)
    differences = np.array(
        [
            [difference(name, getattr(ours, name), value) for name, value in one["figures"].items()]
            for ours, one in zip(results, answers, strict=True)
        ]
    ).max(axis=1)
    theirs = np.array([one["seconds"] for one in answers])
    slowest = (np.array(seconds) / theirs).max()
    return [
        title,
        str(peer),
        f"{(differences <= AGREEMENT).sum()}, {outcome(differences.max() <= AGREEMENT)}",
        f"{differences.max():.0e}",
        duration(float(np.median(seconds))),
        duration(float(np.median(theirs))),
        f"{slowest:.3f}" + (f", {outcome(slowest <= 0.5)}" if peer == SUNCAL else ""),
    ]


def main(count: int = CASES) -> None:
    random = np.random.default_rng(SEED)
    budgets, tests = ([draw(random) for _ in range(count)] for draw in (a_budget, a_test))
    kinds = {
        "budget": (lambda case: budget.solve(budget.Case(**case)), budgets),
        "risk": (lambda case: risk.solve(risk.Case(**case)), tests),
    }
    pairs = (("budget", GTC), ("budget", SUNCAL), ("risk", SUNCAL))
    print_table(
        f"{count} random cases, processor time",
        [
            *("analysis", "peer", "agree to 0.1%", "largest difference"),
            *("our median", "its median", "worst ratio of times, at most 0.5 of suncal"),
        ],
        (compare(title, *kinds[title], peer) for title, peer in pairs),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
