"""A life distribution fitted to failures and survivors, by maximum likelihood."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from analyses.engine.life import figures
from analyses.engine.life.estimates import (
    DEFAULT_CONFIDENCE,
    Condition,
    Estimate,
    check_confidence,
    estimate,
    estimate_without_failures,
    value_of,
)
from analyses.engine.life.fitting import Fit, NoFitError, fit
from analyses.engine.life.laws import LAWS, known_shape
from analyses.engine.life.likelihood import Likelihood
from analyses.engine.life.lives import Lives, Rows
from analyses.engine.life.survival import Observed, Position, Step
from core.engine.curves import Curve, moments_until
from core.engine.text import gettext as _

CLEARLY_BETTER = 4
"""A lead in AIC that is worth a warning."""
FEW_FAILURES = 5


@dataclass(frozen=True)
class Case:
    """`rows` are `{time, failed, count, time_from}`. A given Weibull `shape` is not fitted."""

    rows: Rows | Lives
    distribution: str = "weibull"
    confidence: float = DEFAULT_CONFIDENCE
    at_time: float | None = None
    shape: float | None = None

    def __post_init__(self) -> None:
        known_shape(self.distribution, self.shape)
        check_confidence(self.confidence)
        figures.check_time(self.at_time)
        self.lives  # noqa: B018  (checks the rows)

    @cached_property
    def lives(self) -> Lives:
        return self.rows if isinstance(self.rows, Lives) else Lives.of_rows(self.rows)


@dataclass(frozen=True)
class Candidate:
    """A distribution fitted freely to the same data. The lower its `aic`, the better it fits."""

    distribution: str
    log_likelihood: float
    aic: float
    b10: float | None
    mttf: float | None


@dataclass(frozen=True, kw_only=True)
class Result(figures.Figures):
    """`curve` is the fitted share that lasts, up to the longest time."""

    kaplan_meier: tuple[Step, ...]
    plot: tuple[Position, ...]
    compared: tuple[Candidate, ...] = ()
    curve: Curve | None = None


def solve(case: Case) -> Result:
    lives, shape = case.lives, known_shape(case.distribution, case.shape)
    observed = Observed.of(lives)
    result = Result(
        units=lives.units,
        failures=lives.failures,
        reliability=None if case.at_time is None else Estimate(),
        kaplan_meier=observed.kaplan_meier(case.confidence),
        plot=observed.positions(),
    )
    try:
        fitted = None if shape and not lives.failures else fit(lives, case.distribution, case.shape)
    except NoFitError:
        reasons = (_why_no_fit(lives, shape), *figures.mistaken_survivors(lives))
        return replace(result, warnings=reasons)

    likelihood = fitted.likelihood if fitted else Likelihood.of(lives, LAWS[case.distribution])
    use = Condition(likelihood)
    parameters = use.parameters(case.distribution)
    quantities = figures.wanted(use, case.at_time) | parameters
    if fitted:
        found = estimate(fitted, quantities, case.confidence)
    else:
        found = estimate_without_failures(likelihood, shape or 1, quantities, case.confidence)
    compared, longest = tuple(_candidates(lives)), float(lives.time.max())
    return replace(
        result,
        **figures.figures_of(found, parameters),
        log_likelihood=fitted.log_likelihood if fitted else None,
        compared=compared,
        curve=_curve(fitted, longest) if fitted else None,
        warnings=(
            *figures.mistaken_survivors(lives),
            *_doubts(fitted, compared),
            *figures.extrapolations(found, case.at_time, longest),
        ),
    )


def _curve(fitted: Fit, longest: float) -> Curve:
    use, times = Condition(fitted.likelihood), moments_until(longest)
    return Curve.of(times, [1, *(value_of(fitted, use.reliability(t)) or 0 for t in times[1:])])


def _candidates(lives: Lives) -> Iterator[Candidate]:
    for distribution in LAWS:
        with suppress(NoFitError):
            fitted = fit(lives, distribution)
            use = Condition(fitted.likelihood)
            lengths = (value_of(fitted, quantity) for quantity in (use.life(0.1), use.mean()))
            yield Candidate(distribution, fitted.log_likelihood, _aic(fitted), *lengths)


def _aic(fitted: Fit) -> float:
    return 2 * (fitted.free_parameters - fitted.log_likelihood)


def _doubts(fitted: Fit | None, compared: tuple[Candidate, ...]) -> Iterator[str]:
    if fitted is None:
        yield _("No unit failed, so there are only lower bounds. They rest on the assumed shape.")
        return
    best = min(compared, key=lambda candidate: candidate.aic, default=None)
    if best and best.aic < _aic(fitted) - CLEARLY_BETTER:
        names = {
            "weibull": _("A Weibull distribution with a fitted shape"),
            "lognormal": _("A lognormal distribution"),
            "exponential": _("An exponential distribution"),
        }
        yield _("%(name)s fits these data clearly better.") % {"name": names[best.distribution]}
    if fitted.fits_shape and fitted.likelihood.failures < FEW_FAILURES:
        yield _(
            "So few failures say little about the shape. Go by the bounds, or give a Weibull "
            "shape that is known from similar products."
        )


def _why_no_fit(lives: Lives, shape: float | None) -> str:
    if shape:
        return _(
            "Every unit had failed by its first inspection, so nothing shows how long they last. "
            "Inspect earlier, or add the units that survived."
        )
    if not lives.failures:
        cause = _("No unit failed, so no distribution can be fitted.")
    elif lives.failures == 1:
        cause = _("One failure cannot show how lives scatter, so no distribution can be fitted.")
    elif not lives.failures_differ:
        cause = _("All failures have the same time, so nothing shows how lives scatter.")
    else:
        cause = _(
            "The fit does not converge: the inspections are too coarse to show how lives scatter."
        )
    return f"{cause} " + _(
        "Give a Weibull shape that is known from similar products, or choose the exponential "
        "distribution, to get bounds from these data. Otherwise test longer, or inspect more often."
    )
