"""A plan's boundary, on which a campaign's path can be drawn."""

import math
from collections.abc import Iterable, Sequence

from core.charts import AMBER, GREEN, RED, Axis, Chart, Line, Region
from core.charts import Rule as Mark
from core.charts.layers import Layer
from core.engine.text import gettext as _
from plans.documents.tables import Gate, gates_of
from plans.documents.wording import rule_sentences
from plans.engine.indicators import Indicator, Kind
from plans.engine.rule import Rule

Corners = list[tuple[float, float]]

_MARGIN = 1.1
_LEVEL_SPREAD = 3
"""An estimate's axis spans this many times less, and more, loss than the levels."""


def boundary_chart(
    rule: Rule,
    extra_layers: Sequence[Layer] = (),
    reach: tuple[float, float | None] | None = None,
    width: float = 720,
    height: float = 340,
) -> Chart:
    """The volume runs across; failures, or the estimate in `rule.indicator`, run up.

    `reach` is a point that the axes must hold besides the boundary, such as the end of a path.
    """
    volume, value = reach or (0, None)
    counts = rule.kind in (Kind.HOURS, Kind.TRIALS)
    right = max(rule.max_volume, volume) * _MARGIN
    if counts:
        top = max(len(rule.boundary) - 1, value or 0) * _MARGIN + 0.5
        up = Axis(_("Failures"), low=-0.5, high=top, whole=True)
        layers = (
            _outcomes_at_the_end(rule) if rule.decides_once else _count_regions(rule, right, top)
        )
    else:
        up, layers = _estimate_axis(rule, value), _estimate_regions(rule)
    if rule.decides_once:
        layers.append(Mark(x=rule.max_volume, label=_("Planned end")))
    across = Axis(_volume_label(rule), low=0, high=right, whole=rule.kind is Kind.REPAIRS)
    return Chart(
        _("Boundary"),
        across,
        up,
        [*layers, *extra_layers],
        description=" ".join(rule_sentences(rule)),
        width=width,
        height=height,
    )


def level_label(indicator: Indicator) -> str:
    return ", ".join(_(text) for text in (indicator.label, indicator.unit) if text)


def _volume_label(rule: Rule) -> str:
    if rule.requirement.weibull_shape != 1:
        return _("Hours weighted by age, all units together")
    return {
        Kind.HOURS: _("Operating hours, all units together"),
        Kind.TRIALS: _("Trials"),
        Kind.REPAIRS: _("Completed repairs"),
        Kind.SYSTEM: _("System hours"),
    }[rule.kind]


def _count_regions(rule: Rule, right: float, top: float) -> list[Layer]:
    """Each count of failures is a band of its own, so a path visibly enters a region."""
    gates = gates_of(rule)
    accept = _stairs((count, limit) for count, limit, _reject in gates)
    reject = _stairs((count, limit) for count, _accept, limit in gates)
    accept.append((right, accept[-1][1]))
    reject = [(0, reject[0][1]), *reject[:-1], (reject[-1][0], top)]
    return [
        *_zone(_("Accept"), GREEN, accept, (right, -0.5)),
        *_zone(_("Reject"), RED, reject, (0, top)),
    ]


def _stairs(limits: Iterable[tuple[float, float | None]]) -> Corners:
    return [
        (limit, count + side)
        for count, limit in limits
        if limit is not None
        for side in (-0.5, 0.5)
    ]


def _zone(label: str, colour: str, edge: Corners, *closing: tuple[float, float]) -> list[Layer]:
    """A shaded region, whose edge is solid for accept and dashed for reject."""
    across, up = zip(*edge, strict=True)
    line = Line(across, up, label, colour=colour, dash="solid" if colour == GREEN else "dashed")
    return [Region([*edge, *closing], colour=colour), line]


def _outcomes_at_the_end(rule: Rule) -> list[Layer]:
    gates, end = gates_of(rule), rule.max_volume
    accepted = sum(accept is not None for _count, accept, _reject in gates) - 0.5
    rejected = min(count for count, _accept, reject in gates if reject is not None) - 0.5
    layers: list[Layer] = []
    for label, colour, low, high in (
        (_("Accept"), GREEN, -0.5, accepted),
        (_("Inconclusive"), AMBER, accepted, rejected),
        (_("Reject"), RED, rejected, math.inf),
    ):
        if low < high:
            corners = [(end, low), (end, high), (math.inf, high), (math.inf, low)]
            layers += _column(label, colour, corners)
    return layers


def _column(label: str, colour: str, corners: Corners) -> list[Layer]:
    if colour == AMBER:
        return [Region(corners, label, colour=colour)]
    return _zone(label, colour, corners)


def _estimate_regions(rule: Rule) -> list[Layer]:
    gates, good_side = gates_of(rule), math.inf if rule.indicator.higher_is_better else -math.inf
    layers: list[Layer] = []
    for label, colour, side, column in (
        (_("Accept"), GREEN, good_side, 1),
        (_("Reject"), RED, -good_side, 2),
    ):
        for index, edge in enumerate(_edges(rule, gates, column)):
            outline = [(edge[0][0], side), *edge, (edge[-1][0], side)]
            layers += _zone("" if index else label, colour, outline)
    return layers


def _edges(rule: Rule, gates: list[Gate], column: int) -> list[Corners]:
    """The stretches over which a threshold exists. The last one runs on to the plot's edge."""
    half = 0.5 if rule.kind is Kind.REPAIRS else rule.max_volume / 100
    edges: list[Corners] = []
    for gate in gates:
        volume, limit = gate[0], gate[column]
        if limit is None:
            continue
        if not edges or edges[-1][-1][0] < volume - half:
            edges.append([])
        end = math.inf if gate is gates[-1] else volume + half
        edges[-1] += [(volume - half, limit), (end, limit)]
    return edges


def _estimate_axis(rule: Rule, value: float | None) -> Axis:
    """Early thresholds lie far out, so the axis follows the levels and not the thresholds."""
    indicator, levels = rule.indicator, (rule.levels.acceptable, rule.levels.rejectable)
    if indicator.is_probability:
        odds = _LEVEL_SPREAD * (1 - min(levels)) / min(levels)
        low, high = 1 / (1 + odds), 1.0
    else:
        low, high = 0.0, max(levels) * (_LEVEL_SPREAD - 1)
    if value is not None and math.isfinite(value):
        low, high = min(low, value), max(high, value)
    return Axis(level_label(indicator), low=low, high=high)
