"""How often a test with an uncertain standard gives the wrong verdict.

True errors are normal about zero, as widely as the share in tolerance implies. Measuring adds a
normal error of its own. The limits are symmetric.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import SupportsFloat

import numpy as np
from numpy.typing import NDArray
from scipy import optimize
from scipy.special import erfinv, ndtr

from core.engine.errors import InputError
from core.engine.text import gettext as _

Floats = NDArray[np.float64]

USUAL_K = 2.0
USUAL_TUR = 4.0
_REACH = 9.0
"""Standard deviations, beyond which a normal tail is lost in rounding."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class Population:
    """Instruments under test. `noise` is the test's standard uncertainty."""

    limit: float
    noise: float
    in_tolerance: float

    @cached_property
    def spread(self) -> float:
        return self.limit / (math.sqrt(2) * float(erfinv(self.in_tolerance)))

    def accepted(self, within: float) -> float:
        return math.erf(max(within, 0) / (math.sqrt(2) * math.hypot(self.spread, self.noise)))

    def false_accept(self, within: float) -> float:
        """The chance of being out of tolerance and reading within ±`within`."""
        if within <= 0 or self.in_tolerance in (0, 1):
            return 0.0
        if not self.noise:
            return max(0.0, self.accepted(within) - self.in_tolerance)
        end = min(
            math.hypot(self.limit, _REACH * self.spread),
            within + math.hypot(max(self.limit - within, 0), _REACH * self.noise),
        )
        return self._share(lambda error: self.passes(error, within), self.limit, end, within)

    def false_reject(self, within: float) -> float:
        """The chance of being in tolerance and reading beyond ±`within`."""
        if within <= 0:
            return self.in_tolerance
        return self._share(lambda error: beyond(within, error, self.noise), 0, self.limit, within)

    def passes(self, error: Floats, within: float) -> Floats:
        return ndtr((within - error) / self.noise) - ndtr((-within - error) / self.noise)

    def widest_limit(self, target: float) -> float:
        """The largest acceptance limit, up to the tolerance, whose false accept meets `target`."""
        if self.false_accept(self.limit) <= target:
            return self.limit
        step = self.limit * 1e-12
        root = optimize.brentq(lambda at: self.false_accept(at) - target, 0, self.limit, xtol=step)
        return max(0.0, float(root) - 2 * step)

    def _share(
        self, chance: Callable[[Floats], Floats], start: float, end: float, edge: float
    ) -> float:
        """Of all instruments, those with an error of `start` to `end`, weighted by `chance`.

        Gauss-Legendre, in pieces that meet where `chance` turns: around `edge`.
        """
        turns = (edge + side * _REACH * self.noise for side in (-1, 0, 1))
        cuts = np.array([start, *(at for at in turns if start < at < end), end])
        halves = (cuts[1:] - cuts[:-1])[:, None] / 2
        errors = cuts[:-1, None] + halves * (_NODES + 1)
        density = np.exp(-0.5 * (errors / self.spread) ** 2) * halves / self.spread
        return math.sqrt(2 / math.pi) * float(((density * chance(errors)) @ _WEIGHTS).sum())


def beyond(limit: float, error: float | Floats, noise: float) -> Floats:
    """The chance that `error`, blurred by `noise`, lies outside ±`limit`."""
    return ndtr((error - limit) / noise) + ndtr((-limit - error) / noise)


def false_accept(
    limit: SupportsFloat,
    uncertainty: SupportsFloat,
    in_tolerance: SupportsFloat,
    acceptance_limit: SupportsFloat | None = None,
    k: float = USUAL_K,
) -> float:
    """The chance that an instrument is out of tolerance and accepted. `uncertainty` is expanded."""
    within = float(limit if acceptance_limit is None else acceptance_limit)
    if not float(limit):
        return 0.0
    tested = Population(float(limit), float(uncertainty) / k, float(in_tolerance))
    return tested.false_accept(within)


def worst_in_tolerance(limit: float, noise: float, within: float) -> float:
    """The share in tolerance at which false accepts are likeliest."""
    found = optimize.minimize_scalar(
        lambda share: -Population(limit, noise, share).false_accept(within),
        bounds=(1e-6, 1 - 1e-6),
        method="bounded",
        options={"xatol": 1e-4},
    )
    return float(found.x)


def dobbert_limit(limit: float, noise: float) -> float:
    """Method 6 of the Z540.3 handbook, never beyond the tolerance. At zero nothing passes."""
    expanded = USUAL_K * noise
    guard = max(0.0, 1.04 - math.exp(0.38 * math.log(limit / expanded) - 0.54))
    return max(0.0, limit - expanded * guard)


@dataclass(frozen=True)
class Case:
    limit: float
    uncertainty: float
    in_tolerance: float
    k: float = USUAL_K
    acceptance_limit: float | None = None
    target: float = 0.02
    error: float | None = None

    def __post_init__(self) -> None:
        for name in ("limit", "uncertainty", "k"):
            if not getattr(self, name) > 0:
                raise InputError(name, _("Enter a number above zero."))
        for name in ("in_tolerance", "target"):
            if not 0 < getattr(self, name) < 1:
                raise InputError(
                    name, _("It must be above 0% and below 100%. As a fraction, 95% is 0.95.")
                )
        if not 1e-6 <= self.limit / self.uncertainty <= 1e9:
            unlike = _("The uncertainty is out of all proportion to the tolerance. Use one unit.")
            raise InputError("uncertainty", unlike)

    @property
    def population(self) -> Population:
        return Population(self.limit, self.uncertainty / self.k, self.in_tolerance)

    @property
    def within(self) -> float:
        return self.limit if self.acceptance_limit is None else self.acceptance_limit


@dataclass(frozen=True)
class Result:
    tur: float
    acceptance_limit: float
    false_accept: float
    false_reject: float
    false_accept_given_accepted: float | None
    target_limit: float
    dobbert_limit: float
    specific_risk: float | None
    warnings: tuple[str, ...]


def solve(case: Case) -> Result:
    tested, within, error = case.population, case.within, case.error
    wrongly, accepted = tested.false_accept(within), tested.accepted(within)
    tur = case.limit / (USUAL_K * tested.noise)
    return Result(
        tur=tur,
        acceptance_limit=within,
        false_accept=wrongly,
        false_reject=tested.false_reject(within),
        false_accept_given_accepted=min(1.0, wrongly / accepted) if accepted else None,
        target_limit=tested.widest_limit(case.target),
        dobbert_limit=dobbert_limit(case.limit, tested.noise),
        specific_risk=None if error is None else float(beyond(case.limit, error, tested.noise)),
        warnings=_warnings(case, tur, wrongly),
    )


def _warnings(case: Case, tur: float, wrongly: float) -> tuple[str, ...]:
    found = []
    if wrongly > case.target:
        found.append(_("The chance of a false accept is above the target."))
    if tur < USUAL_TUR and not math.isclose(tur, USUAL_TUR):
        found.append(_("The tolerance is less than four times the test's uncertainty."))
    if case.within > case.limit:
        found.append(_("The acceptance limit lies outside the tolerance."))
    if case.within <= 0:
        found.append(_("With an acceptance limit of zero, nothing is accepted."))
    if case.in_tolerance < 0.5:
        found.append(
            _(
                "Most instruments arrive out of tolerance. False accepts are then rare only "
                "because few are accepted: go by the risk among those accepted."
            )
        )
    return tuple(found)
