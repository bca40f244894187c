"""`POST campaigns/ID/import/`."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.engine.events import Layout
from acceptance.journal_columns import journal_columns
from acceptance.journal_files.reading import OPTIONS, read_journal
from acceptance.models.campaigns import VerdictChoice
from acceptance.queries.caveats import notes_on_order
from acceptance.services.imports import import_journal_file, preview_journal_file
from core.api.imports import ImportReportSerializer, TableUploadSerializer
from core.api.kit import Collection


class JournalUploadSerializer(TableUploadSerializer):
    """A journal file, and answers to what it leaves open.

    A refusal names the option that it needs, and the answers. Besides those listed here there are
    `column.NAME`, `word.WORD`, `units`, `failure_counts`, `failures_of`, `hours_of`, `stops` and
    `failed_trials`.
    """

    own_options = OPTIONS

    arrangement = serializers.ChoiceField(
        [layout.value for layout in Layout],
        required=False,
        help_text="How units ran whose rows have no times. Side by side, unless given.",
    )
    readings = serializers.ChoiceField(
        ["meter", "totals", "stretches"],
        required=False,
        help_text="The hours or trials are meter readings, totals since the start, or neither.",
    )
    dates = serializers.ChoiceField(
        ["starts", "ends"], required=False, help_text="Whether a date begins its week or month."
    )
    every_row = serializers.ChoiceField(
        ["failed", "survived"], required=False, help_text="If no column says how the rows ended."
    )


class JournalImportSerializer(ImportReportSerializer):
    entries = serializers.IntegerField(help_text="How many entries the rows became.")
    hours = serializers.FloatField(help_text="In the file.")
    trials = serializers.IntegerField(help_text="In the file.")
    failures = serializers.IntegerField(help_text="In the file.")
    verdict = serializers.ChoiceField(VerdictChoice.choices, help_text="The verdict with them.")


class JournalImportMixin(Collection):
    @extend_schema(
        request={"multipart/form-data": JournalUploadSerializer},
        responses={200: JournalImportSerializer, 201: JournalImportSerializer},
    )
    @action(detail=True, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request, pk: str) -> Response:
        """Add a journal file, whole or not at all.

        A row is one stretch of operation (`unit`, `hours`, `failed`) or one batch of trials
        (`unit`, `trials`, `failures`). Optional: `at`, `started_at`, `repair_hours`, `positions`,
        `part`, `description`, `quantity`, `replaced`.
        """
        campaign, upload = self.get_object(), JournalUploadSerializer(data=request.data)
        table = upload.table(journal_columns(campaign), self.actor)
        with upload.offering_mapping():
            file = read_journal(campaign, table)
        if upload.is_preview:
            tried = preview_journal_file(self.actor, campaign, file)
            verdict, notes = tried.verdict, tried.notes
        else:
            import_journal_file(self.actor, campaign, file)
            verdict, notes = campaign.verdict, notes_on_order(campaign)
        report = {
            "rows": len(file.table.rows),
            "notes": [*file.notes, *notes],
            "entries": len(file.drafts),
            "hours": file.hours,
            "trials": file.trials,
            "failures": file.failures,
            "verdict": verdict,
        }
        code = status.HTTP_200_OK if upload.is_preview else status.HTTP_201_CREATED
        return Response(JournalImportSerializer(report).data, code)
