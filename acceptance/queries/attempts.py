"""How often a product has been put to the test. Each time is another chance to pass."""

from collections.abc import Sequence

from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from acceptance.models.campaigns import Campaign, Unit, VerdictChoice
from plans.engine.joint import consumer_risk_over_attempts
from plans.engine.systems.pooled import true_risks_of

NOT_PASSED = (VerdictChoice.REJECT, VerdictChoice.INCONCLUSIVE)


def attempts_of(campaign: Campaign) -> list[Campaign]:
    """The first attempt, its retests, and last this campaign."""
    attempts = [campaign]
    while earlier := attempts[0].retest_of:
        attempts.insert(0, earlier)
    return attempts


def earlier_tests_of_the_same(campaign: Campaign) -> QuerySet[Campaign]:
    return tests_of_the_same(campaign).filter(pk__lt=campaign.pk)


def tests_of_the_same(campaign: Campaign) -> QuerySet[Campaign]:
    """The campaigns under a plan that had one of its units, or its lot and its plan.

    A unit whose serial was corrected counts under each of its spellings.
    """
    units = Unit.objects.annotate(folded=Lower("serial"))
    alike = units.filter(
        campaign__instrument_type=campaign.instrument_type_id,
        folded__in=units.filter(campaign=campaign).values("folded"),
    )
    same = Q(pk__in=alike.values("campaign"))
    if campaign.lot_id:
        # Serial numbers may start again with each lot.
        same &= Q(lot=None) | Q(lot=campaign.lot_id)
        same |= Q(lot=campaign.lot_id, indicator=campaign.indicator)
    of_type = Campaign.objects.in_force().filter(instrument_type=campaign.instrument_type_id)
    return of_type.filter(same).exclude(plan=None).defer("tallies", "roster").order_by("-pk")


def every_attempt(campaign: Campaign) -> list[Campaign]:
    """With those that nobody linked, back to the last time that the product passed."""
    attempts = {attempt.pk: attempt for attempt in attempts_of(campaign)}
    for earlier in earlier_tests_of_the_same(campaign)[:100] if campaign.plan_id else ():
        if earlier.verdict == VerdictChoice.ACCEPT:
            break
        was_abandoned = earlier.failures and earlier.indicator == campaign.indicator
        if earlier.verdict in NOT_PASSED or was_abandoned:
            attempts |= {attempt.pk: attempt for attempt in attempts_of(earlier)}
    return [attempts[pk] for pk in sorted(attempts)]


def consumer_risk_of(attempts: Sequence[Campaign]) -> float | None:
    """The chance that a product which is rejectable in one indicator passes one of them."""
    risks = [
        max(true_risks_of(plan.rule).consumer for plan in attempt.plans)
        for attempt in attempts
        if attempt.plan_id
    ]
    return consumer_risk_over_attempts(risks) if risks else None


def consumer_risk_of_attempts(campaign: Campaign) -> float | None:
    """The chance that a rejectable product passes this attempt or one before it."""
    return consumer_risk_of(attempts_of(campaign))
