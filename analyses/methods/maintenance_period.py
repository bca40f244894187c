from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, share, share_tick
from calibration.engine.servicing import maintenance_period
from core.charts import Axis, Chart, Line, Points
from core.engine.numbers import number


class Form(fields.InputsForm):
    service_hours = fields.duration(lazy("Length of one service"))
    mtbf = fields.mean_time(lazy("MTBF in use, with servicing"), of="failure_rate")
    failure_rate = fields.rate(lazy("Failure rate in use, with servicing"))
    use_factor = fields.fraction(
        lazy("Use factor"), initial=1, help_text=lazy("The share of the calendar that it operates.")
    )
    storage_failure_rate = fields.rate(
        lazy("Failure rate when switched off"), may_be_zero=True, initial=0
    )
    stability_factor = fields.amount(
        lazy("Stability factor"),
        0.1,
        100,
        initial=1,
        help_text=lazy(
            "Lengthens the period, where experience has shown the equipment to be stable."
        ),
    )
    unserviced_mtbf = fields.mean_time(
        lazy("MTBF in use, without servicing"), of="unserviced_failure_rate"
    )
    unserviced_failure_rate = fields.rate(
        lazy("Failure rate in use, without servicing"),
        required=False,
        help_text=lazy("Leave empty if servicing finds failures but does not prevent them."),
    )
    horizon_hours = fields.duration(
        lazy("Span for the comparison without servicing"), initial=maintenance_period.HOURS_A_YEAR
    )
    repair_hours = fields.duration(
        lazy("Mean time to repair"),
        required=False,
        help_text=lazy("To get the availability for failures that show at once, too."),
    )
    mission_hours = fields.duration(
        lazy("Mission"), required=False, help_text=lazy("To get the chance of then lasting a task.")
    )


def present(inputs: Json, result: Json) -> Presentation:
    curve = result["availability_curve"]
    serviced, neglected = (
        result["availability_with_servicing"],
        result["availability_without_servicing"],
    )
    rows = [(_("Availability, failures hidden"), share(serviced), share(neglected))]
    if result["evident_with_servicing"]:
        evident = result["evident_with_servicing"], result["evident_without_servicing"]
        labels = {"availability": _("Availability, failures evident")}
        if inputs["mission_hours"]:
            labels["operational_availability"] = _("Ready, and then lasts the mission")
        rows += [
            (label, share(evident[0][key]), share(evident[1][key])) for key, label in labels.items()
        ]
    chart = Chart(
        _("Availability against the servicing period"),
        Axis(_("Period, calendar hours"), low=0),
        Axis(_("Availability"), format=share_tick),
        [
            Line(curve["x"], curve["y"], _("Availability")),
            Points([result["period_hours"]], [serviced], _("Recommended"), radius=5),
        ],
    )
    return Presentation(
        answer=_("Service the equipment every %(hours)s of calendar time, which is %(days)s days.")
        % {"hours": hours(result["period_hours"]), "days": number(result["period_days"], 3)},
        figures=[
            (_("Period"), hours(result["period_hours"])),
            (_("Availability with servicing"), share(serviced)),
            (_("Without servicing"), share(neglected)),
        ],
        charts=[chart],
        tables=[
            Table(_("What servicing buys"), [_("Figure"), _("With servicing"), _("Without")], rows)
        ],
        assumptions=[
            _("Failures come at a constant rate and stay hidden until a service puts them right."),
            _("Without servicing, availability is the mean over the first %(span)s.")
            % {"span": hours(inputs["horizon_hours"])},
            _("The period is near the optimum while a service is much shorter than the MTBF."),
        ],
    )


METHOD = Method(
    name="maintenance_period",
    label=lazy("Maintenance period"),
    question=lazy("How often should equipment be serviced?"),
    source=lazy("Kozlov (2018), section 2.1"),
    form=Form,
    case=maintenance_period.Case,
    solve=maintenance_period.solve,
    present=present,
    example=Example(
        lazy("Climatic chamber"),
        {
            "service_hours": 5,
            "failure_rate": 0.0004,
            "use_factor": 0.25,
            "unserviced_failure_rate": 0.001,
            "repair_hours": 6,
        },
    ),
)
