"""The one form that takes a requirement, the bench, and the wishes for a plan."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.errors import InputError
from core.forms import NumberField, text_area
from plans.designs import Designer
from plans.engine.indicators import INDICATORS, Kind
from plans.engine.methods.registry import METHODS
from plans.engine.options import WISHES, Options, wishes_of
from plans.engine.schedule import MOST_UNITS
from plans.forms.catalogue import TypeForm
from plans.forms.conditions import show_unit, show_when
from plans.forms.plans import PlanForm, plan_field, standard_choices
from plans.forms.requirements import RequirementForm
from plans.models.plans import Requirement, method_choices
from plans.services.plans import TERMS
from plans.services.requirements import unsaved_requirement


class WorkbenchForm(forms.Form):
    """The arguments of `calendar_time`, for a plan of any kind. Without units there are no days."""

    use_required_attribute = False

    units = forms.IntegerField(
        label=_("Units on test"), initial=5, min_value=1, max_value=MOST_UNITS, required=False
    )
    hours_per_day = NumberField(
        label=_("Hours a day"), initial=24, min_value=0.01, max_value=24, required=False
    )
    hours_each = NumberField(
        label=_("Hours for each"),
        unit=_("h"),
        min_value=1e-6,
        max_value=1e9,
        required=False,
        help_text=_("For one trial, or from one failure of a unit to its next. Needed for days."),
    )

    @property
    def bench(self) -> dict[str, Any]:
        given = {name: self.cleaned_data.get(name) for name in WorkbenchForm.base_fields}
        return {name: value for name, value in given.items() if value} if given["units"] else {}


class MethodForm(WorkbenchForm):
    """For a requirement that is saved. Without a `method`, it only compares."""

    method = forms.ChoiceField(choices=method_choices, required=False, widget=forms.HiddenInput)
    preview = forms.IntegerField(
        required=False, max_value=2**62, min_value=1, widget=forms.HiddenInput
    )
    max_volume = PlanForm.base_fields["max_volume"]
    objective = PlanForm.base_fields["objective"]
    standard = forms.ChoiceField(
        label=_("Standard plan"),
        choices=lambda: [("", _("The nearest to the requirement")), *standard_choices()],
        required=False,
    )
    allowed_failures = forms.IntegerField(
        label=_("Failures allowed in a demonstration"), initial=0, required=False
    )
    lot_size = PlanForm.base_fields["lot_size"]
    place = PlanForm.base_fields["place"]
    failure_definition = plan_field("failure_definition", widget=text_area(2))
    check_schedule = plan_field("check_schedule", widget=text_area(2))

    new_type: Any = None

    def __init__(self, *args: Any, saved: Requirement | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.saved = saved
        self._fit_fields()

    def _fit_fields(self) -> None:
        assert self.saved
        kind = self.saved.designer.kind
        self.fields["max_volume"].unit = kind.unit  # type: ignore[attr-defined]
        for name, kinds in _kinds_by_field().items():
            if kind not in kinds:
                del self.fields[name]
        if kind is not Kind.TRIALS:
            del self.fields["lot_size"]

    @property
    def requirement(self) -> Any:
        """As `draft_plan` takes it."""
        return self.saved

    @property
    def own_lot_size(self) -> int | None:
        """The plan's, in place of its requirement's."""
        return self.cleaned_data.get("lot_size")

    @cached_property
    def designer(self) -> Designer:
        assert self.saved
        designer = self.saved.designer
        if self.own_lot_size is None:
            return designer
        return replace(designer, requirement=replace(self.saved.stated, lot_size=self.own_lot_size))

    @property
    def wishes(self) -> Options:
        return wishes_of(self.cleaned_data)

    @property
    def terms(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in TERMS}

    @property
    def wish_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*WISHES, "lot_size") if name in self.fields]

    @property
    def term_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("grounds", *TERMS) if name in self.fields]

    @property
    def has_wishes(self) -> bool:
        return _is_filled_in(self.wish_fields)

    @property
    def has_terms(self) -> bool:
        return _is_filled_in(self.term_fields)


class PlannerForm(RequirementForm, MethodForm):
    """It states the requirement too, and names a type, which only saving needs."""

    code = forms.CharField(
        label=_("Code of the new type"),
        max_length=TypeForm.base_fields["code"].max_length,  # type: ignore[attr-defined]
        required=False,
        help_text=_("As on its label, such as PT-200."),
    )
    name = forms.CharField(
        label=_("What it is"),
        max_length=TypeForm.base_fields["name"].max_length,  # type: ignore[attr-defined]
        required=False,
        help_text=_("Such as Pressure transmitter."),
    )

    own_lot_size = None

    def _fit_fields(self) -> None:
        fields: dict[str, Any] = self.fields
        fields["instrument_type"].required = False
        fields["instrument_type"].empty_label = _("A new type")
        for name in ("code", "name"):
            show_when(fields[name], instrument_type=[""])
        for name, kinds in _kinds_by_field().items():
            show_when(
                fields[name], indicator=(i.name for i in INDICATORS.values() if i.kind in kinds)
            )
        fields["max_volume"].unit = Kind.HOURS.unit
        show_unit(fields["max_volume"], {name: i.kind.unit for name, i in INDICATORS.items()})

    @property
    def new_type(self) -> dict[str, str] | None:
        values = self.cleaned_data
        if values["instrument_type"]:
            return None
        if not values["code"]:
            raise InputError("code", gettext("Give the type's code, and choose the method again."))
        return {"code": values["code"], "name": values["name"] or values["code"]}

    @property
    def requirement(self) -> dict[str, Any]:
        return self.values

    @cached_property
    def designer(self) -> Designer:
        return unsaved_requirement(**self.values).designer

    @property
    def wish_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in WISHES]


def _kinds_by_field() -> dict[str, set[Kind]]:
    """The kinds of test that each field bears on, where that is not all of them."""
    by_option = {
        name: {kind for m in METHODS.values() if name in m.options for kind in m.kinds}
        for name in WISHES
        if name != "max_volume"
    }
    return by_option | {"hours_each": {Kind.TRIALS, Kind.REPAIRS}}


def _is_filled_in(fields: list[forms.BoundField]) -> bool:
    return any(
        field.errors or str(field.value() or "") not in ("", str(field.field.initial))
        for field in fields
    )
