"""Shapes that the chance R(t) of being in tolerance can take (after NCSLI RP-1, method S2).

Each is written in x = t/T, where T is the interval sought, so that R is the target at x = 1
whatever the shape. The interval is then a parameter, and its likelihood can be profiled directly.
`shape` is unbounded and scaled so that 0 is ordinary for the family and ±2 is extreme.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import erf, erfinv, expit, log_ndtr, ndtri

from calibration.engine.history import Floats
from core.engine.text import gettext_noop


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    log_reliability: Callable[[Floats, Floats, float], Floats]
    """ln R, from x, shape and target."""
    parameters: int = 2


def _exponential(x: Floats, shape: Floats, target: float) -> Floats:
    """R = exp(-λt): failures come at a constant rate."""
    return np.log(target) * x


def _wear(x: Floats, shape: Floats, target: float) -> Floats:
    """R = exp(-(t/η)²): the failure rate grows in proportion to age."""
    return np.log(target) * x**2


def _steep_wear(x: Floats, shape: Floats, target: float) -> Floats:
    """R = exp(-(t/η)⁴): instruments leave tolerance at much the same age."""
    return np.log(target) * x**4


def _weibull(x: Floats, shape: Floats, target: float) -> Floats:
    """R = exp(-(t/η)^β)."""
    return np.log(target) * x ** (1.6 * np.exp(0.5 * shape))


def _lognormal(x: Floats, shape: Floats, target: float) -> Floats:
    """R = 1 - Φ(ln(t/m)/σ)."""
    return log_ndtr(ndtri(target) - np.log(x) / np.exp(0.5 * shape))


def _random_walk(x: Floats, shape: Floats, target: float) -> Floats:
    """R = erf(1/√(a + bt)): the error's variance grows steadily between two limits."""
    initial = expit(1.5 * shape - 1.5)
    return np.log(erf(erfinv(target) / np.sqrt(initial + (1 - initial) * x)))


def _walk_from_nominal(x: Floats, shape: Floats, target: float) -> Floats:
    """R = erf(1/√(bt)): the same, when adjustment leaves no error to speak of."""
    return np.log(erf(erfinv(target) / np.sqrt(x)))


def _linear_drift(x: Floats, shape: Floats, target: float) -> Floats:
    """R = Φ(a - bt): the error's mean moves steadily towards one limit."""
    return log_ndtr(ndtri(target) + np.exp(0.6 * shape) * (1 - x))


def _mixed_exponential(x: Floats, shape: Floats, target: float) -> Floats:
    """R = (1 + t/a)^-b: constant rates that differ from instrument to instrument."""
    spread = 0.5 * np.exp(shape)
    return -np.log1p(np.expm1(-spread * np.log(target)) * x) / spread


EXPONENTIAL = Family("exponential", gettext_noop("Exponential"), _exponential, parameters=1)
WEAR = Family("wear", gettext_noop("Steady wear"), _wear, parameters=1)
STEEP_WEAR = Family("steep_wear", gettext_noop("Steep wear"), _steep_wear, parameters=1)

FAMILIES = (
    EXPONENTIAL,
    Family("weibull", gettext_noop("Weibull"), _weibull),
    Family("lognormal", gettext_noop("Lognormal"), _lognormal),
    Family("random_walk", gettext_noop("Random walk"), _random_walk),
    Family("walk_from_nominal", gettext_noop("Random walk from nominal"), _walk_from_nominal, 1),
    Family("linear_drift", gettext_noop("Linear drift"), _linear_drift),
    Family("mixed_exponential", gettext_noop("Mixed exponential"), _mixed_exponential),
)
