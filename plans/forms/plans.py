"""Choosing a plan's method and options, and the bench that it will run on."""

from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.numbers import number, risk
from core.forms import NumberField, text_area
from core.forms.imports import ImportForm
from plans.designs import Designer
from plans.engine.indicators import Kind
from plans.engine.methods.standard import STANDARDS
from plans.engine.options import DEFAULTS, OBJECTIVES
from plans.engine.rule import Rule
from plans.forms.conditions import show_when
from plans.models.plans import Plan

_OPTIONS = ("standard", "objective", "max_volume", "allowed_failures")


def plan_field(name: str, **changes: Any) -> Any:
    field: Any = Plan._meta.get_field(name)
    return field.formfield(**changes)


def standard_choices() -> list[tuple[str, str]]:
    text = gettext("%(name)s: levels %(ratio)s times apart, nominal risks %(risk)s")
    return [
        (name, text % {"name": name, "ratio": number(plan.ratio), "risk": risk(plan.nominal_risk)})
        for name, plan in STANDARDS.items()
    ]


def objective_choices() -> list[tuple[str, str]]:
    return [(name, gettext(label)) for name, label in OBJECTIVES.items()]


class PlanForm(forms.Form):
    use_required_attribute = False

    method = forms.ChoiceField(label=_("Method"), initial="sequential", widget=forms.RadioSelect)
    standard = forms.ChoiceField(
        label=_("Standard plan"), choices=standard_choices, initial="III-D", required=False
    )
    objective = forms.ChoiceField(
        label=_("Aim"), choices=objective_choices, initial=DEFAULTS.objective, required=False
    )
    max_volume = NumberField(
        label=_("Longest test"),
        required=False,
        help_text=_(
            "Usually left empty. A sequential plan is then cut off at 1.5 times the length of "
            "one stage, and any other is as short as both risks allow."
        ),
    )
    allowed_failures = forms.IntegerField(label=_("Failures allowed"), initial=0, required=False)
    lot_size = plan_field(
        "lot_size",
        help_text=_("Only when the verdict is on one finite lot, which needs fewer trials."),
    )
    place = plan_field("place")

    def __init__(self, designer: Designer, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        explained = '<span class="explained">{}<small>{}</small></span>'
        fields["method"].choices = [
            (method.name, format_html(explained, gettext(method.label), gettext(method.summary)))
            for method in designer.methods
        ]
        fields["max_volume"].unit = designer.kind.unit
        for name in _OPTIONS:
            show_when(fields[name], method=(m.name for m in designer.methods if name in m.options))
        if designer.kind is Kind.SYSTEM:
            del fields["objective"]
        if designer.kind is not Kind.TRIALS:
            del fields["lot_size"]


class BoundaryForm(ImportForm):
    multiples = forms.BooleanField(
        label=_("The figures are multiples of the rejectable MTBF, as standards print them"),
        required=False,
    )
    place = plan_field("place")
    failure_definition = plan_field("failure_definition", widget=text_area(2))
    check_schedule = plan_field("check_schedule", widget=text_area(2))

    def __init__(self, *args: Any, kind: Kind, headings: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        pasted = self.fields["pasted"]
        pasted.label = _("Or type the rows, or paste them from a spreadsheet")
        pasted.help_text = _("Start with the column names, and put semicolons between the cells.")
        pasted.widget.attrs |= {"rows": 8, "placeholder": "; ".join(headings)}
        if kind is not Kind.HOURS:
            del self.fields["multiples"]


class BenchForm(forms.Form):
    """The arguments of `calendar_time`."""

    use_required_attribute = False

    units = forms.IntegerField(label=_("Units on test"), initial=5)
    hours_per_day = NumberField(label=_("Hours a day"), initial=24)
    hours_each = NumberField(unit=_("h"), required=False)

    def __init__(self, rule: Rule, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = {Kind.TRIALS: _("One trial takes"), Kind.REPAIRS: _("A unit fails about every")}
        if rule.kind in labels:
            self.fields["hours_each"].label = labels[rule.kind]
        else:
            del self.fields["hours_each"]
