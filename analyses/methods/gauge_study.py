from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.gauge_study import TrialsField
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from calibration.engine.measurement import gauge
from core.charts import Axis, BarChart, Bars, Chart, Line, Rule
from core.engine.numbers import DASH, at_most, number
from core.forms.units import in_unit, unit_field

_MOST_LINES = 6
_SOURCES = {
    "gauge": lazy("Gauge in all (R&R)"),
    "repeatability": lazy("Repeatability"),
    "reproducibility": lazy("Reproducibility"),
    "operator": lazy("Operators"),
    "interaction": lazy("Operator by part"),
    "part": lazy("Parts"),
    "total": lazy("Total"),
}
_AIAG_HUNDREDTHS = {
    "A": """29 -56 134 47 -80 2 59 -31 226 -136    41 -68 117 50 -92 -11 75 -20 199 -125
            64 -58 127 64 -84 -21 66 -17 201 -131""",
    "B": """8 -47 119 1 -56 -20 47 -63 180 -168    25 -122 94 103 -120 22 55 8 212 -162
            7 -68 134 20 -128 6 83 -34 219 -150""",
    "C": """4 -138 88 14 -146 -29 2 -46 177 -149   -11 -113 109 20 -107 -67 1 -56 145 -177
            -15 -96 67 11 -145 -49 21 -49 187 -216""",
}


class Form(fields.InputsForm):
    tolerance = fields.amount(
        lazy("Width of the tolerance"),
        1e-15,
        required=False,
        help_text=lazy("The upper limit less the lower. Without it, the parts' spread decides."),
    )
    unit = unit_field()
    alpha = fields.share(
        lazy("Level for the interaction"),
        initial=0.25,
        help_text=lazy("An operator-by-part effect with a p-value above this counts as scatter."),
    )
    rows = TrialsField(
        label=lazy("Readings"),
        help_text=lazy(
            "Every operator measures every part equally often: usually 10 parts, 3 operators and "
            "3 trials. A spreadsheet may have the columns Trial 1, Trial 2 and so on."
        ),
    )


def present(inputs: Json, result: Json) -> Presentation:
    categories = result["categories"]
    return Presentation(
        answer=_answer(result),
        figures=[
            (_("Gauge, of the tolerance"), _percent(result["percent_tolerance"])),
            (_("Gauge, of the study's variation"), _percent(result["percent_study"])),
            (_("Its standard deviation"), in_unit(number(result["gauge"]), inputs)),
            (_("Distinct categories"), DASH if categories is None else number(categories)),
        ],
        charts=[_sources(inputs, result), _by_operator(inputs)],
        tables=[_spreads(inputs, result), _anova(result)],
        assumptions=[
            _("Parts and operators are drawn at random, and each one's effect is normal."),
            _("A spread is six standard deviations. Shares of spreads do not add up to 100%."),
            _interaction(result),
        ],
        warnings=result["warnings"],
    )


def _percent(value: float | None) -> str:
    return DASH if value is None else f"{at_most(value, 3)}%"


def _answer(result: Json) -> str:
    if result["rating"] == "unknown":
        return _("The study cannot rate the gauge: it shows no measuring error at all.")
    rating = {
        "good": _("The gauge is good"),
        "marginal": _("The gauge is marginal"),
        "unfit": _("The gauge is unfit"),
    }[result["rating"]]
    if result["percent_tolerance"] is None:
        share = _("%s of the study's variation") % _percent(result["percent_study"])
    else:
        share = _("%s of the tolerance") % _percent(result["percent_tolerance"])
    if result["reproducibility"] > result["repeatability"]:
        cause = _("Differences between operators weigh more than the scatter of repeated readings.")
    else:
        cause = _(
            "The scatter of repeated readings weighs more than differences between operators."
        )
    text = _("%(rating)s: its spread is %(share)s. Under 10%% is good, and over 30%% unfit.")
    return f"{text % {'rating': rating, 'share': share}} {cause}"


def _interaction(result: Json) -> str:
    if result["pooled"]:
        text = _("The operator-by-part effect (p = %s) is pooled with repeatability.")
    else:
        text = _("The operator-by-part effect (p = %s) counts towards reproducibility.")
    return text % number(result["interaction_p"], 3)


def _sources(inputs: Json, result: Json) -> BarChart:
    names, width = ("gauge", "repeatability", "reproducibility", "part"), inputs["tolerance"]
    shares = [100 * result[name] / (width / 6 if width else result["total"]) for name in names]
    return BarChart(
        _("Where the variation comes from"),
        [str(_SOURCES[name]) for name in names],
        [Bars(shares)],
        Axis(_("% of the tolerance") if width else _("% of the study's variation")),
        horizontal=True,
        notes=[_percent(share) for share in shares],
        rules=[Rule(x=gauge.GOOD_BELOW), Rule(x=gauge.UNFIT_ABOVE)],
    )


def _by_operator(inputs: Json) -> Chart:
    case = gauge.Case(inputs["rows"])
    means = case.values.mean(axis=2)
    offsets, places = means - means.mean(axis=1, keepdims=True), range(1, len(case.parts) + 1)
    furthest = sorted(abs(offsets).max(axis=0).argsort()[-_MOST_LINES:])
    return Chart(
        _("How far each operator reads from the part's mean"),
        Axis(_("Part, in the order given"), whole=True),
        Axis(", ".join(filter(None, [_("Difference"), inputs.get("unit")]))),
        [
            Rule(y=0),
            *(Line(places, offsets[:, n], case.operators[n], marker="ring") for n in furthest),
        ],
    )


def _spreads(inputs: Json, result: Json) -> Table:
    width = inputs["tolerance"]
    rows = [
        [
            str(label),
            in_unit(number(result[name]), inputs),
            _percent(100 * (result[name] / result["total"]) ** 2),
            _percent(100 * result[name] / result["total"]),
            _percent(600 * result[name] / width if width else None),
        ]
        for name, label in _SOURCES.items()
    ]
    headings = [_("Source"), _("Standard deviation"), _("Of the variance")]
    return Table(_("Spreads"), [*headings, _("Of the variation"), _("Of the tolerance")], rows)


def _anova(result: Json) -> Table:
    figures = ("dof", "sum_of_squares", "mean_square")
    rows = [
        [str(_SOURCES[line["source"]]), *(number(line[name]) for name in figures)]
        for line in result["anova"]
    ]
    headings = [_("Source"), _("Degrees of freedom"), _("Sum of squares"), _("Mean square")]
    return Table(_("Analysis of variance"), headings, rows)


METHOD = Method(
    name="gauge_study",
    label=lazy("Gauge study (R&R)"),
    question=lazy("How much of the variation comes from the gauge and its operators?"),
    source=lazy("AIAG, Measurement Systems Analysis, 4th edition: crossed analysis of variance"),
    form=Form,
    case=gauge.Case,
    solve=gauge.solve,
    present=present,
    example=Example(
        lazy("Ten parts, three operators (AIAG's example)"),
        {
            "tolerance": 8,
            "rows": [
                {"part": str(place % 10 + 1), "operator": operator, "value": int(reading) / 100}
                for operator, readings in _AIAG_HUNDREDTHS.items()
                for place, reading in enumerate(readings.split())
            ],
        },
    ),
)
