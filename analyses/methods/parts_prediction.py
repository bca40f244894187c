from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import parts_prediction
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method, Offer
from analyses.kit.presentation import Presentation, Table, hours, share
from analyses.kit.rows import RowsField
from analyses.kit.spreadsheets import FRACTION, PER_HOUR, Measured, headed
from analyses.methods.life.wording import rounded
from core.charts import Axis, BarChart, Bars
from core.engine.numbers import DOWN, UP, number, percent
from core.tables.cells import Cell, Context, Parser
from core.tables.numbers import DECIMAL_MARKS, parse_number

MOST_BARS = 12
MOST_LINES = 100
LOAD_ERRORS = {"max_value": lazy("Enter working over rated load, such as 0.8 for 80 per cent.")}


@dataclass(frozen=True)
class NamedRate(Measured):
    """Under a heading that is itself the unit. In "per million hours", the million is no scale."""

    def read(self, cell: Cell, mark: str) -> float:
        return Measured.read(replace(self, scale=1), cell, mark)


RATE_HEADINGS = {
    f"{start} {unit}".strip(): NamedRate(PER_HOUR.units, factor)
    for start in ("", "rate", "failure rate", "failures")
    for unit, factor in (("FIT", 1e-9), ("FITs", 1e-9), ("FPMH", 1e-6), ("per million hours", 1e-6))
}


@dataclass(frozen=True)
class Loads(Measured):
    """Fractions, or per cent where the heading or the cell has the sign."""

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        # A workbook holds a cell that shows 80% as 0.8, so the heading's sign is not enough.
        written = (parse_number(str(cell), mark) for cell in cells for mark in DECIMAL_MARKS)
        is_percent = "%" in context.heading and any(value and value > 1 for value in written)
        return Measured.parser(replace(self, factor=0.01) if is_percent else self, cells, context)

    def digits(self, text: str) -> str:
        return super().digits(text).removesuffix("%").rstrip()

    def read(self, cell: Cell, mark: str) -> float:
        is_percent = isinstance(cell, str) and cell.endswith("%")
        return Measured.read(replace(self, factor=0.01) if is_percent else self, cell, mark)


class PartForm(forms.Form):
    name = headed(
        forms.CharField(label=lazy("Part"), max_length=200, required=False),
        "part name",
        "component",
        "наименование",
        vague=("description", "part number", "type", "item"),
    )
    count = headed(
        fields.count(lazy("Count"), 0, 10**9), "quantity", "qty", "количество", adds_up=True
    )
    failure_rate = headed(
        fields.rate(lazy("Failure rate of one"), may_be_zero=True),
        *("rate", "base failure rate", "base rate", "lambda", "λ", "λ0", "интенсивность отказов"),
        other_kinds=RATE_HEADINGS | {"FIT rate": RATE_HEADINGS["FIT"]},
        never=("total", "sum", "extended"),  # these are already multiplied by the count
    )
    factor = headed(
        fields.amount(lazy("Factor"), 1e-6, 1e6, required=False, initial=1),
        "correction factor",
        "stress factor",
        "поправочный коэффициент",
        hints=("factor", "multiplier", "pi"),
    )
    load = headed(
        fields.amount(lazy("Load"), 0, 5, required=False, error_messages=LOAD_ERRORS),
        "load ratio",
        "load factor",
        "stress ratio",
        "коэффициент нагрузки",
        kind=Loads(FRACTION.units),
    )
    repair_hours = headed(
        fields.duration(lazy("Repair time"), may_be_zero=True, required=False), "repair", "MTTR"
    )


class PartsField(RowsField):
    def totals(self, items: list[Any]) -> list[tuple[str, str]]:
        """The sum of the rates shows at a glance whether their unit was understood."""
        rate = sum(part["count"] * part["failure_rate"] for part in items)
        return [
            (_("Lines"), number(len(items))),
            (_("Parts"), number(sum(part["count"] for part in items))),
            (_("Failures per million hours, before factors"), number(1e6 * rate)),
        ]


class Form(fields.InputsForm):
    parts = PartsField(
        PartForm,
        parts_prediction.MAX_PARTS,
        label=lazy("Parts list"),
        help_text=lazy(
            "The factor corrects the rate for the part's load and temperature; take it from your "
            "handbook, or leave it empty for 1. The load is working over rated, such as 0.6. A "
            "spreadsheet may give rates in FIT or per million hours if its heading says so."
        ),
    )
    environment_factor = fields.amount(
        lazy("Environment factor"),
        1e-6,
        1e6,
        initial=1,
        help_text=lazy("Multiplies every rate. 1 is the conditions for which they are stated."),
    )
    hours = fields.duration(
        lazy("Mission"),
        required=False,
        help_text=lazy("For the chance of no failure in this time."),
    )
    load_limit = fields.fraction(
        lazy("Load limit"),
        may_be_zero=False,
        initial=0.7,
        help_text=lazy("A part above this share of its rating is flagged. 0.7 to 0.9 is usual."),
    )


