import json
from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.forms.protocols import SEARCH_FIELDS, ProtocolFilter
from acceptance.models.campaigns import VerdictChoice
from acceptance.models.objections import LONGEST_COMMENT
from acceptance.models.protocols import Meaning, Protocol, Signature, State
from acceptance.queries.verification import Authenticity, verify_file
from acceptance.services.objections import answer_objection, send_back
from acceptance.services.protocols import sign_protocol
from acceptance.views import downloads
from core.api.kit import Collection, IdField, ModelSerializer, TimeField
from core.files import DamagedFileError
from core.roles import Action

_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}
_ZIP = {(200, "application/zip"): OpenApiTypes.BINARY}


class SignatureSerializer(ModelSerializer):
    class Meta:
        model = Signature
        fields = [
            "id", "signer", "name", "meaning", "signed_at", "own_work", "digest", "certificate",
        ]  # fmt: skip


class ProtocolSerializer(ModelSerializer):
    kind = serializers.CharField(help_text="`campaign`, `inspection` or `release`.")
    subject = serializers.IntegerField(
        source="subject_key", help_text="The id of the campaign, the inspection or the lot."
    )
    title = serializers.CharField(source="listing.title", help_text="What it is about.")
    campaign = serializers.IntegerField(
        source="decision.campaign_id", allow_null=True, help_text="Null for the other kinds."
    )
    revision = serializers.IntegerField(source="listing.revision", help_text="From 1.")
    verdict = serializers.ChoiceField(
        VerdictChoice.choices,
        source="listing.verdict",
        help_text="`continue` withdraws the verdict of the revision before.",
    )
    state = serializers.ChoiceField(State.choices, help_text="`signed` once it is approved.")
    superseded = serializers.BooleanField(
        source="is_superseded", help_text="A later revision has replaced it."
    )
    signatures = SignatureSerializer(many=True, help_text="Managers' signatures, oldest first.")
    pdf = serializers.HyperlinkedIdentityField(
        "api:protocol-pdf", help_text="The PDF with every signature so far."
    )
    evidence = serializers.HyperlinkedIdentityField(
        "api:protocol-evidence", help_text="The evidence bundle."
    )
    check_code = serializers.CharField(
        help_text="For `check/`. Empty in a protocol from before there were codes."
    )

    class Meta:
        model = Protocol
        fields = [
            "id", "number", "revision", "campaign", "decision", "verdict", "issued_at", "state",
            "superseded", "signatures", "pdf", "evidence", "digest", "certificate", "chain_number",
            "chain_hash", "plan_digest", "journal_digest", "decision_digest", "kind", "subject",
            "title", "check_code",
        ]  # fmt: skip


class SigningSerializer(serializers.Serializer):
    password = serializers.CharField(
        max_length=200,
        trim_whitespace=False,
        help_text="The caller's own. Wrong ones count towards the login lockout.",
    )
    meaning = serializers.ChoiceField(
        Meaning.choices, default=Meaning.APPROVED.value, help_text="Printed with the name."
    )


class CommentSerializer(serializers.Serializer):
    comment = serializers.CharField(max_length=LONGEST_COMMENT, help_text="Kept, but not printed.")
    made_by = IdField(read_only=True, help_text="Its author.")
    made_at = TimeField(read_only=True, help_text="When it was sent.")


class ObjectionSerializer(CommentSerializer):
    answer = CommentSerializer(
        read_only=True, allow_null=True, help_text="Null until there is one."
    )


class ReviewSerializer(serializers.Serializer):
    cover = serializers.JSONField(
        help_text="Page 1 as text: `headline`, `statement`, `particulars`, `parts` and "
        "`reservations`; and in `details`, warnings, exclusions and voids."
    )
    doubts = serializers.ListField(
        child=serializers.CharField(), help_text="What has put it in doubt since it was issued."
    )
    objections = ObjectionSerializer(many=True, help_text="Each time that it was sent back.")


class ProtocolUploadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="The PDF to check.")


