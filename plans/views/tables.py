"""The tables of requirements and plans."""

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.numbers import at_most, risk
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn, TimeColumn
from plans.documents.wording import stated_risk
from plans.models.plans import Plan


class RetiredColumn(tables.Column):
    def __init__(self) -> None:
        super().__init__(_("State"))

    def render(self, value: bool) -> str:
        return badge("retired" if value else "active", self.value(value))

    def value(self, value: bool) -> str:
        return gettext("Retired") if value else gettext("In use")


class RequirementTable(tables.Table):
    summary = tables.Column(_("Requirement"), linkify=True, order_by=("indicator", "acceptable"))
    instrument_type = tables.Column(_("Type"), linkify=True)
    producer_risk = NumberColumn(show=stated_risk)
    consumer_risk = NumberColumn(show=stated_risk)
    plan_count = NumberColumn(_("Plans"))
    created_at = TimeColumn()
    retired = RetiredColumn()


class PlanTable(tables.Table):
    number = tables.Column(
        _("Plan"), linkify=True, order_by="id", attrs={"td": {"class": "text-nowrap"}}
    )
    code = tables.Column(_("Type"), accessor="requirement__instrument_type__code")
    summary = tables.Column(_("Requirement"), accessor="requirement__summary", orderable=False)
    method = tables.Column()
    true_producer_risk = NumberColumn(show=risk)
    true_consumer_risk = NumberColumn(show=risk)
    max_volume = NumberColumn(_("Longest test"), show=at_most)
    volume_unit = tables.Column(_("Unit"), orderable=False)
    state = tables.Column(_("State"), order_by=("retired", "approved_at"))

    def render_state(self, record: Plan) -> str:
        return badge(record.state, record.state_label)

    def value_state(self, record: Plan) -> str:
        return record.state_label
