from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import life_fit
from analyses.kit import fields
from analyses.kit.method import Example, FromCampaigns, Json, Method, Offer
from analyses.kit.presentation import Presentation, Table, marked
from analyses.methods.life import examples, journals, wording
from analyses.methods.life import inputs as life
from analyses.methods.life.paper import failure_points, fit_lines, paper
from core.charts import AMBER, NAVY, Axis, Band, Chart, Line, Points, Steps
from core.charts.style import Pen
from core.engine.numbers import DOWN, fixed, number, percent


class Form(fields.InputsForm):
    rows = life.LivesField(life.LifeForm)
    time_unit = life.time_unit()
    distribution = life.distribution()
    shape = fields.amount(
        lazy("Known Weibull shape"),
        0.05,
        50,
        required=False,
        help_text=lazy("Leave empty to fit it. With it, even data with no failure give a bound."),
    )
    at_time = life.at_time()
    confidence = life.confidence()

    shown_when = {"shape": {"distribution": ("weibull",)}}


def present(inputs: Json, result: Json) -> Presentation:
    if result["parameters"] is None:
        return Presentation(
            answer=result["warnings"][0],
            figures=[wording.counted(result)],
            charts=[_survival(inputs, result)] if result["kaplan_meier"] else [],
            warnings=result["warnings"][1:],
            assumptions=list(_assumptions(inputs, result)),
        )
    names = {
        "confidence": percent(inputs["confidence"], 8),
        "promise": wording.promise(inputs, result),
    }
    answer = _("With %(confidence)s confidence, %(promise)s") % names
    figures = wording.key_figures(inputs, result)
    if shape := _fitted_shape(inputs, result):
        answer += f" {_trend(shape)}"
        figures.append((_("Weibull shape"), wording.plain(shape["value"])))
    label = _("%(name)s fit") % {"name": life.DISTRIBUTIONS[inputs["distribution"]]}
    layers: list[Line | Points] = [*fit_lines(inputs, result, label)]
    if result["plot"]:
        layers.append(failure_points(result["plot"], _("Failures"), Pen(AMBER)))
    charts = [paper(_("Probability plot"), inputs, result, result["plot"], layers)]
    tables = [wording.estimates_table(inputs, result, _("Estimates"))]
    if result["failures"]:
        charts.append(_survival(inputs, result))
    if len(result["compared"]) > 1:
        tables.append(_compared(inputs, result))
    return Presentation(
        answer=answer,
        figures=[*figures, wording.counted(result)],
        charts=charts,
        tables=tables,
        warnings=result["warnings"],
        assumptions=list(_assumptions(inputs, result)),
    )


def offers(inputs: Json, result: Json) -> list[Offer]:
    if result["parameters"] is None:
        return []
    names = {
        "confidence": percent(inputs["confidence"], 8),
        "failures": wording.counted(result)[1],
    }
    if (shape := _fitted_shape(inputs, result)) and wording.can_be_assumed(
        "weibull_shape", shape["value"]
    ):
        finding = _(
            "The Weibull shape is %(shape)s, with %(confidence)s bounds; %(failures)s units failed."
        ) % (names | {"shape": wording.span(shape)})
        values = {"weibull_shape": wording.rounded(shape["value"])}
        estimates = {"weibull_shape": wording.outwards(shape)}
        return [Offer(_("Plan a test with this shape"), finding, values, estimates)]
    if inputs["distribution"] == "exponential" and inputs["time_unit"] == "hours":
        least = wording.rounded(result["mttf"]["lower"], DOWN)
        finding = _(
            "The MTBF is at least %(mtbf)s hours, with %(confidence)s confidence; %(failures)s "
            "units failed."
        ) % (names | {"mtbf": number(least)})
        values = {"acceptable": least, "rejectable": least / 2}
        return [Offer(_("Plan a test of this MTBF"), finding, values)]
    return []


def _fitted_shape(inputs: Json, result: Json) -> Json | None:
    is_fitted = inputs["distribution"] == "weibull" and inputs["shape"] is None
    return wording.parameter(result, "shape") if is_fitted else None


def _trend(shape: Json) -> str:
    if shape["lower"] > 1:
        return _("The failure rate rises with age: these units wear out.")
    if shape["upper"] is not None and shape["upper"] < 1:
        return _("The failure rate falls with age, which points to early failures.")
    return _("The data do not show that the failure rate changes with age.")


def _survival(inputs: Json, result: Json) -> Chart:
    steps = [{"time": 0, "reliability": 1, "lower": 1, "upper": 1}, *result["kaplan_meier"]]
    longest = max(row["time"] for row in inputs["rows"])
    if longest > steps[-1]["time"]:
        steps.append({**steps[-1], "time": longest})
    time, lasting, lower, upper = (
        [step[key] for step in steps] for key in ("time", "reliability", "lower", "upper")
    )
    layers: list[Band | Line] = []
    if lower[1] is not None:
        label = _("%(confidence)s bounds") % {"confidence": percent(inputs["confidence"], 8)}
        layers.append(Band(time, lower, upper, label, colour=AMBER, steps=True))
    layers.append(Steps(time, lasting, _("Observed"), colour=AMBER, dash="solid"))
    if curve := result["curve"]:
        layers.append(Line(curve["x"], curve["y"], _("Fit"), colour=NAVY, dash="dashed"))
    return Chart(
        _("The share that lasts"),
        Axis(wording.unit_of(inputs).capitalize(), low=0),
        Axis(_("Still working"), high=1, format=lambda share: percent(share, 6)),
        layers,
    )


def _compared(inputs: Json, result: Json) -> Table:
    candidates = sorted(result["compared"], key=lambda candidate: candidate["aic"])
    chosen = inputs["shape"] is None and inputs["distribution"]
    rows = [
        (
            marked(str(life.DISTRIBUTIONS[one["distribution"]]), one["distribution"] == chosen),
            _standing(one["aic"] - candidates[0]["aic"]),
            fixed(one["aic"], 1),
            wording.length(inputs, one["b10"]),
            wording.length(inputs, one["mttf"]),
        )
        for one in candidates
    ]
    headings = [_("Distribution"), _("Fits"), _("AIC"), _("B10 life"), _("Mean life")]
    return Table(_("The distributions compared"), headings, rows, text_columns=2)


def _standing(lag: float) -> str:
    if lag > life_fit.CLEARLY_BETTER:
        return _("Clearly worse")
    return _("About as well") if lag else _("Best")


def _assumptions(inputs: Json, result: Json) -> Iterator[str]:
    yield _("The units are alike, fail independently, and each time is counted from new.")
    yield _("No unit was taken off test because it seemed about to fail.")
    if result["parameters"] is None:
        return
    if inputs["shape"] or inputs["distribution"] == "exponential":
        yield _("The shape is taken as known. The bounds are wrong if it is not.")
    else:
        yield _(
            "Each bound is one-sided: the wider of the likelihood ratio's and the conditional "
            "one. With few failures, other programs print narrower bounds, which miss more often "
            "than they say."
        )


METHOD = Method(
    name="life_fit",
    label=lazy("Life fit (Weibull)"),
    question=lazy("How long do units last, judging by those that failed and those that did not?"),
    source=lazy("Maximum likelihood, with Lawless's conditional bounds"),
    form=Form,
    case=life_fit.Case,
    solve=life_fit.solve,
    present=present,
    offers=offers,
    from_campaigns=FromCampaigns(("rows", "time_unit"), journals.lives),
    example=Example(
        lazy("Twenty units, from the NIST e-Handbook"),
        {"rows": examples.TWENTY_UNITS, "at_time": 200},
    ),
)
