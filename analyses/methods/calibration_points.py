from collections.abc import Sequence
from decimal import ROUND_UP, Decimal

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import calibration_points
from analyses.kit import fields
from analyses.kit.calibration_points import PointsField
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from calibration.engine.measurement import points
from calibration.engine.measurement.points import Verdict
from core.charts import AMBER, GREEN, RED, Axis, Chart, Points, Rule
from core.engine.numbers import DASH, DOWN, fixed
from core.forms.units import in_unit, unit_field

_COLOURS = {Verdict.PASS: GREEN, Verdict.FAIL: RED}


class Form(fields.InputsForm):
    rule = forms.ChoiceField(
        label=lazy("Decision rule"),
        initial=points.Rule.SIMPLE.value,
        choices=lambda: [(rule.value, rule.label) for rule in points.Rule],
        help_text=lazy("A guard band narrows the tolerance to allow for the uncertainty."),
    )
    unit = unit_field()
    points = PointsField(
        label=lazy("Points"),
        help_text=lazy(
            "The nominal is the standard's value, and the uncertainty is expanded, at 95%. The "
            "tolerance is the sum of the ± columns: fill in at least one."
        ),
    )


def present(inputs: Json, result: Json) -> Presentation:
    pairs = zip(inputs["points"], result["points"], strict=True)
    rows = [given | found | found["exact"] for given, found in pairs]
    verdict, count = Verdict(result["verdict"]), len(rows)
    passed = sum(row["verdict"] == Verdict.PASS for row in rows)
    shares = {n: abs(s) for n, row in enumerate(rows, 1) if (s := _share(row)) is not None}
    ratios = [row["tur"] for row in rows if row["tur"] is not None]
    answer = _("%(verdict)s. Points that pass: %(passed)s of %(count)s.")
    answer %= {"verdict": verdict.label, "passed": passed, "count": count}
    if shares:
        place = max(shares, key=shares.__getitem__)
        answer += " " + _("Point %(place)s has the largest error for its tolerance: %(share)s.") % {
            "place": place,
            "share": _percent(shares[place]),
        }
    return Presentation(
        answer=answer,
        figures=[
            (_("Verdict"), verdict.label),
            (_("Most tolerance used"), _percent(max(shares.values(), default=None))),
            (_("Lowest test uncertainty ratio"), _ratio(min(ratios, default=None))),
        ],
        charts=[_chart(rows)],
        tables=[_table(rows, inputs)],
        assumptions=[
            points.Rule(inputs["rule"]).statement,
            _("The error is the reading less the nominal. On a limit it takes the better verdict."),
            _("The test uncertainty ratio (TUR) is the tolerance over the uncertainty."),
        ],
        warnings=result["warnings"],
    )


def _share(row: Json, name: str = "error") -> Decimal | None:
    """In per cent of the tolerance."""
    limit = Decimal(row["limit"])
    return 100 * Decimal(row[name]) / limit if limit and row[name] is not None else None


def _percent(share: Decimal | None) -> str:
    return DASH if share is None else f"{abs(share).to_integral_value(ROUND_UP):,f}%"


def _ratio(tur: float | None) -> str:
    return fixed(tur, 2, DOWN)


def _trimmed(limit: str) -> str:
    return limit.rstrip("0").removesuffix(".") if "." in limit else limit


def _chart(rows: Sequence[Json]) -> Chart:
    layers = []
    for verdict in Verdict:
        shown = [
            (place, float(share), float(_share(row, "uncertainty") or 0))
            for place, row in enumerate(rows, 1)
            if row["verdict"] == verdict and (share := _share(row)) is not None
        ]
        if shown:
            layers.append(
                Points(
                    [place for place, _error, _doubt in shown],
                    [error for _place, error, _doubt in shown],
                    verdict.label,
                    lower=[error - doubt for _place, error, doubt in shown],
                    upper=[error + doubt for _place, error, doubt in shown],
                    colour=_COLOURS.get(verdict, AMBER),
                )
            )
    return Chart(
        _("Each error, with its uncertainty, against the tolerance"),
        Axis(_("Point"), low=0.5, high=len(rows) + 0.5, whole=True),
        Axis(_("Error, % of the tolerance")),
        [Rule(y=100, label=_("Tolerance")), Rule(y=0, dash="dotted"), Rule(y=-100), *layers],
    )


def _table(rows: Sequence[Json], inputs: Json) -> Table:
    headings = [_("Point"), _("Verdict"), _("Nominal"), _("Reading"), _("Error"), _("Tolerance")]
    headings += [_("Passes within"), _("Used"), _("TUR")]
    cells = [
        [
            str(place),
            Verdict(row["verdict"]).label,
            *(row[name] or DASH for name in ("nominal", "reading", "error")),
            f"±{_trimmed(row['limit'])}",
            f"±{_trimmed(within)}" if Decimal(within := row["acceptance_limit"]) > 0 else DASH,
            _percent(_share(row)),
            _ratio(row["tur"]),
        ]
        for place, row in enumerate(rows, 1)
    ]
    title = in_unit(_("Results in"), inputs) if inputs.get("unit") else _("Results")
    return Table(title, headings, cells, text_columns=2)


METHOD = Method(
    name="calibration_points",
    label=lazy("Calibration points"),
    question=lazy("Do these readings meet their tolerances, once the uncertainty is allowed for?"),
    source=lazy("ILAC-G8; the handbook to ANSI/NCSL Z540.3, method 6"),
    form=Form,
    case=calibration_points.Case,
    solve=calibration_points.solve,
    present=present,
    example=Example(
        lazy("A voltmeter's 20 V range (simulated)"),
        {
            "rule": "non_binary",
            "unit": "V",
            "points": [
                {
                    "nominal": nominal,
                    "reading": reading,
                    "uncertainty": uncertainty,
                    "range": "20",
                    "resolution": "0.00001",
                    "tolerance": {
                        "percent_of_reading": "0.0035",
                        "percent_of_range": "0.0005",
                        "digits": "2",
                    },
                }
                for nominal, reading, uncertainty in (
                    ("-10.00000", "-10.00018", "0.00011"),
                    ("1.00000", "1.00003", "0.00003"),
                    ("5.00000", "5.00024", "0.00010"),
                    ("10.00000", "10.00030", "0.00011"),
                    ("19.00000", "19.00047", "0.00018"),
                )
            ],
        },
    ),
)
