from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, marked
from calibration.engine.servicing import lab_queue
from calibration.queries.workload import workload
from core.charts import Axis, Chart, Line, Rule
from core.engine.numbers import fixed, number, percent, risk

BALANCES = {
    "wait": lazy("Even out the wait"),
    "load": lazy("Even out the load"),
    "cost": lazy("Cost the least"),
}
COSTS = ("waiting_cost", "idle_cost", "universal_idle_cost")
OVERFLOW_INPUTS = ("universal_arrival_rate", "universal_service_rate", "balance", *COSTS)


class Form(fields.InputsForm):
    arrival_rate = fields.rate(
        lazy("Arrivals"),
        required=False,
        help_text=lazy(
            "Per working hour. Leave empty to take what the register's intervals imply."
        ),
    )
    working_hours_a_year = fields.amount(
        lazy("Working hours a year"),
        1,
        8784,
        initial=2000,
        help_text=lazy("For arrivals from the register."),
    )
    benches = fields.count(lazy("Benches"), 1, 200)
    service_hours = fields.mean_time(lazy("Mean time of one calibration"), of="service_rate")
    service_rate = fields.rate(lazy("Calibrations by one bench"))
    queue_limit = fields.count(
        lazy("Longest queue"),
        0,
        1000,
        required=False,
        help_text=lazy(
            "Further instruments go to the universal benches if there are any, or else elsewhere."
        ),
    )
    patience_hours = fields.duration(
        lazy("Mean wait before an instrument is taken elsewhere"), required=False
    )
    universal_benches = fields.count(
        lazy("Universal benches"),
        0,
        50,
        initial=0,
        help_text=lazy("They take the overflow from the benches above."),
    )
    universal_arrival_rate = fields.rate(
        lazy("Arrivals that only they can serve"), may_be_zero=True, initial=0
    )
    universal_service_rate = fields.rate(
        lazy("Calibrations by one universal bench"),
        required=False,
        help_text=lazy("Leave empty if it is as fast as the others."),
    )
    balance = forms.ChoiceField(
        label=lazy("With no longest queue given, choose it to"), choices=BALANCES, initial="wait"
    )
    waiting_cost = fields.amount(lazy("Cost of an instrument's hour in the laboratory"), initial=1)
    idle_cost = fields.amount(lazy("Cost of a bench's idle hour"), initial=1)
    universal_idle_cost = fields.amount(lazy("Cost of a universal bench's idle hour"), initial=1)

    shown_when = {name: {"universal_benches": fields.ABOVE_ZERO} for name in OVERFLOW_INPUTS}

    def clean(self) -> dict[str, Any]:
        """The register's figure is saved with the inputs, as the register will change."""
        values = super().clean()
        working_hours = values.pop("working_hours_a_year", 1)
        if not self.errors and values["arrival_rate"] is None:
            values["arrival_rate"] = workload().calibrations_a_year / working_hours
            if not values["arrival_rate"]:
                self.add_error(
                    "arrival_rate", _("The register has no intervals yet. Enter the arrivals.")
                )
        return values


def present(inputs: Json, result: Json) -> Presentation:
    return (_with_overflow if result["universal"] else _alone)(inputs, result)


