"""Plans side by side, and a plan's claims to be short."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from core.engine.numbers import DASH, UP, at_most, number, percent, risk
from core.engine.text import gettext as _
from plans.documents.wording import true_risk, volume_text
from plans.engine.options import OBJECTIVES
from plans.engine.results import ByLevel, Design
from plans.engine.schedule import calendar_time
from plans.engine.systems.pooled import true_risks_of

Bench = Mapping[str, Any]
"""The arguments of `calendar_time`: units, hours_per_day and hours_each."""


@dataclass(frozen=True)
class Figure:
    name: str
    values: list[str]


def side_by_side(designs: list[Design], bench: Bench | None = None) -> list[Figure]:
    """A row for each figure, with a value for each design. With a bench, days follow."""

    def rows(names: Sequence[str], columns: Iterable[Sequence[str]]) -> list[Figure]:
        across = zip(*columns, strict=True)
        return [Figure(name, list(values)) for name, values in zip(names, across, strict=True)]

    def lengths_in(unit: str) -> list[str]:
        return [
            _("Expected %(unit)s, acceptable product") % {"unit": unit},
            _("Expected %(unit)s, rejectable product") % {"unit": unit},
            _("Most %(unit)s") % {"unit": unit},
        ]

    figures = [
        *rows([_("True producer's risk"), _("True consumer's risk")], map(risks_of, designs)),
        *rows(lengths_in(designs[0].rule.kind.measure), map(lengths_of, designs)),
        Figure(_("Saved against one stage in full"), [_saving(design) for design in designs]),
    ]
    days = [days_of(design, bench) for design in designs]
    return figures + (rows(lengths_in(_("days")), days) if all(days) else [])


def lengths_of(design: Design) -> tuple[str, ...]:
    """Expected for an acceptable product, expected for a rejectable one, and at most."""
    return _lengths(design.expected_volume, design.rule.max_volume, 4)


def days_of(design: Design, bench: Bench | None) -> tuple[str, ...]:
    """The same in days, or nothing if the bench does not give them."""
    time = calendar_time(design, **bench) if bench else None
    return _lengths(time.expected, time.longest, 3) if time else ()


def _lengths(expected: ByLevel, longest: float, digits: int) -> tuple[str, ...]:
    """A test that always runs to its end reads the same three times."""
    most = at_most(longest, digits)
    means = (expected.acceptable, expected.rejectable)
    return *(most if math.isclose(m, longest) else number(m, digits) for m in means), most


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
