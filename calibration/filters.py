"""Filters that the lists and the API share."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, Instrument, InstrumentQuerySet
from calibration.models.studies import StudyQuerySet, method_choices
from core.forms import DateField
from core.views.filters import IdFilter
from plans.models.catalogue import InstrumentType


class DayFilter(filters.DateFilter):
    field_class = DateField


def _type_filter(field_name: str = "instrument_type") -> filters.Filter:
    return filters.ModelChoiceFilter(
        field_name, label=_("Type"), queryset=InstrumentType.objects.all()
    )


_WHEN = {
    "overdue": (_("Overdue"), InstrumentQuerySet.overdue),
    "soon": (_("Within 30 days"), InstrumentQuerySet.due_soon),
    "faulty": (_("Out of tolerance"), InstrumentQuerySet.faulty),
    "unknown": (_("No due date"), InstrumentQuerySet.without_due_date),
}


class DueFilter(filters.FilterSet):
    instrument_type = _type_filter()
    when = filters.ChoiceFilter(
        label=_("Due"),
        choices=[(key, label) for key, (label, _rows) in _WHEN.items()],
        method="due",
    )
    due_by = DayFilter("due_on", "lte", label=_("Due by"))

    def due(self, rows: InstrumentQuerySet, name: str, value: str) -> InstrumentQuerySet:
        return _WHEN[value][1](rows)


class InstrumentFilter(DueFilter):
    status = filters.ChoiceFilter(label=_("Status"), choices=Instrument.Status.choices)
    serial = filters.CharFilter(widget=forms.HiddenInput)
    id = IdFilter(widget=forms.HiddenInput)


class CalibrationFilter(filters.FilterSet):
    instrument_type = _type_filter("instrument__instrument_type")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Calibration.Kind.choices)
    result = filters.ChoiceFilter(
        label=_("Result"),
        choices=[
            ("pass", _("Pass")),
            ("fail", _("Fail")),
            ("unknown", _("Not known")),
            ("finding", _("Found or left out of tolerance")),
        ],
        method="with_result",
    )
    since = DayFilter("date", "gte", label=_("From"))
    until = DayFilter("date", "lte", label=_("To"))
    instrument = IdFilter(widget=forms.HiddenInput)
    source = IdFilter(widget=forms.HiddenInput)

    def with_result(self, rows: Any, name: str, value: str) -> Any:
        if value == "unknown":
            return rows.filter(passed=None, kind=Calibration.Kind.CALIBRATION)
        if value == "finding":
            return rows.filter(Q(passed=False) | Q(left_in_tolerance=False))
        return rows.filter(passed=value == "pass")


class StudyFilter(filters.FilterSet):
    instrument_type = _type_filter()
    method = filters.ChoiceFilter(label=_("Method"), choices=method_choices)
    waiting = filters.BooleanFilter(
        label=_("Waiting for approval"), method="only_waiting", widget=forms.CheckboxInput
    )

    def only_waiting(self, rows: StudyQuerySet, name: str, value: bool) -> StudyQuerySet:
        return rows.waiting() if value else rows


class ApprovalFilter(filters.FilterSet):
    instrument_type = _type_filter()
    study = IdFilter()
    in_force = filters.BooleanFilter(method="only_in_force", widget=forms.CheckboxInput)
    outdated = filters.BooleanFilter(method="only_outdated", widget=forms.CheckboxInput)

    def only_outdated(self, rows: Any, name: str, value: bool) -> Any:
        return rows.outdated() if value else rows

    def only_in_force(self, rows: Any, name: str, value: bool) -> Any:
        return rows.in_force() if value else rows


class ProcedureFilter(filters.FilterSet):
    instrument_type = _type_filter()
    status = filters.ChoiceFilter(label=_("Status"), choices=Procedure.Status.choices)


class CertificateFilter(filters.FilterSet):
    instrument = IdFilter("worksheet__instrument")
    calibration = IdFilter("record")
    procedure = IdFilter()
