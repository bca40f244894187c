"""The register's pages: instruments, what is due, records and labels."""

from typing import Any, ClassVar

from django.contrib import messages
from django.db import transaction
from django.db.models import Model, QuerySet
from django.forms.models import model_to_dict
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.charts.register import history_chart
from calibration.filters import CalibrationFilter, DueFilter, InstrumentFilter
from calibration.forms import register as forms
from calibration.models.instruments import DESCRIPTION, DETAILS
from calibration.models.procedures import Limits, Procedure
from calibration.models.register import DUE_SOON, Calibration, Instrument
from calibration.models.studies import Approval
from calibration.queries.status import suspect_periods
from calibration.queries.traceability import served_in_doubt
from calibration.services import certificates, register
from calibration.views.tables import CalibrationTable, DueTable, InstrumentTable
from core.prepared import counts, prepared
from core.roles import Action
from core.views.kit import DetailPage, FormPage, ListPage

INSTRUMENTS = Instrument.objects.select_related("instrument_type")
RECORDS = Calibration.objects.select_related("instrument__instrument_type")
MOST_LABELS = 630
MOST_RECORDS_SHOWN = 200
MOST_DOUBTS_SHOWN = 20


class InstrumentList(ListPage):
    title = _("Instruments")
    template_name = "calibration/instruments.html"
    queryset = INSTRUMENTS
    table_class = InstrumentTable
    filterset_class: ClassVar[Any] = InstrumentFilter
    search_fields = ("serial", *DESCRIPTION, "instrument_type__code")
    search_hint = _("Serial, asset, name, type, location")
    empty_text = _("The register is empty. Import your spreadsheet, or add instruments one by one.")
    buttons: ClassVar[Any] = (
        (_("Import instruments"), "instrument-import", Action.KEEP_REGISTER),
        (_("Import calibrations"), "calibration-import", Action.LOG_CALIBRATION),
        (_("Add an instrument"), "instrument-create", Action.KEEP_REGISTER),
        (_("All records"), "calibration-list", Action.READ),
    )
    bulk_actions = (
        (_("Move"), "instrument-move", Action.KEEP_REGISTER),
        (_("Print labels"), "instrument-labels-selected", Action.READ),
    )


class Labels(InstrumentList):
    """For the instruments that the same search and filters list."""

    title = _("Calibration labels")
    template_name = "calibration/labels.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        instruments = list(self.rows()[: MOST_LABELS + 1])
        return {
            "view": self,
            "instruments": instruments[:MOST_LABELS],
            "is_cut_short": len(instruments) > MOST_LABELS,
        }


_DUE_FIGURES = {
    name: prepared(getattr(Instrument.objects, name))
    for name in ("overdue", "due_soon", "faulty", "without_due_date")
}


class DueList(InstrumentList):
    title = _("Due and overdue")
    intro = _("Instruments in service that are overdue or due within 30 days, earliest first.")
    template_name = "calibration/due.html"
    table_class = DueTable
    filterset_class = DueFilter
    opens_alike = True
    empty_text = _("Nothing is overdue, and nothing is due within 30 days.")
    buttons = ((_("All instruments"), "instrument-list", Action.READ),)

    def get_queryset(self) -> QuerySet[Instrument]:
        instruments = INSTRUMENTS.in_service().order_by("due_on", "id")
        if self.request.GET.get("when") or self.request.GET.get("due_by"):
            return instruments
        return instruments.filter(due_on__lte=timezone.localdate() + DUE_SOON)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        figures = counts([query() for query in _DUE_FIGURES.values()])
        return super().get_context_data(**dict(zip(_DUE_FIGURES, figures, strict=True)), **kwargs)


def _procedures_of(instrument: Instrument) -> QuerySet[Procedure]:
    in_force = Procedure.objects.in_force().defer("points")
    return in_force.filter(instrument_type=instrument.instrument_type_id)


class InstrumentDetail(DetailPage):
    template_name = "calibration/instrument.html"
    queryset = INSTRUMENTS

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        own = Calibration.objects.filter(instrument=self.object)
        records = list(own.select_related("entered_by", "correction__made_by")[:MOST_RECORDS_SHOWN])
        limits, doubts = Limits.of(self.object.instrument_type_id), suspect_periods(own)
        served = served_in_doubt(doubts[:MOST_DOUBTS_SHOWN])
        return super().get_context_data(
            procedures=_procedures_of(self.object),
            limits=limits,
            questioned={r.pk for r in records if limits and limits.contradictions(r)},
            served=served.select_related("instrument__instrument_type")[:MOST_DOUBTS_SHOWN],
            own_interval=self.object.own_months and self.object.own_intervals.first(),
            records=records,
            has_more=len(records) == MOST_RECORDS_SHOWN,
            chart=history_chart(records, self.object.due_on, limits),
            doubts=doubts,
            approval=Approval.objects.latest_for(self.object.instrument_type_id),
            **kwargs,
        )


class InstrumentCreate(FormPage):
    requires = Action.KEEP_REGISTER
    title = _("Add an instrument")
    template_name = "calibration/typed_form.html"
    form_class = forms.NewInstrumentForm
    submit_label = _("Add the instrument")

    def get_initial(self) -> dict[str, Any]:
        return {"instrument_type": self.request.GET.get("instrument_type")}

    def perform(self, form: forms.NewInstrumentForm) -> Model | str:
        details = dict(form.cleaned_data)
        serials = details.pop("serial")
        added = register.register_instruments(self.actor, serials=serials, **details)
        if len(added) == 1:
            messages.success(self.request, gettext("The instrument is registered."))
            return added[0]
        messages.success(self.request, gettext("%d instruments are registered.") % len(added))
        return reverse("instrument-list", query={"instrument_type": added[0].instrument_type_id})


