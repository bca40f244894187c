from dataclasses import replace

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import measuring_system
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from analyses.kit.rows import RowsField
from core.charts import Axis, BarChart, Bars
from core.engine.numbers import percent

POLICIES = {
    "repair_running": lazy("Repair sensors while running"),
    "repair_at_stop": lazy("Repair only after a full stop"),
    "stop_to_repair": lazy("Stop for every failed sensor"),
}
AS_INTACT = lazy("Leave empty if it is the same as with every sensor working.")


class SensorForm(forms.Form):
    name = fields.name(lazy("Sensor"), required=False)
    rate_share = fields.amount(lazy("Share of failures"))
    weight = fields.amount(lazy("Weight in the output"))


class Form(fields.InputsForm):
    sensor_mtbf = fields.mean_time(
        lazy("MTBF of all the sensors together"), of="sensor_failure_rate"
    )
    sensor_failure_rate = fields.rate(lazy("Failure rate of all the sensors together"))
    central_mtbf = fields.mean_time(lazy("MTBF of the central unit"), of="central_failure_rate")
    central_failure_rate = fields.rate(lazy("Failure rate of the central unit"), may_be_zero=True)
    sensor_mttr = fields.mean_time(lazy("Repair time of the sensors"), of="sensor_repair_rate")
    sensor_repair_rate = fields.rate(lazy("Repair rate of the sensors"))
    mttr = fields.mean_time(lazy("Repair time after a full stop"), of="repair_rate")
    repair_rate = fields.rate(lazy("Repair rate after a full stop"))
    failures_to_stop = fields.count(
        lazy("Further sensor failures that stop the system"),
        1,
        1000,
        help_text=lazy("Counted after the first one, which only degrades it."),
    )
    degraded_output = fields.share(
        lazy("Output while degraded"), help_text=lazy("As a share of the full output.")
    )
    degraded_sensor_mtbf = fields.mean_time(
        lazy("MTBF of the sensors while degraded"), of="degraded_sensor_failure_rate"
    )
    degraded_sensor_failure_rate = fields.rate(
        lazy("Failure rate of the sensors while degraded"), required=False, help_text=AS_INTACT
    )
    degraded_central_mtbf = fields.mean_time(
        lazy("MTBF of the central unit while degraded"), of="degraded_central_failure_rate"
    )
    degraded_central_failure_rate = fields.rate(
        lazy("Failure rate of the central unit while degraded"),
        may_be_zero=True,
        required=False,
        help_text=AS_INTACT,
    )
    sensors = RowsField(
        SensorForm,
        1000,
        required=False,
        label=lazy("Unequal sensors"),
        help_text=lazy(
            "For a second comparison, in which a failed sensor loses only its own weight. Only "
            "the proportions in each column matter."
        ),
    )


def present(inputs: Json, result: Json) -> Presentation:
    shown = _policies(inputs, result)
    return _with_unequal_sensors(shown, result) if result.get("better_repair") else shown


def _with_unequal_sensors(shown: Presentation, result: Json) -> Presentation:
    outputs = {
        _("Wait for the central unit to fail"): result["deferred_output"],
        _("Stop and repair at once"): result["immediate_output"],
    }
    if result["better_repair"] == "deferred":
        advice = _(
            "If a failed sensor loses only its own weight, waiting for the central unit to fail "
            "gives more than stopping at once: %(deferred)s against %(immediate)s."
        )
    else:
        advice = _(
            "If a failed sensor loses only its own weight, stopping at once gives more than "
            "waiting for the central unit to fail: %(immediate)s against %(deferred)s."
        )
    advice %= {key: percent(result[f"{key}_output"], 4) for key in ("deferred", "immediate")}
    chart = BarChart(
        _("Output with unequal sensors"),
        list(outputs),
        [Bars(list(outputs.values()))],
        Axis(_("Share of the full output"), high=1, format=percent),
        horizontal=True,
        notes=[percent(output, 4) for output in outputs.values()],
    )
    assumption = _("In the comparison of unequal sensors, failed ones never stop the system.")
    return replace(
        shown,
        answer=f"{shown.answer} {advice}",
        charts=[*shown.charts, chart],
        assumptions=[*shown.assumptions, assumption],
    )


def _policies(inputs: Json, result: Json) -> Presentation:
    policies = {str(POLICIES[policy["policy"]]): policy for policy in result["policies"]}
    best = str(POLICIES[result["best_policy"]])
    chart = BarChart(
        _("Output lost under each policy"),
        list(policies),
        [
            Bars([policy["stopped"] for policy in policies.values()], _("While stopped")),
            Bars(
                [
                    policy["degraded"] * (1 - inputs["degraded_output"])
                    for policy in policies.values()
                ],
                _("While degraded"),
            ),
        ],
        Axis(_("Share of the full output"), format=percent),
        horizontal=True,
    )
    rows = [
        (name, *(percent(policy[key], 4) for key in ("output", "intact", "degraded", "stopped")))
        for name, policy in policies.items()
    ]
    headings = [_("Policy"), _("Output"), _("Time intact"), _("Time degraded"), _("Time stopped")]
    return Presentation(
        answer=_("The best policy is “%(policy)s”. It delivers %(output)s of the full output.")
        % {"policy": best, "output": percent(policies[best]["output"], 4)},
        figures=[(name, percent(policy["output"], 4)) for name, policy in policies.items()],
        charts=[chart],
        tables=[Table(_("Where the time goes"), headings, rows)],
        assumptions=[
            _("Times to failure and to repair are exponential."),
            _("A repair restores every failed sensor, and takes no longer for several."),
            _("The degraded output is the same however many sensors have failed."),
        ],
    )


METHOD = Method(
    name="measuring_system",
    label=lazy("Measuring system"),
    question=lazy("Should each failed sensor be repaired at once, or only after a full stop?"),
    source=lazy("Kozlov and Paderno (1973), formulas 8 and 9; Kozlov and Fridman (VNIIM, 1971)"),
    form=Form,
    case=measuring_system.Case,
    solve=measuring_system.solve,
    present=present,
    example=Example(
        lazy("Furnace temperature survey"),
        {
            "sensor_failure_rate": 0.02,
            "central_failure_rate": 0.002,
            "sensor_repair_rate": 0.1,
            "repair_rate": 0.25,
            "failures_to_stop": 3,
            "degraded_output": 0.7,
            "degraded_sensor_failure_rate": 0.03,
            "degraded_central_failure_rate": 0.004,
            "sensors": [
                {"name": "Centre", "rate_share": 1, "weight": 5},
                {"name": "Door", "rate_share": 3, "weight": 3},
                {"name": "Flue", "rate_share": 6, "weight": 2},
            ],
        },
    ),
)
