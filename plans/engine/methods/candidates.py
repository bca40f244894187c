"""The methods worth comparing for a requirement, each with the options that it reads."""

import math
from collections.abc import Iterable
from dataclasses import replace

from plans.engine.laws.registry import law_for
from plans.engine.methods.base import Method
from plans.engine.methods.standard import STANDARDS
from plans.engine.options import DEFAULTS, Options
from plans.engine.requirement import Requirement


def comparable(methods: Iterable[Method]) -> list[Method]:
    """All but those that need a table to be typed in."""
    return [method for method in methods if "boundary" not in method.options]


def options_for(method: Method, requirement: Requirement, wishes: Options) -> Options:
    """The wishes that this method reads. Unless a standard plan is named, it is the nearest."""
    options = replace(DEFAULTS, **{name: getattr(wishes, name) for name in method.options})
    if "standard" in method.options and not options.standard:
        return replace(options, standard=nearest_standard(requirement))
    return options


def nearest_standard(requirement: Requirement) -> str:
    """By how far apart the levels are, and then by the smaller of the requested risks."""
    law = law_for(requirement)
    risk = min(requirement.producer_risk, requirement.consumer_risk)

    def distance(name: str) -> tuple[float, float]:
        plan = STANDARDS[name]
        return abs(math.log(plan.ratio * law.good / law.bad)), abs(plan.nominal_risk - risk)

    return min(STANDARDS, key=distance)
