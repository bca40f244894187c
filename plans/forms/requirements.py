"""Stating a requirement, and asking the reverse: what can be shown with what is at hand."""

from collections.abc import Mapping
from typing import Any, cast

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.numbers import risk
from core.forms import NumberField, text_area
from core.forms.per_cent import InPerCent, ShareField
from plans.engine.indicators import INDICATORS, Kind
from plans.engine.requirement import SMALLEST_RISK
from plans.engine.reverse import REVERSIBLE
from plans.forms.conditions import show_unit, show_when
from plans.models.catalogue import InstrumentType
from plans.models.plans import STATED_FIELDS, Requirement, indicator_choices
from plans.models.systems import System

ASSUMPTIONS = ("weibull_shape", "acceleration_factor", "lot_size", "erlang_order")
USUAL_RISK = 0.1


def _field_like(column: str, **changes: Any) -> Any:
    field = cast(Any, Requirement._meta.get_field(column))
    if field.get_internal_type() == "FloatField":
        changes["form_class"] = NumberField
    return field.formfield(**changes)


class RiskField(ShareField):
    """The engine words the range in fractions, so what is typed in per cent is checked here."""

    def to_python(self, value: Any) -> Any:
        chance = super().to_python(value)
        if isinstance(value, InPerCent) and value and not SMALLEST_RISK <= chance < 0.5:
            message = _("Enter a risk of at least %(least)s and below 50%%, such as 10.")
            raise forms.ValidationError(message, params={"least": risk(SMALLEST_RISK)})
        return chance


def _show_assumptions(fields: Mapping[str, forms.Field]) -> None:
    indicators = INDICATORS.values()
    for name in fields.keys() & ASSUMPTIONS:
        show_when(fields[name], indicator=(i.name for i in indicators if name in i.assumptions))
    show_when(fields["mission_hours"], indicator=(i.name for i in indicators if i.needs_mission))


class RequirementForm(forms.Form):
    """The engine judges the values; this only reads them."""

    use_required_attribute = False

    instrument_type = _field_like("instrument_type", help_text="")
    system = _field_like("system", empty_label=_("None: test the instrument as a whole"))
    indicator = forms.ChoiceField(label=_("Indicator"), choices=indicator_choices, initial="mtbf")
    mission_hours = _field_like("mission_hours", unit=_("h"))
    stated_as = forms.ChoiceField(
        label=_("The specification gives"),
        choices=[("levels", _("Two levels")), ("value", _("One required value"))],
        initial="levels",
        required=False,
        widget=forms.RadioSelect,
    )
    acceptable = _field_like("acceptable", unit=_("h"))
    rejectable = _field_like("rejectable", unit=_("h"))
    required = _field_like("required", unit=_("h"), help_text="")
    discrimination_ratio = _field_like("discrimination_ratio")
    producer_risk = RiskField(
        label=_("Producer's risk"),
        initial=USUAL_RISK,
        help_text=_("The chance of rejecting at the acceptable level."),
    )
    consumer_risk = RiskField(
        label=_("Consumer's risk"),
        initial=USUAL_RISK,
        help_text=_("The chance of accepting at the rejectable level."),
    )
    weibull_shape = _field_like("weibull_shape")
    acceleration_factor = _field_like("acceleration_factor")
    lot_size = _field_like("lot_size")
    erlang_order = _field_like("erlang_order")
    grounds = _field_like("grounds", widget=text_area(2))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        fields["instrument_type"].queryset = InstrumentType.objects.filter(retired=False)
        fields["system"].queryset = System.objects.only("name")
        self.offers_systems = fields["system"].queryset.exists()
        if self.initial.get("required"):
            self.initial["stated_as"] = "value"
        _show_assumptions(fields)
        units = {
            name: gettext(i.unit) if i.unit else gettext("0 to 1") for name, i in INDICATORS.items()
        }
        for name in ("acceptable", "rejectable", "required"):
            show_unit(fields[name], units)
        for name in ("acceptable", "rejectable"):
            show_when(fields[name], stated_as=["levels", ""])
        for name in ("required", "discrimination_ratio"):
            show_when(fields[name], stated_as=["value"])

    @property
    def assumptions(self) -> list[forms.BoundField]:
        return [self[name] for name in ASSUMPTIONS]

    @property
    def makes_assumptions(self) -> bool:
        return any(field.value() or field.errors for field in self.assumptions)

    @property
    def values(self) -> dict[str, Any]:
        names = ("instrument_type", "system", "grounds", *STATED_FIELDS)
        return {name: self.cleaned_data[name] for name in names}


class ReachForm(forms.Form):
    """The arguments of `what_can_be_shown`."""

    use_required_attribute = False

    units = forms.IntegerField(label=_("Units on test"), initial=5)
    weeks = NumberField(label=_("Weeks"), initial=6)
    hours_per_week = NumberField(
        label=_("Hours a week"), initial=168, required=False, help_text=_("168 is day and night.")
    )
    indicator = forms.ChoiceField(
        label=_("Indicator"),
        choices=lambda: [choice for choice in indicator_choices() if choice[0] in REVERSIBLE],
        initial="mtbf",
        required=False,
    )
    hours_per_trial = NumberField(label=_("One trial takes"), unit=_("h"), required=False)
    mission_hours = _field_like("mission_hours", unit=_("h"), help_text="")
    producer_risk = RiskField(label=_("Producer's risk"), initial=USUAL_RISK, required=False)
    consumer_risk = RiskField(label=_("Consumer's risk"), initial=USUAL_RISK, required=False)
    acceleration_factor = _field_like("acceleration_factor", help_text=_("If there is one."))
    weibull_shape = _field_like("weibull_shape", help_text=_("If it is known."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _show_assumptions(self.fields)
        by_trials = (i.name for i in INDICATORS.values() if i.kind is Kind.TRIALS)
        show_when(self.fields["hours_per_trial"], indicator=by_trials)

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
