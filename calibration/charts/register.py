"""One instrument's history."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from calibration.engine.result import limit_levels
from calibration.models.procedures import Limits
from calibration.models.register import Calibration
from core.charts import GREEN, GREY, NAVY, RED, Axis, Chart, Line, Points, Rule
from core.charts.layers import Layer
from core.charts.style import Marker


def history_chart(
    records: Sequence[Calibration], due_on: date | None, limits: Limits | None = None
) -> Chart | None:
    """Its values where it has them, and otherwise how long each interval was and how it ended."""
    results = sorted(
        (r for r in records if r.kind in Calibration.WITH_RESULT and not r.is_void),
        key=lambda record: (record.date, record.pk),
    )
    has_values = any(record.as_found is not None for record in results)
    if len(results) < 2 and not has_values:
        return None
    if has_values:
        heights = [record.as_found for record in results]
        axis, layers = Axis((limits and limits.unit) or _("Value")), _value_layers(results)
        levels = limit_levels(limits.lower, limits.upper) if limits else ()
        layers += [Rule(y=level.value, label=level.label, colour=RED) for level in levels]
    else:
        heights = _days_since_calibration(results)
        axis, layers = Axis(_("Days since the calibration before"), low=0), []
    outcomes: list[tuple[bool | None, str, str, Marker]] = [
        (True, _("Found in tolerance"), GREEN, "circle"),
        (False, _("Found out of tolerance"), RED, "cross"),
        (None, _("Result not known"), GREY, "ring"),
    ]
    for passed, label, colour, marker in outcomes:
        shown = [(r.date, y) for r, y in zip(results, heights, strict=True) if r.passed == passed]
        if shown:
            dates, values = zip(*shown, strict=True)
            layers.append(Points(dates, values, label, colour=colour, marker=marker, radius=5))
    if due_on:
        layers.append(Rule(x=due_on, label=_("Due"), row=2))  # below the upper limit's label
    return Chart(_("Calibration history"), Axis(dates=True), axis, layers, height=280)


def _value_layers(results: Sequence[Calibration]) -> list[Layer]:
    """A saw-tooth: drift between calibrations, and the step of each adjustment."""
    path = [
        (r.date, value) for r in results for value in (r.as_found, r.as_left) if value is not None
    ]
    dates, values = zip(*path, strict=True)
    layers: list[Layer] = [Line(dates, values, colour=GREY, dash="solid", width=1)]
    if left := [(r.date, r.as_left) for r in results if r.as_left is not None]:
        dates, values = zip(*left, strict=True)
        layers.append(Points(dates, values, _("As left"), colour=NAVY, marker="ring"))
    return layers


def _days_since_calibration(results: Sequence[Calibration]) -> list[float | None]:
    days: list[float | None] = []
    previous = results[0].date
    for record in results:
        days.append((record.date - previous).days)
        if record.kind == Calibration.Kind.CALIBRATION:
            previous = record.date
    return days
