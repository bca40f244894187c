"""Calibrations by a procedure, each with its readings and its certificate."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.api.procedures import decimal_field
from calibration.engine.measurement.points import Judged, text
from calibration.filters import CertificateFilter
from calibration.forms.procedures import LONGEST_TEXT
from calibration.models.certificates import Certificate, verdict_choices
from calibration.models.procedures import MOST_POINTS, Procedure
from calibration.models.register import Instrument
from calibration.services.readings import MOST_STANDARDS, Work, correct_readings, log_readings
from core.api.kit import Collection, IdField, ModelSerializer
from core.engine.errors import NO_FIELD, InputError
from core.protocols.listing import with_protocols
from core.roles import Action


def _words(help_text: str, max_length: int = LONGEST_TEXT) -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, max_length=max_length, help_text=help_text
    )


class PointReadingsSerializer(serializers.Serializer):
    as_found = decimal_field("Before any adjustment.")
    as_left = decimal_field("Only after an adjustment, and then at every point.")

    def to_internal_value(self, data: Any) -> Any:
        """A misspelt `as_left` would drop a failure, and a `nominal` would seem to be matched."""
        if isinstance(data, dict) and (unknown := sorted(data.keys() - self.fields.keys())):
            message = _("Give only `as_found` and `as_left`, in the order of the procedure.")
            raise serializers.ValidationError({name: [message] for name in unknown})
        return super().to_internal_value(data)


class WorkSerializer(serializers.Serializer):
    date = serializers.DateField(help_text="The day of the measurements.")
    readings = serializers.ListField(
        child=PointReadingsSerializer(),
        max_length=MOST_POINTS,
        help_text="One for each of the procedure's points, in its order.",
    )
    conditions = serializers.CharField(max_length=LONGEST_TEXT, help_text="Such as 23.1 °C.")
    standards = serializers.ListField(
        child=IdField(queryset=Instrument.objects.all()),
        required=False,
        max_length=MOST_STANDARDS,
        help_text="The instruments of the register that served as standards.",
    )
    other_standards = _words("Those that are not in the register.")
    laboratory = _words("Its name and address; by default the site's organisation.", 200)
    customer = _words("Their name and contact details.")
    remarks = _words("Printed on the certificate.")
    states_due_date = serializers.BooleanField(
        required=False, help_text="The customer has agreed to a due date on the certificate."
    )


class NewWorkSerializer(WorkSerializer):
    instrument = IdField(queryset=Instrument.objects.all(), help_text="What was calibrated.")
    procedure = IdField(queryset=Procedure.objects.all(), help_text="A version in force.")


class CorrectedWorkSerializer(WorkSerializer):
    reason = serializers.CharField(max_length=1000, help_text="What was wrong.")


class JudgedSerializer(serializers.Serializer):
    reading = serializers.CharField(allow_null=True, help_text="As it was entered.")
    error = serializers.CharField(allow_null=True, help_text="The reading less the nominal.")
    share = serializers.FloatField(allow_null=True, help_text="Of the tolerance; 1 is on it.")
    verdict = serializers.ChoiceField(verdict_choices(), help_text="Under the procedure's rule.")


class LineSerializer(serializers.Serializer):
    point = serializers.CharField(help_text="Its name, nominal and unit.")
    as_found = JudgedSerializer(help_text="Before any adjustment.")
    as_left = JudgedSerializer(help_text="The same as found, unless it was adjusted.")


class CertificateSerializer(ModelSerializer):
    number = serializers.CharField(help_text="Ends in the revision.")
    instrument = serializers.IntegerField(source="worksheet.instrument_id", help_text="Its id.")
    calibration = serializers.IntegerField(
        source="record_id", allow_null=True, help_text="The register's record; null if withdrawn."
    )
    protocol = serializers.IntegerField(
        source="protocol.pk", allow_null=True, help_text="The signed PDF; null until it is issued."
    )
    superseded = serializers.BooleanField(source="is_superseded", help_text="By a later revision.")
    points = serializers.SerializerMethodField(help_text="In the procedure's order.")

    class Meta:
        model = Certificate
        fields = [
            *("id", "number", "revision", "instrument", "calibration", "procedure", "protocol"),
            *("as_found", "as_left", "points", "particulars", "reason", "superseded", "issued_at"),
        ]

    @extend_schema_field(LineSerializer(many=True))
    def get_points(self, certificate: Certificate) -> list[dict[str, Any]]:
        return [
            {
                "point": str(line.step),
                "as_found": _judged(line.found),
                "as_left": _judged(line.left),
            }
            for line in (certificate.sheet.lines if certificate.record_id else ())
        ]


def _judged(judged: Judged) -> dict[str, Any]:
    return {
        "reading": text(judged.reading),
        "error": text(judged.error),
        "share": None if judged.share is None else float(judged.share),
        "verdict": judged.verdict.value,
    }


class CertificateViewSet(Collection):
    """Calibrations by a procedure. To withdraw one, void its record in `calibrations/`."""

    queryset = Certificate.objects.select_related("worksheet", "procedure")
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilter
    search_fields = ("record__certificate", "worksheet__instrument__serial")
    requires = dict.fromkeys(("create", "correct"), Action.LOG_CALIBRATION)

    def paginate_queryset(self, queryset: Any) -> Any:
        return with_protocols(super().paginate_queryset(queryset) or [])

    @extend_schema(request=NewWorkSerializer, responses={201: CertificateSerializer})
    def create(self, request: Request) -> Response:
        """Save the readings, add the register's record and order the certificate."""
        values = self.validated(NewWorkSerializer)
        instrument, procedure = values.pop("instrument"), values.pop("procedure")
        saved = log_readings(self.actor, instrument, procedure, Work(**values))
        return self.answer(saved, status.HTTP_201_CREATED)

    @extend_schema(request=CorrectedWorkSerializer, responses=CertificateSerializer)
    @action(["POST"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Send the whole calibration as it should be. Answers with the new revision."""
        record, values = self.get_object().record, self.validated(CorrectedWorkSerializer)
        if record is None:
            raise InputError(NO_FIELD, _("This is a notice of withdrawal, and has no readings."))
        reason = values.pop("reason")
        return self.answer(correct_readings(self.actor, record, reason, Work(**values)))
