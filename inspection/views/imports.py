"""Importing a table of results, or a test station's records."""

from typing import Any

from django import forms
from django.contrib import messages
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.numbers import number
from core.forms.imports import ImportForm
from core.roles import Action
from core.tables.columns import Column
from core.tables.preview import Preview
from core.tables.reader import Table
from core.views.imports import ImportPage
from inspection.models.inspections import Inspection
from inspection.result_columns import result_columns
from inspection.services import imports
from inspection.services.stations import import_records, is_station_file
from inspection.views.inspections import AboutInspection

_NOTES_SHOWN = 5


class TableForm(ImportForm):
    def clean_file(self) -> Any:
        if (file := self.cleaned_data["file"]) and is_station_file(file):
            message = gettext("These are a station's records. Use “Import station records”.")
            raise forms.ValidationError(message)
        return file


class ImportResults(ImportPage):
    requires = Action.INSPECT_LOT
    queryset = Inspection.objects.select_related("lot")
    title = _("Import a table of results")
    intro = _("A row is one unit, or one count. The rows are added to what has been entered.")
    template_name = "inspection/inspections/import.html"
    form_class = TableForm
    own_options = imports.OWN_OPTIONS

    def get_columns(self) -> list[Column]:
        return result_columns(self.object.terms)

    def preview_table(self, table: Table, form: Any) -> Preview:
        judgement = imports.try_table(self.actor, self.object, table)
        found = gettext("Defects") if judgement.terms.counts_defects else gettext("Defectives")
        figures = [(gettext("Inspected, with these"), number(judgement.inspected))]
        figures += [(each.name or found, number(each.defectives)) for each in judgement.classes]
        return Preview(figures, [judgement.outlook])

    def import_table(self, table: Table, form: Any) -> Inspection:
        imports.import_table(self.actor, self.object, table)
        return self.object


class RecordsForm(forms.Form):
    upload = forms.FileField(
        label=_("File"),
        widget=forms.FileInput(attrs={"accept": ".json,.zip"}),
        help_text=_("An OpenHTF JSON record, or a ZIP of them."),
    )
    lot_key = forms.CharField(
        label=_("Metadata key that names the lot"),
        required=False,
        help_text=_("If the station records it. A record of another lot is then refused."),
    )


class ImportRecords(AboutInspection):
    requires = Action.INSPECT_LOT
    title = _("Import station records")
    intro = _("A record that the inspection has already changes nothing.")
    form_class = RecordsForm
    submit_label = _("Import")

    def perform(self, form: Any) -> Inspection:
        report = import_records(self.actor, self.object, **form.cleaned_data)
        text = gettext("Records added: %(added)s. Known already: %(known)s.")
        messages.success(
            self.request, text % {"added": len(report.added), "known": report.duplicates}
        )
        for note in report.notes[:_NOTES_SHOWN]:
            messages.warning(self.request, note)
        return self.object
