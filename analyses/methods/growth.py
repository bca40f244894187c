import numpy as np
from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import growth
from analyses.kit import fields
from analyses.kit.method import Example, FromCampaigns, Json, Method, Offer
from analyses.kit.presentation import Presentation, Table
from analyses.kit.spreadsheets import headed
from analyses.methods.life import examples, journals, wording
from analyses.methods.life import inputs as life
from core.charts import AMBER, GREY, NAVY, Axis, Chart, Line, Points
from core.engine.numbers import DASH, DOWN, number, percent
from core.tables import limits


class FailureForm(forms.Form):
    time = headed(
        life.duration(lazy("Total test time")),
        *("times", "hours", "total hours", "cumulative time", "cumulative hours", "failure time"),
        *("time to event", "cycles", "days", "months", "km", "наработка"),
    )


class Form(fields.InputsForm):
    times = life.TimesField(
        FailureForm,
        limits.MAX_ROWS,
        lazy("Failure"),
        label=lazy("Failures"),
        help_text=lazy("The time of all units together, from the start, at each failure."),
    )
    end_time = life.duration(
        lazy("Total test time at the end"),
        required=False,
        help_text=lazy("Leave empty if the test ended at its last failure."),
    )
    time_unit = life.time_unit()
    confidence = life.confidence()


def present(inputs: Json, result: Json) -> Presentation:
    mtbf, shape = result["mtbf"], {"value": result["shape"], **result["shape_bounds"]}
    unit = {"unit": wording.unit_of(inputs)}
    rows = [
        (_("Present MTBF, %(unit)s") % unit, *wording.cells(mtbf)),
        (_("Shape β; below 1 is growth"), *wording.cells(shape)),
        *(
            (label, wording.plain(result[name]), DASH, DASH)
            for name, label in (
                ("shape_unbiased", _("Shape, without its bias")),
                ("lambda", _("Scale λ")),
                ("cramer_von_mises", _("Cramér-von Mises statistic")),
                ("fit_p_value", _("Its p-value; below 0.05 is a poor fit")),
            )
        ),
    ]
    return Presentation(
        answer=f"{_trend(shape)} {_promise(inputs, result)}",
        figures=[
            (_("Present MTBF, at least"), wording.length(inputs, mtbf["lower"], DOWN)),
            (_("Present MTBF, estimate"), wording.length(inputs, mtbf["value"])),
            (_("Mean over the whole test"), wording.length(inputs, result["cumulative_mtbf"])),
            (_("Growth rate, 1 − β"), wording.plain(1 - result["shape"])),
        ],
        charts=[_chart(inputs, result)],
        tables=[Table(_("Estimates"), wording.headings(inputs, _("Figure")), rows)],
        warnings=result["warnings"],
        assumptions=[
            _("Faults are put right as they show, and the test goes on under the same conditions."),
            _("The failure rate changes as a power of the total test time."),
        ],
    )


def offers(inputs: Json, result: Json) -> list[Offer]:
    if inputs["time_unit"] != "hours":
        return []
    least = wording.rounded(result["mtbf"]["lower"], DOWN)
    values = {"acceptable": least, "rejectable": least / 2}
    return [Offer(_("Plan a test of this MTBF"), _promise(inputs, result), values)]


def _trend(shape: Json) -> str:
    if shape["upper"] < 1:
        return _("Reliability is growing.")
    if shape["lower"] > 1:
        return _("Reliability is falling.")
    return _("The data do not show that reliability is changing.")


def _promise(inputs: Json, result: Json) -> str:
    return _(
        "With %(confidence)s confidence, the MTBF after %(end)s %(unit)s is at least %(mtbf)s."
    ) % {
        "confidence": percent(inputs["confidence"], 8),
        "end": number(result["end_time"]),
        "unit": wording.unit_of(inputs),
        "mtbf": wording.length(inputs, result["mtbf"]["lower"], DOWN),
    }


def _chart(inputs: Json, result: Json) -> Chart:
    times, end, mtbf = np.array(inputs["times"], dtype=float), result["end_time"], result["mtbf"]
    span = np.geomspace(times[0], end, 25)
    with np.errstate(over="ignore"):
        present_mtbf = mtbf["value"] * (span / end) ** (1 - result["shape"])
    unit = {"unit": wording.unit_of(inputs)}
    return Chart(
        _("MTBF as the test went on"),
        Axis(_("Total test time, %(unit)s") % unit, times[0] / 1.5, end * 1.5, log=True),
        Axis(_("MTBF, %(unit)s") % unit, log=True),
        [
            Points(times, times / np.arange(1, times.size + 1), _("Mean so far"), colour=AMBER),
            Line(span, present_mtbf * result["shape"], _("Its fit"), colour=GREY, dash="dashed"),
            Line(span, present_mtbf, _("MTBF at that time"), colour=NAVY, dash="solid"),
            Points(
                [end],
                [mtbf["value"]],
                _("Present, with its bounds"),
                lower=[mtbf["lower"]],
                upper=[mtbf["upper"]],
                colour=NAVY,
                radius=5,
            ),
        ],
        height=400,
    )


METHOD = Method(
    name="growth",
    label=lazy("Reliability growth"),
    question=lazy("Do failures come less often as faults are put right, and what is the MTBF now?"),
    source=lazy("The Crow-AMSAA model of MIL-HDBK-189"),
    form=Form,
    case=growth.Case,
    solve=growth.solve,
    present=present,
    offers=offers,
    from_campaigns=FromCampaigns(("times", "end_time", "time_unit"), journals.failure_times),
    example=Example(
        lazy("A development test, from the NIST e-Handbook"),
        {"times": examples.GROWTH_TIMES, "end_time": 1500},
    ),
)
