"""Plans by variables, for one normally distributed characteristic.

Q is the distance from the sample's mean to a limit, in standard deviations. One limit accepts at
Q ≥ k. Two limits are judged jointly: the estimated shares beyond them may add up to no more than
the share that Q = k stands for (Lieberman and Resnikoff's estimate, the M method).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import betainc, betaincinv, chdtri, ndtr, ndtri, xlogy

from core.engine.text import gettext as _
from inspection.engine.normality import looks_normal
from plans.engine.limits import too_large
from plans.engine.numerics import Floats, first
from plans.engine.requirement import Risks

LARGEST_SAMPLE = 5000
SPLITS = 0.5 * np.linspace(1e-4, 1, 33) ** 3
"""The shares of the defectives that lie in the lesser tail, from next to none to a half."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@dataclass(frozen=True)
class Finding:
    """A Q is `None` without its limit, or when all readings are equal.

    estimate: the share of the lot that lies beyond the limits.
    allowed: the most that the estimate may be.
    """

    accepted: bool
    mean: float
    deviation: float
    q_lower: float | None
    q_upper: float | None
    estimate: float
    allowed: float
    looks_normal: bool


@dataclass(frozen=True)
class VariablesPlan:
    sample_size: int
    k: float
    sigma_known: bool = False
    two_limits: bool = False

    def tail(self, q: ArrayLike) -> Floats:
        """The unbiased estimate of the share beyond a limit that lies `q` deviations away."""
        n, q = self.sample_size, np.asarray(q, dtype=float)
        if self.sigma_known:
            return ndtr(-q * math.sqrt(n / (n - 1)))
        return betainc(n / 2 - 1, n / 2 - 1, np.clip(0.5 - q * math.sqrt(n) / (2 * n - 2), 0, 1))

    def acceptance(self, fraction: float) -> Floats:
        """The chance of accepting this fraction defective: with two limits, one for each split."""
        if not 0 < fraction < 1:
            return np.array([float(fraction <= 0)])
        if not self.two_limits:
            upper = -ndtri(fraction)
            s, weights = self._deviations(np.array([[math.inf]]))
            return (weights * ndtr(math.sqrt(self.sample_size) * (upper - self.k * s))).sum(axis=1)
        lower, upper = ndtri(fraction * SPLITS)[:, None], -ndtri(fraction * (1 - SPLITS))[:, None]
        narrowest, spline = self._joint_boundary
        s, weights = self._deviations((upper - lower) / narrowest)
        room = np.sqrt(np.maximum((upper - lower) / s - narrowest, 0))
        margin = s * (self.k if spline is None else spline(np.minimum(room, spline.x[-1])))
        root = math.sqrt(self.sample_size)
        inside = ndtr(root * (upper - margin)) - ndtr(root * (lower + margin))
        return (weights * np.maximum(inside, 0)).sum(axis=1)

    def _q_of(self, tail: ArrayLike) -> Floats:
        n = self.sample_size
        if self.sigma_known:
            return -ndtri(tail) * math.sqrt((n - 1) / n)
        return (0.5 - betaincinv(n / 2 - 1, n / 2 - 1, tail)) * (2 * n - 2) / math.sqrt(n)

    @cached_property
    def _joint_boundary(self) -> tuple[float, CubicSpline | None]:
        """The least sum of the two Q that accepts, and the least Q by the root of its excess."""
        allowed = float(self.tail(self.k))
        centred, far = self._q_of([allowed / 2, allowed * 1e-9])
        if allowed < 1e-200 or centred - self.k < 1e-6:
            return 2 * self.k, None
        greater = np.linspace(centred, far, 48)
        lesser = self._q_of(allowed - self.tail(greater))
        excess = np.append(0, (greater + lesser)[1:] - 2 * centred)
        return 2 * centred, CubicSpline(np.sqrt(excess), lesser)

    def _deviations(self, largest: Floats) -> tuple[Floats, Floats]:
        """Quadrature nodes and weights for s / σ up to `largest`, a row for each.

        The nodes crowd towards the top, where the accepted means close like a square root.
        """
        if self.sigma_known:
            return np.ones_like(largest), (largest >= 1).astype(float)
        freedom = self.sample_size - 1
        low, high = np.sqrt(chdtri(freedom, [1 - 1e-12, 1e-12]) / freedom)
        top, depth = np.clip(largest, low, high), (_NODES + 1) / 2
        s = top - (top - low) * depth**2
        scale = math.log(2) + xlogy(freedom / 2, freedom / 2) - math.lgamma(freedom / 2)
        density = np.exp(scale + xlogy(freedom - 1, s) - freedom * s**2 / 2)
        return s, density * (top - low) * depth * _WEIGHTS


