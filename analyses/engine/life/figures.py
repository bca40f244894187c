"""What every life fit reports for the conditions of use."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from analyses.engine.life.estimates import Condition, Estimate, Estimates, Quantity, Range
from analyses.engine.life.lives import Lives
from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

SHARES = (1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999)
_ODD_TIE, _ODD_SHARE = 3, 0.2


@dataclass(frozen=True)
class Percentile:
    """The time by which `probability` of the units have failed."""

    probability: float
    value: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True, kw_only=True)
class Figures:
    """With no fit, `parameters` is None and `warnings` say why."""

    units: int
    failures: int
    parameters: Mapping[str, float | None] | None = None
    parameter_bounds: Mapping[str, Range] = field(default_factory=dict)
    log_likelihood: float | None = None
    b10: Estimate = field(default_factory=Estimate)
    b10_likelihood_ratio: Range = field(default_factory=Range)
    mttf: Estimate = field(default_factory=Estimate)
    reliability: Estimate | None = None
    percentiles: tuple[Percentile, ...] = ()
    warnings: tuple[str, ...] = ()


def wanted(use: Condition, at_time: float | None) -> dict[Any, Quantity]:
    quantities: dict[Any, Quantity] = {share: use.life(share) for share in SHARES}
    quantities["mttf"] = use.mean()
    if at_time is not None:
        quantities["reliability"] = use.reliability(at_time)
    return quantities


def figures_of(found: Estimates, parameters: Mapping[str, Quantity]) -> dict[str, Any]:
    """The fields of `Figures` that come from the estimates of `wanted` and of the parameters."""
    reported = found.reported
    return {
        "parameters": {name: reported[name].value for name in parameters},
        "parameter_bounds": {name: reported[name].range for name in parameters},
        "b10": reported[0.1],
        "b10_likelihood_ratio": found.by_ratio[0.1].range,
        "mttf": reported["mttf"],
        "reliability": reported.get("reliability"),
        "percentiles": tuple(Percentile(share, **vars(reported[share])) for share in SHARES),
    }


def check_time(at_time: float | None) -> None:
    if at_time is not None and not 0 < at_time < float("inf"):
        raise InputError("at_time", _("Enter a number above zero."))


def mistaken_survivors(lives: Lives) -> Iterator[str]:
    """Many failures in a test's last moment are the mark of a flag that is missing or reversed."""
    tied = lives.failures_at_the_end
    if max(_ODD_TIE, _ODD_SHARE * lives.failures) <= tied < lives.units:
        yield _(
            "%(count)s units are marked as failed at the longest time, %(time)s. If the test "
            "stopped then and they still worked, mark them as not failed, and check that the "
            "other rows are not marked the wrong way round."
        ) % {"count": number(tied), "time": number(lives.time.max())}


def extrapolations(found: Estimates, at_time: float | None, longest: float) -> Iterator[str]:
    b10, mttf = found.reported[0.1], found.reported["mttf"]
    times = {
        _("the B10 life"): b10.value or b10.lower,
        _("the mean life"): mttf.value or mttf.lower,
        _("the time asked about"): at_time,
    }
    if far := [name for name, time in times.items() if time and time > 2 * longest]:
        yield _(
            "The data reach only to %(longest)s, and this lies beyond twice that: %(names)s. It "
            "rests on the distribution's form, which the data cannot confirm so far out."
        ) % {"longest": number(longest), "names": ", ".join(far)}
