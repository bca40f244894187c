"""One stage: run a fixed volume, and compare the result with one limit."""

from core.engine.numbers import fixed
from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from plans.engine import limits
from plans.engine.laws.base import Law
from plans.engine.laws.registry import law_for
from plans.engine.methods.base import Method, Work, fixed_volume
from plans.engine.methods.figures import design_of, fixed_rule
from plans.engine.options import Options
from plans.engine.requirement import Requirement
from plans.engine.results import Design
from plans.engine.rule import Rule


def smallest_rule(requirement: Requirement) -> Rule:
    """The one-stage rule alone, without the curve of a full design."""
    law = law_for(requirement)
    law.check_size(limits.FIXED_VOLUME)
    return fixed_rule(law, METHOD.name, law.one_stage)


def prepare(requirement: Requirement, options: Options) -> Work:
    law = law_for(requirement)
    law.check_size(limits.FIXED_VOLUME)
    volume = fixed_volume(law, options)
    return lambda progress: _design(law, volume)


def _design(law: Law, volume: float | None) -> Design:
    plan = law.one_stage if volume is None else law.fixed_at(volume)
    rule = fixed_rule(law, METHOD.name, plan)
    if rule.exceeds_risks:
        advice, needed = _("Both risks hold at %(volume)s %(unit)s."), law.one_stage.volume
    elif volume is not None and plan.volume < volume:
        advice, needed = _("Shortened to %(volume)s %(unit)s, which keeps both risks."), plan.volume
    else:
        return design_of(rule, law)
    return design_of(rule, law, advice % {"volume": fixed(needed), "unit": law.kind.unit})


METHOD = Method(
    "one_stage",
    gettext_noop("One stage"),
    gettext_noop("The shortest test of fixed length that keeps both risks. Easy to schedule."),
    prepare,
    options=("max_volume",),
)
