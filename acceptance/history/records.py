from collections.abc import Iterator

from django.db.models import Q, QuerySet

from acceptance.models.campaigns import Campaign
from acceptance.models.journal import HAS_FAILED, Entry
from acceptance.models.protocols import Protocol
from acceptance.models.review import ExclusionProposal, FailureCard, failure_name
from core.history import History, about

_MOST_ENTRIES_ABOUT_A_FAILURE = 100


def parts_of_campaigns(campaigns: QuerySet[Campaign]) -> Iterator[Q]:
    """Entries and decisions need no mention: their events have the campaign as their subject."""
    yield about(Protocol.objects.filter(decision__campaign__in=campaigns))
    yield about(FailureCard.objects.filter(entry__campaign__in=campaigns))
    yield about(ExclusionProposal.objects.filter(failure__campaign__in=campaigns))


def _parts_of_failure(failure: Entry) -> Iterator[Q]:
    """With the entries that it corrects, and those that correct, repair or exclude it."""
    journal = Entry.objects.filter(campaign=failure.campaign_id)
    links = journal.exclude(voids=None, target=None).values_list("number", "voids", "target")
    pairs = [{number, voids or number, target or number} for number, voids, target in links]
    numbers = {failure.number}
    while more := {n for pair in pairs if pair & numbers for n in pair} - numbers:
        numbers |= more
    own = sorted(numbers)[:_MOST_ENTRIES_ABOUT_A_FAILURE]
    logging = (Q(after__first_entry__lte=n, after__last_entry__gte=n) for n in own)
    yield about(Campaign.objects.filter(pk=failure.campaign_id)) & Q(*logging, _connector=Q.OR)
    yield about(FailureCard.objects.filter(entry__in=journal.filter(number__in=own)))
    yield about(ExclusionProposal.objects.filter(failure__in=journal.filter(number__in=own)))


def _parts_of_protocol(protocol: Protocol) -> Iterator[Q]:
    """With its other revisions, and the decisions or releases that called for each."""
    subject = protocol.record.subject
    yield about(Protocol.objects.filter(pk__in=[one.pk for one in protocol.revisions]))
    sealing = Q(seals__has_key=protocol.record._meta.label_lower)
    yield about(type(subject)._base_manager.filter(pk=subject.pk)) & sealing


HISTORIES = [
    History(
        "campaign", Campaign, lambda one: parts_of_campaigns(Campaign.objects.filter(pk=one.pk))
    ),
    History("failure", Entry, _parts_of_failure, title=failure_name, only=HAS_FAILED),
    History("protocol", Protocol, _parts_of_protocol),
]