def _alone(inputs: Json, result: Json) -> Presentation:
    loads = result["alternatives"]
    answer = _(
        "The benches are busy %(load)s of the time, and an instrument waits %(wait)s on average."
    )
    lost = result["turned_away"] + result["gave_up"]
    if lost:
        answer += " " + _("%(lost)s of the instruments go elsewhere.")
    benches = [load["benches"] for load in loads]
    if inputs["queue_limit"] == 0:
        axis = Axis(_("Turned away"), low=0, format=percent)
        line = Line(benches, [load["turned_away"] for load in loads], marker="ring")
    else:
        axis = Axis(_("Mean wait, working hours"), low=0)
        line = Line(benches, [load["wait_hours"] for load in loads], marker="ring")
    chosen = Rule(x=inputs["benches"], label=_("Chosen"))
    rows = [
        (
            marked(str(load["benches"]), load["benches"] == inputs["benches"]),
            percent(load["utilisation"]),
            fixed(load["queue_length"]),
            hours(load["wait_hours"]),
            risk(load["turned_away"] + load["gave_up"]),
        )
        for load in loads
    ]
    headings = [_("Benches"), _("Load"), _("Mean queue"), _("Mean wait"), _("Go elsewhere")]
    return Presentation(
        answer=answer
        % {
            "load": percent(result["utilisation"]),
            "wait": hours(result["wait_hours"]),
            "lost": risk(lost),
        },
        figures=[
            (_("Arrivals per working hour"), number(result["arrival_rate"], 3)),
            (_("Load"), percent(result["utilisation"])),
            (_("Mean queue"), fixed(result["queue_length"])),
            (_("Mean wait"), hours(result["wait_hours"])),
        ],
        charts=[
            Chart(
                _("What another bench buys"), Axis(_("Benches"), whole=True), axis, [line, chosen]
            )
        ],
        tables=[Table(_("With more benches or fewer"), headings, rows)],
        assumptions=_assumptions(),
    )


def _with_overflow(inputs: Json, result: Json) -> Presentation:
    options, universal = result["options"], result["universal"]
    limits = [option["queue_limit"] for option in options]
    chart = Chart(
        _("The wait at each overflow length"),
        Axis(_("Longest queue at the specialised benches"), whole=True),
        Axis(_("Mean wait, working hours"), low=0),
        [
            Line(
                limits,
                [option["specialised"]["wait_hours"] for option in options],
                _("Specialised"),
            ),
            Line(limits, [option["universal"]["wait_hours"] for option in options], _("Universal")),
            Rule(x=result["queue_limit"], label=_("Chosen")),
        ],
    )
    rows = [
        (
            marked(str(option["queue_limit"]), option["queue_limit"] == result["queue_limit"]),
            percent(option["specialised"]["utilisation"]),
            percent(option["universal"]["utilisation"]),
            hours(option["specialised"]["wait_hours"]),
            hours(option["universal"]["wait_hours"]),
            number(option["hourly_cost"]),
        )
        for option in options
    ]
    headings = [
        _("Longest queue"),
        _("Load, specialised"),
        _("Load, universal"),
        _("Wait, specialised"),
        _("Wait, universal"),
        _("Cost an hour"),
    ]
    aims = [(str(label), str(result["best_queue_limits"][aim])) for aim, label in BALANCES.items()]
    return Presentation(
        answer=_(
            "Send an instrument to the universal benches when the specialised ones are busy and "
            "their queue has reached %(limit)s. That diverts %(share)s of their arrivals."
        )
        % {"limit": result["queue_limit"], "share": risk(result["turned_away"])},
        figures=[
            (_("Wait, specialised"), hours(result["wait_hours"])),
            (_("Wait, universal"), hours(universal["wait_hours"])),
            (_("Load, specialised"), percent(result["utilisation"])),
            (_("Load, universal"), percent(universal["utilisation"])),
        ],
        charts=[chart],
        tables=[
            Table(_("The best length for each aim"), [_("Aim"), _("Longest queue")], aims),
            Table(_("Every length tried"), headings, rows),
        ],
        assumptions=[
            *_assumptions(),
            _("Lengths that overload the universal benches, or nearly do, are left out."),
        ],
    )


def _assumptions() -> list[str]:
    return [
        _("Instruments arrive at random and one at a time. Deliveries in batches wait longer."),
        _("Calibration times are exponential. Steadier times give shorter waits."),
    ]


METHOD = Method(
    name="lab_queue",
    label=lazy("Laboratory queue"),
    question=lazy("How long will instruments wait for calibration, and when should they overflow?"),
    source=lazy("Kozlov (2018), section 4.2; Zakashansky (VNIIM, 1971)"),
    form=Form,
    case=lab_queue.Case,
    solve=lab_queue.solve,
    present=present,
    example=Example(
        lazy("Voltmeter benches with a universal bench"),
        {
            "arrival_rate": 0.45,
            "benches": 2,
            "service_rate": 0.25,
            "universal_benches": 1,
            "universal_arrival_rate": 0.05,
        },
    ),
)
