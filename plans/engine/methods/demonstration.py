"""A demonstration: the least volume that shows a level with no failures, or with a given few."""

import math

from scipy.optimize import brentq

from core.engine.errors import InputError
from core.engine.numbers import DOWN, UP, number
from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from plans.engine import limits
from plans.engine.indicators import Kind
from plans.engine.laws.base import Fixed
from plans.engine.laws.counts import CountLaw
from plans.engine.laws.registry import law_at_required, law_for
from plans.engine.methods.base import Method, Work
from plans.engine.methods.figures import design_of, fixed_rule
from plans.engine.numerics import first
from plans.engine.options import Options
from plans.engine.requirement import Levels, Requirement
from plans.engine.results import Design


def prepare(requirement: Requirement, options: Options) -> Work:
    failures, most = options.allowed_failures, limits.FIXED_VOLUME.failures
    if type(failures) is not int or not 0 <= failures <= most:
        message = _("Enter a whole number from 0 to %(most)s.") % {"most": number(most)}
        raise InputError("allowed_failures", message)
    law = law_for(requirement) if requirement.required is None else law_at_required(requirement)
    assert isinstance(law, CountLaw)
    if failures >= law.bad * law.largest_volume - 0.5 or not law.bad:
        message = _("A lot at this level has too few faulty items to allow so many failures.")
        raise InputError("allowed_failures", message)
    plan = Fixed(law.shortest_volume(failures), failures)
    if law.whole_volume and plan.volume > limits.FIXED_VOLUME.trials:
        field = "rejectable" if requirement.required is None else "required"
        raise limits.too_large(field, limits.FIXED_VOLUME.trials, _("trials"))
    return lambda progress: _design(law, plan)


def _design(law: CountLaw, plan: Fixed) -> Design:
    requirement = law.requirement
    if requirement.required is None:
        return design_of(fixed_rule(law, METHOD.name, plan), law)
    levels = Levels(law.level(passing_badness(law, plan)), law.levels.rejectable)
    message = _("To pass within the producer's risk, the product must reach %(level)s.")
    stated_in = requirement.stated_in
    harder = UP if stated_in.higher_is_better else DOWN
    needed = stated_in.show(requirement.to_stated(levels.acceptable), harder)
    rule = fixed_rule(type(law)(requirement, levels), METHOD.name, plan)
    return design_of(rule, law, message % {"level": needed})


def passing_badness(law: CountLaw, plan: Fixed) -> float:
    """The worst product that the plan rejects with no more than the producer's risk."""

    def excess(badness: float) -> float:
        return law.more_than(int(plan.limit), plan.volume, badness) - law.risks.producer

    if lot := law.requirement.lot_size:
        # A quarter of an item stands for a faultless lot, whose level of 1 no curve could show.
        return max(0.25, first(lambda faulty: excess(faulty / lot) > 0) - 1) / lot
    shares = brentq(lambda log: excess(law.bad * math.exp(log)), -30, 0)
    return law.bad * math.exp(shares) * (1 - 1e-5)


METHOD = Method(
    "demonstration",
    gettext_noop("Zero-failure demonstration"),
    gettext_noop("The shortest test that protects the consumer. Only a far better product passes."),
    prepare,
    options=("allowed_failures",),
    kinds=(Kind.HOURS, Kind.TRIALS),
)
