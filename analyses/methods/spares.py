from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import spares
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, marked, share, share_tick
from core.charts import Axis, Chart, Line, Rule


class Form(fields.InputsForm):
    mtbf = fields.mean_time(lazy("MTBF of one unit"), of="failure_rate")
    failure_rate = fields.rate(lazy("Failure rate of one unit"))
    mttr = fields.mean_time(lazy("Mean time to fit a spare"), of="repair_rate")
    repair_rate = fields.rate(lazy("Repair rate"))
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
    target = fields.share(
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
        Axis(_("Chance"), high=1, format=share_tick),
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
        Axis(_("Chance of working"), high=1, format=share_tick),
        [Line(curve["x"], curve["y"])],
    )
    rows = [
        (
            marked(str(stock["spares"]), stock["spares"] == inputs["spares"]),
            share(stock["reliability"]),
            share(stock["availability"]),
        )
        for stock in stocks
    ]
    headings = [_("Spares"), _("Reliability"), _("Availability at the end")]
    return Presentation(
        answer=" ".join(filter(None, [_outcome(inputs, result), _advice(inputs, result)])),
        figures=[
            (_("Reliability"), share(result["reliability"])),
            (_("Availability at the end"), share(result["availability"])),
            (_("Mean availability"), share(result["mean_availability"])),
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
        "reliability": share(result["reliability"]),
        "availability": share(result["availability"]),
    }


def _advice(inputs: Json, result: Json) -> str:
    if inputs["target"] is None:
        return ""
    if result["spares_needed"] is None:
        advice = _("The target is out of reach: even %(most)s spares give only %(best)s.")
        return advice % {"most": spares.MAX_SPARES, "best": share(result["best_possible"])}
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
            "mtbf": 1000,
            "mttr": 4,
            "spares": 3,
            "hours": 2160,
            "standby": "cold",
            "target": 0.97,
        },
    ),
)
