from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import markov
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, share, share_tick
from analyses.kit.rows import RowsField, YesNoField
from core.charts import Axis, Chart, Line
from core.engine.numbers import number, percent
from plans.engine.markov import DENSE_STATES


class StateForm(forms.Form):
    name = fields.name(lazy("State"))
    up = YesNoField(label=lazy("Working?"))
    weight = fields.fraction(lazy("Output"), required=False)


class TransitionForm(forms.Form):
    source = fields.name(lazy("From"))
    target = fields.name(lazy("To"))
    rate = fields.rate(lazy("Rate"), may_be_zero=True)


class Form(fields.InputsForm):
    states = RowsField(
        StateForm,
        DENSE_STATES,
        label=lazy("States"),
        help_text=lazy(
            "The system starts in the first. Output is a share of the nominal one; left empty, it "
            "is 1 in a working state and 0 in a failed one."
        ),
    )
    transitions = RowsField(TransitionForm, 2000, label=lazy("Transitions"))
    hours = fields.duration(
        lazy("Mission"), required=False, help_text=lazy("To get the chance of lasting that long.")
    )


def present(inputs: Json, result: Json) -> Presentation:
    if result["mtbf"] is not None:
        answer = _(
            "In the long run the system works %(availability)s of the time. It fails every "
            "%(mtbf)s of work, and is back after %(mttr)s."
        )
    elif result["availability"]:
        answer = _("The system ends up working for good, so it has no MTBF.")
    else:
        answer = _(
            "The system ends up failed for good, so it has no MTBF. It lasts %(mttf)s on average."
        )
    shown = {name: hours(result[name]) for name in ("mtbf", "mttr", "mttf")}
    figures = [
        (_("Availability"), share(result["availability"])),
        (_("MTBF"), shown["mtbf"]),
        (_("MTTR"), shown["mttr"]),
        (_("Time to first failure"), shown["mttf"]),
        (_("Mean output"), share(result["output"])),
    ]
    if result["reliability"] is not None:
        figures.append((_("Lasts the mission"), share(result["reliability"])))
    available, unbroken = result["availability_curve"], result["reliability_curve"]
    chart = Chart(
        _("From the first state onwards"),
        Axis(_("Hours")),
        Axis(_("Chance"), low=0, high=1, format=share_tick),
        [
            Line(available["x"], available["y"], _("Working at that moment")),
            Line(unbroken["x"], unbroken["y"], _("No failure until then")),
        ],
    )
    rows = [
        (state["name"], number(state["weight"]), percent(state["probability"], 4))
        for state in result["states"]
    ]
    return Presentation(
        answer=answer % {**shown, "availability": share(result["availability"])},
        figures=figures,
        charts=[chart],
        tables=[Table(_("In the long run"), [_("State"), _("Output"), _("Share of time")], rows)],
        assumptions=[_("Every rate is constant, so the time spent in each state is exponential.")],
    )


METHOD = Method(
    name="markov",
    label=lazy("Markov chain"),
    question=lazy("What availability, MTBF and output follow from my own states and rates?"),
    source=lazy("Zelentsov (VNIIM, 1971)"),
    form=Form,
    case=markov.Case,
    solve=markov.solve,
    present=present,
    example=Example(
        lazy("Twin pumps"),
        {
            "states": [
                {"name": "Both run", "up": True},
                {"name": "One runs", "up": True, "weight": 0.6},
                {"name": "Stopped", "up": False},
            ],
            "transitions": [
                {"source": "Both run", "target": "One runs", "rate": 0.004},
                {"source": "One runs", "target": "Both run", "rate": 0.05},
                {"source": "One runs", "target": "Stopped", "rate": 0.003},
                {"source": "Stopped", "target": "One runs", "rate": 0.05},
            ],
            "hours": 2000,
        },
    ),
)
