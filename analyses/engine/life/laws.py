"""Life distributions as laws of z = (ln t - μ)/σ.

Weibull lives have the smallest extreme value law, with shape β = 1/σ and scale η = e^μ. Lognormal
lives have the normal law. Exponential lives are Weibull lives of shape 1.
"""

import math
from typing import Protocol

import numpy as np
from scipy import special

from analyses.engine.life.lives import Floats
from core.engine.errors import InputError
from core.engine.text import gettext as _

Slopes = tuple[Floats, Floats]
"""The first and the second derivative."""


class Law(Protocol):
    def log_density(self, z: Floats) -> Floats: ...

    def log_survival(self, z: Floats) -> Floats: ...

    def density_slopes(self, z: Floats) -> Slopes:
        """Of `log_density`."""

    def survival_slopes(self, z: Floats) -> Slopes:
        """Of `log_survival`."""

    def quantile(self, failed: Floats) -> Floats: ...

    def log_mean(self, sigma: Floats) -> Floats:
        """ln of the mean life, less μ."""


class SmallestExtreme:
    def log_density(self, z: Floats) -> Floats:
        return z - np.exp(z)

    def log_survival(self, z: Floats) -> Floats:
        return -np.exp(z)

    def density_slopes(self, z: Floats) -> Slopes:
        curvature = -np.exp(z)
        return 1 + curvature, curvature

    def survival_slopes(self, z: Floats) -> Slopes:
        both = -np.exp(z)
        return both, both

    def quantile(self, failed: Floats) -> Floats:
        return np.log(-np.log1p(-failed))

    def log_mean(self, sigma: Floats) -> Floats:
        return special.gammaln(1 + sigma)


class Normal:
    def log_density(self, z: Floats) -> Floats:
        return -0.5 * (z * z + math.log(2 * math.pi))

    def log_survival(self, z: Floats) -> Floats:
        return special.log_ndtr(-z)

    def density_slopes(self, z: Floats) -> Slopes:
        return -z, np.full_like(z, -1)

    def survival_slopes(self, z: Floats) -> Slopes:
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        return -hazard, hazard * (z - hazard)

    def quantile(self, failed: Floats) -> Floats:
        return special.ndtri(failed)

    def log_mean(self, sigma: Floats) -> Floats:
        return sigma * sigma / 2


LAWS: dict[str, Law] = {
    "weibull": SmallestExtreme(),
    "lognormal": Normal(),
    "exponential": SmallestExtreme(),
}


def known_shape(distribution: str, shape: float | None = None) -> float | None:
    """The shape that is not to be fitted, if there is one."""
    if distribution not in LAWS:
        names = {"names": ", ".join(LAWS)}
        raise InputError("distribution", _("Choose one of: %(names)s.") % names)
    if shape is not None and distribution != "weibull":
        raise InputError("shape", _("Only a Weibull distribution takes a shape."))
    if shape is not None and not 0 < shape < math.inf:
        raise InputError("shape", _("Enter a number above zero."))
    return 1.0 if distribution == "exponential" else shape
