"""Which factors move a response, from a full experiment with each factor at two levels.

The runs start with every factor low, and the first factor alternates fastest. With the levels coded
as ±1, the terms are orthogonal, so each coefficient is a plain mean. Source: Kozlov (2018), 3.3.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray
from scipy import special

from core.engine.errors import InputError
from core.engine.text import gettext as _

MAX_FACTORS = 6
MAX_READINGS = 50
_NOISE = 1e-14
"""What rounding leaves of a coefficient that is zero, as a share of the largest reading."""


class Factor(TypedDict):
    name: str
    low: float
    high: float


@dataclass(frozen=True)
class Case:
    """`order` is the most factors in a term of the fitted model."""

    factors: Sequence[Factor]
    responses: Sequence[Sequence[float]]
    order: int = 1
    significance: float = 0.05

    def __post_init__(self) -> None:
        self._check_factors()
        self._check_responses()
        if self.order > len(self.factors):
            message = _("A term cannot join more factors than the %(count)s that there are.")
            raise InputError("order", message % {"count": len(self.factors)})

    def _check_factors(self) -> None:
        names = [factor["name"] for factor in self.factors]
        for factor in self.factors:
            if names.count(factor["name"]) > 1:
                raise InputError("factors", _("Two factors are named “%(name)s”.") % factor)
            if factor["low"] == factor["high"]:
                message = _("“%(name)s” needs two different levels.")
                raise InputError("factors", message % factor)

    def _check_responses(self) -> None:
        if len(self.responses) != (runs := 2 ** len(self.factors)):
            message = _(
                "Give %(runs)s runs, one for each way to set the factors low and high. "
                "There are %(given)s."
            )
            raise InputError("responses", message % {"runs": runs, "given": len(self.responses)})
        first = len(self.responses[0])
        for run, readings in enumerate(self.responses, 1):
            if len(readings) != first:
                message = _(
                    "Every run needs the same number of readings: run 1 has %(first)s, and run "
                    "%(run)s has %(count)s."
                )
                counts = {"first": first, "run": run, "count": len(readings)}
                raise InputError("responses", message % counts)


@dataclass(frozen=True)
class Term:
    """The coefficient is half of the change from low to high. `fitted` terms make the model."""

    name: str
    coefficient: float
    significant: bool | None
    fitted: bool


@dataclass(frozen=True)
class Run:
    levels: tuple[float, ...]
    mean: float
    fit: float


@dataclass(frozen=True)
class Result:
    """A test is `None` where the readings have no scatter to judge by, or no term is left out."""

    mean: float
    terms: tuple[Term, ...]
    replicate_variance: float | None
    threshold: float | None
    lack_of_fit_f: float | None
    critical_f: float | None
    adequate: bool | None
    runs: tuple[Run, ...]


def coded_levels(factors: int) -> NDArray[np.int64]:
    """A row for each run, with -1 for low and 1 for high."""
    return (np.arange(2**factors)[:, None] >> np.arange(factors) & 1) * 2 - 1


def solve(case: Case) -> Result:
    readings = np.array(case.responses, dtype=float)
    runs, repeats = readings.shape
    means, levels = readings.mean(axis=1), coded_levels(len(case.factors))
    places = range(len(case.factors))
    terms = [term for size in places for term in combinations(places, size + 1)]
    signs = np.array([levels[:, term].prod(axis=1) for term in terms])
    coefficients = signs @ (means - means.mean()) / runs
    coefficients[abs(coefficients) < _NOISE * abs(readings).max()] = 0
    fitted = np.array([len(term) <= case.order for term in terms])
    fit = means.mean() + coefficients[fitted] @ signs[fitted]

    variance = threshold = lack_of_fit = critical = adequate = None
    if repeats > 1:
        # Measured from the first reading, equal readings give exactly zero.
        variance = float((readings - readings[:, :1]).var(axis=1, ddof=1).mean())
    if variance:
        freedom, left_out = runs * (repeats - 1), int((~fitted).sum())
        student = -float(special.stdtrit(freedom, case.significance / 2))
        threshold = student * math.sqrt(variance / readings.size)
        if left_out:
            missed = readings.size * float((coefficients[~fitted] ** 2).sum())
            lack_of_fit = missed / (left_out * variance)
            critical = float(special.fdtri(left_out, freedom, 1 - case.significance))
            adequate = lack_of_fit <= critical

    return Result(
        mean=float(means.mean()),
        terms=tuple(
            Term(
                "×".join(case.factors[place]["name"] for place in term),
                coefficient,
                None if threshold is None else abs(coefficient) > threshold,
                len(term) <= case.order,
            )
            for term, coefficient in zip(terms, coefficients.tolist(), strict=True)
        ),
        replicate_variance=variance,
        threshold=threshold,
        lack_of_fit_f=lack_of_fit,
        critical_f=critical,
        adequate=adequate,
        runs=tuple(
            Run(_settings(case.factors, coded), float(mean), float(value))
            for coded, mean, value in zip(levels, means, fit, strict=True)
        ),
    )


def _settings(factors: Sequence[Factor], coded: NDArray[np.int64]) -> tuple[float, ...]:
    pairs = zip(factors, coded, strict=True)
    return tuple(factor["high"] if level > 0 else factor["low"] for factor, level in pairs)
