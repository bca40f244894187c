"""Plans side by side, and a plan's claims to be short."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from core.engine.numbers import DASH, UP, at_most, number, percent, risk
from core.engine.text import gettext as _
from plans.documents.wording import true_risk, volume_text
from plans.engine.options import OBJECTIVES
from plans.engine.results import Design
from plans.engine.schedule import calendar_time
from plans.engine.systems.pooled import true_risks_of

Bench = Mapping[str, Any]
"""The arguments of `calendar_time`: units, hours_per_day and hours_each."""


@dataclass(frozen=True)
class Figure:
    name: str
    values: list[str]


def side_by_side(designs: list[Design], bench: Bench | None = None) -> list[Figure]:
    """A row for each figure, with a value for each design. With a bench, days follow volumes."""

    def row(name: str, show: Callable[[Design], str]) -> Figure:
        return Figure(name, [show(design) for design in designs])

    unit = {"unit": designs[0].rule.kind.measure}
    figures = [
        row(_("True producer's risk"), lambda d: risks_of(d)[0]),
        row(_("True consumer's risk"), lambda d: risks_of(d)[1]),
        row(
            _("Expected %(unit)s, acceptable product") % unit,
            lambda d: number(d.expected_volume.acceptable),
        ),
        row(
            _("Expected %(unit)s, rejectable product") % unit,
            lambda d: number(d.expected_volume.rejectable),
        ),
        row(_("Most %(unit)s") % unit, lambda d: at_most(d.rule.max_volume)),
        row(_("Saved against one stage in full"), _saving),
    ]
    times = [time for design in designs if bench and (time := calendar_time(design, **bench))]
    if times:
        figures += [
            Figure(name, [number(days, 3) for days in values])
            for name, values in (
                (_("Expected days, acceptable product"), [t.expected.acceptable for t in times]),
                (_("Expected days, rejectable product"), [t.expected.rejectable for t in times]),
            )
        ]
        figures.append(Figure(_("Most days"), [at_most(time.longest, 3) for time in times]))
    return figures


def risks_of(design: Design) -> tuple[str, str]:
    """The producer's and the consumer's true risk."""
    true, asked = true_risks_of(design.rule), design.rule.requested_risks
    return true_risk(true.producer, asked.producer), true_risk(true.consumer, asked.consumer)


def floor_sentence(design: Design) -> str:
    """How close an optimised plan is to the best that any plan could do; otherwise empty."""
    if design.floor is None or design.distance is None:
        return ""
    return _(
        "%(aim)s: no plan within these risks and this cap can average less than %(floor)s. "
        "This one is %(distance)s above that floor."
    ) % {
        "aim": _(OBJECTIVES.get(design.objective, OBJECTIVES["mean"])),
        "floor": volume_text(design.rule.kind, design.floor),
        "distance": percent(round(design.distance, 5), 2, UP),
    }


def replacement_sentence(design: Design) -> str:
    if design.replacement is None:
        return ""
    given, better = design.expected_volume.mean, design.replacement.expected_volume.mean
    words = {
        "given": volume_text(design.rule.kind, given),
        "better": volume_text(design.rule.kind, better),
        "producer": risk(design.replacement.rule.requested_risks.producer),
        "consumer": risk(design.replacement.rule.requested_risks.consumer),
    }
    return (
        _(
            "This plan takes %(given)s on average over the two levels. The optimised plan for "
            "risks of %(producer)s and %(consumer)s takes %(better)s."
        )
        % words
    )


def _saving(design: Design) -> str:
    return DASH if design.saving is None else percent(round(design.saving, 3), 2)
