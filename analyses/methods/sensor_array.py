from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import sensor_array
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, marked, share
from core.charts import Axis, Chart, Line, Points, Rule
from core.engine.numbers import number, percent


class Form(fields.InputsForm):
    cells = fields.count(lazy("Cells in the line"), 1, sensor_array.MAX_CELLS)
    cell_failure_probability = fields.share(
        lazy("Chance that a cell has failed"),
        help_text=lazy("By the end of the period of interest."),
    )
    run_length = fields.count(
        lazy("Adjacent failed cells that defeat the logic"),
        1,
        sensor_array.MAX_CELLS,
        help_text=lazy("2 if it corrects single failed cells only; 1 if it corrects none."),
    )
    target = fields.share(
        lazy("Target reliability"), required=False, help_text=lazy("To find the logic needed.")
    )


def present(inputs: Json, result: Json) -> Presentation:
    curve = result["run_lengths"]
    corrected, bare = (
        _chance(inputs, result[key]) for key in ("reliability", "uncorrected_reliability")
    )
    outcome = _(
        "The line works with a chance of %(corrected)s, against %(bare)s with no correction."
    ) % {"corrected": corrected, "bare": bare}
    figures = [(_("Reliability"), corrected), (_("With no correction"), bare)]
    if needed := result["run_length_needed"]:
        figures.append((_("Adjacent failures to correct, for the target"), number(needed - 1)))
    run = _("Adjacent failed cells that defeat the logic")
    risks = [1 - chance for chance in curve["y"]]
    chart = Chart(
        _("What stronger logic buys"),
        Axis(run, whole=True),
        Axis(_("Chance that the line fails"), log=max(risks) > 0, format=percent),
        [
            Line(curve["x"], risks, marker="ring"),
            Points([inputs["run_length"]], [1 - result["reliability"]], _("Chosen"), radius=5),
            Rule(y=None if inputs["target"] is None else 1 - inputs["target"], label=_("Target")),
        ],
    )
    rows = [
        (marked(number(length), length == inputs["run_length"]), _chance(inputs, chance))
        for length, chance in zip(curve["x"], curve["y"], strict=True)
    ]
    return Presentation(
        answer=" ".join(filter(None, [outcome, _advice(inputs, result)])),
        figures=figures,
        charts=[chart],
        tables=[Table(_("Other logic"), [run, _("Reliability")], rows)],
        assumptions=[
            _("A failed cell at the object's edge can still shift a reading, corrected or not."),
            _("Cells fail independently. Dirt or a crack that takes neighbours together is worse."),
            _("The correcting logic itself does not fail."),
        ],
    )


def _chance(inputs: Json, value: float) -> str:
    """Rounded down, and 100% only if cells never fail."""
    if inputs["cell_failure_probability"]:
        value = min(value, 1 - 1e-8)
    return share(value if value > 1e-8 else 0)


def _advice(inputs: Json, result: Json) -> str:
    needed = result["run_length_needed"]
    if inputs["target"] is None:
        return ""
    if needed is None:
        return _("No logic reaches the target: the cells themselves must fail less.")
    if needed <= inputs["run_length"]:
        return _("That meets the target.")
    advice = _("To meet the target, the logic must correct up to %(run)s adjacent failures.")
    return advice % {"run": number(needed - 1)}


METHOD = Method(
    name="sensor_array",
    label=lazy("Sensor array"),
    question=lazy("How reliable is a line of cells whose logic corrects isolated failures?"),
    source=lazy("Semenov (VNIIM, 1971), with an exact recurrence in place of its formulas"),
    form=Form,
    case=sensor_array.Case,
    solve=sensor_array.solve,
    present=present,
    example=Example(
        lazy("A light curtain of 90 photocells"),
        {"cells": 90, "cell_failure_probability": 0.05, "run_length": 2, "target": 0.99},
    ),
)
