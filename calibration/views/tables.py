"""The tables of the calibration lists."""

from collections import defaultdict
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, Instrument, Standing
from calibration.models.studies import Approval, Study
from calibration.wording import days_text, months_text, whole_days
from core.engine.numbers import number
from core.links import url_of
from core.prepared import prepared
from core.roles import Action, may
from core.templatetags.proofhouse import badge
from core.views.access import actor_of
from core.views.columns import BadgeColumn, NumberColumn, TimeColumn

_ONE_LINE = {"td": {"class": "text-nowrap"}}
_procedures_in_force = prepared(
    lambda: Procedure.objects.in_force().values_list("instrument_type", "pk")
)


class DayColumn(tables.Column):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, attrs=_ONE_LINE, **kwargs)

    def render(self, value: date) -> str:
        return value.isoformat()

    def value(self, value: date) -> date:
        return value


def _type_column(path: str = "instrument_type") -> tables.Column:
    type_id = attrgetter(f"{path}_id".replace("__", "."))

    def link(record: Any) -> str:
        return url_of("type-calibration", type_id(record))

    return tables.Column(_("Type"), f"{path}__code", linkify=link, attrs=_ONE_LINE)


def _exported(*args: Any, **kwargs: Any) -> tables.Column:
    """Only in the export, which must read back whole."""
    return tables.Column(*args, visible=False, **kwargs)


class InstrumentTable(tables.Table):
    serial = tables.Column()
    instrument_type = _type_column()
    location = tables.Column()
    status = tables.Column()
    calibrated_on = DayColumn()
    due_on = DayColumn()
    standing = tables.Column(_("Calibration"), orderable=False)
    name = _exported()
    maker = _exported()
    model = _exported()
    asset_number = _exported()
    owner = _exported()
    interval = _exported(_("Interval in use"), accessor="pk")
    use_factor = _exported()

    def render_serial(self, record: Instrument) -> str:
        return format_html(
            '<a class="text-nowrap" href="{}">{}</a>'
            '<div class="small text-body-secondary">{}</div>',
            record.get_absolute_url(),
            record.serial,
            record.asset_number if record.asset_number != record.serial else "",
        )

    def value_serial(self, record: Instrument) -> str:
        return record.serial

    def value_interval(self, record: Instrument) -> str:
        if record.initial_months:
            return months_text(record.initial_months)
        return days_text(record.initial_days)

    def render_standing(self, value: Standing) -> str:
        return badge(value.tone, value.label)

    def value_standing(self, value: Standing) -> str:
        return str(value.label)


class DueTable(InstrumentTable):
    days_left = tables.Column(_("When"), "due_on", attrs=_ONE_LINE)
    log = tables.Column(_("Next step"), "pk", orderable=False, exclude_from_export=True)

    class Meta:
        exclude = ("status",)
        sequence = ("serial", "log", "days_left", "...", "standing")

    def before_render(self, request: HttpRequest) -> None:
        if not may(actor_of(request), Action.LOG_CALIBRATION):
            self.columns.hide("log")

    @cached_property
    def _procedures(self) -> dict[int, list[int]]:
        """Those in force, by type."""
        found = defaultdict(list)
        for type_id, pk in _procedures_in_force().fetch():
            found[type_id].append(pk)
        return found

    def render_log(self, record: Instrument) -> str:
        """To the readings if the type has one procedure, and to the choice if it has several."""
        match self._procedures.get(record.instrument_type_id, []):
            case []:
                url = url_of("instrument-log", record.pk) + "?from=due"
            case [only]:
                url = url_of("instrument-calibrate", record.pk) + f"?procedure={only}"
            case _:
                url = record.get_absolute_url()
        return format_html(
            '<a class="btn btn-sm btn-outline-primary" href="{0}" aria-label="{1} {2}">{1}</a>',
            *(url, gettext("Log"), record.serial),
        )

    def render_days_left(self, value: date) -> str:
        days = (value - timezone.localdate()).days
        if days < 0:
            return ngettext("%d day late", "%d days late", -days) % -days
        return ngettext("in %d day", "in %d days", days) % days if days else gettext("today")


class CalibrationTable(tables.Table):
    date = DayColumn(linkify=lambda record: url_of("calibration-detail", record.pk))
    instrument = tables.Column(
        _("Instrument"), "instrument__serial", linkify=lambda record: record.get_absolute_url()
    )
    instrument_type = _type_column("instrument__instrument_type")
    kind = tables.Column()
    result = BadgeColumn(_("Result"), order_by="passed")
    adjusted = tables.Column()
    as_found = NumberColumn(_("As found"), show=lambda value: number(value, 8))
    as_left = NumberColumn(_("As left"), show=lambda value: number(value, 8))
    laboratory = tables.Column()
    certificate = tables.Column(_("Certificate"))
    standards = tables.Column()
    left_in_tolerance = _exported(_("Result as left"))

    def value_left_in_tolerance(self, record: Calibration) -> str:
        return gettext("Pass") if record.left_in_tolerance else gettext("Fail")

    def render_adjusted(self, record: Calibration) -> str:
        return gettext("Yes") if record.adjusted else gettext("No")


class StudyTable(tables.Table):
    id = tables.Column(_("Study"), linkify=True)
    instrument_type = _type_column()
    method = tables.Column()
    status = BadgeColumn(_("Status"), orderable=False)
    estimate = NumberColumn(
        _("Estimate, days"), "answer__interval_days", orderable=False, show=whole_days
    )
    bound = NumberColumn(
        _("90% bound, days"), "answer__lower_days", orderable=False, show=whole_days
    )
    recommended_months = NumberColumn()
    created_at = TimeColumn()

    def render_id(self, record: Study) -> str:
        return gettext("Study %d") % record.pk


class OutdatedTable(tables.Table):
    instrument_type = _type_column()
    number = tables.Column(_("Approval"), order_by="id")
    approved_at = TimeColumn(_("Approved"))
    study = tables.Column(_("Grounds"), linkify=True)
    months = tables.Column(_("In force"))
    reassessment = tables.Column(_("Today's rules give"), order_by="reassessment__months")
    revise = tables.Column(_("Next step"), "pk", orderable=False, exclude_from_export=True)

    def render_months(self, value: int) -> str:
        return months_text(value)

    def render_revise(self, record: Approval) -> str:
        if not may(self.request.user, Action.APPROVE_INTERVAL):
            return gettext("A manager revises it")
        url = url_of("interval-revise", record.pk)
        return format_html('<a href="{}">{}</a>', url, gettext("Revise or keep"))


class ProcedureTable(tables.Table):
    id = tables.Column(_("Number"), linkify=True)
    instrument_type = _type_column()
    name = tables.Column(linkify=True)
    version = NumberColumn()
    rule = tables.Column()
    status = BadgeColumn(_("Status"))
    created_at = TimeColumn()

    def render_id(self, record: Procedure) -> str:
        return record.number
