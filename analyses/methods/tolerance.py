import math
from collections.abc import Sequence
from dataclasses import dataclass

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import tolerance
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, share
from analyses.kit.rows import RowsField
from analyses.kit.spreadsheets import headed
from analyses.methods.life.wording import plain
from core.charts import RED, Axis, BarChart, Bars, Chart, Figure, Line, Rule
from core.engine.errors import InputError
from core.engine.numbers import UP, number, percent
from core.tables.cells import Cell, Context, Parser, fold, quoted
from core.tables.numbers import Numbers

MOST_BARS = 15


@dataclass(frozen=True)
class PlusOrMinus(Numbers):
    """A tolerance in the part's own units, with or without its sign."""

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        heading = context.heading
        if "%" in heading or {"percent", "cent", "pct", "ppm"} & set(fold(heading).split()):
            message = _(
                "The column %(heading)s is relative. Give each tolerance in the part's own units: "
                "5 for a 100 Ω part of 5 per cent."
            )
            raise InputError("file", message % {"heading": quoted(heading)})
        return super().parser(cells, context)

    def digits(self, text: str) -> str:
        return super().digits(text).removeprefix("±").removeprefix("+/-").lstrip()


class PartForm(forms.Form):
    name = headed(fields.name(lazy("Part"), required=False), "parameter", "dimension", "component")
    sensitivity = headed(fields.amount(lazy("Sensitivity"), -1e15), "coefficient", "derivative")
    tolerance = headed(fields.amount(lazy("Tolerance, ±")), "tol", "допуск", kind=PlusOrMinus())


class Form(fields.InputsForm):
    nominal = fields.amount(lazy("Nominal output"), -1e15)
    lower = fields.amount(lazy("Lower limit of the output"), -1e15, required=False)
    upper = fields.amount(
        lazy("Upper limit of the output"),
        -1e15,
        required=False,
        help_text=lazy("One limit is enough to tell the yield."),
    )
    parts = RowsField(
        PartForm,
        tolerance.MAX_PARTS,
        label=lazy("Parts"),
        help_text=lazy(
            "The sensitivity is how far the output moves when the part grows by one of its own "
            "units: 1 or -1 in a stack of lengths. The tolerance is in those units, not per cent."
        ),
    )


def present(inputs: Json, result: Json) -> Presentation:
    named = (
        {**part, "name": part["name"] or _("Row %(row)s") % {"row": row}}
        for row, part in enumerate(result["parts"], 1)
    )
    parts = sorted(named, key=lambda part: -part["share"])
    figures = [
        (_("Worst case"), _either_way(result["worst_case"])),
        (_("Root sum of squares"), _either_way(result["rss"])),
    ]
    if result["yield_normal"] is not None:
        figures += [
            (_("Yield, normal parts"), _normal_yield(result)),
            (_("Yield, uniform parts"), _uniform_yield(result)),
        ]
    charts: list[Figure] = [
        BarChart(
            _("Each part's share of the variation"),
            [part["name"] for part in parts[:MOST_BARS]],
            [Bars([part["share"] for part in parts[:MOST_BARS]])],
            Axis(_("Share of the output's variance"), format=percent),
            horizontal=True,
        )
    ]
    if result["spread"]:
        charts.append(_spread(inputs, result["spread"]))
    rows = [(one["name"], _either_way(one["deviation"]), percent(one["share"])) for one in parts]
    return Presentation(
        answer=_answer(result, parts[0]),
        figures=figures,
        charts=charts,
        tables=[Table(_("What each part adds"), [_("Part"), _("Moves it by"), _("Share")], rows)],
        warnings=[] if _is_within(inputs) else [_("The nominal itself is outside the limits.")],
        assumptions=[
            _("The parts vary independently, and the output follows each in a straight line."),
            _("A normal part is centred, and its tolerance is three standard deviations."),
            _("A uniform part is equally likely to lie anywhere within its tolerance."),
            _("Parts that are off centre, or sorted by grade, can do worse than either."),
        ],
    )


def _answer(result: Json, largest: Json) -> str:
    if not result["worst_case"]:
        return _("No part moves the output: each has a tolerance or a sensitivity of zero.")
    if result["worst_case_fits"] is None:
        outcome = _("The output can be off by %(worst)s at worst. Give a limit to see the yield.")
    elif result["worst_case_fits"]:
        outcome = _("The output stays within its limits even with every part at its worst.")
    else:
        outcome = _(
            "%(normal)s of products are within the limits if the parts are normal, and "
            "%(uniform)s if they spread evenly over their tolerances."
        )
    cause = _("“%(name)s” makes %(share)s of the variation.")
    return f"{outcome} {cause}" % {
        "worst": _either_way(result["worst_case"]),
        "normal": _normal_yield(result),
        "uniform": _uniform_yield(result),
        "name": largest["name"],
        "share": percent(largest["share"]),
    }


def _normal_yield(result: Json) -> str:
    return _yield(result["yield_normal"], is_sure=not result["worst_case"])


def _uniform_yield(result: Json) -> str:
    return _yield(result["yield_uniform"], is_sure=result["worst_case_fits"])


def _yield(chance: float | None, is_sure: bool) -> str:
    """Rounded down, and 100% only where nothing can fall outside."""
    if chance is not None and not is_sure:
        chance = min(math.floor(chance * 1e6 + 1e-6), 999_999) / 1e6
    return share(chance)


def _either_way(deviation: float) -> str:
    return f"±{plain(deviation, UP)}" if deviation else number(0)


def _is_within(inputs: Json) -> bool:
    ordered = [inputs[key] for key in ("lower", "nominal", "upper") if inputs[key] is not None]
    return ordered == sorted(ordered)


def _spread(inputs: Json, spread: Json) -> Chart:
    return Chart(
        _("How the output spreads"),
        Axis(_("Output")),
        Axis(_("Density"), low=0),
        [
            Line(spread["x"], spread["normal"], _("Normal parts")),
            Line(spread["x"], spread["uniform"], _("Uniform parts")),
            Rule(x=inputs["lower"], label=_("Lower limit"), colour=RED),
            Rule(x=inputs["upper"], label=_("Upper limit"), colour=RED, row=1),
        ],
    )


METHOD = Method(
    name="tolerance",
    label=lazy("Tolerance stack"),
    question=lazy("How do the parts' tolerances add up, and how many products will conform?"),
    source=lazy("Kozlov (2018), formulas 3.6, 3.7 and 3.20"),
    form=Form,
    case=tolerance.Case,
    solve=tolerance.solve,
    present=present,
    example=Example(
        lazy("A coil from Kozlov, held to 5 per cent"),
        {
            "nominal": 68,
            "lower": 64.6,
            "upper": 71.4,
            "parts": [
                {"name": "Size b", "sensitivity": 70, "tolerance": 0.025},
                {"name": "Diameter D", "sensitivity": 120, "tolerance": 0.025},
                {"name": "Length l", "sensitivity": -50, "tolerance": 0.05},
            ],
        },
    ),
)