class InstrumentChange(FormPage):
    requires = Action.KEEP_REGISTER
    title = _("Change the instrument's details")
    template_name = "calibration/form.html"
    queryset = INSTRUMENTS
    form_class = forms.InstrumentDetailsForm
    done_message = _("The details are saved.")

    def get_initial(self) -> dict[str, Any]:
        in_force = {"stated_due_on": self.object.stated_due_in_force}
        return model_to_dict(self.object, DETAILS) | in_force

    def perform(self, form: forms.InstrumentDetailsForm) -> Model:
        return register.change_instrument(self.actor, self.object, **form.cleaned_data)


class InstrumentInterval(FormPage):
    requires = Action.APPROVE_INTERVAL
    title = _("An interval of its own")
    intro = _(
        "It holds in place of the type's, also when that changes. The due date moves at once."
    )
    template_name = "calibration/form.html"
    queryset = INSTRUMENTS
    form_class = forms.OwnIntervalForm
    submit_label = _("Set the interval")
    done_message = _("The interval is set, and the due date follows it.")

    def get_initial(self) -> dict[str, Any]:
        return {"months": self.object.own_months}

    def perform(self, form: forms.OwnIntervalForm) -> Model:
        return register.set_own_interval(self.actor, self.object, **form.cleaned_data).instrument


class CalibrationList(ListPage):
    title = _("Calibration records")
    intro = _("Voided records are shown on their instrument's page.")
    queryset = RECORDS.current()
    table_class = CalibrationTable
    filterset_class = CalibrationFilter
    search_fields = ("instrument__serial", "certificate", "laboratory", "standards")
    search_hint = _("Serial, certificate, laboratory")
    empty_text = _("No calibrations yet. Import a file, or log one on an instrument's page.")
    buttons = ((_("Import calibrations"), "calibration-import", Action.LOG_CALIBRATION),)


class CalibrationCreate(FormPage):
    requires = Action.LOG_CALIBRATION
    title = _("Log a calibration")
    template_name = "calibration/form.html"
    queryset = INSTRUMENTS
    form_class = forms.NewRecordForm
    submit_label = _("Save the record")

    @cached_property
    def earlier(self) -> QuerySet[Calibration]:
        return Calibration.objects.full().filter(instrument=self.object)

    def get_initial(self) -> dict[str, Any]:
        as_last_time = self.earlier.values("laboratory", "standards").first()
        return {"date": timezone.localdate(), **(as_last_time or {})}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"limits": Limits.of(self.object.instrument_type_id)}

    def perform(self, form: forms.NewRecordForm) -> Model | str:
        with transaction.atomic():
            record = register.log_calibration(self.actor, self.object, **form.content())
            if file := form.cleaned_data["file"]:
                certificates.attach_certificate(self.actor, record, file.name, file.read())
        self._tell_the_outcome(record)
        if self.earlier.filter(date=record.date).count() > 1:
            messages.warning(
                self.request,
                gettext("This day now has two calibrations. If one is a mistake, void it."),
            )
        return reverse("calibration-due") if self.request.GET.get("from") == "due" else record

    def _tell_the_outcome(self, record: Calibration) -> None:
        """The result may follow from the value alone, and the due list does not show it."""
        self.object.refresh_from_db()
        parts = [gettext("The record of %s is saved.") % self.object]
        if record.passed is False:
            parts.append(gettext("It was found out of tolerance."))
        elif record.left_in_tolerance is False:
            parts.append(gettext("It was left out of tolerance."))
        elif record.passed:
            parts.append(gettext("It was found in tolerance."))
        if not self.object.is_usable:
            parts.append(gettext("It must not be used."))
        elif self.object.due_on:
            parts.append(gettext("It is next due on %s.") % self.object.due_on.isoformat())
        level = messages.WARNING if record.is_finding else messages.SUCCESS
        messages.add_message(self.request, level, " ".join(parts))


class CalibrationCorrect(FormPage):
    requires = Action.LOG_CALIBRATION
    title = _("Correct a record")
    intro = _("The old record stays visible, marked as void, with your reason.")
    template_name = "calibration/correct.html"
    queryset = RECORDS
    form_class = forms.CorrectionForm
    submit_label = _("Save the correction")
    done_message = _("The record is corrected.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if hasattr(self.object, "measured"):
            return redirect("readings-correct", self.object.pk)
        return super().get(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        limits = Limits.of(self.object.instrument.instrument_type_id)
        return super().get_form_kwargs() | {"limits": limits}

    def get_initial(self) -> dict[str, Any]:
        result = self.object.result or "unknown"
        return {**model_to_dict(self.object, register.CONTENT), "result": result}

    def perform(self, form: forms.CorrectionForm) -> Model:
        reason = form.cleaned_data["reason"]
        register.correct_calibration(self.actor, self.object, reason, form.content())
        return self.object


class CalibrationVoid(FormPage):
    requires = Action.LOG_CALIBRATION
    title = _("Void a record")
    intro = _(
        "It stays visible with your reason, and no longer counts. "
        "A certificate issued for it is withdrawn."
    )
    template_name = "calibration/form.html"
    queryset = RECORDS
    form_class = forms.VoidForm
    submit_label = _("Void the record")
    done_message = _("The record is void.")

    def perform(self, form: forms.VoidForm) -> Model:
        register.correct_calibration(self.actor, self.object, form.cleaned_data["reason"])
        return self.object
