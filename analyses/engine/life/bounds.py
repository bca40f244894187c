"""One-sided confidence bounds on any functions of a fit's parameters.

Bounds from the normal approximation are far too narrow with few failures. Each bound here is the
wider of two that are not: the likelihood ratio's, and Lawless's conditional one, which is exact
for a test that ends at a failure.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy  # scipy.stats takes a second to load, so it waits for its first use
from scipy import special
from scipy.optimize.elementwise import find_root

from analyses.engine.life.fitting import Fit, log_exposure
from analyses.engine.life.likelihood import Likelihood
from analyses.engine.life.lives import Floats

MANY_FAILURES = 200
"""Beyond this the two kinds of bound agree, and the likelihood ratio serves alone."""

_SEED = 1
_FINEST_TURN = 0.02
_LEAST_SHAPE = 1e-9
_TAIL_FREEDOM = 3

Measure = Callable[[Floats], Floats]
"""Takes a row of θ for each point, and gives a row for each quantity with a column per point."""


class Bounds(NamedTuple):
    """A value for each quantity. NaN stands for no bound."""

    lower: Floats
    upper: Floats

    def widened(self, other: "Bounds") -> "Bounds":
        return Bounds(np.minimum(self.lower, other.lower), np.maximum(self.upper, other.upper))


def likelihood_ratio(fit: Fit, measure: Measure, confidence: float) -> Bounds:
    """The extremes over the contour where the log-likelihood has fallen by Φ⁻¹(C)²/2.

    The contour is convex, so each ray from the peak meets it once. Rays go out in all directions,
    and then in ever narrower bundles around the best one for each bound.
    """
    size, radius = fit.free_parameters, float(special.ndtri(confidence))
    rays = _directions(size, 2 ** (3 + 2 * size))
    values = measure(_contour(fit, rays, radius))
    turn = 4 * len(rays) ** (-1 / (size - 1)) if size > 1 else 0
    while turn > _FINEST_TURN:
        best = np.unique([values.argmin(axis=1), values.argmax(axis=1)])
        bundles = (rays[best, None] + turn * _directions(size, 2 ** (size + 1))).reshape(-1, size)
        bundles /= np.linalg.norm(bundles, axis=1, keepdims=True)
        rays = np.vstack([rays[best], bundles])
        values = np.hstack([values[:, best], measure(_contour(fit, bundles, radius))])
        turn *= 0.6
    return Bounds(values.min(axis=1), values.max(axis=1))


def is_conditional_defined(fit: Fit) -> bool:
    likelihood = fit.likelihood
    known = likelihood.timed_failures if fit.fits_shape else likelihood.failures
    return known >= fit.free_parameters and likelihood.failures <= MANY_FAILURES


def conditional(fit: Fit, measure: Measure, confidence: float) -> Bounds:
    """Quantiles of the likelihood under a flat prior on the coefficients of μ and on ln σ.

    In ln b and γ that prior is b^-(coefficients). The integral is taken over fixed quasi-random
    points from a Student law, whose tails are heavier than the likelihood's.
    """
    errors, log_density = _student_points(fit.free_parameters, fit.likelihood.failures < 8)
    spread = np.linalg.qr(fit.spread.T).R.T  # so that only the first error moves b
    if fit.fits_shape:
        relative = spread[0, 0] / fit.shape
        stretched = np.expm1(np.clip(relative * errors[:, 0], -30, 30)) / relative
        errors = np.column_stack([stretched, errors[:, 1:]])
    thetas = fit.theta + errors @ spread.T
    log_weights = -fit.fall(thetas) - (fit.theta.size - 1) * np.log(thetas[:, 0]) - log_density
    weights = np.exp(log_weights - log_weights.max())
    matters = weights > 1e-12
    weights = weights[matters] / weights.sum()
    found = []
    for values in measure(thetas[matters]):
        order = values.argsort()
        below = weights[order].cumsum() - weights[order] / 2
        found.append(np.interp([1 - confidence, confidence], below, values[order]))
    return Bounds(*np.transpose(found))


def chi_square(
    likelihood: Likelihood, shape: float, fit: Fit | None, measure: Measure, confidence: float
) -> Bounds:
    """With a known shape and no stresses, for quantities that grow with the scale.

    t^shape is then exponential, so η^shape lies between 2S/χ²(C; 2r+2) and 2S/χ²(1-C; 2r), where
    S = Σ t^shape. A fit gives S as r·η^shape, which also serves for intervals.
    """
    failures = likelihood.failures
    exposure = fit.theta[1] + np.log(failures) if fit else log_exposure(likelihood, shape)
    halves = special.gammaincinv([failures + 1, failures or np.nan], [confidence, 1 - confidence])
    return Bounds(*measure(np.column_stack([[shape, shape], exposure - np.log(halves)])).T)


def _contour(fit: Fit, rays: Floats, radius: float) -> Floats:
    """Where each ray meets the contour, or else the edge at which the shape is 0."""
    steps = rays @ fit.spread.T * radius

    def beyond(lengths: Floats, which: Floats) -> Floats:
        """Nearly linear in the length, and 0 on the contour."""
        fall = fit.fall(fit.theta + lengths[:, None] * steps[which.astype(int)])
        return np.sqrt(2 * np.clip(fall, 0, 1e6)) / radius - 1

    with np.errstate(divide="ignore"):
        room = np.where(steps[:, 0] < 0, (_LEAST_SHAPE - 1) * fit.shape / steps[:, 0], np.inf)
    which, guess = np.arange(len(rays), dtype=float), np.minimum(1, room)
    # The fall is convex and starts at 0, so it grows at least in proportion to the length.
    other = np.minimum(guess / np.maximum(beyond(guess, which) + 1, 1e-6) ** 2, room)
    bracket = np.minimum(guess, other) * (1 - 1e-9), np.maximum(guess, other)
    found = find_root(beyond, bracket, args=(which,), tolerances={"fatol": 1e-5})
    return fit.theta + np.where(found.success, found.x, other)[:, None] * steps


@cache
def _directions(size: int, count: int) -> Floats:
    if size == 1:
        return np.array([[-1.0], [1.0]])
    points = special.ndtri(scipy.stats.qmc.Sobol(size, rng=_SEED).random(count // 2))
    if size == 2:
        angles = np.linspace(0, np.pi, count // 2, endpoint=False)
        points = np.column_stack([np.cos(angles), np.sin(angles)])
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return np.vstack([points, -points])


@cache
def _student_points(size: int, is_wide: bool) -> tuple[Floats, Floats]:
    """Few failures make a wide and skewed likelihood, which takes more points."""
    if size == 2:  # a Fibonacci lattice, the most even there is
        stride, count = (46368, 75025) if is_wide else (4181, 6765)
        places = np.arange(count)
        shares = (np.column_stack([places, places * stride % count]) + 0.5) / count
    else:
        shares = scipy.stats.qmc.Sobol(size, rng=_SEED).random_base2(10 + 2 * size)
    points = special.stdtrit(_TAIL_FREEDOM, shares)
    return points, scipy.stats.t.logpdf(points, _TAIL_FREEDOM).sum(axis=1)
