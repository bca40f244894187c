"""From a final boundary to a design: its true risks, volumes, curve and warnings."""

import math
from dataclasses import replace

import numpy as np

from core.engine.errors import InputError
from core.engine.numbers import risk
from core.engine.text import gettext as _
from plans.engine import limits
from plans.engine.laws.base import Boundary, Fixed, Law
from plans.engine.laws.registry import law_of
from plans.engine.numerics import significant
from plans.engine.requirement import Risks
from plans.engine.results import ByLevel, CurvePoint, Design
from plans.engine.rule import Rule

CURVE_STEPS = 12
"""Steps of the curve between the two levels. It runs about as far again on either side."""


def rule_of(law: Law, method: str, boundary: Boundary, risks: Risks | None = None) -> Rule:
    """The rule for a boundary. Its true risks are evaluated here, unless they are known."""
    if risks is None:
        good, bad = law.outcomes(boundary, (law.good, law.bad))
        risks = Risks(good.reject, bad.accept)
    return Rule(
        kind=law.kind,
        method=method,
        requirement=law.requirement,
        levels=law.levels,
        true_risks=Risks(significant(risks.producer, 9), significant(risks.consumer, 9)),
        max_volume=law.longest_volume(boundary),
        boundary=boundary,
    )


def fixed_rule(law: Law, method: str, plan: Fixed) -> Rule:
    rule = rule_of(law, method, law.fixed_boundary(plan), law.fixed_risks(plan))
    return replace(rule, threshold=significant(law.level(law.dividing_badness(plan)), 12))


def design_of(rule: Rule, law: Law, *warnings: str) -> Design:
    """Evaluate a rule's curve, and compare it with the one-stage plan under `law`."""
    own = law_of(rule)
    levels = _curve_levels(own, rule.max_volume)
    badnesses = [own.good, own.bad, *map(own.badness, levels)]
    summaries = own.summaries(rule.boundary, badnesses)
    if rule.decides_once:
        summaries = [summary._replace(expected_volume=rule.max_volume) for summary in summaries]
    good, bad, *others = summaries
    expected = ByLevel(good.expected_volume, bad.expected_volume)
    one_stage = _one_stage_volume(law)
    return Design(
        rule=rule,
        expected_volume=expected,
        curve=tuple(CurvePoint(level, *at) for level, at in zip(levels, others, strict=True)),
        one_stage_volume=one_stage,
        saving=1 - expected.mean / one_stage if one_stage else None,
        warnings=(*exceeded_risks(rule), *warnings),
    )


def _one_stage_volume(law: Law) -> float | None:
    if law.good >= law.bad:
        return None
    try:
        law.check_size(limits.FIXED_VOLUME)
    except InputError:
        return None
    return law.one_stage.volume


def _curve_levels(law: Law, volume: float) -> list[float]:
    """Levels evenly spread in log badness, with the two stated ones among them."""
    good, bad = (
        law.to_badness(law.requirement, level)
        for level in (law.levels.acceptable, law.levels.rejectable)
    )
    apart = math.log(bad / good)
    noise = 1 / math.sqrt(law.failures_within(volume) + 0.5)
    beyond = np.linspace(0, min(1.5, max(0.8 * apart, 3 * noise - apart)), CURVE_STEPS + 1)[1:]
    between = np.linspace(0, apart, CURVE_STEPS + 1)[1:-1] if apart else np.empty(0)
    badnesses = good * np.exp(np.concatenate((-beyond, between, apart + beyond)))
    levels = [law.level(float(badness)) for badness in badnesses if badness < law.worst_badness]
    if lot := law.requirement.lot_size:
        levels = [round(level * lot) / lot for level in levels]
    return sorted({law.levels.acceptable, law.levels.rejectable, *levels})


def exceeded_risks(rule: Rule) -> list[str]:
    true, requested = rule.true_risks, rule.requested_risks
    producer = _("The true producer's risk is %(true)s, above the %(requested)s requested.")
    consumer = _("The true consumer's risk is %(true)s, above the %(requested)s requested.")
    return [
        message % {"true": risk(chance), "requested": risk(limit, 6)}
        for message, chance, limit in (
            (producer, true.producer, requested.producer),
            (consumer, true.consumer, requested.consumer),
        )
        if chance > limit
    ]
