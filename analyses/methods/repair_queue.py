from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, marked, share
from calibration.engine.servicing import repair_queue
from core.charts import Axis, Chart, Line, Rule
from core.engine.numbers import fixed, percent

TOO_RARE_TO_DRAW = 1e-5


class Form(fields.InputsForm):
    units = fields.count(lazy("Units in the fleet"), 1, repair_queue.MAX_UNITS)
    benches = fields.count(lazy("Repair benches"), 1, repair_queue.MAX_UNITS)
    mtbf = fields.mean_time(lazy("MTBF of one unit"), of="failure_rate")
    failure_rate = fields.rate(lazy("Failure rate of one unit"))
    mttr = fields.mean_time(lazy("Mean time to repair"), of="repair_rate")
    repair_rate = fields.rate(lazy("Repair rate of one bench"))


def present(inputs: Json, result: Json) -> Presentation:
    spread = result["distribution"]
    likely = {x: y for x, y in zip(spread["x"], spread["y"], strict=True) if y > TOO_RARE_TO_DRAW}
    chart = Chart(
        _("How many units are down"),
        Axis(_("Units down"), whole=True),
        Axis(_("Share of time"), low=0, format=percent),
        [
            Line(list(likely), list(likely.values()), marker="ring"),
            Rule(x=min(inputs["benches"], inputs["units"]), label=_("Past here, units wait")),
        ],
    )
    rows = [
        (
            marked(str(load["benches"]), load["benches"] == inputs["benches"]),
            *(fixed(load[key], 3) for key in ("busy_benches", "units_down", "units_waiting")),
            hours(load["wait_hours"]),
            share(load["availability"]),
        )
        for load in result["alternatives"]
    ]
    headings = [
        _("Benches"),
        _("Busy"),
        _("Units down"),
        _("Waiting"),
        _("Mean wait"),
        _("Fleet working"),
    ]
    return Presentation(
        answer=_(
            "On average %(down)s of the %(units)s units are down. Each waits %(wait)s for a bench."
        )
        % {
            "down": fixed(result["units_down"]),
            "units": inputs["units"],
            "wait": hours(result["wait_hours"]),
        },
        figures=[
            (_("Busy benches"), fixed(result["busy_benches"], 3)),
            (_("Units down"), fixed(result["units_down"], 3)),
            (_("Units waiting"), fixed(result["units_waiting"], 3)),
            (_("Fleet working"), share(result["availability"])),
        ],
        charts=[chart],
        tables=[Table(_("With more benches or fewer"), headings, rows)],
        assumptions=[
            _("Times to failure and to repair are exponential. Each unit takes one bench.")
        ],
    )


METHOD = Method(
    name="repair_queue",
    label=lazy("Repair queue"),
    question=lazy("How many repair benches does a fleet need?"),
    source=lazy("Kozlov (2018), section 4.1"),
    form=Form,
    case=repair_queue.Case,
    solve=repair_queue.solve,
    present=present,
    example=Example(
        lazy("Repair shop for the flow meters"),
        {"units": 60, "benches": 2, "failure_rate": 0.002, "repair_rate": 0.08},
    ),
)
