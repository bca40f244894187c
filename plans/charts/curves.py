"""What a plan does with products of every level: its chance of accepting, and its volume."""

import math

from core.charts import GREY, Axis, Chart, Line, Points
from core.charts import Rule as Mark
from core.charts.layers import Layer
from core.engine.numbers import percent
from core.engine.text import gettext as _
from plans.charts.boundary import level_label
from plans.documents.wording import true_risk, volume_text
from plans.engine.results import Design


def operating_characteristic(design: Design, width: float = 540) -> Chart:
    curve, true, asked = design.curve, design.true_risks, design.rule.requested_risks
    levels = [point.level for point in curve]
    layers: list[Layer] = [Line(levels, [point.accept for point in curve], _("Accepted"))]
    if any(point.inconclusive > 0.001 for point in curve):
        layers.append(Line(levels, [point.inconclusive for point in curve], _("Inconclusive")))
    stated = [point for point in curve if point.level in _levels(design)]
    layers.append(Points([p.level for p in stated], [p.accept for p in stated], colour=GREY))
    description = _(
        "A product at the acceptable level is rejected with a chance of %(producer)s, and one at "
        "the rejectable level is accepted with a chance of %(consumer)s."
    ) % {
        "producer": true_risk(true.producer, asked.producer),
        "consumer": true_risk(true.consumer, asked.consumer),
    }
    return Chart(
        _("Operating characteristic"),
        _level_axis(design),
        Axis(_("Chance"), low=0, high=1, format=percent),
        [*_level_marks(design), *layers],
        description=description,
        width=width,
        height=300,
    )


def expected_volume(design: Design, width: float = 540) -> Chart:
    kind, levels = design.rule.kind, [point.level for point in design.curve]
    layers: list[Layer] = [
        Line(levels, [point.expected_volume for point in design.curve], _("This plan, on average"))
    ]
    if one_stage := design.one_stage_volume:
        layers.append(Line(levels, [one_stage] * len(levels), _("One stage, in full")))
    worst = volume_text(kind, design.worst_expected_volume)
    top = 1.25 * max(design.worst_expected_volume, one_stage or 0)
    return Chart(
        _("Expected %(measure)s") % {"measure": kind.measure},
        _level_axis(design),
        Axis(kind.measure.capitalize(), low=0, high=top),
        [*_level_marks(design), *layers],
        description=_("At the worst level, the test takes %(volume)s on average.")
        % {"volume": worst},
        width=width,
        height=300,
    )


def _levels(design: Design) -> tuple[float, float]:
    return design.rule.levels.acceptable, design.rule.levels.rejectable


def _level_axis(design: Design) -> Axis:
    indicator, curve = design.rule.indicator, design.curve
    low, high = curve[0].level, curve[-1].level
    is_wide = not indicator.is_probability and 0 < 20 * low < high < math.inf
    return Axis(level_label(indicator), low=low, high=high, log=is_wide)


def _level_marks(design: Design) -> list[Layer]:
    good, bad = _levels(design)
    if good == bad:
        return [Mark(x=good, label=_("Required"))]
    return [Mark(x=bad, label=_("Rejectable")), Mark(x=good, label=_("Acceptable"), row=1)]
