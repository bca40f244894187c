"""Maximum likelihood, by Newton's method. It finds the one peak, or says that there is none."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analyses.engine.life.laws import LAWS, known_shape
from analyses.engine.life.likelihood import Likelihood
from analyses.engine.life.lives import Floats, Lives

_MOST_STEPS = 100
_MOST_HALVINGS = 40
_SETTLED = 1e-7
"""The most that the last step may move any z."""
_FLAT = 1e4
"""A standard error of z beyond this means a ridge, not a peak."""
_STEEPEST = 1e8
"""A fitted shape beyond this describes the rounding of equal times."""


class NoFitError(ArithmeticError):
    """The likelihood has no peak: it goes on rising as a parameter runs to 0 or to infinity."""


@dataclass(frozen=True)
class Fit:
    """`theta` is as in `likelihood`. `spread` maps standard normal values to its errors."""

    likelihood: Likelihood
    theta: Floats
    spread: Floats
    log_likelihood: float

    @property
    def shape(self) -> float:
        return float(self.theta[0])

    @property
    def location(self) -> float:
        """μ, where every term is 0."""
        return self.likelihood.centre + float(self.theta[1] / self.theta[0])

    @property
    def free_parameters(self) -> int:
        return self.spread.shape[1]

    @property
    def fits_shape(self) -> bool:
        return self.free_parameters == self.theta.size

    def fall(self, thetas: Floats) -> Floats:
        """How far the log-likelihood lies below its peak, at each row of `thetas`.

        Large data sets are binned for this, and tilted so that the peak stays where it is.
        """
        binned, peak, tilt = self._binned
        return peak - binned.at(thetas) + (thetas - self.theta) @ tilt

    @cached_property
    def _binned(self) -> tuple[Likelihood, float, Floats]:
        binned = self.likelihood.binned(self.shape)
        return binned, binned.at(self.theta[None])[0], binned.slopes(self.theta)[0]


def fit(
    lives: Lives,
    distribution: str = "weibull",
    shape: float | None = None,
    terms: Floats | None = None,
) -> Fit:
    """A given `shape` is not fitted. `terms` are those of a stress model, best near ±1."""
    shape = known_shape(distribution, shape)
    if not (lives.failures_differ if shape is None else lives.failed.any()):
        raise NoFitError
    likelihood = Likelihood.of(lives, LAWS[distribution], terms)
    design = np.hstack([block.design for block in likelihood.blocks])
    reach = np.abs(design).max(axis=1)
    free = slice(0 if shape is None else 1, None)
    theta = _start(likelihood, design, shape)
    height = likelihood.at(theta[None])[0]
    for _ in range(_MOST_STEPS):
        gradient, hessian = likelihood.slopes(theta)
        spread = np.zeros_like(hessian)[:, free]
        spread[free] = _spread_of(hessian[free, free])
        step = spread @ (gradient @ spread)
        if reach @ np.abs(step) < _SETTLED * max(1, reach[0] * theta[0]):
            if np.abs(spread[1:]).max() > _FLAT or np.abs(spread[0]).max() > _FLAT * theta[0]:
                raise NoFitError
            if shape is None and theta[0] > _STEEPEST:
                raise NoFitError
            return Fit(likelihood, theta + step, spread, float(height) + likelihood.jacobian)
        theta, height = _climb(likelihood, theta, height, step)
    raise NoFitError


def log_exposure(likelihood: Likelihood, shape: float) -> float:
    """ln Σ count·t^shape over all units, with t in units of e^centre."""
    blocks = [block for block in likelihood.blocks if block.count.size]
    top = max(block.design[0].max() for block in blocks)
    total = sum(np.exp(shape * (block.design[0] - top)) @ block.count for block in blocks)
    return float(shape * top + math.log(total))


def _start(likelihood: Likelihood, design: Floats, shape: float | None) -> Floats:
    """A shape too small rather than too large, and the Weibull scale that goes with it."""
    theta = np.zeros(len(design))
    logs = design[0]
    theta[0] = shape or 1 / (max(logs.std(), np.ptp(logs) / 20) or 1)
    theta[1] = log_exposure(likelihood, theta[0]) - math.log(likelihood.failures)
    return theta


def _spread_of(hessian: Floats) -> Floats:
    """A square root of the covariance, which is the inverse of minus the Hessian."""
    if not np.isfinite(hessian).all():
        raise NoFitError
    try:
        return np.linalg.inv(np.linalg.cholesky(-hessian)).T.astype(float)
    except np.linalg.LinAlgError:
        raise NoFitError from None


def _climb(
    likelihood: Likelihood, theta: Floats, height: float, step: Floats
) -> tuple[Floats, float]:
    """As much of the step as goes up, give or take rounding."""
    for _ in range(_MOST_HALVINGS):
        reached = likelihood.at((theta + step)[None])[0]
        if reached > height - 1e-11 * (1 + abs(height)):
            return theta + step, reached
        step = step / 2
    raise NoFitError
