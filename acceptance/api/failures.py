"""Failure cards and their attachments. A failure's id is that of its journal entry."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.attachments import attachment_response
from acceptance.models.journal import TEXT_LENGTH
from acceptance.models.review import ACTION_FIELDS, CARD_FIELDS, Attachment, FailureCard
from acceptance.queries import failures
from acceptance.services import cards
from acceptance.views.failures import FAILURE_SEARCH, FailureFilter
from core.api.kit import Collection, ModelSerializer, NumberField
from core.links import url_of
from core.roles import Action

_STATES = list(failures.FAILURE_STATES)


class AttachmentSerializer(ModelSerializer):
    failure = serializers.IntegerField(source="card.entry_id", help_text="Whose card holds it.")
    url = serializers.SerializerMethodField(help_text="Where to download it.")

    class Meta:
        model = Attachment
        fields = ["id", "failure", "name", "size", "digest", "url", "added_by", "added_at"]

    def get_url(self, attachment: Attachment) -> str:
        path = url_of("api:attachment-file", attachment.pk)
        return str(self.context["request"].build_absolute_uri(path))


class AttachmentUploadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text=f"Any file of up to {cards.MOST_MEGABYTES} MB.")


class CardChangeSerializer(ModelSerializer):
    repair_hours = NumberField(
        required=False, allow_null=True, help_text="Logged in the journal; needs an inspector."
    )
    reason = serializers.CharField(
        max_length=TEXT_LENGTH,
        required=False,
        allow_blank=True,
        help_text="Needed to change a repair time that is already known.",
    )

    class Meta:
        model = FailureCard
        fields = [*CARD_FIELDS, *ACTION_FIELDS, "repair_hours", "reason"]


def _on_card(name: str, help_text: str) -> serializers.CharField:
    return serializers.CharField(source=f"card.{name}", allow_null=True, help_text=help_text)


class FailureSerializer(serializers.Serializer):
    """The card's texts are null until somebody fills it in."""

    id = serializers.IntegerField(help_text="The journal entry's.")
    campaign = serializers.IntegerField(source="campaign_id", help_text="The campaign's id.")
    instrument_type = serializers.IntegerField(
        source="campaign.instrument_type_id", help_text="The campaign's."
    )
    number = serializers.IntegerField(help_text="The entry's number in its journal.")
    unit = serializers.CharField(source="serial", help_text="The serial number, as corrected.")
    at = serializers.DateTimeField(help_text="When it happened.")
    failures = serializers.IntegerField(source="count", help_text="1, or a batch's failed trials.")
    description = serializers.CharField(help_text="As the journal has it.")
    repair_hours = NumberField(source="repaired_in", allow_null=True, help_text="The one in force.")
    symptom = _on_card("symptom", "What was seen.")
    mode = _on_card("mode", "The name that failures of one kind share.")
    part = _on_card("part", "The part that was at fault.")
    cause = _on_card("cause", "Why it failed.")
    corrective_action = _on_card("corrective_action", "What is changed.")
    action_owner = serializers.IntegerField(
        source="card.action_owner_id", allow_null=True, help_text="The user who sees to it."
    )
    action_due = serializers.DateField(
        source="card.action_due", allow_null=True, help_text="When it should be done."
    )
    action_state = _on_card("action_state", "`open`, `done`, `dropped`, or empty.")
    attachments = AttachmentSerializer(
        source="card.attachments", many=True, allow_null=True, help_text="The card's files."
    )
    exclusions = serializers.IntegerField(help_text="How many agreed exclusions are in force.")
    state = serializers.SerializerMethodField(help_text="While `waiting`, it still counts.")

    @extend_schema_field(serializers.ChoiceField(_STATES))
    def get_state(self, failure: Any) -> str:
        return failures.state_of(failure)


class Failures(Collection):
    """The failures of all journals, and batches with a failed trial, each with its card."""

    queryset = (
        failures.reviewed(failures.logged_failures())
        .prefetch_related("card__attachments")
        .order_by("-at", "-pk")
    )
    serializer_class = FailureSerializer
    filterset_class = FailureFilter
    search_fields = FAILURE_SEARCH
    requires = {"partial_update": Action.DESCRIBE_FAILURE, "attach": Action.DESCRIBE_FAILURE}

    @extend_schema(request=CardChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Fill in or change the card."""
        failure = self.get_object()
        cards.describe_failure(self.actor, failure, **self.validated(CardChangeSerializer))
        return self.answer(failure)

    @extend_schema(
        request={"multipart/form-data": AttachmentUploadSerializer},
        responses={201: AttachmentSerializer},
    )
    @action(detail=True, methods=["post"], url_path="attachments", parser_classes=[MultiPartParser])
    def attach(self, request: Request, pk: str) -> Response:
        """Add a file to the card. It can never be removed."""
        failure, file = self.get_object(), self.validated(AttachmentUploadSerializer)["file"]
        added = cards.attach_file(self.actor, failure, file.name, file.read(cards.MOST_BYTES + 1))
        shown = AttachmentSerializer(added, context=self.get_serializer_context())
        return Response(shown.data, status.HTTP_201_CREATED)


class Attachments(Collection):
    """The files on failure cards."""

    queryset = Attachment.objects.select_related("card")
    serializer_class = AttachmentSerializer
    search_fields = ("name",)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """The content, as it was uploaded."""
        return attachment_response(self.get_object())
