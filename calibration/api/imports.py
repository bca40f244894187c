"""What the two import routes take and answer."""

from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.columns import OWN_OPTIONS, calibration_columns, instrument_columns
from calibration.services.intake.landing import Intake
from core.api.imports import ImportReportSerializer, TableUploadSerializer
from core.api.kit import IdField
from core.models.accounts import User
from plans.models.catalogue import InstrumentType


class RegisterUploadSerializer(TableUploadSerializer):
    own_options = OWN_OPTIONS

    instrument_type = IdField(
        queryset=InstrumentType.objects.all(),
        required=False,
        allow_null=True,
        help_text="The type of every instrument. Without it, the types are taken from the file.",
    )
    types = serializers.ChoiceField(
        ["file", "chosen"],
        required=False,
        help_text="Which holds, if `instrument_type` is given and the file names several types.",
    )
    known = serializers.ChoiceField(
        ["same", "other"],
        required=False,
        help_text="Whether numbers that the register holds under other types are the same ones.",
    )
    interval_unit = serializers.ChoiceField(
        ["months", "days", "weeks", "years"],
        required=False,
        help_text="For intervals whose heading and cells name no unit.",
    )
    repeat = None  # type: ignore[assignment]


def _count(help_text: str, **more: str) -> serializers.Field:
    return serializers.IntegerField(help_text=help_text, **more)  # type: ignore[arg-type]


class InstrumentsImportedSerializer(ImportReportSerializer):
    registered = _count("How many instruments were new.")
    changed = _count("How many known instruments changed.")
    new_types = serializers.ListField(
        child=serializers.CharField(), help_text="The codes of the types that were created."
    )
    records = _count("How many records were added.")
    passes = _count("Of those, found in tolerance.")
    fails = _count("Of those, found out of tolerance.")
    unknown = _count("Of those, with no known result.")
    repeats = _count("How many repeated rows were left out.")
    overdue = _count("How many of the file's instruments in service are overdue.")
    without_due_date = _count("How many of them have no due date.")
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="The rows to look at, and why."
    )


class CalibrationsImportedSerializer(InstrumentsImportedSerializer):
    id = serializers.IntegerField(
        allow_null=True, help_text="The import: the `source` of its records. Null in a preview."
    )
    instruments = _count("The same as `registered`.", source="registered")


def take_in(request: Request, actor: User, is_register: bool) -> Response:
    upload = RegisterUploadSerializer(data=request.data)
    table = upload.table(instrument_columns() if is_register else calibration_columns(), actor)
    intake = Intake(actor, upload.validated_data.get("instrument_type"), table, is_register)
    report = intake.preview() if upload.is_preview else intake.land()
    answer = vars(report) | {
        "id": report.batch and report.batch.pk,
        "rows": len(table.rows),
        "notes": table.notes,
        "warnings": report.warnings,
    }
    serializer = InstrumentsImportedSerializer if is_register else CalibrationsImportedSerializer
    code = status.HTTP_200_OK if upload.is_preview else status.HTTP_201_CREATED
    return Response(serializer(answer).data, code)
