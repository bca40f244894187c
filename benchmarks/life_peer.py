"""Runs under one peer's own Python, through its public functions with their default bounds."""

import json
import sys
import time
import warnings
from typing import Any

import numpy as np


def surpyval(times: Any, failed: Any, distribution: str, b10: float | None) -> float | bool:
    """Each of these gives the Weibull shape or, with the true `b10`, whether its bound covers."""
    import surpyval

    law = surpyval.Weibull if distribution == "weibull" else surpyval.LogNormal
    fit = law.fit(x=times, c=(~failed).astype(int))
    if b10 is None:
        return float(fit.params[1])
    return bool(fit.quantile_cb(0.1, alpha_ci=0.1, bound="lower") <= b10)


def lifelines(times: Any, failed: Any, distribution: str, b10: float | None) -> float | bool:
    """It bounds the reliability only. The bound on B10 covers if that on R(B10) is below 0.9."""
    import lifelines

    fitter = lifelines.WeibullFitter if distribution == "weibull" else lifelines.LogNormalFitter
    fit = fitter(alpha=0.2).fit(times, failed, timeline=[b10 or 1.0])
    if b10 is None:
        return float(fit.rho_)
    return bool(fit.confidence_interval_survival_function_.to_numpy().min() <= 0.9)


def reliability(times: Any, failed: Any, distribution: str, b10: float | None) -> float | bool:
    from reliability import Fitters

    fitter = Fitters.Fit_Weibull_2P if distribution == "weibull" else Fitters.Fit_Lognormal_2P
    fit = fitter(
        failures=times[failed],
        right_censored=times[~failed],
        CI=0.8,
        quantiles=b10 and [0.1],
        show_probability_plot=False,
        print_results=False,
    )
    return float(fit.beta) if b10 is None else bool(fit.quantiles["Lower Estimate"][0] <= b10)


def solve(peer: Any, case: dict[str, Any]) -> dict[str, Any]:
    times, failed, seconds = np.array(case["times"]), np.array(case["failed"]), []
    for _ in range(case["repeats"]):
        started = time.process_time()
        try:
            answer = peer(times, failed, case["distribution"], case["b10"])
        except Exception:
            answer = None
        seconds.append(time.process_time() - started)
    return {"answer": answer, "seconds": min(seconds)}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    asked = json.load(sys.stdin)
    peers = {peer.__name__: peer for peer in (surpyval, lifelines, reliability)}
    print(json.dumps([solve(peers[asked["peer"]], case) for case in asked["cases"]]))
