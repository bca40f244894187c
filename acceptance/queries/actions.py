"""The corrective actions of failure cards."""

from django.db.models import F, QuerySet
from django.utils import timezone

from acceptance.models.review import ActionState, FailureCard


def corrective_actions() -> QuerySet[FailureCard]:
    """The earliest due first. An action outlives the voiding of its failure, until it is closed."""
    cards = FailureCard.objects.select_related("entry__campaign", "action_owner")
    slim = cards.defer("entry__campaign__tallies", "entry__campaign__roster")
    return slim.exclude(corrective_action="").order_by(F("action_due").asc(nulls_last=True), "pk")


def actions_in_state(cards: QuerySet[FailureCard], state: str) -> QuerySet[FailureCard]:
    """An `ActionState`, or "overdue"."""
    if state == "overdue":
        return cards.filter(action_state=ActionState.OPEN, action_due__lt=timezone.localdate())
    return cards.filter(action_state=state)


def open_actions() -> QuerySet[FailureCard]:
    return actions_in_state(corrective_actions(), ActionState.OPEN)


def overdue_actions() -> QuerySet[FailureCard]:
    return actions_in_state(corrective_actions(), "overdue")
