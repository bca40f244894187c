"""How the tolerances of independent parts add up in an output, and how many products then conform.

The output is linear in each part near its nominal. Source: Kozlov (2018), formulas 3.6, 3.7, 3.20.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray
from scipy import special

from core.engine.errors import InputError
from core.engine.text import gettext as _

MAX_PARTS = 200
SIGMAS = 3
"""A normal part's tolerance, in standard deviations."""
_TERMS = tuple(4**power for power in range(4, 10))
_NEGLIGIBLE = 1e-12
_DRAWN_STEPS, _DRAWN_TERMS = 121, 4096

Floats = NDArray[np.float64]


class Part(TypedDict):
    sensitivity: float
    tolerance: float
    name: NotRequired[str]


@dataclass(frozen=True)
class Case:
    nominal: float
    parts: Sequence[Part]
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise InputError("upper", _("The upper limit must be above the lower one."))


@dataclass(frozen=True)
class Contribution:
    """The part moves the output by ± `deviation`, and makes this `share` of its variance."""

    name: str
    deviation: float
    share: float


@dataclass(frozen=True)
class Spread:
    """The output's density for normal parts and for uniform ones."""

    x: tuple[float, ...]
    normal: tuple[float, ...]
    uniform: tuple[float, ...]


@dataclass(frozen=True)
class Result:
    """The yields and `worst_case_fits` need a limit, and `spread` a part that moves the output."""

    worst_case: float
    rss: float
    yield_normal: float | None
    yield_uniform: float | None
    worst_case_fits: bool | None
    parts: tuple[Contribution, ...]
    spread: Spread | None


def solve(case: Case) -> Result:
    deviations = [abs(part["sensitivity"]) * part["tolerance"] for part in case.parts]
    worst, rss = math.fsum(deviations), math.hypot(*deviations)
    normal = uniform = fits = None
    if (case.lower, case.upper) != (None, None):
        below = -math.inf if case.lower is None else case.lower - case.nominal
        above = math.inf if case.upper is None else case.upper - case.nominal
        # Tolerances of 0.1 and 0.2 must fit limits of ±0.3.
        fits = min(-below, above) >= worst - 4 * math.ulp(abs(case.nominal) + worst)
        normal = uniform = float(fits)
        if worst:
            normal = _between(partial(_normal_below, rss), below, above)
        if worst and not fits:
            uniform = _between(partial(_uniform_below, deviations), below, above)
    return Result(
        worst_case=worst,
        rss=rss,
        yield_normal=normal,
        yield_uniform=uniform,
        worst_case_fits=fits,
        parts=tuple(
            Contribution(part.get("name", ""), deviation, (deviation / rss) ** 2 if rss else 0.0)
            for part, deviation in zip(case.parts, deviations, strict=True)
        ),
        spread=_spread(case.nominal, deviations) if worst > 1e-100 else None,
    )


def _between(chance_below: Callable[[Floats], Floats], low: float, high: float) -> float:
    return max(0.0, float(np.diff(chance_below(np.array([low, high])))[0]))


def _normal_below(rss: float, offsets: Floats) -> Floats:
    return np.asarray(special.ndtr(SIGMAS * offsets / rss))


def _uniform_below(deviations: Sequence[float], offsets: Floats, terms: int = 0) -> Floats:
    """The convolution of the uniform laws, as a Fourier series over the worst-case range.

    The closed form has 2ⁿ terms that cancel ruinously. This series is summed until the rest is
    below 1e-12; where one or two parts dwarf the others it is cut off sooner, within 1e-6.
    """
    worst = math.fsum(deviations)
    widths, places = np.array(deviations) / worst, np.clip(offsets, -worst, worst) / worst
    enough = (n for n in _TERMS if np.prod(1 / np.maximum(1, np.pi * n * widths)) < _NEGLIGIBLE)
    harmonics = np.arange(1, 1 + (terms or next(enough, _TERMS[-1])))
    amplitudes = 1 / (np.pi * harmonics)
    for width in widths:
        amplitudes *= np.sinc(harmonics * width)
    chances = (1 + places) / 2 + np.sin(np.pi * np.outer(places, harmonics)) @ amplitudes
    return np.where(abs(places) == 1, places > 0, chances.clip(0, 1))


def _spread(nominal: float, deviations: Sequence[float]) -> Spread:
    rss = math.hypot(*deviations)
    reach = min(1.3 * math.fsum(deviations), 2.4 * rss)
    edges, step = np.linspace(-reach, reach, _DRAWN_STEPS + 1, retstep=True)
    return Spread(
        tuple((nominal + edges[1:] - step / 2).tolist()),
        tuple((np.diff(_normal_below(rss, edges)) / step).tolist()),
        tuple((np.diff(_uniform_below(deviations, edges, _DRAWN_TERMS)).clip(0) / step).tolist()),
    )
