"""One sequential design, timed. As a script it runs on the release's code, for comparison."""

import json
import sys
import time
from collections.abc import Sequence
from typing import Any

from plans.engine.design import design
from plans.engine.laws.base import Law
from plans.engine.laws.registry import law_for
from plans.engine.options import Options
from plans.engine.requirement import Requirement
from plans.engine.results import Design

Case = tuple[str, float, float, float, float]
"""Indicator, acceptable and rejectable level, producer's and consumer's risk."""

Order = tuple[Case, dict[str, Any]]
"""A case with its `cap`, `objective`, `lot_size` and `erlang_order`, if it has any."""


def label(case: Case, options: dict[str, Any] | None = None) -> str:
    indicator, good, bad, producer, consumer = case
    chosen = "".join(f", {name} {value}" for name, value in (options or {}).items())
    return f"{indicator} {good:g}/{bad:g}, risks {producer:g}/{consumer:g}{chosen}"


def requirement(case: Sequence[Any], **assumptions: Any) -> Requirement:
    names = ("indicator", "acceptable", "rejectable", "producer_risk", "consumer_risk")
    return Requirement.of(**dict(zip(names, case, strict=True)), **assumptions)


def cap_of(law: Law, cap: Any) -> float | None:
    """`cap` is "shortest", or a number of one-stage volumes; 1.5 is the default."""
    if cap == "shortest":
        return law.longest_volume(law.tightest())
    return None if cap == 1.5 else float(cap * law.one_stage.volume)


def designed(case: Sequence[Any], order: dict[str, Any]) -> tuple[Design, float]:
    stated = requirement(case, **{name: order.get(name) for name in ("lot_size", "erlang_order")})
    cap = cap_of(law_for(stated), order.get("cap", 1.5))
    options = Options(max_volume=cap, objective=order.get("objective", "mean"))
    started = time.process_time()
    return design(stated, "sequential", options), time.process_time() - started


if __name__ == "__main__":
    results = (designed(*order) for order in json.loads(sys.argv[1]))
    print(json.dumps([{"seconds": taken, "distance": plan.distance} for plan, taken in results]))
