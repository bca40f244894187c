"""Reliability growth by the Crow-AMSAA model (MIL-HDBK-189).

Failures are a Poisson process whose expected number by the total test time t is λ·t^shape. A shape
below 1 is growth. All bounds are exact under that model.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import brentq

from analyses.engine.life.estimates import DEFAULT_CONFIDENCE, Estimate, Range, check_confidence
from analyses.engine.life.lives import Floats
from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

LEAST_FAILURES = 3
SIGNIFICANCE = 0.05
SEED = 189
_LARGE = 200
"""Beyond this many failures, the law of the Cramér-von Mises statistic no longer changes."""


@dataclass(frozen=True)
class Case:
    """`times` are the total test time at each failure. With no `end_time` the last one ended it."""

    times: Sequence[float]
    end_time: float | None = None
    confidence: float = DEFAULT_CONFIDENCE

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        times = np.asarray(self.times, dtype=float)
        if times.size < LEAST_FAILURES:
            message = _(
                "A trend needs at least %(least)s failures. With fewer, an exponential life fit "
                "gives bounds on the MTBF."
            )
            raise InputError("times", message % {"least": LEAST_FAILURES})
        if not (np.isfinite(times) & (times > 0)).all():
            raise InputError("times", _("Every time must be above zero."))
        if (falls := np.diff(times) < 0).any():
            message = _(
                "Row %(row)s is earlier than the one before. Give the total test time at each "
                "failure, in order, and not the time between failures."
            )
            raise InputError("times", message % {"row": int(falls.argmax()) + 2})
        if times[-1] <= times[0] * (1 + 1e-9):
            message = _("All times are equal. Give the total test time at each failure.")
            raise InputError("times", message)
        if self.end_time is not None and not times[-1] <= self.end_time < math.inf:
            raise InputError("end_time", _("The test cannot end before its last failure."))


@dataclass(frozen=True)
class Result:
    """`mtbf` is that at the end of the test, and `cumulative_mtbf` the mean over all of it."""

    failures: int
    end_time: float
    shape: float
    shape_unbiased: float
    shape_bounds: Range
    lambda_: float | None
    mtbf: Estimate
    cumulative_mtbf: float
    cramer_von_mises: float
    fit_p_value: float
    seed: int
    warnings: tuple[str, ...]


def solve(case: Case) -> Result:
    times = np.asarray(case.times, dtype=float)
    failures, end = times.size, float(case.end_time or times[-1])
    free = (times if case.end_time else times[:-1]) / end
    total = float(-np.log(free).sum())
    shape, tails = failures / total, (1 - case.confidence, case.confidence)
    shape_bounds = Range(*(special.gammaincinv(free.size, tails) / total).tolist())
    mtbf = end / (failures * shape)
    pivots = (_time_ended if case.end_time else _failure_ended)(failures, case.confidence)
    statistic = float(_cramer_von_mises(free))
    p_value = _chance_of_worse(statistic, free.size)
    log_lambda = math.log(failures) - shape * math.log(end)
    return Result(
        failures=failures,
        end_time=end,
        shape=shape,
        shape_unbiased=(free.size - 1) / total,
        shape_bounds=shape_bounds,
        lambda_=math.exp(log_lambda) if abs(log_lambda) < 700 else None,
        mtbf=Estimate(mtbf, *(mtbf * failures**2 / pivot for pivot in pivots)),
        cumulative_mtbf=end / failures,
        cramer_von_mises=statistic,
        fit_p_value=p_value,
        seed=SEED,
        warnings=tuple(_doubts(shape_bounds, p_value)),
    )


def _failure_ended(failures: int, confidence: float) -> tuple[float, float]:
    """The C and 1 - C quantiles of Gamma(n - 1)·Gamma(n)."""
    logs = math.log(failures) + np.linspace(-20, 10, 1201) / math.sqrt(failures)
    weights = special.softmax(failures * logs - np.exp(logs))

    def quantile(share: float) -> float:
        def excess(x: float) -> float:
            return weights @ special.gammainc(failures - 1, np.exp(x - logs)) - share

        return math.exp(brentq(excess, -30, 50))

    return quantile(confidence), quantile(1 - confidence)


def _time_ended(failures: int, confidence: float) -> tuple[float, float]:
    """The x at which n failures are improbably few, and that at which they are improbably many.

    Given Σ ln(T/t), the number of failures has P(N = j) ∝ x^j/(j!(j-1)!).
    """
    counts = np.arange(1, 2 * failures + 100)
    log_factorials = special.gammaln(counts + 1) + special.gammaln(counts)

    def where(most: int, chance: float) -> float:
        def excess(x: float) -> float:
            return special.softmax(counts * x - log_factorials)[:most].sum() - chance

        return math.exp(brentq(excess, -30, 50))

    return where(failures, 1 - confidence), where(failures - 1, confidence)


def _cramer_von_mises(shares: Floats) -> Floats:
    """Along the last axis, which holds sorted times as shares of the whole test."""
    size = shares.shape[-1]
    logs = np.log(shares)
    fitted = np.exp(logs * (size - 1) / -logs.sum(axis=-1, keepdims=True))
    return 1 / (12 * size) + ((fitted - (np.arange(size) + 0.5) / size) ** 2).sum(axis=-1)


def _chance_of_worse(statistic: float, size: int) -> float:
    size = min(size, _LARGE)
    runs = 40_000 if size <= 25 else 10_000
    shares = np.sort(1 - np.random.default_rng(SEED).random((runs, size)), axis=1)
    return float((1 + (_cramer_von_mises(shares) >= statistic).sum()) / (1 + runs))


def _doubts(shape_bounds: Range, p_value: float) -> Iterator[str]:
    if (shape_bounds.lower or 0) > 1:
        yield _("Failures are coming more often, not less: reliability is getting worse.")
    if p_value < SIGNIFICANCE:
        yield _(
            "The failures do not follow one steady trend (p = %(p)s), so the present MTBF may be "
            "wrong. Look for a redesign or a change of conditions, and fit from there on."
        ) % {"p": number(p_value, 2)}
