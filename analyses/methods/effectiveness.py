from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import effectiveness
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, share
from analyses.kit.rows import RowsField, ValuesField
from core.charts import Axis, BarChart
from core.engine.numbers import percent, risk

BARS_SHOWN = 12

ASSUMPTIONS = {
    "channels": lazy("Channels fail independently, and no state changes during a task."),
    "states": lazy("The states exclude each other, and no state changes during a task."),
    "mission": lazy(
        "All channels work at the start and fail independently at a constant rate. The effect "
        "accrues evenly over the mission."
    ),
    "requests": lazy("A request that meets a failure is lost, and is not served later."),
    "two_state": lazy("Times to failure and to repair are exponential."),
}


class StateForm(forms.Form):
    name = fields.name(lazy("State"))
    probability = fields.fraction(lazy("Probability"))
    weight = fields.fraction(lazy("Effect kept"))


class WeightForm(forms.Form):
    weight = fields.fraction(lazy("Effect kept"))


class RequestForm(forms.Form):
    name = fields.name(lazy("Kind of request"))
    share = fields.amount(lazy("Share or count"))
    availability = fields.fraction(lazy("Availability"))
    failure_rate = fields.rate(lazy("Failure rate"), may_be_zero=True, required=False)
    hours = fields.duration(lazy("Time to serve"), may_be_zero=True, required=False)


class Form(fields.InputsForm):
    averaging = forms.ChoiceField(
        label=lazy("The instrument"),
        initial="channels",
        choices=[
            ("channels", lazy("Has identical channels, and does short tasks")),
            ("states", lazy("Has states whose probabilities I know, and does short tasks")),
            ("mission", lazy("Has identical channels, and works through a long mission")),
            ("requests", lazy("Serves several kinds of request")),
            ("two_state", lazy("Either works fully or not at all")),
        ],
    )
    weights = ValuesField(
        WeightForm,
        50,
        lazy("Channels working"),
        label=lazy("Effect by the number of working channels"),
        help_text=lazy("One row for each channel. 1 is the nominal effect."),
    )
    states = RowsField(StateForm, 200, label=lazy("States"))
    requests = RowsField(
        RequestForm,
        200,
        label=lazy("Kinds of request"),
        help_text=lazy(
            "Availability and failure rate are those of the parts that serve that kind."
        ),
    )
    channel_availability = fields.fraction(lazy("Availability of one channel"))
    upkeep = forms.ChoiceField(
        label=lazy("Upkeep"),
        initial="checked_before",
        choices=[
            ("checked_before", lazy("Only sound instruments start; no repair during the mission")),
            (
                "repaired_before",
                lazy("Kept running and repaired before the mission, not during it"),
            ),
            ("repaired_throughout", lazy("Repaired both before and during the mission")),
            ("stored", lazy("Taken from store unchecked; no repair")),
        ],
    )
    effect = forms.ChoiceField(
        label=lazy("The effect"),
        initial="completion",
        choices=[
            ("completion", lazy("Comes only if the whole mission is completed")),
            ("time", lazy("Grows with the time worked")),
            ("operations", lazy("Grows with the number of operations completed")),
        ],
    )
    hours = fields.duration(lazy("Mission"))
    mtbf = fields.mean_time(lazy("MTBF"), of="failure_rate")
    failure_rate = fields.rate(
        lazy("Failure rate"),
        help_text=lazy("Of one channel, if there are several."),
    )
    mttr = fields.mean_time(lazy("Mean time to repair"), of="repair_rate")
    repair_rate = fields.rate(
        lazy("Repair rate"),
        may_be_zero=True,
        required=False,
        help_text=lazy("Leave empty if there is no repair."),
    )
    operation_hours = fields.duration(lazy("One operation"))
    storage_survival = fields.fraction(lazy("Chance of surviving storage"))

    shown_when = {
        "weights": {"averaging": ("channels", "mission")},
        "states": {"averaging": ("states",)},
        "requests": {"averaging": ("requests",)},
        "channel_availability": {"averaging": ("channels",)},
        "upkeep": {"averaging": ("two_state",)},
        "effect": {"averaging": ("two_state",)},
        "hours": {"averaging": ("mission", "two_state")},
        "mtbf": {"averaging": ("mission", "two_state")},
        "mttr": {"averaging": ("mission", "two_state")},
        "failure_rate": {"averaging": ("mission", "two_state")},
        "repair_rate": {"averaging": ("mission", "two_state")},
        "operation_hours": {"averaging": ("two_state",), "effect": ("operations",)},
        "storage_survival": {"averaging": ("two_state",), "upkeep": ("stored",)},
    }


def present(inputs: Json, result: Json) -> Presentation:
    terms = result["terms"]
    costly = sorted((term for term in terms if term["loss"]), key=lambda term: -term["loss"])
    answer = _("Despite its failures, the instrument keeps %(kept)s of its nominal effect.") % {
        "kept": share(result["effectiveness"])
    }
    if costly:
        answer += " " + _("The largest loss comes from “%(name)s”.") % costly[0]
    losses = {term["name"]: term["loss"] for term in costly[:BARS_SHOWN] or terms}
    axis = Axis(_("Share of the nominal effect"), format=percent)
    rows = [
        (term["name"], *(percent(term[key], 4) for key in ("share", "kept", "loss")))
        for term in terms
    ]
    return Presentation(
        answer=answer,
        figures=[
            (_("Effectiveness retained"), share(result["effectiveness"])),
            (_("Lost to failures"), risk(1 - result["effectiveness"])),
        ],
        charts=[BarChart.pareto(_("Where the effect is lost"), losses, axis)],
        tables=[
            Table(_("Case by case"), [_("Case"), _("Share"), _("Effect kept"), _("Loss")], rows)
        ],
        assumptions=[str(ASSUMPTIONS[inputs["averaging"]])],
    )


METHOD = Method(
    name="effectiveness",
    label=lazy("Effectiveness"),
    question=lazy("What share of its nominal effect does an instrument keep despite failures?"),
    source=lazy("Dzirkal (1981), chapter 3"),
    form=Form,
    case=effectiveness.Case,
    solve=effectiveness.solve,
    present=present,
    example=Example(
        lazy("Three-channel receiver"),
        {"averaging": "channels", "weights": [0.7, 1, 1], "channel_availability": 0.9},
    ),
)
