"""Moving a spreadsheet into the register."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django.db.models import Model
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.columns import OWN_OPTIONS, calibration_columns, instrument_columns
from calibration.forms.register import RegisterImportForm
from calibration.models.register import CalibrationImport
from calibration.services.imports import import_calibrations
from calibration.services.intake.landing import Intake
from calibration.services.intake.report import Report
from core.engine.numbers import fixed
from core.roles import Action
from core.tables.columns import Column
from core.tables.preview import Preview
from core.tables.reader import Table
from core.views.imports import ImportPage
from core.views.kit import DetailPage

_MOST_ROWS_SHOWN = 5
_MOST_TYPES_SHOWN = 200


class RegisterImportPage(ImportPage):
    form_class = RegisterImportForm
    own_options = OWN_OPTIONS
    is_register: ClassVar[bool]

    def get_initial(self) -> dict[str, Any]:
        return {"instrument_type": self.request.GET.get("instrument_type")}

    def intake(self, table: Table, form: Any) -> Intake:
        return Intake(self.actor, form.cleaned_data["instrument_type"], table, self.is_register)

    def preview_table(self, table: Table, form: Any) -> Preview:
        report = self.intake(table, form).preview()
        notes = report.remarks.sentences(_MOST_ROWS_SHOWN)
        if codes := report.new_types:
            listed = "; ".join(codes[:_MOST_TYPES_SHOWN]) + "; …" * (len(codes) > _MOST_TYPES_SHOWN)
            text = gettext("Types to be created, each with an interval of its own: %s.")
            notes.insert(0, text % listed)
        if report.unknown:
            notes.append(
                gettext(
                    "A calibration with no result as found sets the due date, and stays out of "
                    "the interval studies."
                )
            )
        return Preview([(label, fixed(count)) for label, count in self.figures(report)], notes)

    def figures(self, report: Report) -> list[tuple[str, int]]:
        has_results = bool(report.passes or report.fails) or not self.is_register
        figures = (
            (gettext("New instruments"), report.registered, True),
            (gettext("Instruments changed"), report.changed, self.is_register),
            (gettext("New types"), len(report.new_types), bool(report.new_types)),
            (gettext("Calibration records"), report.records, True),
            (gettext("Found in tolerance"), report.passes, has_results),
            (gettext("Found out of tolerance"), report.fails, has_results),
            (gettext("Result not known"), report.unknown, has_results),
            (gettext("Already on record"), report.repeats, bool(report.repeats)),
            (gettext("Overdue"), report.overdue, True),
            (gettext("No due date"), report.without_due_date, True),
        )
        return [(label, count) for label, count, is_shown in figures if is_shown]


class ImportCalibrations(RegisterImportPage):
    requires = Action.LOG_CALIBRATION
    title = _("Import calibrations")
    intro = _(
        "One row a calibration, in any order. Rows that the register holds are left out. The "
        "location and the interval are taken only for instruments that are new."
    )
    done_message = _("The file is imported.")
    is_register = False

    def get_columns(self) -> Sequence[Column]:
        return calibration_columns()

    def import_table(self, table: Table, form: Any) -> Model:
        return import_calibrations(self.actor, form.cleaned_data["instrument_type"], table)


class ImportInstruments(RegisterImportPage):
    requires = Action.KEEP_REGISTER
    title = _("Import instruments")
    intro = _(
        "Your register as it is: one row an instrument, of any mix of types, with its last "
        "calibration and when it is due. Known ones take the file's details; an empty cell keeps "
        "theirs."
    )
    is_register = True

    def get_columns(self) -> Sequence[Column]:
        return instrument_columns()

    def import_table(self, table: Table, form: Any) -> str:
        report = self.intake(table, form).land()
        self.done_message = gettext(
            "Instruments registered: %(registered)d. Changed: %(changed)d. Types created: "
            "%(types)d. Calibration records added: %(records)d."
        ) % (vars(report) | {"types": len(report.new_types)})
        only = report.only_type
        return reverse("instrument-list", query={"instrument_type": only.pk} if only else None)


class ImportDetail(DetailPage):
    template_name = "calibration/import.html"
    queryset = CalibrationImport.objects.select_related("instrument_type", "imported_by")
