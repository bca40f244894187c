"""What people say about a campaign's record: confirming it, voiding a step, revising a decision."""

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.campaigns import Campaign
from acceptance.models.journal import TEXT_LENGTH
from acceptance.queries.units import totals_by_unit
from acceptance.services import confirming, journal, outdated
from core.api.kit import Collection
from core.engine.errors import InputError
from core.roles import Action


class ConfirmationSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=TEXT_LENGTH, required=False, allow_blank=True, help_text="Kept in the journal."
    )
    entry_count = serializers.IntegerField(
        required=False, help_text="As you saw it. If the journal has grown, nothing is confirmed."
    )


class ReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=TEXT_LENGTH, help_text="Kept on record.")


class VoidTogetherSerializer(ReasonSerializer):
    entry = serializers.IntegerField(
        min_value=1, max_value=2**62, help_text="The id of any entry of the shift, list or import."
    )


class UnitTotalsSerializer(serializers.Serializer):
    serial = serializers.CharField(help_text="The unit.")
    hours = serializers.FloatField(help_text="Of its runs that stand.")
    trials = serializers.IntegerField(help_text="Of its batches that stand.")
    failures = serializers.IntegerField(help_text="As logged, excluded ones too.")
    last_entry_at = serializers.DateTimeField(allow_null=True, help_text="Its latest result.")
    is_idle = serializers.BooleanField(help_text="Declared so since then.")
    is_withdrawn = serializers.BooleanField(help_text="It has left the test.")


class ConfirmingMixin(Collection):
    requires = {
        "confirm": Action.CONFIRM_RECORD,
        "void": Action.LOG_ENTRY,
        "revise": Action.REVISE_DECISION,
        "keep": Action.REVISE_DECISION,
    }

    @extend_schema(request=ConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Say that the record is complete up to now, and confirm the verdict that it gives.

        If a void or correction undid a rejection, only a manager other than its author may confirm
        the acceptance.
        """
        campaign = self._campaign()
        confirming.confirm_record(self.actor, campaign, **self.validated(ConfirmationSerializer))
        return self.answer(campaign)

    @extend_schema(request=VoidTogetherSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Void all the entries that were saved in one step: a shift, a list or an import."""
        campaign, given = self._campaign(), self.validated(VoidTogetherSerializer)
        entry = campaign.entries.filter(pk=given["entry"]).first()
        if entry is None:
            raise InputError("entry", _("This campaign has no such entry."))
        journal.void_together(self.actor, entry, given["reason"])
        return self.answer(campaign)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def revise(self, request: Request, pk: str) -> Response:
        """Supersede a decision of earlier rules by what today's rules give."""
        campaign = self._campaign()
        outdated.revise_decision(self.actor, campaign, **self.validated(ReasonSerializer))
        return self.answer(campaign)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def keep(self, request: Request, pk: str) -> Response:
        """Let a decision of earlier rules stand, and take it off the list `?outdated=true`."""
        campaign = self._campaign()
        outdated.keep_decision(self.actor, campaign, **self.validated(ReasonSerializer))
        return self.answer(campaign)

    @extend_schema(responses=UnitTotalsSerializer(many=True))
    @action(detail=True, url_path="by-unit", filter_backends=[], pagination_class=None)
    def by_unit(self, request: Request, pk: str) -> Response:
        """Each unit's hours, trials and failures, to check before confirming."""
        return Response(UnitTotalsSerializer(totals_by_unit(self._campaign()), many=True).data)

    def _campaign(self) -> Campaign:
        """Without the relations that only showing a campaign needs."""
        return get_object_or_404(Campaign, pk=self.kwargs["pk"])
