"""Confidence bounds: run to a point fixed beforehand, and decide once by the observed risks."""

from dataclasses import replace

from core.engine.numbers import risk
from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from plans.engine import limits
from plans.engine.laws.base import Law
from plans.engine.laws.registry import law_at_required, law_for
from plans.engine.methods.base import Method, Work, fixed_volume
from plans.engine.methods.figures import design_of, rule_of
from plans.engine.options import Options
from plans.engine.requirement import Requirement
from plans.engine.results import Design

NOTABLE_CHANCE = 0.005


def prepare(requirement: Requirement, options: Options) -> Work:
    law = law_for(requirement) if requirement.required is None else law_at_required(requirement)
    volume = fixed_volume(law, options)
    if volume is None:
        sizing = law_for(requirement)
        sizing.check_size(limits.FIXED_VOLUME)
        volume = sizing.one_stage.volume
    return lambda progress: _design(law, volume)


def _design(law: Law, volume: float) -> Design:
    rule = replace(rule_of(law, METHOD.name, law.bound_boundary(volume)), decides_once=True)
    design = design_of(rule, law)
    undecided = max(point.inconclusive for point in design.curve)
    if undecided < NOTABLE_CHANCE:
        return design
    message = _("The test may end inconclusive: the chance is up to %(chance)s.")
    return replace(design, warnings=(*design.warnings, message % {"chance": risk(undecided, 2)}))


METHOD = Method(
    "confidence_bound",
    gettext_noop("Confidence bounds"),
    gettext_noop("Decides once, at its end or on a set date, and reports the observed risk."),
    prepare,
    options=("max_volume",),
)
