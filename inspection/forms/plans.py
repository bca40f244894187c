"""The form for an inspection plan. It takes per cent where the API takes fractions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms.per_cent import PerCentField, read_per_cent
from inspection.engine.judging.readings import ReadingError, read
from inspection.engine.specification import SCHEMES
from inspection.engine.tables import AQLS, LEVELS
from inspection.models.plans import InspectionPlan, scheme_choices
from plans.forms.conditions import show_when
from plans.models.catalogue import InstrumentType

_SPARE_ROWS = 2


def _number(text: str) -> float | int | None:
    try:
        value = read(text)
    except ReadingError as error:
        raise forms.ValidationError(str(error)) from None
    return None if value is None else int(value) if value == int(value) else float(value)


@dataclass(frozen=True)
class Cell:
    name: str
    label: Any
    is_number: bool = False


class RowsWidget(forms.Widget):
    """A small table that takes pasted cells, and grows as it is filled."""

    template_name = "inspection/plans/rows.html"
    use_fieldset = True

    def __init__(self, cells: Sequence[Cell]) -> None:
        super().__init__()
        self.cells = cells

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        columns = (data.getlist(f"{name}.{cell.name}") for cell in self.cells)
        names = [cell.name for cell in self.cells]
        rows = (dict(zip(names, row, strict=True)) for row in zip_longest(*columns, fillvalue=""))
        return [row for row in rows if any(text.strip() for text in row.values())]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows: list[dict[str, Any]] = [*(value or ()), *[{}] * _SPARE_ROWS]
        table = [[(cell, _text(row.get(cell.name))) for cell in self.cells] for row in rows]
        own = {"cells": self.cells, "rows": table, "when": self.attrs.get("data-show-when")}
        return super().get_context(name, None, attrs) | own


def _text(value: object) -> str:
    return "" if value is None else str(value)


class RowsField(forms.Field):
    def __init__(self, *cells: Cell, **kwargs: Any) -> None:
        super().__init__(widget=RowsWidget(cells), required=False, **kwargs)
        self.cells = cells

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        return [dict(self._read(place, row)) for place, row in enumerate(value or (), 1)]

    def _read(self, place: int, row: dict[str, str]) -> Iterator[tuple[str, Any]]:
        for cell in self.cells:
            text = row[cell.name].strip()
            try:
                yield cell.name, _number(text) if cell.is_number else text
            except forms.ValidationError as error:
                message = gettext("Row %(row)s, %(column)s: %(fault)s")
                names = {"row": place, "column": cell.label, "fault": error.message}
                raise forms.ValidationError(message % names) from None


class RiskField(PerCentField):
    """Unlike a level, a risk below 1% is more often a fraction typed out of habit."""

    def prepare_value(self, value: Any) -> Any:
        is_small = isinstance(value, float) and value < 0.01
        return f"{super().prepare_value(value)}%" if is_small else super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        return read_per_cent(value) if value and value.strip() else None


def _risk(label: Any, help_text: Any, initial: float) -> RiskField:
    return RiskField(label=label, help_text=help_text, required=False, initial=initial)


def _per_cent(label: Any, help_text: Any) -> PerCentField:
    return PerCentField(label=label, help_text=help_text, required=False)


class InspectionPlanForm(forms.Form):
    use_required_attribute = False

    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.filter(retired=False), label=_("Type"), empty_label=_("Choose…")
    )
    name = forms.CharField(
        label=_("Name"), max_length=200, help_text=_("Such as Incoming inspection.")
    )
    scheme = forms.ChoiceField(label=_("Scheme"), choices=scheme_choices, initial="mil_std_105e")
    aql = forms.CharField(
        label=_("AQL"),
        required=False,
        widget=forms.TextInput({"inputmode": "decimal", "list": "aqls", "autocomplete": "off"}),
        help_text=_("The worst average quality that should nearly always pass."),
    )
    level = forms.ChoiceField(
        label=_("Inspection level"),
        choices=[(level, level) for level in LEVELS],
        initial="II",
        required=False,
        help_text=_("II, unless the contract says otherwise."),
    )
    acceptable = _per_cent(_("Acceptable level"), _("Lots with so many defective should pass."))
    producer_risk = _risk(
        _("Producer's risk"), _("The chance that such a lot is rejected."), initial=0.05
    )
    rejectable = _per_cent(_("Rejectable level"), _("Lots with so many defective should fail."))
    consumer_risk = _risk(
        _("Consumer's risk"), _("The chance that such a lot is accepted."), initial=0.1
    )
    lot_size = forms.IntegerField(
        label=_("Lot size"),
        required=False,
        help_text=_(
            "Optional. A zero-acceptance, two-point or sequential plan then needs fewer units, "
            "but serves only lots of exactly this size."
        ),
    )
    counts = forms.ChoiceField(
        label=_("What is counted"),
        choices=[("defectives", _("Defective units")), ("defects", _("Defects, per 100 units"))],
        required=False,
    )
    limit_number = forms.IntegerField(
        label=_("The contract's limit number"),
        required=False,
        help_text=_("Optional: the most defectives in 10 lots that allow reduced inspection."),
    )
    sigma_known = forms.BooleanField(
        label=_("Each characteristic's standard deviation is known"), required=False
    )
    classes = RowsField(
        Cell("name", _("Class")),
        Cell("aql", _("AQL, %"), is_number=True),
        Cell("limit_number", _("Limit number"), is_number=True),
        label=_("Classes of defect"),
        help_text=_("Optional, in place of the one AQL. List the most serious first."),
    )
    table = RowsField(
        Cell("lot_from", _("Lots from"), is_number=True),
        Cell("lot_to", _("Lots to"), is_number=True),
        Cell("sample_size", _("Sample size"), is_number=True),
        Cell("accept", _("Accept"), is_number=True),
        Cell("reject", _("Reject"), is_number=True),
        Cell("severity", _("Severity")),
        Cell("defect_class", _("Class")),
        label=_("The contract's table"),
        help_text=_(
            "Only sample size and accept are needed. With tightened rows too, the plan switches."
        ),
    )
    characteristics = RowsField(
        Cell("name", _("Characteristic")),
        Cell("unit", _("Unit")),
        Cell("lower", _("Lower limit")),
        Cell("upper", _("Upper limit")),
        Cell("defect_class", _("Class")),
        Cell("sigma", _("Known deviation")),
        label=_("Characteristics"),
        help_text=_("What is measured, if anything. A reading on a limit conforms."),
    )

    aqls = [f"{aql:g}" for aql in AQLS]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["aql"].unit = "%"  # type: ignore[attr-defined]
        for name, field in self.fields.items():
            if schemes := [each.name for each in SCHEMES.values() if name in each.inputs]:
                show_when(field, scheme=schemes)

    @staticmethod
    def like(plan: InspectionPlan) -> dict[str, Any]:
        """The initial values for another plan that starts from this one."""
        given = {name: value for name, value in plan.inputs.items() if value is not None}
        own = ("instrument_type", "name", "characteristics")
        return given | {name: getattr(plan, name) for name in own}

    @staticmethod
    def from_link(query: Mapping[str, Any]) -> dict[str, Any]:
        """The initial values that a link gives. Its levels and risks are fractions."""
        given = {name: query[name] for name in ("instrument_type", "scheme") if name in query}
        for name in SCHEMES["two_point"].required:
            with suppress(KeyError, ValueError):
                given[name] = float(query[name])
        return given

    def clean_aql(self) -> float | None:
        return _number(self.cleaned_data["aql"].removesuffix("%"))

    def clean_table(self) -> list[dict[str, Any]]:
        return [row | {"severity": row["severity"].lower()} for row in self.cleaned_data["table"]]

    def clean(self) -> dict[str, Any]:
        """Leaves out what the scheme does not take, and speaks of per cent where that is wrong."""
        typed = self.cleaned_data
        scheme = SCHEMES.get(typed.get("scheme", ""))
        others = {name for each in SCHEMES.values() for name in each.inputs}
        for name in (others - set(scheme.inputs) if scheme else set()) & typed.keys():
            del typed[name]
        hidden = {"sigma": not typed.get("sigma_known"), "defect_class": "classes" not in typed}
        for row in typed.get("characteristics", ()):
            row |= {name: "" for name, is_hidden in hidden.items() if is_hidden}
        level = 100_000 if typed.get("counts") == "defects" else 100
        level = 50 if typed.get("scheme") == "variables" else level
        tops = {"acceptable": level, "rejectable": level, "producer_risk": 50, "consumer_risk": 50}
        for name, top in tops.items():
            if typed.get(name) is not None and not 0 < 100 * typed[name] < top:
                self.add_error(name, gettext("Enter a percentage above 0 and below %s.") % top)
        return typed
