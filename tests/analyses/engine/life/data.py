"""Rows for the life-data tests, and a likelihood that shares no code with the engine's."""

import numpy as np
from scipy import stats


def rows(failures, *survivors, **stresses):
    """`survivors` is their time and their number."""
    made = [{"time": time, "failed": True, **stresses} for time in failures]
    if survivors:
        made.append({"time": survivors[0], "failed": False, "count": survivors[1], **stresses})
    return made


def inspected(*intervals):
    return [
        {"time_from": start, "time": end, "failed": True, "count": count}
        for start, end, count in intervals
    ]


def triple(estimate):
    return estimate.value, estimate.lower, estimate.upper


def random_rows(rng, distribution, size, sigma, location=5.0, **stresses):
    """Exact failures, survivors, intervals and failures before a first look, with counts."""
    noise = rng.normal(size=size) if distribution == "lognormal" else -rng.gumbel(size=size)
    lives = np.exp(location + sigma * noise)
    ends = np.exp(location + sigma * rng.normal(0.7, 1, size))
    made = []
    for life, end, kind in zip(lives, ends, rng.integers(6, size=size), strict=True):
        row = {"time": min(life, end), "failed": life <= end, "count": int(rng.integers(1, 3))}
        if row["failed"] and kind < 2:
            start = life * np.exp(-sigma * rng.random()) * kind
            row |= {"time_from": start, "time": life * np.exp(sigma * rng.random())}
        made.append(row | stresses)
    return made


def log_likelihood(made, distribution, mu, sigma):
    time, failed, count = (
        np.array([row.get(key, 1) for row in made]) for key in ("time", "failed", "count")
    )
    start = np.array([row.get("time_from", np.nan) for row in made])
    law, shape = (
        (stats.lognorm, sigma) if distribution == "lognormal" else (stats.weibull_min, 1 / sigma)
    )
    with np.errstate(all="ignore"):
        at = {"scale": np.exp(mu)}
        within = np.log(law.sf(start, shape, **at) - law.sf(time, shape, **at))
        failing = np.where(np.isnan(start), law.logpdf(time, shape, **at), within)
        return float(count @ np.where(failed, failing, law.logsf(time, shape, **at)))
