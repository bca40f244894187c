"""Life in use, from tests at higher stresses.

μ, which is ln η for Weibull lives, is a constant plus a slope times each term of the model. All
levels share one shape.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from analyses.engine.life import figures
from analyses.engine.life.estimates import (
    DEFAULT_CONFIDENCE,
    Condition,
    Estimate,
    Quantity,
    Range,
    check_confidence,
    estimate,
    value_of,
)
from analyses.engine.life.fitting import NoFitError, fit
from analyses.engine.life.laws import known_shape
from analyses.engine.life.lives import Lives, Rows, column
from analyses.engine.life.stresses import MODELS, STRESSES, Design
from analyses.engine.life.survival import Observed, Position
from core.engine.numbers import number
from core.engine.text import gettext as _

SIGNIFICANCE = 0.05
FAR_FROM_USE = 1000
"""An acceleration factor that even the mildest level rarely has, unless a unit is wrong."""


@dataclass(frozen=True)
class Case:
    """`rows` are those of a life fit, each with its stresses. `use` has the stresses in service."""

    model: str
    rows: Rows
    use: Mapping[str, float | None]
    distribution: str = "weibull"
    confidence: float = DEFAULT_CONFIDENCE
    at_time: float | None = None

    def __post_init__(self) -> None:
        known_shape(self.distribution)
        check_confidence(self.confidence)
        figures.check_time(self.at_time)
        self.lives, self.design  # noqa: B018  (checks the rows and the stresses)

    @cached_property
    def lives(self) -> Lives:
        return Lives.of_rows(self.rows)

    @cached_property
    def design(self) -> Design:
        return Design.of(self.model, self.rows, self.use)


@dataclass(frozen=True, kw_only=True)
class Level:
    """One set of stresses. The factor is the life in use over the life here."""

    temperature: float | None = None
    humidity: float | None = None
    stress: float | None = None
    units: int
    failures: int
    plot: tuple[Position, ...]
    acceleration_factor: float | None = None
    acceleration_bounds: Range = field(default_factory=Range)
    b10: float | None = None


@dataclass(frozen=True, kw_only=True)
class Result(figures.Figures):
    """`equal_shapes_p_value` tests the levels that have failures enough for a fit of their own."""

    levels: tuple[Level, ...]
    equal_shapes_p_value: float | None = None


def solve(case: Case) -> Result:
    lives, design = case.lives, case.design
    groups = [lives.where(design.level_of == place) for place in range(len(design.levels))]
    levels = tuple(
        Level(**stresses, units=one.units, failures=one.failures, plot=Observed.of(one).positions())
        for stresses, one in zip(design.levels, groups, strict=True)
    )
    result = Result(
        units=lives.units,
        failures=lives.failures,
        reliability=None if case.at_time is None else Estimate(),
        levels=levels,
    )
    slips = (
        *(text for group in groups for text in figures.mistaken_survivors(group)),
        *_stresses_left_out(case),
    )
    try:
        fitted = fit(lives, case.distribution, terms=design.terms[:, design.level_of])
    except NoFitError:
        return replace(result, warnings=(_why_no_fit(case, levels), *slips))

    use = Condition(fitted.likelihood, design.use_terms)
    tested = [Condition(fitted.likelihood, terms) for terms in design.terms.T.tolist()]
    parameters = use.parameters(case.distribution) | dict(_slopes(case))
    factors = {("factor", place): use.times_that_of(there) for place, there in enumerate(tested)}
    quantities = figures.wanted(use, case.at_time) | parameters | factors
    found = estimate(fitted, quantities, case.confidence)
    levels = tuple(
        replace(
            level,
            acceleration_factor=found.reported[key].value,
            acceleration_bounds=found.reported[key].range,
            b10=value_of(fitted, there.life(0.1)),
        )
        for level, key, there in zip(levels, factors, tested, strict=True)
    )
    longest = max(
        float(one.time.max()) * (level.acceleration_factor or 0)
        for one, level in zip(groups, levels, strict=True)
    )
    p_value = _equal_shapes(case, groups) if fitted.fits_shape else None
    return replace(
        result,
        **figures.figures_of(found, parameters),
        log_likelihood=fitted.log_likelihood,
        levels=levels,
        equal_shapes_p_value=p_value,
        warnings=(
            *slips,
            *_far_from_use(case, levels),
            *_doubts(case, found.reported, p_value),
            *figures.extrapolations(found, case.at_time, longest),
        ),
    )


def _slopes(case: Case) -> Iterator[tuple[str, Quantity]]:
    def slope(place: int) -> Callable[..., np.ndarray]:
        return lambda thetas: thetas[:, 2 + place] / thetas[:, 0] / case.design.scales[place]

    for place, stress in enumerate(MODELS[case.model]):
        yield stress.slope, Quantity(slope(place), np.asarray)


def _equal_shapes(case: Case, groups: list[Lives]) -> float | None:
    """The likelihood-ratio test of one shape against one for each level, the scales being free."""
    apart = {}
    for place, group in enumerate(groups):
        with suppress(NoFitError):
            apart[place] = fit(group, case.distribution).log_likelihood
    if len(apart) < 2:
        return None
    level_of = case.design.level_of
    chosen = np.isin(level_of, list(apart))
    indicators = np.array([level_of[chosen] == place for place in list(apart)[1:]], dtype=float)
    try:
        together = fit(case.lives.where(chosen), case.distribution, terms=indicators)
    except NoFitError:
        return None
    gain = max(0.0, sum(apart.values()) - together.log_likelihood)
    return float(special.chdtrc(len(apart) - 1, 2 * gain))


def _stresses_left_out(case: Case) -> Iterator[str]:
    for stress in STRESSES:
        given = column([*case.rows, case.use], stress.name)
        if stress not in MODELS[case.model] and np.unique(given[~np.isnan(given)]).size > 1:
            yield _(
                "The %(stress)s is not the same throughout, and this model ignores it. If it "
                "affects life, these figures are wrong: choose a model that has it."
            ) % {"stress": _(stress.word)}


def _far_from_use(case: Case, levels: tuple[Level, ...]) -> Iterator[str]:
    """What a stress in kelvins for degrees Celsius, or in volts for kilovolts, looks like."""
    design = case.design
    advice = _(
        "Check that the rows and the conditions of use are in the same units, with temperatures "
        "in °C."
    )
    for stress, tested, used in zip(
        MODELS[case.model], design.terms, design.use_terms, strict=True
    ):
        if used < tested.min() - 1e-9:
            text = _("The %(stress)s in use is higher than any that was tested.")
            yield f"{text % {'stress': _(stress.word)}} {advice}"
    least = min(level.acceleration_factor or np.inf for level in levels)
    if least > FAR_FROM_USE:
        text = _(
            "Even the mildest level ages units over %(factor)s times as fast as use does, and the "
            "data cannot confirm the model so far out."
        )
        yield f"{text % {'factor': number(FAR_FROM_USE)}} {advice}"


def _doubts(case: Case, found: Mapping[str, Estimate], p_value: float | None) -> Iterator[str]:
    for stress in MODELS[case.model]:
        slope, names = found[stress.slope], {"stress": _(stress.word)}
        if (slope.value or 0) < 0:
            yield (
                _(
                    "The slope is negative: in these data a higher %(stress)s makes life longer. "
                    "Check the rows, and do not use the acceleration factors."
                )
                % names
            )
        elif slope.lower is None or slope.lower <= 0:
            yield _("The data do not show for certain that %(stress)s shortens life.") % names
    if p_value is not None and p_value < SIGNIFICANCE:
        yield _(
            "The levels seem to have unequal shapes (p = %(p)s), and the model assumes one. The "
            "highest stress may cause another kind of failure: try the fit without it."
        ) % {"p": number(p_value, 2)}


def _why_no_fit(case: Case, levels: tuple[Level, ...]) -> str:
    needed = len(MODELS[case.model]) + 1
    if not case.lives.failures:
        return _("No unit failed, so nothing can be fitted. Test longer, or at higher stresses.")
    if sum(level.failures > 0 for level in levels) < needed:
        return _(
            "Units failed at too few of the levels to show how stress changes life. Go on until "
            "there are failures at %(needed)s levels or more."
        ) % {"needed": needed}
    return _(
        "The fit does not converge: the failures do not show both how lives scatter and how each "
        "stress changes them. More failures, with distinct times within a level, would help."
    )
