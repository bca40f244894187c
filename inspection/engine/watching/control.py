"""Shewhart charts: limits are fixed on a baseline, and a point beyond 3σ is a signal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from core.engine.errors import NO_FIELD, InputError
from core.engine.text import gettext as _
from inspection.engine.watching import samples as spread
from inspection.engine.watching.samples import RANGE_DEVIATION, RANGE_MEAN, Sample

WIDTH = 3


class ChartKind(StrEnum):
    """MEANS is X̄ with R or s. LOT_MEANS and READINGS are charts of individuals."""

    MEANS = "means"
    LOT_MEANS = "lot_means"
    READINGS = "readings"
    DEFECTIVES = "defectives"
    DEFECTS = "defects"

    @property
    def label(self) -> str:
        return {
            ChartKind.MEANS: _("Means, against the spread within lots"),
            ChartKind.LOT_MEANS: _("Means, against the steps from lot to lot"),
            ChartKind.READINGS: _("Single readings"),
            ChartKind.DEFECTIVES: _("Share of defectives"),
            ChartKind.DEFECTS: _("Defects per unit"),
        }[self]


FOR_READINGS = (ChartKind.MEANS, ChartKind.LOT_MEANS, ChartKind.READINGS)


@dataclass(frozen=True)
class Plotted:
    """A point with its own limits, which depend on the size of its sample."""

    value: float
    centre: float
    lower: float
    upper: float

    @property
    def is_signal(self) -> bool:
        return not self.lower <= self.value <= self.upper


@dataclass(frozen=True)
class Limits:
    """`sigma` is that of one unit, or for LOT_MEANS that of one lot's mean."""

    kind: ChartKind
    centre: float
    sigma: float
    by_ranges: bool = True

    def location(self, value: float, count: int = 1) -> Plotted:
        """A sample's mean or share, or one reading."""
        reach = WIDTH * self.sigma / math.sqrt(1 if self.kind == ChartKind.LOT_MEANS else count)
        lower, upper = self.centre - reach, self.centre + reach
        if self.kind not in FOR_READINGS:
            lower = max(lower, 0)
        if self.kind == ChartKind.DEFECTIVES:
            upper = min(upper, 1)
        return Plotted(value, self.centre, lower, upper)

    def dispersion(self, sample: Sample) -> Plotted | None:
        """A sample's range, or its standard deviation, where the chart has one."""
        n = sample.count
        if self.kind != ChartKind.MEANS or n < 2 or (self.by_ranges and n not in RANGE_MEAN):
            return None
        if self.by_ranges:
            value, mean, deviation = sample.range, RANGE_MEAN[n], RANGE_DEVIATION[n]
        else:
            c4 = math.sqrt(2 / (n - 1)) * math.exp(math.lgamma(n / 2) - math.lgamma((n - 1) / 2))
            value, mean, deviation = sample.deviation, c4, math.sqrt(1 - c4**2)
        lower, upper = max(0, mean - WIDTH * deviation), mean + WIDTH * deviation
        return Plotted(value, mean * self.sigma, lower * self.sigma, upper * self.sigma)

    def signals(self, sample: Sample, readings: Sequence[float] = ()) -> bool:
        if self.kind == ChartKind.READINGS:
            return any(self.location(reading).is_signal for reading in readings)
        points = (self.location(sample.mean, sample.count), self.dispersion(sample))
        return any(point.is_signal for point in points if point)


def usual_kind(samples: Sequence[Sample]) -> ChartKind:
    """For readings: means need at least two lots, and samples of more than one."""
    has_means = len(samples) > 1 and any(each.count > 1 for each in samples)
    return ChartKind.MEANS if has_means else ChartKind.READINGS


def fit(kind: ChartKind, baseline: Sequence[Sample]) -> Limits:
    centre = spread.grand_mean(baseline)
    if kind not in FOR_READINGS:
        sigma = math.sqrt(max(0, centre * (1 if kind == ChartKind.DEFECTS else 1 - centre)))
    elif kind == ChartKind.LOT_MEANS:
        means = Sample.of([each.mean for each in baseline])
        centre, sigma = means.mean, spread.between_neighbours([means]).value
    else:
        sigma = short_term_sigma(kind, baseline).value
    if not sigma:
        raise InputError(NO_FIELD, _("These lots show no variation, so they give no limits."))
    return Limits(kind, centre, sigma, spread.uses_ranges(baseline))


def short_term_sigma(kind: ChartKind, samples: Sequence[Sample]) -> spread.Sigma:
    """The spread of one reading, without the drift of the process."""
    if kind == ChartKind.READINGS or all(each.count == 1 for each in samples):
        return spread.between_neighbours(samples)
    return spread.within_lots(samples)
