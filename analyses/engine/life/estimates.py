"""The figures that people want from a fit, each with its bounds."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analyses.engine.life import bounds
from analyses.engine.life.fitting import Fit
from analyses.engine.life.likelihood import Likelihood
from analyses.engine.life.lives import Floats
from core.engine.errors import InputError
from core.engine.text import gettext as _

DEFAULT_CONFIDENCE = 0.9
CONFIDENCE_RANGE = (0.6, 0.999)
_NO_LIMIT = 1e100


@dataclass(frozen=True)
class Estimate:
    """Each bound is one-sided. None stands for unknown, or for no limit."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None

    @property
    def range(self) -> "Range":
        return Range(self.lower, self.upper)


@dataclass(frozen=True)
class Range:
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Quantity:
    """`of(thetas)` is on a scale that suits the search, and `shown` an increasing way back."""

    of: Callable[[Floats], Floats]
    shown: Callable[[Floats], Floats] = np.exp


@dataclass(frozen=True)
class Condition:
    """The quantities of a life at one set of stresses, given as the model's terms."""

    likelihood: Likelihood
    terms: Sequence[float] = ()

    def life(self, failed: float) -> Quantity:
        """The time by which this share has failed."""
        z = self.likelihood.law.quantile(np.array(failed))
        return Quantity(lambda thetas: self._location(thetas) + z / thetas[:, 0])

    def mean(self) -> Quantity:
        log_mean = self.likelihood.law.log_mean
        return Quantity(lambda thetas: self._location(thetas) + log_mean(1 / thetas[:, 0]))

    def reliability(self, time: float) -> Quantity:
        return Quantity(
            lambda thetas: (self._location(thetas) - math.log(time)) * thetas[:, 0],
            lambda margin: np.exp(self.likelihood.law.log_survival(-margin)),
        )

    def parameters(self, distribution: str) -> dict[str, Quantity]:
        shape = Quantity(lambda thetas: thetas[:, 0], np.asarray)
        sigma = Quantity(lambda thetas: 1 / thetas[:, 0], np.asarray)
        return {
            "weibull": {"shape": shape, "scale": Quantity(self._location)},
            "lognormal": {"mu": Quantity(self._location, np.asarray), "sigma": sigma},
            "exponential": {"mean": Quantity(self._location)},
        }[distribution]

    def times_that_of(self, other: "Condition") -> Quantity:
        """How many times longer a life is here than there."""
        return Quantity(lambda thetas: self._location(thetas) - other._location(thetas))

    def _location(self, thetas: Floats) -> Floats:
        return self.likelihood.centre + thetas[:, 1:] @ [1, *self.terms] / thetas[:, 0]


@dataclass(frozen=True)
class Estimates:
    """By the keys of the quantities. `by_ratio` has the likelihood ratio's bounds alone."""

    reported: Mapping[Any, Estimate]
    by_ratio: Mapping[Any, Estimate]


def estimate(fit: Fit, quantities: Mapping[Any, Quantity], confidence: float) -> Estimates:
    measure = _measure(quantities)
    by_ratio = widest = bounds.likelihood_ratio(fit, measure, confidence)
    if fit.theta.size == 2 and not fit.fits_shape:
        exact = bounds.chi_square(fit.likelihood, fit.shape, fit, measure, confidence)
        widest = widest.widened(exact)
    elif bounds.is_conditional_defined(fit):
        widest = widest.widened(bounds.conditional(fit, measure, confidence))
    values = measure(fit.theta[None])[:, 0]
    return Estimates(_shown(quantities, values, widest), _shown(quantities, values, by_ratio))


def estimate_without_failures(
    likelihood: Likelihood, shape: float, quantities: Mapping[Any, Quantity], confidence: float
) -> Estimates:
    """Only lower bounds exist."""
    measure = _measure(quantities)
    found = bounds.chi_square(likelihood, shape, None, measure, confidence)
    unknown = dict.fromkeys(quantities, Estimate())
    return Estimates(_shown(quantities, found.upper, found), unknown)


def value_of(fit: Fit, quantity: Quantity) -> float | None:
    with np.errstate(over="ignore"):
        return _finite(quantity.shown(quantity.of(fit.theta[None]))[0])


def check_confidence(confidence: float) -> None:
    least, most = CONFIDENCE_RANGE
    if not least <= confidence <= most:
        message = _("Enter a confidence from %(least)s to %(most)s, such as 0.9 for 90 per cent.")
        raise InputError("confidence", message % {"least": least, "most": most})


def _measure(quantities: Mapping[Any, Quantity]) -> bounds.Measure:
    return lambda thetas: np.array([quantity.of(thetas) for quantity in quantities.values()])


def _shown(
    quantities: Mapping[Any, Quantity], values: Floats, found: bounds.Bounds
) -> dict[Any, Estimate]:
    triples = np.column_stack([values, *found])
    with np.errstate(over="ignore"):
        return {
            key: Estimate(*map(_finite, quantity.shown(triple)))
            for (key, quantity), triple in zip(quantities.items(), triples, strict=True)
        }


def _finite(value: float) -> float | None:
    return float(value) if abs(value) < _NO_LIMIT else None
