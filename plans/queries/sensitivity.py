"""How do a plan's risks move across the bounds of the estimates that its requirement cites?"""

import math
from dataclasses import dataclass
from functools import lru_cache

from plans.engine import sensitivity
from plans.engine.indicators import Kind
from plans.engine.requirement import ASSUMPTION_RANGES, Risks
from plans.engine.rule import Rule
from plans.models.plans import Plan

USUAL_UNITS = 10
MOST_UNITS = 200

_risks_at_shape = lru_cache(maxsize=64)(sensitivity.risks_at_shape)


@dataclass(frozen=True)
class Case:
    """The risks if `assumption` is truly `value`: the `lower` bound, `value` or `upper` bound.

    `is_cut` says that the bound lies further out than a plan can be evaluated.
    `error` is the greatest standard error of a simulated risk, and 0 for an exact one.
    """

    assumption: str
    at: str
    value: float
    is_cut: bool
    producer_risk: float
    consumer_risk: float
    error: float


def cited_assumptions(plan: Plan) -> list[str]:
    """Those that the plan's indicator can take, even if the requirement leaves them out."""
    if not plan.is_ready or plan.rule.kind is not Kind.HOURS:
        return []
    estimates = plan.requirement.citation.get("estimates", {})
    return [name for name in plan.rule.requirement.stated_in.assumptions if name in estimates]


def risks_across_bounds(plan: Plan, units: int = USUAL_UNITS) -> list[Case]:
    """One assumption moves at a time; the other stays as the plan has it."""
    cases = []
    for name in cited_assumptions(plan):
        estimate, (least, most) = (
            plan.requirement.citation["estimates"][name],
            ASSUMPTION_RANGES[name],
        )
        for at in ("lower", "value", "upper"):
            wanted = estimate[at] if estimate[at] is not None else math.inf if at == "upper" else 0
            value = min(max(wanted, least), most)
            risks, error = _risks(plan.rule, name, value, units)
            cases.append(
                Case(name, at, value, value != wanted, risks.producer, risks.consumer, error)
            )
    return cases


def _risks(rule: Rule, name: str, value: float, units: int) -> tuple[Risks, float]:
    if value == getattr(rule.requirement, name):
        return rule.true_risks, 0
    if name == "acceleration_factor":
        return sensitivity.risks_at_factor(rule, value), 0
    return _risks_at_shape(rule, value, units), 0.5 / math.sqrt(sensitivity.runs_for(rule, units))
