from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import spares
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, marked
from core.charts import Axis, Chart, Line, Rule
from core.engine.numbers import percent, probability


class Form(fields.InputsForm):
    failure_rate = fields.rate(
        lazy("Failure rate of one unit"), help_text=lazy("1 divided by its MTBF.")
    )
    repair_rate = fields.rate(
        lazy("Repair rate"), help_text=lazy("1 divided by the mean time to fit a spare.")
    )
    spares = fields.count(lazy("Spares in stock"), 0, spares.MAX_SPARES, initial=0)
    hours = fields.duration(lazy("Time until the stock is refilled"))
    standby = forms.ChoiceField(
        label=lazy("Standby unit"),
        initial="none",
        choices=[
            ("none", lazy("None")),
            ("cold", lazy("Cold: switched off until needed")),
            ("hot", lazy("Hot: running alongside")),
        ],
    )
    target = fields.fraction(
        lazy("Target"),
        required=False,
        help_text=lazy(
            "To find the stock needed. It applies to reliability with a standby unit, and to "
            "availability without one."
        ),
    )


def present(inputs: Json, result: Json) -> Presentation:
    stocks, curve = result["stocks"], result["availability_curve"]
    counts = [stock["spares"] for stock in stocks]
    by_stock = Chart(
        _("What each spare buys"),
        Axis(_("Spares in stock"), whole=True),
        Axis(_("Chance"), high=1),
        [
            Line(
                counts, [stock["reliability"] for stock in stocks], _("Reliability"), marker="ring"
            ),
            Line(counts, [stock["availability"] for stock in stocks], _("Availability at the end")),
            Rule(y=inputs["target"], label=_("Target")),
        ],
    )
    over_time = Chart(
        _("Availability as the stock runs down"),
        Axis(_("Hours")),
        Axis(_("Chance of working"), high=1),
        [Line(curve["x"], curve["y"])],
    )
    rows = [
        (
            marked(str(stock["spares"]), stock["spares"] == inputs["spares"]),
            probability(stock["reliability"], 4),
            probability(stock["availability"], 4),
        )
        for stock in stocks
    ]
    headings = [_("Spares"), _("Reliability"), _("Availability at the end")]
    return Presentation(
        answer=" ".join(filter(None, [_outcome(inputs, result), _advice(inputs, result)])),
        figures=[
            (_("Reliability"), probability(result["reliability"], 4)),
            (_("Availability at the end"), probability(result["availability"], 4)),
            (_("Mean availability"), probability(result["mean_availability"], 4)),
        ],
        charts=[by_stock, over_time],
        tables=[Table(_("Other stocks"), headings, rows)],
        assumptions=[
            _("Times to failure and to repair are exponential, and one repair goes on at a time."),
            _("Each repair uses one spare. Spares do not fail in store."),
            _("A standby unit takes over at once and without fail, which flatters reliability."),
        ][: 2 if inputs["standby"] == "none" else 3],
    )


def _outcome(inputs: Json, result: Json) -> str:
    return _(
        "With this stock, the chance of running %(hours)s without a stop is %(reliability)s, and "
        "the chance of working at the end is %(availability)s."
    ) % {
        "hours": hours(inputs["hours"]),
        "reliability": percent(result["reliability"], 4),
        "availability": percent(result["availability"], 4),
    }


def _advice(inputs: Json, result: Json) -> str:
    if inputs["target"] is None:
        return ""
    if result["spares_needed"] is None:
        advice = _("The target is out of reach: even %(most)s spares give only %(best)s.")
        return advice % {"most": spares.MAX_SPARES, "best": probability(result["best_possible"], 4)}
    return _("The smallest stock that reaches the target is %(spares_needed)s.") % result


METHOD = Method(
    name="spares",
    label=lazy("Spares"),
    question=lazy("How far does a limited stock of spares go, and how many does a target need?"),
    source=lazy("Paperno and Fridman, on repairable equipment of autonomous objects (VNIIM, 1971)"),
    form=Form,
    case=spares.Case,
    solve=spares.solve,
    present=present,
    example=Example(
        lazy("Boards for a remote station"),
        {
            "failure_rate": 0.001,
            "repair_rate": 0.25,
            "spares": 3,
            "hours": 2160,
            "standby": "cold",
            "target": 0.97,
        },
    ),
)
