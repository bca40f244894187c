from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from analyses.kit.uncertainty_budget import DISTRIBUTIONS, LARGEST, ComponentsField
from calibration.engine.measurement import budget
from core.charts import Axis, BarChart, Bars
from core.engine.numbers import fixed, number, percent
from core.forms.units import in_unit, unit_field

_MOST_BARS = 15


class Form(fields.InputsForm):
    components = ComponentsField(
        label=lazy("Components"),
        help_text=lazy(
            "Give each a distribution and a size, or else repeated readings with spaces between "
            "them. The size is a half-width; for a resolution, one whole step; for a normal "
            "distribution, the uncertainty as stated, with its k. Left empty, k and the "
            "sensitivity are 1, and the degrees of freedom are infinite."
        ),
    )
    coverage = fields.share(
        lazy("Coverage probability"),
        0.5,
        0.999999,
        initial=budget.USUAL_COVERAGE,
        required=False,
        help_text=lazy("95.45% gives k = 2 when the degrees of freedom are many."),
        error_messages={"max_value": lazy("Enter a fraction below 1, such as 0.95 for 95%%.")},
    )
    k = fields.amount(
        lazy("Fixed coverage factor k"),
        0.1,
        100,
        required=False,
        help_text=lazy("Takes the place of the coverage probability."),
    )
    value = fields.amount(
        lazy("Measured value"),
        -LARGEST,
        required=False,
        help_text=lazy("To have it rounded to match its uncertainty."),
    )
    unit = unit_field()

    def clean(self) -> dict[str, Any]:
        inputs = super().clean()
        coverage = inputs.get("coverage") or budget.USUAL_COVERAGE
        return inputs | {"coverage": None if inputs.get("k") else coverage}


def present(inputs: Json, result: Json) -> Presentation:
    ranked = sorted(result["components"], key=lambda one: -one["share"])[:_MOST_BARS]
    shares = BarChart(
        _("Where the uncertainty comes from"),
        [one["name"] for one in ranked],
        [Bars([100 * one["share"] for one in ranked])],
        Axis(_("Share of the variance, %")),
        horizontal=True,
        notes=[_share(one) for one in ranked],
    )
    return Presentation(
        answer=_answer(inputs, result, ranked[0]),
        figures=[
            (_("Expanded uncertainty"), in_unit(result["reported"], inputs)),
            (_("Combined standard uncertainty"), in_unit(number(result["combined"]), inputs)),
            (_("Coverage factor k"), number(result["k"], 3)),
            (_("Effective degrees of freedom"), _freedom(result["dof"])),
        ],
        charts=[shares],
        tables=[_table(inputs, result)],
        assumptions=[
            _("The components are independent, and the result is linear in each over its spread."),
            _("Readings contribute the uncertainty of their mean, not that of a single reading."),
            _("Coverage is by Student's t, with the Welch-Satterthwaite degrees rounded down."),
        ],
        warnings=result["warnings"],
    )


def _answer(inputs: Json, result: Json, largest: Json) -> str:
    if result["reported_value"] is None:
        opening = _("The expanded uncertainty is %s") % in_unit(result["reported"], inputs)
    else:
        interval = f"{result['reported_value']} ± {result['reported']}"
        opening = _("The result is %s") % in_unit(interval, inputs)
    return _(
        "%(opening)s, with k = %(k)s for a coverage of %(coverage)s. The largest source is "
        "“%(name)s”, with %(share)s of the variance."
    ) % {
        "opening": opening,
        "k": number(result["k"], 3),
        "coverage": percent(result["coverage"], 4 if result["coverage"] < 0.9999 else 8),
        "name": largest["name"],
        "share": _share(largest),
    }


def _table(inputs: Json, result: Json) -> Table:
    headings = [_("Source"), _("Basis"), _("Standard uncertainty"), _("Sensitivity")]
    headings += [_("Contribution"), _("Degrees of freedom"), _("Share")]
    rows = [
        [
            one["name"],
            _basis(given),
            number(one["standard_uncertainty"], 3),
            number(given["sensitivity"], 6),
            in_unit(number(one["contribution"], 3), inputs),
            _freedom(one["dof"]),
            _share(one),
        ]
        for given, one in zip(inputs["components"], result["components"], strict=True)
    ]
    return Table(_("Budget"), headings, rows, text_columns=2)


def _basis(component: Json) -> str:
    if readings := component["readings"]:
        names = {"count": len(readings), "mean": number(sum(readings) / len(readings), 10)}
        return _("%(count)s readings, mean %(mean)s") % names
    return str(DISTRIBUTIONS[component["distribution"]])


def _share(component: Json) -> str:
    return f"{fixed(100 * component['share'], 1)}%"


def _freedom(dof: float | None) -> str:
    return _("infinite") if dof is None else fixed(dof, 2) if dof < 1e6 else _("over a million")


METHOD = Method(
    name="uncertainty_budget",
    label=lazy("Uncertainty budget"),
    question=lazy("How uncertain is this measurement, and which source matters most?"),
    source=lazy("JCGM 100, Guide to the expression of uncertainty in measurement (GUM)"),
    form=Form,
    case=budget.Case,
    solve=budget.solve,
    present=present,
    example=Example(
        lazy("An end gauge (GUM, example H.1, rounded)"),
        {
            "components": [
                {"name": name, "distribution": "normal", "value": u, "sensitivity": c, "dof": dof}
                for name, u, c, dof in (
                    ("Length of the standard", 25, 1, 18),
                    ("Measured difference", 9.7, 1, 25.6),
                    ("Difference in expansion", 0.58e-6, 5e6, 50),
                    ("Difference in temperature", 0.029, -575, 2),
                )
            ],
            "coverage": 0.99,
            "value": 50_000_838,
            "unit": "nm",
        },
    ),
)