def smallest_plan(
    acceptable: float,
    rejectable: float,
    risks: Risks,
    sigma_known: bool = False,
    two_limits: bool = False,
) -> VariablesPlan:
    """The least sample at which some k keeps both risks, with the middle of those k."""

    def plan(n: int, k: float) -> VariablesPlan:
        return VariablesPlan(n, k, sigma_known, two_limits)

    def least_k(n: int) -> float:
        def excess(k: float) -> float:
            return float(plan(n, k).acceptance(rejectable).max()) - risks.consumer

        high = 1 - float(ndtri(rejectable))
        while excess(high) > 0:
            high *= 2
        return brentq(excess, 0.01, high, xtol=1e-9) + 2e-9 if excess(0.01) > 0 else 0.01

    def spare(n: int, k: float) -> float:
        return float(plan(n, k).acceptance(acceptable).min()) - (1 - risks.producer)

    guess = rough_size(acceptable, rejectable, risks, sigma_known)
    # Below 5 readings the estimate is not convex, and a centred sample is not the best one.
    fewest = 2 if sigma_known else 5 if two_limits else 3
    n = first(lambda n: spare(n, least_k(n)) > 1e-8, guess, fewest)
    low = least_k(n)
    high = brentq(lambda k: spare(n, k), low, low + 10, xtol=1e-9)
    middles = (round((low + high) / 2, places) for places in range(4, 13))
    return plan(n, next(k for k in middles if low <= k <= high))


def rough_size(acceptable: float, rejectable: float, risks: Risks, sigma_known: bool) -> float:
    """Wallis's approximation. Refuses levels that would need more than the largest sample."""
    good, bad, alpha, beta = -ndtri([acceptable, rejectable, risks.producer, risks.consumer])
    k = (good * beta + bad * alpha) / (alpha + beta)
    size = ((alpha + beta) / max(good - bad, 1e-9)) ** 2 * (1 if sigma_known else 1 + k**2 / 2)
    if size > LARGEST_SAMPLE:
        raise too_large("rejectable", LARGEST_SAMPLE, _("units"))
    return float(size)


def judge(
    values: Sequence[Decimal],
    k: float,
    lower: Decimal | None,
    upper: Decimal | None,
    sigma: Decimal | None = None,
) -> Finding:
    """Judge a whole sample. Q is compared with k in exact arithmetic, so a tie accepts."""
    exact = [Fraction(value) for value in values]
    mean = sum(exact, Fraction()) / len(exact)
    if sigma is None:
        variance = sum(((value - mean) ** 2 for value in exact), Fraction()) / (len(exact) - 1)
    else:
        variance = Fraction(sigma) ** 2
    margins = (
        None if lower is None else mean - Fraction(lower),
        None if upper is None else Fraction(upper) - mean,
    )
    given = [margin for margin in margins if margin is not None]
    clear = all(margin >= 0 and margin**2 >= Fraction(str(k)) ** 2 * variance for margin in given)
    plan, deviation = VariablesPlan(len(exact), k, sigma is not None), math.sqrt(variance)
    q_lower, q_upper = (
        None if margin is None or not deviation else float(margin) / deviation for margin in margins
    )
    tails = [float(plan.tail(q)) for q in (q_lower, q_upper) if q is not None]
    estimate, allowed = sum(tails) if deviation else float(not clear), float(plan.tail(k))
    return Finding(
        accepted=clear and (len(given) < 2 or estimate <= allowed * (1 + 1e-9)),
        mean=float(mean),
        deviation=deviation,
        q_lower=q_lower,
        q_upper=q_upper,
        estimate=estimate,
        allowed=allowed,
        looks_normal=looks_normal([float(value - mean) for value in exact]),
    )
