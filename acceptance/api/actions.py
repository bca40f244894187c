"""The corrective actions of failure cards."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.review import ACTION_FIELDS, FailureCard
from acceptance.queries.actions import corrective_actions
from acceptance.services import cards
from acceptance.views.actions import ACTION_SEARCH, ActionFilter
from core.api.kit import Collection, ModelSerializer
from core.roles import Action


class FollowUpSerializer(ModelSerializer):
    class Meta:
        model = FailureCard
        fields = ACTION_FIELDS


class FailureActionSerializer(ModelSerializer):
    failure = serializers.IntegerField(source="entry_id", help_text="Whose card holds it.")
    is_overdue = serializers.BooleanField(help_text="Open, and past its due date.")

    class Meta:
        model = FailureCard
        fields = ("id", "failure", "corrective_action", *ACTION_FIELDS, "is_overdue")


class CorrectiveActions(Collection):
    """The earliest due first. One is made by giving a failure its `corrective_action`."""

    queryset = corrective_actions()
    serializer_class = FailureActionSerializer
    filterset_class = ActionFilter
    search_fields = ACTION_SEARCH
    requires = {"partial_update": Action.FOLLOW_UP_ACTION}

    @extend_schema(request=FollowUpSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change its owner, due date or state."""
        card = self.get_object()
        cards.follow_up_action(self.actor, card, **self.validated(FollowUpSerializer))
        return self.answer(card)
