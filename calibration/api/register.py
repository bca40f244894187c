"""The register's calibration records."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.api.imports import (
    CalibrationsImportedSerializer,
    InstrumentsImportedSerializer,
    RegisterUploadSerializer,
    take_in,
)
from calibration.api.instruments import (
    InstrumentDetailsSerializer,
    InstrumentSerializer,
    InstrumentViewSet,
)
from calibration.filters import CalibrationFilter
from calibration.forms.register import RESULTS, as_found, result_by
from calibration.models.certificates import CertificateFile
from calibration.models.procedures import Limits
from calibration.models.register import Calibration, Correction
from calibration.queries.particulars import link_json
from calibration.queries.traceability import chain_of
from calibration.services import certificates, register
from core.api.kit import CreatingCollection, ModelSerializer
from core.pdf.response import upload_response
from core.roles import Action

__all__ = [
    "CalibrationSerializer", "CalibrationViewSet", "CorrectingSerializer", "CorrectionSerializer",
    "InstrumentDetailsSerializer", "InstrumentSerializer", "InstrumentViewSet",
    "InstrumentsImportedSerializer", "RecordSerializer",
]  # fmt: skip


class RecordSerializer(ModelSerializer):
    result = serializers.ChoiceField(
        list(RESULTS),
        required=False,
        allow_null=True,
        help_text=(
            "As found, before any adjustment. `unknown` is answered as null. "
            "Left out, it follows from `as_found` if the type has limits."
        ),
    )
    adjusted = serializers.BooleanField(
        required=False, help_text="By default true for a calibration and false for a check."
    )
    despite_limits = serializers.BooleanField(
        required=False,
        write_only=True,
        help_text="Confirms a result that the type's limits question.",
    )

    class Meta:
        model = Calibration
        fields: Any = [
            "result",
            *(name for name in register.CONTENT if name != "passed"),
            "despite_limits",
        ]

    def validate_kind(self, kind: str) -> str:
        if kind == Calibration.Kind.UNDATED:
            raise serializers.ValidationError(_("Only an import keeps records without a date."))
        return kind

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        result, kind = attrs.pop("result", None), attrs.get("kind", "")
        if not result:
            instrument = attrs.get("instrument") or self.context["view"].get_object().instrument
            result = result_by(
                Limits.of(instrument.instrument_type_id), attrs.get("as_found"), kind
            )
        attrs["passed"] = as_found(result, kind)
        return attrs


class CorrectionSerializer(ModelSerializer):
    class Meta:
        model = Correction
        fields = ["reason", "replacement", "made_at"]


class FileSerializer(ModelSerializer):
    class Meta:
        model = CertificateFile
        fields = ["id", "name", "digest", "added_at"]


class AttachingSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="The laboratory's certificate.")


class LinkSerializer(serializers.Serializer):
    depth = serializers.IntegerField(help_text="0 for the calibration's own standards.")
    instrument = serializers.IntegerField(help_text="The standard's id.")
    standard = serializers.CharField(help_text="Its type and serial number.")
    used_on = serializers.CharField(help_text="The day on which it served.")
    status = serializers.CharField(help_text="Its standing on that day.")
    is_sound = serializers.BooleanField(help_text="In calibration then, and not doubted since.")
    is_matched = serializers.BooleanField(help_text="Found by its name in a record's `standards`.")
    calibration = serializers.IntegerField(allow_null=True, help_text="Its own, as of that day.")
    calibrated_on = serializers.CharField(allow_null=True, help_text="That calibration's date.")
    laboratory = serializers.CharField(help_text="Who made it.")
    certificate = serializers.CharField(help_text="Its certificate's number.")
    remark = serializers.CharField(help_text="Why the chain is not followed further, if it is not.")


class CalibrationSerializer(RecordSerializer):
    serial = serializers.CharField(
        source="instrument.serial", read_only=True, help_text="The instrument's serial number."
    )
    entered_by = serializers.CharField(
        source="entered_by.username", read_only=True, help_text="Who entered it."
    )
    correction = CorrectionSerializer(
        read_only=True, allow_null=True, help_text="Null unless the record has been voided."
    )
    files = FileSerializer(many=True, read_only=True, help_text="Attached certificates.")

    class Meta(RecordSerializer.Meta):
        fields = [
            *("id", "instrument", "serial", *RecordSerializer.Meta.fields),
            *("source", "entered_by", "entered_at", "correction", "files"),
        ]
        read_only_fields = ["entered_at"]


class CorrectingSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000, help_text="What was wrong.")
    replacement = RecordSerializer(
        required=False, help_text="The whole record as it should be. Without it, only void."
    )


class CalibrationViewSet(CreatingCollection):
    """Calibration records. They are never changed: a correction voids one and adds another."""

    queryset = Calibration.objects.select_related(
        "instrument", "entered_by", "correction"
    ).prefetch_related("files")
    serializer_class = CalibrationSerializer
    filterset_class = CalibrationFilter
    search_fields = ("instrument__serial", "certificate", "laboratory", "standards")
    requires = dict.fromkeys(("create", "correct", "attach", "import_file"), Action.LOG_CALIBRATION)

    def perform(self, values: Any) -> Calibration:
        return register.log_calibration(self.actor, **values)

    @extend_schema(request=CorrectingSerializer, responses=CalibrationSerializer)
    @action(["POST"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Answers with the voided record, whose `correction` names its replacement."""
        record = self.get_object()
        register.correct_calibration(self.actor, record, **self.validated(CorrectingSerializer))
        return self.answer(record)

    @extend_schema(request={"multipart/form-data": AttachingSerializer})
    @action(["POST"], detail=True, parser_classes=[MultiPartParser])
    def attach(self, request: Request, pk: str) -> Response:
        """Keep an outside laboratory's certificate with the record."""
        record, file = self.get_object(), self.validated(AttachingSerializer)["file"]
        certificates.attach_certificate(self.actor, record, file.name, file.read())
        return self.answer(record)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["GET"], detail=False, url_path="files/(?P<pk>[0-9]{1,18})", filter_backends=[])
    def file(self, request: Request, pk: str) -> HttpResponse:
        """One of a record's `files`."""
        file = get_object_or_404(CertificateFile, pk=pk)
        return upload_response(file.digest, file.name)

    @extend_schema(responses=LinkSerializer(many=True))
    @action(["GET"], detail=True, filter_backends=[], pagination_class=None)
    def chain(self, request: Request, pk: str) -> Response:
        """The standards behind it as the register stands now, each followed by its own."""
        return Response([link_json(link) for link in chain_of(self.get_object())])

    @extend_schema(
        request={"multipart/form-data": RegisterUploadSerializer},
        responses=dict.fromkeys((200, 201), CalibrationsImportedSerializer),
    )
    @action(["POST"], detail=False, url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request) -> Response:
        """Add a file of calibrations, and register the instruments in it that are unknown.

        Columns: `instrument` or `asset_number`, and `date`; optionally `result` (as found),
        `final_result`, `adjusted`, `as_found`, `as_left`, `kind`, `laboratory`, `certificate`,
        `standards`, and what the import of instruments takes.
        """
        return take_in(request, self.actor, is_register=False)
