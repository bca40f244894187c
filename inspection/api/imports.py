"""`POST inspections/ID/import/`."""

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.campaigns import VerdictChoice
from core.api.imports import ImportReportSerializer, TableUploadSerializer
from core.api.kit import Collection
from core.engine.errors import InputError
from inspection.api.stations import station_answer
from inspection.models.inspections import Inspection
from inspection.queries.inspections import with_terms
from inspection.result_columns import result_columns
from inspection.services.imports import OWN_OPTIONS, import_table, try_table
from inspection.services.stations import import_records, is_station_file


class ResultUploadSerializer(TableUploadSerializer):
    own_options = OWN_OPTIONS

    file = serializers.FileField(help_text="A table, an OpenHTF JSON record, or a ZIP of records.")
    unlisted = serializers.ChoiceField(
        ["leave_out"], required=False, help_text="For readings that the plan does not list."
    )
    lot_key = serializers.CharField(
        required=False, help_text="A key of each record's metadata that must name this lot."
    )


class ResultImportSerializer(ImportReportSerializer):
    verdict = serializers.ChoiceField(VerdictChoice.choices, help_text="The verdict with them.")


class ResultImportMixin(Collection):
    @extend_schema(
        request={"multipart/form-data": ResultUploadSerializer},
        responses={200: ResultImportSerializer, 201: ResultImportSerializer},
    )
    @action(detail=True, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request, pk: str) -> Response:
        """Add a table or station records, whole or not at all.

        A row is one unit (`unit`, `conforming`, a column for each characteristic) or one count
        (`count`, `defectives`). Station records get the answer of `station-records/`.
        """
        inspections = Inspection.objects.defer("drawn", "terms_json")
        inspection = with_terms(get_object_or_404(inspections, pk=pk))
        if (file := request.FILES.get("file")) and is_station_file(file):
            if request.POST.get("preview", "").lower() not in ("", "false", "0"):
                raise InputError("preview", _("Only a table has a preview."))
            lot_key = request.POST.get("lot_key", "")
            return station_answer(import_records(self.actor, inspection, file, lot_key=lot_key))
        upload = ResultUploadSerializer(data=request.data)
        table = upload.table(result_columns(inspection.terms), actor=self.actor)
        report = {"rows": len(table.rows), "notes": table.notes}
        if upload.is_preview:
            return Response(report | {"verdict": try_table(self.actor, inspection, table).verdict})
        import_table(self.actor, inspection, table)
        return Response(report | {"verdict": inspection.verdict}, status.HTTP_201_CREATED)