def present(inputs: Json, result: Json) -> Presentation:
    pairs = zip(inputs["parts"], result["parts"], strict=True)
    lines = sorted((part | line for part, line in pairs), key=lambda line: -line["share"])
    figures = [
        (_("Predicted MTBF"), hours(_mtbf(result))),
        (_("Failures per million hours"), number(1e6 * result["failure_rate"])),
    ]
    if result["reliability"] is not None:
        label = _("No failure in %(hours)s") % {"hours": hours(inputs["hours"])}
        figures.append((label, share(result["reliability"])))
    if result["mttr"] is not None:
        figures.append((_("MTTR"), hours(result["mttr"])))
        figures.append((_("Availability"), share(result["availability"])))
    if result["mean_load"] is not None:
        figures.append((_("Mean load"), number(result["mean_load"], 3)))
    tables = [_table(_("Lines, the most failures first"), lines, MOST_LINES)]
    if overloaded := [line for line in lines if line["overloaded"]]:
        tables.append(_table(_("Overloaded lines"), overloaded, len(overloaded)))
    cause = _("“%(name)s” makes %(share)s of the failures.") % {
        "name": lines[0]["name"],
        "share": percent(lines[0]["share"]),
    }
    return Presentation(
        answer=f"{_prediction(result)} {cause}",
        figures=figures,
        charts=[_shares(lines)],
        tables=tables,
        warnings=result["warnings"],
        assumptions=[
            _("Any part's failure fails the product. Parts fail independently, at constant rates."),
            _("The load does not change a rate by itself: the factor must allow for it."),
            _("A prediction is no evidence. It omits faults of design, assembly and software."),
        ],
    )


def offers(inputs: Json, result: Json) -> list[Offer]:
    """The prediction is the acceptable level, and twice as bad is the rejectable one."""
    mtbf = rounded(result["mtbf"], DOWN)
    levels = {"acceptable": mtbf, "rejectable": mtbf / 2}
    found = [Offer(_("Plan a test of this MTBF"), _prediction(result), levels)]
    if result["mttr"]:
        mttr = rounded(result["mttr"], UP)
        finding = _("The parts list predicts a mean repair time of %(mttr)s.")
        values = {"indicator": "mttr", "acceptable": mttr, "rejectable": 2 * mttr}
        label = _("Plan a test of this repair time")
        found.append(Offer(label, finding % {"mttr": hours(result["mttr"])}, values))
    return found


def _mtbf(result: Json) -> float:
    return rounded(result["mtbf"], DOWN, 5)


def _prediction(result: Json) -> str:
    return _("The parts list predicts an MTBF of %(mtbf)s.") % {"mtbf": hours(_mtbf(result))}


def _shares(lines: Sequence[Json]) -> BarChart:
    shown, rest = lines[:MOST_BARS], lines[MOST_BARS:]
    names, shares = [line["name"] for line in shown], [line["share"] for line in shown]
    if rest:
        names.append(_("Other lines (%(count)s)") % {"count": number(len(rest))})
        shares.append(sum(line["share"] for line in rest))
    axis = Axis(_("Share of the failures"), format=percent)
    return BarChart(_("Where the failures come from"), names, [Bars(shares)], axis, horizontal=True)


def _table(title: str, lines: Sequence[Json], most: int) -> Table:
    rows = [
        (
            line["name"],
            number(line["count"]),
            number(line["load"]),
            number(1e6 * line["failure_rate"]),
            percent(line["share"]),
        )
        for line in lines[:most]
    ]
    headings = [_("Part"), _("Count"), _("Load"), _("Per million hours"), _("Share")]
    return Table(title, headings, rows, left_out=len(lines) - len(rows))


METHOD = Method(
    name="parts_prediction",
    label=lazy("Prediction from parts"),
    question=lazy("What MTBF does the parts list promise, and which parts hold it back?"),
    source=lazy(
        "Zaidenberg and Malikov (VNIIM, 1971), formulas 18 and 20; Kozlov (2018), formulas 2.16 "
        "and 2.17"
    ),
    form=Form,
    case=parts_prediction.Case,
    solve=parts_prediction.solve,
    present=present,
    offers=offers,
    example=Example(
        lazy("A converter board, with invented rates"),
        {
            "environment_factor": 2,
            "hours": 1000,
            "parts": [
                dict(zip(PartForm.base_fields, line, strict=True))
                for line in (
                    ("Integrated circuits", 10, 1e-6, 1.2, 0.8, 2),
                    ("Resistors", 80, 2e-7, 0.5, 0.3, 1),
                    ("Capacitors", 24, 3e-7, 0.8, 0.6, 1),
                    ("Connectors", 4, 5e-7, 1, 0.4, 0.5),
                )
            ],
        },
    ),
)
