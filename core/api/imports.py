"""The multipart body that every import route takes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from core.engine.errors import InputError
from core.models.accounts import User
from core.services.imports import save_mapping, saved_mapping, with_mapping
from core.tables.columns import Column
from core.tables.dates import DATE_ORDERS
from core.tables.decoding import ENCODINGS
from core.tables.limits import MAX_UPLOAD_BYTES
from core.tables.numbers import DECIMAL_MARKS
from core.tables.questions import Options, UnsettledError
from core.tables.reader import Table, TableFile


class TableUploadSerializer(serializers.Serializer):
    """A table, and answers to what it leaves open.

    The field `column.NAME` says which column of the file (its letter or heading, or `none`) holds
    NAME. `date_order.NAME`, `decimal_mark.NAME` and `measure.NAME` settle one column only, and
    `row.NUMBER` one row. A refusal names the option that it needs, and the answers.
    """

    own_options: ClassVar[tuple[str, ...]] = ()
    """The importer's own questions."""

    file = serializers.FileField(help_text="CSV, TSV, XLSX, XLS or ODS.")
    encoding = serializers.ChoiceField(
        ENCODINGS, required=False, help_text="For a text file whose code page is ambiguous."
    )
    sheet = serializers.CharField(
        required=False, help_text="The sheet's name, if several could hold the table."
    )
    header_row = serializers.IntegerField(
        required=False,
        min_value=0,
        help_text="The row of column names, if it is not found; 0 for none.",
    )
    date_order = serializers.ChoiceField(
        list(DATE_ORDERS), required=False, help_text="How to read dates like 02/03/2026."
    )
    decimal_mark = serializers.ChoiceField(
        list(DECIMAL_MARKS), required=False, help_text="How to read numbers like 1,234."
    )
    repeat = serializers.ChoiceField(
        ["yes"], required=False, help_text="Import it although the same table was imported before."
    )
    row = serializers.ChoiceField(
        ["leave_out", "keep"], required=False, help_text="For rows that may be totals or titles."
    )
    mapping = serializers.ChoiceField(
        ["use", "save"],
        required=False,
        help_text="Use the answers that were saved for these headings, or save those sent.",
    )
    preview = serializers.BooleanField(
        required=False, help_text="Run every check and answer 200 with the report, but add nothing."
    )

    @property
    def is_preview(self) -> bool:
        return bool(self.validated_data.get("preview"))

    def table(self, columns: Sequence[Column], actor: User | None = None) -> Table:
        """Validate the request and read its file."""
        self.is_valid(raise_exception=True)
        data = self.validated_data["file"].read(MAX_UPLOAD_BYTES + 1)
        sent: Any = self.initial_data
        options = Options.among(sent, timezone.get_current_timezone(), self.own_options)
        file, wish = TableFile(data, columns, options), self.validated_data.get("mapping")
        if wish == "use":
            if (saved := saved_mapping(file)) is None:
                raise InputError("mapping", _("No mapping is saved for these headings."))
            file = TableFile(data, columns, with_mapping(options, saved))
        self._file = file
        with self.offering_mapping():
            table = file.read()
        if wish == "save" and not self.is_preview:
            save_mapping(actor, file)
        return table

    @contextmanager
    def offering_mapping(self) -> Iterator[None]:
        """A question about the file mentions the answers that were saved for its headings."""
        try:
            yield
        except UnsettledError as error:
            if not self.validated_data.get("mapping") and saved_mapping(self._file):
                error.messages["mapping"] = [_("Or send mapping=use, for the saved answers.")]
            raise


class ImportReportSerializer(serializers.Serializer):
    rows = serializers.IntegerField(help_text="How many rows of data the file had.")
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="What the reader left out or took for granted."
    )
