from collections.abc import Callable
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.journal import TEXT_LENGTH
from acceptance.models.review import EXCLUSION_STATES, ExclusionAnswer, ExclusionProposal
from acceptance.queries.failures import verdict_if_agreed
from acceptance.services import review
from core.api.kit import CreatingCollection, ModelSerializer
from core.roles import Action
from core.views.filters import IdFilter


class ExclusionAnswerSerializer(ModelSerializer):
    class Meta:
        model = ExclusionAnswer
        fields = ["outcome", "note", "entry", "answered_by", "answered_at"]


class ExclusionSerializer(ModelSerializer):
    campaign = serializers.IntegerField(
        source="failure.campaign_id", read_only=True, help_text="The failure's."
    )
    state = serializers.ChoiceField(
        list(EXCLUSION_STATES),
        read_only=True,
        help_text="Only `agreed` stops the failure counting. Correcting its entry makes it lapse.",
    )
    answer = ExclusionAnswerSerializer(read_only=True, allow_null=True, help_text="Once given.")

    class Meta:
        model = ExclusionProposal
        read_only_fields = ["proposed_by", "proposed_at"]
        fields = ["id", "failure", "campaign", "ground", "reason", "primary", "position"]
        fields += ["indicator", "state", *read_only_fields, "answer"]


class ExclusionNoteSerializer(serializers.Serializer):
    note = serializers.CharField(
        max_length=TEXT_LENGTH,
        default="",
        allow_blank=True,
        help_text="Needed to refuse or revoke.",
    )


class ExclusionEffectSerializer(serializers.Serializer):
    verdict = serializers.ChoiceField(VerdictChoice.values, help_text="The campaign's, now.")
    verdict_if_agreed = serializers.ChoiceField(
        VerdictChoice.values, allow_null=True, help_text="Null unless the exclusion is waiting."
    )


class ExclusionFilter(django_filters.FilterSet):
    failure = IdFilter()
    campaign = IdFilter("failure__campaign")
    state = django_filters.ChoiceFilter(
        choices=list(EXCLUSION_STATES.items()),
        method=lambda rows, _name, state: rows.filter(state=state),
    )


class Exclusions(CreatingCollection):
    """Proposals to stop counting a failure. Each needs a second person, who is a manager."""

    queryset = ExclusionProposal.objects.full()
    serializer_class = ExclusionSerializer
    filterset_class = ExclusionFilter
    search_fields = ("reason", "failure__unit", "failure__campaign__name")
    requires = {
        "create": Action.PROPOSE_EXCLUSION,
        "withdraw": Action.PROPOSE_EXCLUSION,
        "agree": Action.AGREE_EXCLUSION,
        "refuse": Action.AGREE_EXCLUSION,
        "revoke": Action.AGREE_EXCLUSION,
    }

    def perform(self, values: Any) -> ExclusionProposal:
        return review.propose_exclusion(self.actor, **values)

    @extend_schema(responses=ExclusionEffectSerializer)
    @action(detail=True)
    def effect(self, request: Request, pk: str) -> Response:
        """What agreeing would do to the verdict."""
        proposal = self.get_object()
        then = verdict_if_agreed(proposal) if proposal.state == "waiting" else None
        return Response({"verdict": proposal.failure.campaign.verdict, "verdict_if_agreed": then})

    @extend_schema(request=ExclusionNoteSerializer)
    @action(detail=True, methods=["post"])
    def agree(self, request: Request, pk: str) -> Response:
        """Add the exclusion to the journal. Whoever proposed it cannot."""
        return self._reply(review.agree_exclusion)

    @extend_schema(request=ExclusionNoteSerializer)
    @action(detail=True, methods=["post"])
    def refuse(self, request: Request, pk: str) -> Response:
        """The failure goes on counting."""
        return self._reply(review.refuse_exclusion)

    @extend_schema(request=ExclusionNoteSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take back your own proposal while it waits."""
        return self._reply(review.withdraw_exclusion)

    @extend_schema(request=ExclusionNoteSerializer)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Count an excluded failure again."""
        return self._reply(review.revoke_exclusion)

    def _reply(self, service: Callable[..., object]) -> Response:
        proposal = self.get_object()
        service(self.actor, proposal, **self.validated(ExclusionNoteSerializer))
        return self.answer(proposal)
