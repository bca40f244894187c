"""Exact bounds for a sample whose size was fixed beforehand. Each bound is one-sided.

They are too narrow for a test that stopped because of its results: see `sequential` and `anytime`.
"""

from bisect import bisect_left

import scipy  # scipy.stats takes a second to load, so it waits for its first use
from scipy import special

from acceptance.engine.estimates.result import Estimate, Method, tail_of


def mtbf(
    hours: float, failures: int, confidence: float, *, stopped_on_failure: bool = False
) -> Estimate:
    """From 2T/χ²(γ; 2r + 2) to 2T/χ²(1 - γ; 2r); 2r in both if the r-th failure ended the test."""
    tail = tail_of(confidence)
    method = Method.CHI_SQUARE_FAILURE if stopped_on_failure else Method.CHI_SQUARE_TIME
    if not failures:
        lower = hours / special.gammainccinv(1, tail) if hours else None
        return Estimate(None, lower, None, method, confidence)
    lower = hours / special.gammainccinv(failures if stopped_on_failure else failures + 1, tail)
    upper = hours / special.gammaincinv(failures, tail)
    return Estimate(hours / failures, lower, upper, method, confidence)


def success_probability(trials: int, failures: int, confidence: float) -> Estimate:
    """The bounds of Clopper and Pearson (1934): quantiles of two beta distributions."""
    tail = tail_of(confidence)
    if not trials:
        return Estimate(None, None, None, Method.CLOPPER_PEARSON, confidence)
    successes = trials - failures
    lower = special.betaincinv(successes, failures + 1, tail) if successes else 0.0
    upper = special.betainccinv(successes + 1, failures, tail) if failures else 1.0
    return Estimate(successes / trials, lower, upper, Method.CLOPPER_PEARSON, confidence)


def lot_quality(trials: int, failures: int, lot_size: int, confidence: float) -> Estimate:
    """The share of good items in a lot, by inverting the hypergeometric distribution."""
    tail = tail_of(confidence)
    if not trials:
        return Estimate(None, None, None, Method.HYPERGEOMETRIC, confidence)

    def plausibly_many(defective: int) -> bool:
        return bool(scipy.stats.hypergeom.sf(failures - 1, lot_size, defective, trials) > tail)

    def too_many(defective: int) -> bool:
        return bool(scipy.stats.hypergeom.cdf(failures, lot_size, defective, trials) <= tail)

    possible = range(failures, lot_size - (trials - failures) + 1)
    fewest = possible[bisect_left(possible, True, key=plausibly_many)]
    most = possible[bisect_left(possible, True, key=too_many) - 1]
    return Estimate(
        1 - failures / trials,
        1 - most / lot_size,
        1 - fewest / lot_size,
        Method.HYPERGEOMETRIC,
        confidence,
    )


def availability(
    up_hours: float,
    repair_hours: float,
    repairs: int,
    confidence: float,
    *,
    phases: int = 1,
    ends_on_time: bool = False,
) -> Estimate:
    """With z = (1 - K)/K, the estimate of z over its true value is F(2kr, 2r).

    k is the number of Erlang `phases` of a repair. Source: Dzirkal (1981), appendix 1.
    Where the up time `ends_on_time` and not on a failure, the lower bound allows for one more.
    """
    tail = tail_of(confidence)
    if not repairs or not up_hours + repair_hours:
        return Estimate(None, None, None, Method.F_RATIO, confidence)
    failures = repairs + ends_on_time
    least = special.fdtri(2 * phases * repairs, 2 * failures, tail) * repairs / failures
    most = special.fdtri(2 * phases * repairs, 2 * repairs, confidence)
    point, lower, upper = (up_hours / (up_hours + repair_hours / by) for by in (1, least, most))
    return Estimate(point, lower, upper, Method.F_RATIO, confidence)


def mttr(repair_hours: float, repairs: int, confidence: float, *, phases: int = 1) -> Estimate:
    """2k times the total repair time over the MTTR is χ²(2kr), for Erlang repairs of k phases."""
    tail = tail_of(confidence)
    if not repairs:
        return Estimate(None, None, None, Method.CHI_SQUARE_REPAIRS, confidence)
    lower = phases * repair_hours / special.gammainccinv(phases * repairs, tail)
    upper = phases * repair_hours / special.gammaincinv(phases * repairs, tail)
    return Estimate(repair_hours / repairs, lower, upper, Method.CHI_SQUARE_REPAIRS, confidence)
