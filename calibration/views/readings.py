"""The grid of readings, and a calibration's own page with its certificate and its standards."""

import json
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.engine.measurement.points import Verdict, text, zones
from calibration.engine.measurement.sheet import STAGES
from calibration.forms import grids
from calibration.forms.procedures import CorrectedWorkForm, WorkForm
from calibration.forms.register import FileForm
from calibration.models.certificates import Certificate, CertificateFile, Worksheet
from calibration.models.procedures import Limits, Procedure
from calibration.queries.point_risks import track_record
from calibration.queries.traceability import chain_of, warnings_of
from calibration.services import certificates, readings
from calibration.views.register import INSTRUMENTS, RECORDS
from core.engine.errors import InputError
from core.links import url_of
from core.pdf.response import upload_response
from core.roles import Action
from core.views.kit import DetailPage, FormPage

_AS_LAST_TIME = ("other_standards", "laboratory", "customer", "states_due_date")


class ReadingsPage(FormPage):
    requires = Action.LOG_CALIBRATION
    template_name = "calibration/readings.html"
    procedure: Any
    draft: Any
    """Names what the browser keeps of the typing until it is saved."""

    def first_readings(self) -> list[dict[str, Any]]:
        return []

    def save(self, work: readings.Work, reason: str) -> Certificate:
        raise NotImplementedError

    @cached_property
    def rows(self) -> list[grids.GridRow]:
        if self.request.method == "POST":
            rows = grids.rows_in(self.request.POST, "readings", STAGES)
        else:
            stored = self.first_readings()
            rows = [grids.GridRow({name: one[name] or "" for name in STAGES}) for one in stored]
        missing = range(len(rows), len(self.procedure.points))
        return [*rows, *(grids.GridRow(dict.fromkeys(STAGES, "")) for _point in missing)]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rule = self.procedure.decision_rule
        lines = [
            (step, row, json.dumps([(name, text(end)) for name, end in zones(rule, step.point)]))
            for step, row in zip(self.procedure.steps, self.rows, strict=False)
        ]
        labels = json.dumps({verdict: verdict.label for verdict in Verdict})
        return super().get_context_data(lines=lines, labels=labels, **kwargs)

    def perform(self, form: WorkForm) -> str:
        reason = form.cleaned_data.pop("reason", "")
        typed = [
            {stage: grids.number_text(cell) for stage, cell in row.cells.items()}
            for row in self.rows
        ]
        try:
            certificate = self.save(readings.Work(readings=typed, **form.cleaned_data), reason)
        except InputError as error:
            raise grids.place_errors(self.rows, "readings", error) from error
        done = gettext("The readings are saved. Certificate %s goes to a manager to sign.")
        messages.success(self.request, done % certificate.number, f"grid:{self.draft}")
        record = certificate.record
        if record and record.left_in_tolerance and record.instrument.out_of_tolerance:
            barred = gettext(
                "%s stays out of tolerance, by another record. It must pass the calibration that "
                "it failed."
            )
            messages.warning(self.request, barred % record.instrument)
        return reverse("calibration-detail", args=[certificate.record_id])


def _typed_for(certificate: Certificate, names: tuple[str, ...]) -> dict[str, Any]:
    stated = certificate.particulars
    standards = (link["standard"] for link in stated["chain"] if not link["depth"])
    return {name: stated[name] for name in names} | {"standards": "\n".join(standards)}


class ReadingsCreate(ReadingsPage):
    queryset = INSTRUMENTS
    form_class = WorkForm
    submit_label = _("Save the calibration")

    @property
    def title(self) -> str:
        return gettext("Calibrate %s") % self.object

    @property
    def draft(self) -> str:
        assert self.procedure
        return f"readings:{self.object.pk}:{self.procedure.pk}"

    @cached_property
    def procedure(self) -> Procedure | None:
        """The form names its version, so readings never meet points approved in the meantime."""
        own = Procedure.objects.filter(instrument_type=self.object.instrument_type_id)
        asked = self.request.POST.get("procedure") or self.request.GET.get("procedure", "")
        if asked.isascii() and asked.isdigit() and len(asked) < 18:
            return own.filter(pk=int(asked)).first()
        return own.in_force().first()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.procedure is None:
            messages.info(request, gettext("This type has no such procedure. Log a single result."))
            return redirect("instrument-log", self.object.pk)
        return super().dispatch(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        same_type = {"procedure__instrument_type": self.object.instrument_type_id}
        last = Certificate.objects.filter(**same_type, record__isnull=False).first()
        initial = _typed_for(last, _AS_LAST_TIME) if last else {}
        if last is None or last.worksheet.instrument_id != self.object.pk:
            initial |= {"customer": self.object.owner, "states_due_date": False}
        return initial | {"date": timezone.localdate()}

    def save(self, work: readings.Work, reason: str) -> Certificate:
        assert self.procedure
        return readings.log_readings(self.actor, self.object, self.procedure, work)


class ReadingsCorrect(ReadingsPage):
    title = _("Correct a calibration")
    intro = _("The old record and certificate stay on file. A new revision replaces them.")
    queryset = RECORDS.filter(measured__isnull=False).select_related("measured__procedure")
    form_class = CorrectedWorkForm
    submit_label = _("Save the correction")

    @property
    def procedure(self) -> Any:
        return self.object.measured.procedure

    @property
    def draft(self) -> str:
        return f"corrected-readings:{self.object.pk}"

    def first_readings(self) -> list[dict[str, Any]]:
        return list(self.object.measured.readings)

    def get_initial(self) -> dict[str, Any]:
        return _typed_for(self.object.measured, (*_AS_LAST_TIME, "date", "conditions", "remarks"))

    def save(self, work: readings.Work, reason: str) -> Certificate:
        return readings.correct_readings(self.actor, self.object, reason, work)


class CalibrationDetail(DetailPage):
    template_name = "calibration/record.html"
    queryset = RECORDS.select_related("measured__procedure", "entered_by", "correction")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record, chain = self.object, chain_of(self.object)
        context: dict[str, Any] = {"chain": chain, "warnings": warnings_of(chain)}
        type_id = record.instrument.instrument_type_id
        if certificate := getattr(record, "measured", None):
            history, rule = track_record(type_id), certificate.procedure.decision_rule
            lines = [(one, history.false_accept(rule, one.step)) for one in certificate.sheet.lines]
            context |= {"certificate": certificate, "history": history, "lines": lines}
        elif limits := Limits.of(type_id):
            context["limits"] = limits
            context["warnings"] += limits.contradictions(record).values()
        return super().get_context_data(record=record, **context, **kwargs)


class WorksheetDetail(DetailPage):
    """Leads to the latest readings."""

    queryset = Worksheet.objects.all()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if latest := self.object.certificates.filter(record__isnull=False).first():
            return redirect("calibration-detail", latest.record_id)
        raise Http404


class CalibrationAttach(FormPage):
    requires = Action.LOG_CALIBRATION
    title = _("Attach a certificate")
    intro = _("The file is kept as it is, and cannot be removed.")
    template_name = "calibration/form.html"
    queryset = RECORDS
    form_class = FileForm
    submit_label = _("Attach the file")
    done_message = _("The file is attached.")

    def perform(self, form: FileForm) -> str:
        file = form.cleaned_data["file"]
        certificates.attach_certificate(self.actor, self.object, file.name, file.read())
        return url_of("calibration-detail", self.object.pk)


class FileDownload(DetailPage):
    queryset = CertificateFile.objects.all()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return upload_response(self.object.digest, self.object.name)
