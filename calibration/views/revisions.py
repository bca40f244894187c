"""Approved intervals that today's rules would not give, and the form that revises one."""

from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from calibration.forms.studies import RevisionForm
from calibration.models.studies import Approval, Study
from calibration.services import revisions
from calibration.views.effects import IntervalFormPage
from calibration.views.tables import OutdatedTable
from calibration.wording import conclusion
from core.roles import Action
from core.views.kit import ListPage

APPROVALS = Approval.objects.select_related("instrument_type", "study", "reassessment")


class OutdatedIntervals(ListPage):
    title = _("Intervals to review")
    intro = _(
        "These were approved under earlier rules. From the same records, today's rules give a "
        "shorter interval. Each stays in force until a manager revises it."
    )
    template_name = "calibration/outdated.html"
    queryset = APPROVALS
    table_class = OutdatedTable
    search_fields = ("instrument_type__code", "instrument_type__name")
    search_hint = _("Type")
    empty_text = _("No interval is waiting for review. After an upgrade, managers are told of any.")
    buttons = ((_("Interval studies"), "study-list", Action.READ),)

    def get_queryset(self) -> QuerySet[Approval]:
        return APPROVALS.outdated()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(unassessed=Approval.objects.unassessed().count(), **kwargs)


class ReviseInterval(IntervalFormPage):
    requires = Action.APPROVE_INTERVAL
    title = _("Revise an interval")
    intro = _(
        "The same study is made again, by today's rules and on today's records. The old study and "
        "its justification stay on record. Due dates move at once."
    )
    template_name = "calibration/revise.html"
    queryset = APPROVALS
    form_class = RevisionForm
    submit_label = _("Revise the interval")
    done_message = _("The interval is revised, and the due dates follow it.")

    @cached_property
    def study(self) -> Study:
        return revisions.study_afresh(self.actor, self.object)

    def get_initial(self) -> dict[str, Any]:
        return {} if self.request.POST else {"months": self.study.recommended_months}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        answer = self.study.answer
        return super().get_context_data(
            study=self.study,
            answer=answer,
            conclusion=answer and conclusion(answer, self.study.recommended_months),
            in_force=APPROVALS.latest_for(self.object.instrument_type_id),
            **kwargs,
        )

    def perform(self, form: RevisionForm) -> str:
        revised = revisions.revise_interval(self.actor, self.object, **form.cleaned_data)
        more = Approval.objects.outdated().exists()
        return reverse("interval-outdated") if more else revised.get_absolute_url()
