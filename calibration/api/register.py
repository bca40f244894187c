"""Instruments and their calibrations."""

from typing import Any

from django.utils.translation import gettext_lazy as _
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
from calibration.filters import CalibrationFilter, InstrumentFilter
from calibration.forms.register import RESULTS, as_found
from calibration.models.instruments import DESCRIPTION, DETAILS
from calibration.models.register import Calibration, Correction, Instrument, Standing
from calibration.services import register
from core.api.kit import CreatingCollection, ModelSerializer
from core.roles import Action


class InstrumentDetailsSerializer(ModelSerializer):
    class Meta:
        model = Instrument
        fields: Any = DETAILS
        validators: Any = []


class InstrumentSerializer(InstrumentDetailsSerializer):
    standing = serializers.ChoiceField(
        Standing.choices, read_only=True, help_text="Whether it may be relied on today."
    )

    class Meta(InstrumentDetailsSerializer.Meta):
        fields = [
            *("id", "instrument_type", *DETAILS),
            *("stated_after", "calibrated_on", "due_on", "out_of_tolerance", "standing"),
        ]


class InstrumentViewSet(CreatingCollection):
    """The register. `when=overdue` and `when=soon` list what is due."""

    queryset = Instrument.objects.all()
    serializer_class = InstrumentSerializer
    filterset_class = InstrumentFilter
    search_fields = ("serial", *DESCRIPTION, "instrument_type__code")
    requires = dict.fromkeys(("create", "partial_update", "import_file"), Action.KEEP_REGISTER)

    def perform(self, values: Any) -> Instrument:
        return register.register_instrument(self.actor, **values)

    @extend_schema(request=InstrumentDetailsSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        instrument = self.get_object()
        details = InstrumentDetailsSerializer(data=request.data, partial=True)
        details.is_valid(raise_exception=True)
        return self.answer(
            register.change_instrument(self.actor, instrument, **details.validated_data)
        )

    @extend_schema(
        request={"multipart/form-data": RegisterUploadSerializer},
        responses=dict.fromkeys((200, 201), InstrumentsImportedSerializer),
    )
    @action(["POST"], detail=False, url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request) -> Response:
        """Take in a register, one row an instrument, and create the types that are missing.

        Columns: `instrument` or `asset_number`; optionally `type`, `name`, `maker`, `model`,
        `owner`, `location`, `date` (the last calibration), `initial_months` (the interval, in any
        unit that is named), `due_on`, `status`, `use_factor`.
        """
        return take_in(request, self.actor, is_register=True)


class RecordSerializer(ModelSerializer):
    result = serializers.ChoiceField(
        list(RESULTS),
        required=False,
        allow_null=True,
        help_text="As found, before any adjustment. `unknown` is answered as null.",
    )
    adjusted = serializers.BooleanField(
        required=False, help_text="By default true for a calibration and false for a check."
    )

    class Meta:
        model = Calibration
        fields: Any = ["result", *(name for name in register.CONTENT if name != "passed")]

    def validate_kind(self, kind: str) -> str:
        if kind == Calibration.Kind.UNDATED:
            raise serializers.ValidationError(_("Only an import keeps records without a date."))
        return kind

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs["passed"] = as_found(attrs.pop("result", None), attrs.get("kind", ""))
        return attrs


class CorrectionSerializer(ModelSerializer):
    class Meta:
        model = Correction
        fields = ["reason", "replacement", "made_at"]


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

    class Meta(RecordSerializer.Meta):
        fields = [
            *("id", "instrument", "serial", *RecordSerializer.Meta.fields),
            *("source", "entered_by", "entered_at", "correction"),
        ]
        read_only_fields = ["entered_at"]


class CorrectingSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000, help_text="What was wrong.")
    replacement = RecordSerializer(
        required=False, help_text="The whole record as it should be. Without it, only void."
    )


class CalibrationViewSet(CreatingCollection):
    """Calibration records. They are never changed: a correction voids one and adds another."""

    queryset = Calibration.objects.select_related("instrument", "entered_by", "correction")
    serializer_class = CalibrationSerializer
    filterset_class = CalibrationFilter
    search_fields = ("instrument__serial", "certificate", "laboratory", "standards")
    requires = dict.fromkeys(("create", "correct", "import_file"), Action.LOG_CALIBRATION)

    def perform(self, values: Any) -> Calibration:
        return register.log_calibration(self.actor, **values)

    @extend_schema(request=CorrectingSerializer, responses=CalibrationSerializer)
    @action(["POST"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Answers with the voided record, whose `correction` names its replacement."""
        record = self.get_object()
        register.correct_calibration(self.actor, record, **self.validated(CorrectingSerializer))
        return self.answer(record)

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
