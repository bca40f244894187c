import math

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import margin_test
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation
from analyses.kit.rows import RowsField
from analyses.kit.spreadsheets import headed
from analyses.methods.life.wording import plain, rounded
from core.charts import AMBER, GREEN, NAVY, Axis, Band, Chart, Line, Rule
from core.engine.numbers import DOWN, UP, number


class SectionForm(forms.Form):
    stress = headed(
        fields.amount(lazy("Stress"), -1e15), vague=("voltage", "supply", "temperature")
    )
    low = headed(fields.amount(lazy("Lowest working value"), -1e15), "min", "minimum", "lower")
    high = headed(fields.amount(lazy("Highest working value"), -1e15), "max", "maximum", "upper")


class Form(fields.InputsForm):
    sections = RowsField(
        SectionForm,
        margin_test.MAX_SECTIONS,
        label=lazy("Boundary tests"),
        help_text=lazy(
            "At each stress, such as a supply voltage, vary one part down and up, and note the "
            "last values with which the product still works."
        ),
    )
    stress_low = fields.amount(lazy("Lowest stress in service"), -1e15)
    stress_high = fields.amount(lazy("Highest stress in service"), -1e15)
    nominal = fields.amount(lazy("Nominal value of the part"), -1e15)
    tolerance = fields.amount(
        lazy("Its tolerance, ±"),
        initial=0,
        help_text=lazy("In the part's own units, not per cent. Include its drift with age."),
    )


def present(inputs: Json, result: Json) -> Presentation:
    figures = [(_("Margin"), plain(result["margin"], DOWN))]
    if result["best_nominal"] is not None:
        figures += [
            (_("Works throughout from"), number(rounded(result["window_low"], UP, 6), 6)),
            (_("Up to"), number(rounded(result["window_high"], DOWN, 6), 6)),
            (_("Best nominal"), number(result["best_nominal"], 6)),
        ]
    return Presentation(
        answer=_answer(result),
        figures=[*figures, (_("Area of the tested region"), number(result["area"]))],
        charts=[_region(inputs, result)],
        assumptions=[
            _("The boundary is straight between the tested stresses."),
            _("The product works with every value between the two boundaries."),
            _("The other parts stay as they were tested. Their drift takes margin too."),
        ],
    )


def _answer(result: Json) -> str:
    if result["best_nominal"] is None:
        return _(
            "No value of the part works over the whole range of stress. Narrow the range, or "
            "change the design."
        )
    if result["margin"] >= 0:
        outcome = _("The part works over the whole range of stress, with %(margin)s to spare.")
    else:
        outcome = _("The part can fall outside the working region, by as much as %(excess)s.")
    if result["best_margin"] < 0:
        advice = _("No nominal cures that: even at %(best)s the tolerance is too wide.")
    elif math.isclose(result["best_margin"], result["margin"]):
        advice = _("Its nominal is the best one.")
    else:
        advice = _("A nominal of %(best)s would leave %(most)s.")
    return f"{outcome} {advice}" % {
        "margin": plain(result["margin"], DOWN),
        "excess": plain(-result["margin"], UP),
        "best": number(result["best_nominal"], 6),
        "most": plain(result["best_margin"], DOWN),
    }


def _region(inputs: Json, result: Json) -> Chart:
    ordered = sorted((one["stress"], one["low"], one["high"]) for one in inputs["sections"])
    stresses, lows, highs = zip(*ordered, strict=True)
    left, right = inputs["stress_low"], inputs["stress_high"]
    least, most = (inputs["nominal"] + side * inputs["tolerance"] for side in (-1, 1))
    best = result["best_nominal"]
    return Chart(
        _("The working region"),
        Axis(_("Stress")),
        Axis(_("Value of the part")),
        [
            Band(stresses, lows, highs, _("The product works"), colour=GREEN),
            Line(stresses, lows, colour=GREEN, dash="solid", marker="ring"),
            Line(stresses, highs, colour=GREEN, dash="solid", marker="ring"),
            Line(
                [left, right, right, left, left],
                [least, least, most, most, least],
                _("The part in service"),
                colour=NAVY if result["margin"] >= 0 else AMBER,
                dash="solid",
                marker="square",
            ),
            Rule(y=best, label=_("Best nominal")),
        ],
    )


METHOD = Method(
    name="margin_test",
    label=lazy("Boundary test"),
    question=lazy("How far can a part drift before the product stops working?"),
    source=lazy("Kozlov (2018), sections 1.10 and 3.2.3"),
    form=Form,
    case=margin_test.Case,
    solve=margin_test.solve,
    present=present,
    example=Example(
        lazy("A 22 kΩ resistor against the supply voltage"),
        {
            "sections": [
                {"stress": 20, "low": 19, "high": 40},
                {"stress": 24, "low": 15, "high": 46},
                {"stress": 28, "low": 13, "high": 48},
                {"stress": 32, "low": 12, "high": 40},
            ],
            "stress_low": 24,
            "stress_high": 30,
            "nominal": 22,
            "tolerance": 4.4,
        },
    ),
)
