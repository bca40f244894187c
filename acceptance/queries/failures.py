"""Reading the failures of every journal, with what the review knows of them."""

from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind, Exclusion
from acceptance.engine.verdict import outcome_if_complete
from acceptance.models.journal import HAS_FAILED, Entry, EntryQuerySet
from acceptance.models.review import ExclusionProposal, FailureCard
from acceptance.queries.recomputation import events_of, terms_of

FAILURE_STATES = {
    "counts": _("Counts"),
    "waiting": _("Exclusion waiting"),
    "excluded": _("Excluded"),
}


def logged_failures() -> EntryQuerySet:
    """Failures, and batches with a failed trial, that have not been voided."""
    return Entry.objects.filter(HAS_FAILED).standing()


def reviewed(failures: QuerySet[Entry]) -> QuerySet[Any]:
    """Adds `count`, `exclusions`, `is_waiting`, and `repaired_in`: the repair time in force."""
    repairs = _about(EntryKind.REPAIR).order_by("-number").values("repair_hours")
    return failures.select_related("campaign__instrument_type", "card").annotate(
        count=Coalesce("failures", 1),
        exclusions=_exclusion_count(),
        is_waiting=Exists(_unanswered()),
        repaired_in=Coalesce(Subquery(repairs[:1]), "repair_hours"),
    )


def in_state(failures: QuerySet[Entry], state: str) -> QuerySet[Entry]:
    """A failure whose exclusion waits still counts, so it is in both of those states."""
    if state == "waiting":
        return failures.filter(pk__in=ExclusionProposal.objects.waiting().values("failure"))
    is_excluded = Exists(_about(EntryKind.EXCLUSION))
    if state == "excluded":
        return failures.filter(is_excluded)
    return failures.filter(~is_excluded | Q(failures__gt=_exclusion_count()))


def state_of(failure: Any) -> str:
    """Of a row from `reviewed`."""
    if failure.is_waiting:
        return "waiting"
    return "excluded" if failure.exclusions else "counts"


def failure_modes(failures: QuerySet[Entry]) -> dict[str, int]:
    """How many failures have each mode, the commonest first; "" stands for those without one."""
    rows = failures.values(name=Coalesce("card__mode", Value(""))).annotate(
        count=Sum(Coalesce("failures", 1))
    )
    return {row["name"]: row["count"] for row in rows.order_by("-count", "name")}


def known_modes(instrument_type_id: int) -> list[str]:
    cards = FailureCard.objects.filter(entry__campaign__instrument_type=instrument_type_id)
    return list(cards.exclude(mode="").order_by("mode").values_list("mode", flat=True).distinct())


def verdict_if_agreed(proposal: ExclusionProposal) -> str:
    """What the journal would decide with this exclusion in it."""
    failure = proposal.failure
    events = events_of(failure.campaign)
    exclusion = Exclusion(
        number=events[-1].number + 1,
        at=proposal.proposed_at,
        target=failure.number,
        ground=proposal.ground,
        primary=proposal.primary.number if proposal.primary else None,
        position=proposal.position,
        indicator=proposal.indicator,
    )
    return outcome_if_complete(terms_of(failure.campaign), [*events, exclusion]).verdict


def _about(kind: EntryKind) -> EntryQuerySet:
    """The standing entries of this kind whose target is the outer query's failure."""
    same = {"campaign": OuterRef("campaign"), "target": OuterRef("number")}
    return Entry.objects.filter(kind=kind, **same).standing().order_by()


def _exclusion_count() -> Coalesce:
    counts = _about(EntryKind.EXCLUSION).values("target").annotate(count=Count("pk"))
    return Coalesce(Subquery(counts.values("count")), 0)


def _unanswered() -> QuerySet[ExclusionProposal]:
    return ExclusionProposal.objects.filter(failure=OuterRef("pk"), answer__isnull=True)
