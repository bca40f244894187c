"""A type's interval: the methods side by side, each study, and the approval."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Max, Model
from django.http import Http404
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.charts.studies import study_chart
from calibration.engine.every_point import ONE_VALUE_INPUTS
from calibration.engine.registry import METHODS, Method
from calibration.filters import StudyFilter
from calibration.forms.inputs import INPUT_FORMS, InputsForm
from calibration.forms.studies import ApprovalForm, ChooseTypeForm, MonthSeriesForm
from calibration.models.procedures import Limits
from calibration.models.register import Instrument
from calibration.models.studies import Approval, MonthSeries, Study
from calibration.queries.histories import history_of
from calibration.queries.study_basis import record_facts
from calibration.services import studies
from calibration.views.effects import IntervalFormPage
from calibration.views.tables import StudyTable
from calibration.wording import conclusion, input_facts
from core.charts import Chart
from core.roles import Action
from core.views.kit import DetailPage, FormPage, ListPage
from plans.models.catalogue import InstrumentType

STUDIES = Study.objects.select_related("instrument_type", "job", "created_by")
APPROVALS = Approval.objects.select_related("study", "approved_by", "justification")


@dataclass(frozen=True)
class Option:
    """A method, what the type's history lacks for it, and its latest study."""

    method: Method
    shortfall: str | None
    study: Study | None

    @property
    def chart(self) -> Chart | None:
        answer = self.study.answer if self.study else None
        return study_chart(answer, width=560) if answer else None


class TypeCalibration(DetailPage):
    template_name = "calibration/type.html"
    queryset = InstrumentType.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        history = history_of(self.object.pk)
        own = STUDIES.filter(instrument_type=self.object)
        latest = {study.method: study for study in own.latest_of_each_method()}
        approvals = list(APPROVALS.filter(instrument_type=self.object))
        return super().get_context_data(
            instrument_type=self.object,
            instruments=Instrument.objects.filter(instrument_type=self.object),
            procedures=self.object.procedures.filter(status__in=("approved", "waiting")).defer(
                "points"
            ),
            limits=Limits.of(self.object.pk),
            spans=history.spans,
            options=[
                Option(method, method.lacks(history), latest.get(name))
                for name, method in METHODS.items()
            ],
            approvals=approvals,
            approval=approvals[0] if approvals else None,
            **kwargs,
        )


class StudyList(ListPage):
    title = _("Interval studies")
    queryset = STUDIES
    table_class = StudyTable
    filterset_class = StudyFilter
    search_fields = ("instrument_type__code", "instrument_type__name")
    search_hint = _("Type")
    empty_text = _("No studies yet. Choose a type to see which methods its records support.")
    buttons = (
        (_("Choose a type"), "study-choose-type", Action.READ),
        (_("Intervals to review"), "interval-outdated", Action.APPROVE_INTERVAL),
        (_("Series of months"), "month-series", Action.APPROVE_INTERVAL),
    )


class ChooseType(FormPage):
    requires = Action.READ
    title = _("Calibration interval of a type")
    template_name = "calibration/typed_form.html"
    form_class = ChooseTypeForm
    submit_label = _("Show its methods")

    def perform(self, form: ChooseTypeForm) -> str:
        return reverse("type-calibration", args=[form.cleaned_data["instrument_type"].pk])


class StudyCreate(FormPage):
    requires = Action.STUDY_INTERVAL
    template_name = "calibration/study_form.html"
    queryset = InstrumentType.objects.all()
    submit_label = _("Compute the interval")

    @cached_property
    def method(self) -> Method:
        name = self.request.GET.get("method", next(iter(METHODS)))
        if name not in METHODS:
            raise Http404
        return METHODS[name]

    @property
    def title(self) -> str:
        return gettext("New study: %s") % gettext(self.method.title)

    @property
    def shortfall(self) -> str | None:
        return self.method.lacks(history_of(self.object.pk)) if self.method.needs_history else None

    @cached_property
    def is_on_points(self) -> bool:
        """The form then starts without limits, which asks for a study of every point."""
        if not self.method.follows_values:
            return False
        return not self.method.lacks(history_of(self.object.pk).of_points_alone())

    def get_form_class(self) -> type[InputsForm]:
        return INPUT_FORMS[self.method.name]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instrument_type": self.object}

    def get_initial(self) -> dict[str, Any]:
        """What was last typed for this type, so that limits and targets carry across methods."""
        busiest = self.object.instruments.in_service().aggregate(use_factor=Max("use_factor"))
        initial = busiest if busiest["use_factor"] else {}
        latest = Study.objects.filter(instrument_type=self.object).latest_of_each_method()
        for study in sorted(latest, key=lambda one: (one.method == self.method.name, one.pk)):
            initial |= study.inputs
        if self.is_on_points:
            return {
                name: initial[name]
                for name in initial.keys() - {*ONE_VALUE_INPUTS, "start_uncertainty"}
            }
        return initial

    def perform(self, form: InputsForm) -> Model:
        return studies.start_study(self.actor, self.object, self.method.name, form.cleaned_data)


class StudyFacts(DetailPage):
    """What the study's own page and its approval form both show."""

    queryset = STUDIES

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        study, answer = self.object, self.object.answer
        return super().get_context_data(
            method=METHODS[study.method],
            inputs=[*record_facts(study), *input_facts(study)],
            answer=answer,
            conclusion=answer and conclusion(answer, study.recommended_months),
            chart=answer and study_chart(answer),
            changes=answer and study.changes_since(),
            in_force=APPROVALS.latest_for(study.instrument_type_id),
            **kwargs,
        )


class StudyDetail(StudyFacts):
    template_name = "calibration/study.html"


class StudyApprove(IntervalFormPage, StudyFacts):
    requires = Action.APPROVE_INTERVAL
    title = _("Approve an interval")
    intro = _("The due dates listed here move at once.")
    template_name = "calibration/approve.html"
    form_class = ApprovalForm
    submit_label = _("Approve the interval")
    done_message = _("The interval is approved, and the due dates follow it.")

    def get_initial(self) -> dict[str, Any]:
        return {"months": self.object.recommended_months}

    def perform(self, form: ApprovalForm) -> Model:
        return studies.approve_interval(self.actor, self.object, **form.cleaned_data)


class JustificationLink(DetailPage):
    template_name = "calibration/parts/pdf.html"
    queryset = APPROVALS


class MonthSeriesChange(FormPage):
    requires = Action.APPROVE_INTERVAL
    title = _("Series of months")
    intro = _("New studies round their recommendation down to one of these intervals.")
    form_class = MonthSeriesForm
    done_message = _("The series is saved.")

    def get_initial(self) -> dict[str, Any]:
        return {"months": MonthSeries.current()}

    def perform(self, form: MonthSeriesForm) -> str:
        studies.set_month_series(self.actor, form.cleaned_data["months"])
        return reverse("study-list")
