"""How well a stable, normal process fits its limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import chdtri, ndtri

from inspection.engine.watching import samples as spread
from inspection.engine.watching.control import ChartKind, short_term_sigma
from inspection.engine.watching.samples import Sample, Sigma

CONFIDENCE = 0.95
"""Of every interval here, two-sided."""
FEWEST_READINGS = 5


@dataclass(frozen=True)
class Bounded:
    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Capability:
    """Cp and Cpk use the short-term σ, Pp and Ppk the overall one. Cp and Pp need two limits."""

    count: int
    mean: float
    sigma_within: float
    sigma_overall: float
    cp: Bounded | None
    cpk: Bounded | None
    pp: Bounded | None
    ppk: Bounded | None


def capability(
    kind: ChartKind, samples: Sequence[Sample], lower: float | None, upper: float | None
) -> Capability | None:
    count = sum(each.count for each in samples)
    if count < FEWEST_READINGS or (lower is None and upper is None):
        return None
    mean = spread.grand_mean(samples)
    margin = min(
        math.inf if lower is None else mean - lower, math.inf if upper is None else upper - mean
    )
    width = None if lower is None or upper is None else upper - lower
    within, overall = short_term_sigma(kind, samples), spread.overall(samples)
    return Capability(
        count=count,
        mean=mean,
        sigma_within=within.value,
        sigma_overall=overall.value,
        cp=_potential(width, within),
        cpk=_actual(margin, within, count),
        pp=_potential(width, overall),
        ppk=_actual(margin, overall, count),
    )


def _potential(width: float | None, sigma: Sigma) -> Bounded | None:
    """The bounds are the index times √(χ² / ν)."""
    if width is None or not sigma.value:
        return None
    index, tail = width / (6 * sigma.value), (1 - CONFIDENCE) / 2
    factors = (math.sqrt(chdtri(sigma.freedom, q) / sigma.freedom) for q in (1 - tail, tail))
    return Bounded(index, *(index * factor for factor in factors))


def _actual(margin: float, sigma: Sigma, count: int) -> Bounded | None:
    """Bissell's approximate bounds."""
    if not sigma.value:
        return None
    index = margin / (3 * sigma.value)
    error = math.hypot(1 / (3 * math.sqrt(count)), index / math.sqrt(2 * sigma.freedom))
    reach = float(ndtri((1 + CONFIDENCE) / 2)) * error
    return Bounded(index, index - reach, index + reach)
