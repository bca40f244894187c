"""The sequential plan that gives the protection of a single plan."""

from dataclasses import dataclass

from core.engine.errors import InputError
from inspection.engine.design import design
from inspection.engine.operating import Characteristic
from inspection.engine.sample import SamplePlan
from inspection.engine.specification import Specification
from plans.engine.numerics import round_up
from plans.engine.requirement import SMALLEST_RISK, Risks

LIMITING_CHANCE = 0.1
"""A plan's limiting quality is the level that it accepts with this chance."""
LARGEST_ACCEPT = 50
"""Beyond it the design would keep a page waiting."""


@dataclass(frozen=True)
class Equivalent:
    """`specification` designs it. The samples are means, at its two levels.

    single_at_*: the single plan's, when it too stops at the defective that rejects.
    saving: the share of those that is saved, on average over both levels.
    """

    specification: Specification
    plan: SamplePlan
    true_producer_risk: float
    true_consumer_risk: float
    single_risks: Risks
    at_acceptable: float
    at_rejectable: float
    single_at_acceptable: float
    single_at_rejectable: float

    @property
    def saving(self) -> float:
        single = self.single_at_acceptable + self.single_at_rejectable
        return 1 - (self.at_acceptable + self.at_rejectable) / single


def equivalent_sequential(single: Characteristic, aql: float | None) -> Equivalent | None:
    """Keep the single plan's risks at its AQL and its limiting quality, to three digits.

    Without an AQL, the level that it accepts 95 times in 100 stands in. There is none for a count
    of defects or a whole lot; nor for an accept number of 0, which nothing beats.
    """
    plan = single.plan
    if plan.counts_defects or plan.whole_lot or not 0 < (plan.accept or 0) <= LARGEST_ACCEPT:
        return None
    good = aql / 100 if aql else round_up(single.level_accepted(0.95) or 1, 3)
    bad = round_up(single.level_accepted(LIMITING_CHANCE) or 1, 3)
    try:
        stated = Specification(
            scheme="sequential",
            acceptable=good,
            rejectable=bad,
            producer_risk=round_up(max(1 - single.at(good).accept, SMALLEST_RISK), 3),
            consumer_risk=LIMITING_CHANCE,
        )
        made = design(stated)
    except InputError:
        return None
    found = made.sample_plan(single.lot_size)
    sequential = made.characteristic(found, single.lot_size)
    risks = sequential.risks(good, bad)
    samples = (
        each.at(level).mean_sample or 0 for each in (sequential, single) for level in (good, bad)
    )
    return Equivalent(
        stated, found, risks.producer, risks.consumer, single.risks(good, bad), *samples
    )
