"""How often a product has been put to the test. Each time is another chance to pass."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Lower

from acceptance.models.campaigns import Campaign, Unit, VerdictChoice
from acceptance.models.decisions import Decision
from plans.engine.joint import consumer_risk_over_attempts
from plans.engine.systems.pooled import true_risks_of

NOT_PASSED = (VerdictChoice.REJECT, VerdictChoice.INCONCLUSIVE)
_MOST_LOOKED_AT = 100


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
    spelled = Q(folded__in=units.filter(campaign=campaign).values("folded"))
    if cases := _other_cases(campaign):
        spelled |= Q(serial__in=cases)
    alike = units.filter(spelled, campaign__instrument_type=campaign.instrument_type_id)
    same = Q(pk__in=alike.values("campaign"))
    if campaign.lot_id:
        # Serial numbers may start again with each lot.
        same &= Q(lot=None) | Q(lot=campaign.lot_id)
        same |= Q(lot=campaign.lot_id, indicator=campaign.indicator)
    of_type = Campaign.objects.in_force().filter(instrument_type=campaign.instrument_type_id)
    return of_type.filter(same).exclude(plan=None).defer("tallies", "roster").order_by("-pk")


def _other_cases(campaign: Campaign) -> set[str]:
    """A database may know the case of ASCII letters only."""
    serials = [
        s for s in (*campaign.roster, *campaign.corrected_serials.values()) if not s.isascii()
    ]
    return {case(serial) for serial in serials for case in (str.lower, str.upper, str.title)}


def every_attempt(campaign: Campaign) -> list[Campaign]:
    """With those that nobody linked, back to the last time that the product passed."""
    attempts = {attempt.pk: attempt for attempt in attempts_of(campaign)}
    for other in _not_passed_since(campaign) if campaign.plan_id else ():
        attempts |= {attempt.pk: attempt for attempt in attempts_of(other)}
    return [*(attempts[pk] for pk in sorted(attempts) if pk != campaign.pk), campaign]


def _not_passed_since(campaign: Campaign) -> Iterator[Campaign]:
    """The failed tests of the same that no later acceptance has answered."""
    before = Q(pk__lt=campaign.pk) | Q(pk__in=_ended_meanwhile(campaign))
    others = list(tests_of_the_same(campaign).filter(before)[:_MOST_LOOKED_AT])
    among = [other.pk for other in others]
    accepted: list[Campaign] = []
    answered: set[int] = set()
    for other in others:
        was_abandoned = other.failures and other.indicator == campaign.indicator
        if other.verdict == VerdictChoice.ACCEPT:
            accepted.append(other)
        elif other.verdict in NOT_PASSED or was_abandoned:
            # An acceptance of other units says nothing about these.
            while accepted and other.pk not in answered:
                repeated = earlier_tests_of_the_same(accepted.pop()).filter(pk__in=among)
                answered |= set(repeated.values_list("pk", flat=True))
            if other.pk not in answered:
                yield other


def _ended_meanwhile(campaign: Campaign) -> QuerySet[Decision, Any]:
    """The ids of the campaigns that started after this one, and had their verdict before it."""
    ended = Decision.objects.filter(campaign__gt=campaign.pk, verdict=F("campaign__verdict"))
    if campaign.decision_id:
        # A revision that keeps the verdict is no new chance to pass.
        own = list(campaign.decisions.order_by("-revision").defer("pinned"))
        alike = takewhile(lambda decision: decision.verdict == own[0].verdict, own)
        ended = ended.filter(issued_at__lt=min(decision.issued_at for decision in alike))
    return ended.exclude(verdict=VerdictChoice.CONTINUE).values("campaign")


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
