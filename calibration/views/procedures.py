"""Procedures: their list, each version's page, the grid that writes one, and a type's limits."""

from typing import Any

from django.db.models import Model
from django.forms.models import model_to_dict
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from calibration.budgets import saved_budgets
from calibration.filters import ProcedureFilter
from calibration.forms import grids
from calibration.forms.procedures import LimitsForm, ProcedureForm
from calibration.models.procedures import MOST_POINTS, Limits, Procedure
from calibration.queries.point_risks import track_record
from calibration.services import procedures
from calibration.views.tables import ProcedureTable
from core.engine.errors import InputError
from core.links import url_of
from core.roles import Action
from core.views.kit import ButtonPage, DetailPage, FormPage, ListPage
from plans.models.catalogue import InstrumentType

PROCEDURES = Procedure.objects.select_related("instrument_type", "created_by", "approved_by")
_FIRST_ROWS = 5
_BUDGETS_SHOWN = 10


class ProcedureList(ListPage):
    title = _("Calibration procedures")
    intro = _("A procedure lists a type's points, with their tolerances and uncertainties.")
    queryset = PROCEDURES.defer("points")
    table_class = ProcedureTable
    filterset_class = ProcedureFilter
    search_fields = ("name", "instrument_type__code", "instrument_type__name")
    search_hint = _("Name, type")
    empty_text = _("No procedures yet. An engineer writes one, and a manager approves it.")
    buttons = ((_("Write a procedure"), "procedure-create", Action.WRITE_PROCEDURE),)


class ProcedureDetail(DetailPage):
    template_name = "calibration/procedures/detail.html"
    queryset = PROCEDURES

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rule, history = self.object.decision_rule, track_record(self.object.instrument_type_id)
        versions = list(self.object.versions.defer("points"))
        in_force = self.object.versions.in_force().exclude(pk=self.object.pk).first()
        is_compared = in_force and self.object.status == Procedure.Status.WAITING
        before = {step.key: step for step in in_force.steps} if is_compared else {}
        keys = {step.key for step in self.object.steps}
        rows = [
            {
                "step": step,
                "accepted": step.point.acceptance_limit(rule),
                "risk": history.false_accept(rule, step),
                "is_changed": is_compared and before.get(step.key) != step,
            }
            for step in self.object.steps
        ]
        return super().get_context_data(
            rows=rows,
            history=history,
            highest_risk=max(row["risk"] for row in rows),
            versions=versions,
            replaced=in_force if is_compared else None,
            dropped=[step for key, step in before.items() if key not in keys],
            **kwargs,
        )


class ProcedureCreate(FormPage):
    requires = Action.WRITE_PROCEDURE
    title = _("Write a procedure")
    intro = _("It is used once a manager has approved it.")
    template_name = "calibration/procedures/form.html"
    form_class = ProcedureForm
    submit_label = _("Send for approval")
    done_message = _("The procedure is saved, and waits for a manager's approval.")

    @cached_property
    def rows(self) -> list[grids.GridRow]:
        if self.request.method != "POST":
            return self.first_rows()
        typed = grids.rows_in(self.request.POST, "points", list(grids.POINT_COLUMNS))
        return [row for row in typed if row.is_filled]

    def first_rows(self) -> list[grids.GridRow]:
        return []

    def get_initial(self) -> dict[str, Any]:
        return {"instrument_type": self.request.GET.get("instrument_type")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        empty = grids.GridRow(dict.fromkeys(grids.POINT_COLUMNS, ""))
        return super().get_context_data(
            columns=grids.POINT_COLUMNS,
            rows=[*self.rows, *[empty] * max(1, _FIRST_ROWS - len(self.rows))],
            most_points=MOST_POINTS,
            budgets=saved_budgets().defer("inputs")[:_BUDGETS_SHOWN],
            **kwargs,
        )

    def perform(self, form: ProcedureForm) -> Model:
        try:
            points = grids.points_from(self.rows)
            return procedures.write_procedure(self.actor, points=points, **form.cleaned_data)
        except InputError as error:
            raise grids.place_errors(self.rows, "points", error) from error


class ProcedureRevise(ProcedureCreate):
    title = _("Write the next version")
    intro = _("The version in force stays so until a manager approves this one.")
    queryset = PROCEDURES

    def first_rows(self) -> list[grids.GridRow]:
        return [grids.row_of(point) for point in self.object.points]

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.object, list(ProcedureForm.base_fields))


class ProcedureApprove(ButtonPage):
    requires = Action.APPROVE_PROCEDURE
    queryset = PROCEDURES
    done_message = _("The procedure is in force.")

    def perform(self) -> None:
        procedures.approve_procedure(self.actor, self.object)


class ProcedureRetire(ButtonPage):
    requires = Action.APPROVE_PROCEDURE
    queryset = PROCEDURES
    done_message = _("This version is out of use.")

    def perform(self) -> None:
        procedures.retire_procedure(self.actor, self.object)


class LimitsChange(FormPage):
    requires = Action.WRITE_PROCEDURE
    title = _("Limits for records of one value")
    intro = _(
        "A record's result then follows from its value, and one that contradicts it is questioned. "
        "For several points, write a procedure instead."
    )
    template_name = "calibration/form.html"
    queryset = InstrumentType.objects.all()
    form_class = LimitsForm
    done_message = _("The limits are saved.")

    def get_initial(self) -> dict[str, Any]:
        limits = Limits.of(self.object.pk)
        return model_to_dict(limits) if limits else {}

    def perform(self, form: LimitsForm) -> str:
        procedures.set_limits(self.actor, self.object, **form.cleaned_data)
        return url_of("type-calibration", self.object.pk)
