"""Correcting a campaign's particulars or a serial number, and cancelling it."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.api.confirming import ConfirmingMixin, ReasonSerializer
from acceptance.models.campaigns import SERIAL_LENGTH, Campaign
from acceptance.models.journal import TEXT_LENGTH
from acceptance.models.lots import LARGEST_LOT
from acceptance.services import amending
from core.api.kit import ModelSerializer
from core.roles import Action


class ParticularsSerializer(ModelSerializer):
    lot_number = serializers.CharField(
        max_length=100,
        required=False,
        allow_blank=True,
        help_text="In place of `lot`: the type's lot with this number, registered if it is new.",
    )
    lot_size = serializers.IntegerField(
        min_value=1,
        max_value=LARGEST_LOT,
        required=False,
        allow_null=True,
        help_text="Needed for a new `lot_number`.",
    )

    class Meta:
        model = Campaign
        fields: tuple[str, ...] = (*amending.TEXTS, "lot", "lot_number", "lot_size")


class CampaignChangeSerializer(ParticularsSerializer):
    reissue = serializers.BooleanField(
        required=False, help_text="Supersede the protocol in force by one with these particulars."
    )
    reason = serializers.CharField(
        max_length=TEXT_LENGTH, required=False, allow_blank=True, help_text="Needed to `reissue`."
    )

    class Meta(ParticularsSerializer.Meta):
        fields = (*ParticularsSerializer.Meta.fields, "reissue", "reason")
        extra_kwargs = {"name": {"required": False}}

    def to_internal_value(self, data: Any) -> Any:
        """A new plan or list of units must not seem to have been taken."""
        if isinstance(data, Mapping) and (others := data.keys() - self.fields.keys()):
            message = _("This cannot be changed here.")
            raise serializers.ValidationError({name: [message] for name in sorted(others)})
        return super().to_internal_value(data)


class SerialCorrectionSerializer(ReasonSerializer):
    unit = serializers.CharField(max_length=SERIAL_LENGTH, help_text="The serial as it is now.")
    serial = serializers.CharField(max_length=SERIAL_LENGTH, help_text="The true one.")


class AmendingMixin(ConfirmingMixin):
    requires = ConfirmingMixin.requires | {
        "partial_update": Action.START_CAMPAIGN,
        "correct_serial": Action.START_CAMPAIGN,
        "cancel": Action.CLOSE_CAMPAIGN,
    }

    @extend_schema(request=CampaignChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the particulars. An issued protocol keeps what it printed.

        The lot can change until a failure is logged or a verdict is issued.
        """
        campaign = self._campaign()
        amending.edit_campaign(self.actor, campaign, **self.validated(CampaignChangeSerializer))
        return self.answer(campaign)

    @extend_schema(request=SerialCorrectionSerializer)
    @action(detail=True, methods=["post"], url_path="correct-serial")
    def correct_serial(self, request: Request, pk: str) -> Response:
        """Correct a mistyped serial. A new revision supersedes a protocol that is in force.

        Entries keep the first spelling, and can be posted with it or with the true one.
        """
        campaign = self._campaign()
        amending.correct_serial(self.actor, campaign, **self.validated(SerialCorrectionSerializer))
        return self.answer(campaign)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel a campaign in which nothing was logged. It gets no protocol."""
        campaign = self._campaign()
        amending.cancel_campaign(self.actor, campaign, **self.validated(ReasonSerializer))
        return self.answer(campaign)
