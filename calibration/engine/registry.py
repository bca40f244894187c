"""The interval methods. A new one is a module in `methods` and an entry here."""

from collections.abc import Callable
from dataclasses import dataclass

from calibration.engine.history import History
from calibration.engine.methods import (
    cost,
    drift,
    fleet_drift,
    interval_test,
    reliability_curve,
    service_life,
    specification,
)
from calibration.engine.result import IntervalResult
from core.engine.text import gettext_noop

VERSION = "2"
"""Stored with each result. Raise it when a change here could alter an answer."""


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    source: str
    compute: Callable[..., IntervalResult]
    """Takes the history, and the method's inputs by name."""
    shortfall: Callable[[History], str | None] | None = None
    """What a history lacks for this method, if anything."""
    follows_values: bool = False
    """It works on measured values, and so can run on each point of a procedure."""

    @property
    def needs_history(self) -> bool:
        return self.shortfall is not None

    def lacks(self, history: History) -> str | None:
        shortfall = self.shortfall(history) if self.shortfall else None
        if shortfall and self.follows_values and history.with_points:
            return self.lacks(history.of_points_alone())
        return shortfall


METHODS = {
    method.name: method
    for method in (
        Method(
            "reliability_curve",
            gettext_noop("Reliability curve"),
            gettext_noop("Fits the chance of being in tolerance to pass and fail results."),
            gettext_noop("NCSLI RP-1, method S2, fitted without bins and averaged by AICc"),
            reliability_curve.reliability_curve,
            reliability_curve.shortfall,
        ),
        Method(
            "interval_test",
            gettext_noop("Interval test"),
            gettext_noop("Tests the pass rate at the current interval against the target."),
            gettext_noop("NCSLI RP-1, method A3"),
            interval_test.interval_test,
            interval_test.shortfall,
        ),
        Method(
            "drift",
            gettext_noop("Drift"),
            gettext_noop("Follows the measured drift, with its uncertainty, to a limit."),
            gettext_noop("NCSLI RP-1, variables method; NASA-HDBK-8739.19-5, chapter 7"),
            drift.drift,
            drift.shortfall,
            follows_values=True,
        ),
        Method(
            "fleet_drift",
            gettext_noop("Fleet drift"),
            gettext_noop("Predicts from each instrument's own drift, before any has failed."),
            gettext_noop("Tyukov; Redkina and Tatievsky (VNIIM proceedings, 1971)"),
            fleet_drift.fleet_drift,
            fleet_drift.shortfall,
            follows_values=True,
        ),
        Method(
            "cost",
            gettext_noop("Least cost"),
            gettext_noop("Balances the cost of calibrating against the cost of bad measurements."),
            gettext_noop("Isaev, Kazakov and Shcherbakov (VNIIM proceedings, 1971)"),
            cost.cost,
            cost.shortfall,
        ),
        Method(
            "specification",
            gettext_noop("Specification"),
            gettext_noop("Gives a first interval from the specified error limits and reliability."),
            gettext_noop("RMG 74-2004, appendix A.5, as examined by Zhadnov"),
            specification.specification,
        ),
        Method(
            "service_life",
            gettext_noop("Service life"),
            gettext_noop("Gives a first interval from the life of the weakest part."),
            gettext_noop("Zhadnov's alternative to RMG 74-2004"),
            service_life.service_life,
        ),
    )
}
