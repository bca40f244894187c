"""The components of an uncertainty budget as an input."""

import json
import re
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.rows import Row, RowsEditor, RowsField
from analyses.kit.spreadsheets import headed
from calibration.engine.measurement.budget import Component
from core.tables.cells import NOT_GIVEN, fold, quoted
from core.tables.numbers import Numbers

MOST_COMPONENTS, MOST_READINGS = 100, 1000
LARGEST = 1e15
DISTRIBUTIONS = {
    "normal": lazy("Normal"),
    "rectangular": lazy("Rectangular"),
    "triangular": lazy("Triangular"),
    "u_shaped": lazy("U-shaped"),
    "resolution": lazy("Resolution"),
}
_ALSO_CALLED = {
    **dict.fromkeys(("n", "norm", "gaussian"), "normal"),
    **dict.fromkeys(("r", "rect", "uniform"), "rectangular"),
    **dict.fromkeys(("tri", "triangle"), "triangular"),
    **dict.fromkeys(("u", "u shaped", "u shape", "arcsine"), "u_shaped"),
}


class _Freedom(Numbers):
    blanks = NOT_GIVEN | {"∞", "inf", "Inf", "infinite", "Infinite", "infinity", "Infinity"}


class DistributionField(forms.ChoiceField):
    def to_python(self, value: Any) -> str:
        name = fold(given := super().to_python(value) or "")
        return name if name in DISTRIBUTIONS else _ALSO_CALLED.get(name, given)


class ReadingsField(forms.Field):
    """A JSON list, or numbers with spaces or semicolons between them."""

    def to_python(self, value: Any) -> list[float] | None:
        words = re.split(r",?\s+|;", str(value or "").strip().removeprefix("[").removesuffix("]"))
        readings = [self._reading(word) for word in words if word]
        if len(readings) > MOST_READINGS:
            raise forms.ValidationError(_("Give at most %s readings.") % MOST_READINGS)
        return readings or None

    def _reading(self, word: str) -> float:
        try:
            if abs(reading := float(word.strip('"').replace("−", "-"))) <= LARGEST:
                return reading
        except ValueError:
            pass
        advice = _("%s is not a reading. Use decimal points, and spaces between readings.")
        raise forms.ValidationError(advice % quoted(word))


class ComponentForm(forms.Form):
    name = headed(fields.name(lazy("Source")), "component", "source of uncertainty", "quantity")
    distribution = headed(
        DistributionField(
            label=lazy("Distribution"), required=False, choices=[("", ""), *DISTRIBUTIONS.items()]
        ),
        "probability distribution",
        "pdf",
    )
    value = headed(
        fields.amount(lazy("Size"), required=False), "half width", "limit", "uncertainty"
    )
    k = headed(fields.amount(lazy("Its k"), 0.1, 100, required=False), "coverage factor", "divisor")
    sensitivity = headed(
        fields.amount(lazy("Sensitivity"), -LARGEST, required=False),
        *("c", "ci", "c i", "sensitivity coefficient"),
    )
    dof = headed(
        fields.amount(lazy("Degrees of freedom"), 1, required=False),
        *("df", "v", "vi", "ν", "νi"),
        kind=_Freedom(),
    )
    readings = ReadingsField(label=lazy("Or readings"), required=False)


class ComponentsEditor(RowsEditor):
    def to_rows(self, items: Any) -> list[Row]:
        return [item | {"readings": _spaced(item.get("readings"))} for item in items]


def _spaced(readings: Any) -> Any:
    return " ".join(map(json.dumps, readings)) if isinstance(readings, list) else readings


class ComponentsField(RowsField):
    def __init__(self, **options: Any) -> None:
        editor = ComponentsEditor(ComponentForm)
        super().__init__(ComponentForm, MOST_COMPONENTS, widget=editor, **options)

    def clean_item(self, item: Any) -> Row:
        row: Row = super().clean_item(item)
        return row | {"sensitivity": Component.of(row).sensitivity}

    def check_row(self, row: Row) -> None:
        self.clean_item(row)