class VerificationSerializer(serializers.Serializer):
    valid = serializers.BooleanField(help_text="This site issued exactly this file.")
    superseded = serializers.BooleanField(help_text="It did, and a later revision replaced it.")
    status = serializers.ChoiceField(Authenticity.choices, help_text="The same in one word.")
    message = serializers.CharField(help_text="The same in a sentence.")
    protocol = ProtocolSerializer(
        allow_null=True, help_text="The one that the file is, or was before it was altered."
    )
    signatures = SignatureSerializer(many=True, help_text="Those that this file carries.")
    doubts = serializers.ListField(
        child=serializers.CharField(), help_text="What has put a valid protocol in doubt since."
    )


class _AnyAccept(DefaultContentNegotiation):
    """A client that asks for application/pdf must not be told that only JSON is on offer."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Protocols(Collection):
    """One for each revision of a decision or of a lot's release. A worker issues them."""

    queryset = Protocol.objects.for_lists()
    serializer_class = ProtocolSerializer
    filterset_class = ProtocolFilter
    search_fields = SEARCH_FIELDS
    content_negotiation_class = _AnyAccept
    requires = {
        "sign": Action.SIGN_PROTOCOL,
        "send_back": Action.SIGN_PROTOCOL,
        "answer_manager": Action.ANSWER_SENT_BACK,
        "verify": Action.READ,
        "evidence": Action.READ_AUDIT_TRAIL,
    }

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, DamagedFileError):
            return Response({"detail": exc.advice}, status.HTTP_409_CONFLICT)
        return super().handle_exception(exc)

    @extend_schema(responses=_PDF)
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponseBase:
        """The signed PDF, with every manager's signature so far."""
        return downloads.protocol_pdf(self.get_object())

    @extend_schema(responses=_ZIP)
    @action(detail=True)
    def evidence(self, request: Request, pk: str) -> HttpResponseBase:
        """Protocol, plan, journal and audit events, for `proofhouse recompute`."""
        return downloads.evidence_zip(self.get_object())

    @extend_schema(responses=_ZIP, filters=True)
    @action(detail=False, pagination_class=None)
    def archive(self, request: Request) -> HttpResponseBase:
        """The PDFs of the protocols that the same filters would list, with an index."""
        protocols: Any = self.filter_queryset(self.get_queryset())
        return downloads.archive_zip(protocols)

    @extend_schema(request=SigningSerializer)
    @action(detail=True, methods=["post"])
    def sign(self, request: Request, pk: str) -> Response:
        """Sign by entering the password again. Files downloaded earlier stay valid."""
        protocol = self.get_object()
        values = self.validated(SigningSerializer)
        sign_protocol(self.actor, protocol, request=request._request, **values)
        return self.answer(protocol)

    @extend_schema(responses=ReviewSerializer)
    @action(detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """What the signing page shows."""
        protocol = self.get_object()
        shown = {
            "cover": json.loads(protocol.cover.to_json()),
            "doubts": protocol.issuer.doubts(protocol.record),
            "objections": protocol.objections.select_related("answer"),
        }
        return Response(ReviewSerializer(shown).data)

    @extend_schema(request=CommentSerializer)
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        """Instead of signing. It is `sent_back` until somebody answers or it is revised."""
        protocol = self.get_object()
        send_back(self.actor, protocol, **self.validated(CommentSerializer))
        return self.answer(protocol)

    @extend_schema(request=CommentSerializer)
    @action(detail=True, methods=["post"], url_path="answer", url_name="answer")
    def answer_manager(self, request: Request, pk: str) -> Response:
        """Return a protocol that was sent back to the managers, as it is."""
        protocol = self.get_object()
        answer_objection(self.actor, protocol, **self.validated(CommentSerializer))
        return self.answer(protocol)

    @extend_schema(
        request={"multipart/form-data": ProtocolUploadSerializer}, responses=VerificationSerializer
    )
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def verify(self, request: Request) -> Response:
        """Tell a valid protocol from an altered, foreign or superseded one."""
        result = verify_file(self.validated(ProtocolUploadSerializer)["file"].read())
        return Response(VerificationSerializer(result, context={"request": request}).data)
