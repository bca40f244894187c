"""The life-stress models, and a test's levels as their terms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.engine.life.lives import Floats, Rows, column, refuse_rows
from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.engine.text import gettext_noop

BOLTZMANN = 8.617333e-5
"""In eV per kelvin."""
ZERO_CELSIUS = 273.15
MOST_LEVELS = 30


@dataclass(frozen=True)
class Stress:
    """`term` falls as the stress rises, so that a positive slope means a shorter life."""

    name: str
    word: str
    slope: str
    above: float
    term: Callable[[Floats], Floats]


def _inverse_power(name: str, word: str) -> Stress:
    return Stress(name, word, "exponent", 0, lambda value: -np.log(value))


TEMPERATURE = Stress(
    "temperature",
    gettext_noop("temperature"),
    "activation_energy",
    -ZERO_CELSIUS,
    lambda celsius: 1 / (BOLTZMANN * (celsius + ZERO_CELSIUS)),
)
HUMIDITY = _inverse_power("humidity", gettext_noop("humidity"))
LOAD = _inverse_power("stress", gettext_noop("stress"))
STRESSES = (TEMPERATURE, HUMIDITY, LOAD)
MODELS = {"arrhenius": (TEMPERATURE,), "inverse_power": (LOAD,), "peck": (TEMPERATURE, HUMIDITY)}


@dataclass(frozen=True)
class Design:
    """`terms` has a row for each stress and a column for each level, centred and over `scales`."""

    levels: list[dict[str, Any]]
    level_of: NDArray[np.intp]
    terms: Floats
    scales: Floats
    use_terms: list[float]

    @classmethod
    def of(cls, model: str, rows: Rows, use: Mapping[str, float | None]) -> "Design":
        if model not in MODELS:
            names = {"names": ", ".join(MODELS)}
            raise InputError("model", _("Choose one of: %(names)s.") % names)
        stresses = MODELS[model]
        given = np.column_stack([_checked(stress, rows, use) for stress in stresses])
        levels, level_of = np.unique(given[:-1], axis=0, return_inverse=True)
        if len(levels) > MOST_LEVELS:
            message = _("Give at most %(most)s levels: use the set values, not the measured ones.")
            raise InputError("rows", message % {"most": MOST_LEVELS})
        values = np.vstack([levels, given[-1]]).T
        terms = np.array([stress.term(row) for stress, row in zip(stresses, values, strict=True)])
        terms -= terms[:, :-1].mean(axis=1, keepdims=True)
        _check_separable(stresses, levels, terms[:, :-1])
        scales = terms[:, :-1].std(axis=1)
        terms /= scales[:, None]
        keys = [stress.name for stress in stresses]
        named = [dict(zip(keys, level, strict=True)) for level in levels.tolist()]
        return cls(named, level_of.ravel(), terms[:, :-1], scales, terms[:, -1].tolist())


def _checked(stress: Stress, rows: Rows, use: Mapping[str, float | None]) -> Floats:
    """The stress of each row, and then that in use."""
    values = column([*rows, use], stress.name)
    is_wrong = ~(np.isfinite(values) & (values > stress.above))
    names = {"stress": _(stress.word), "least": f"{stress.above:g}"}
    refuse_rows(is_wrong[:-1], _("this model needs a %(stress)s, above %(least)s.") % names)
    if is_wrong[-1]:
        raise InputError("use", _("Give the %(stress)s in use, above %(least)s.") % names)
    return values


def _check_separable(stresses: tuple[Stress, ...], levels: Floats, terms: Floats) -> None:
    for stress, values in zip(stresses, levels.T, strict=True):
        if np.ptp(values) <= 1e-6 * np.abs(values - stress.above).max():
            message = _(
                "Every row has the same %(stress)s, so nothing shows its effect. Test at a second "
                "level, or choose a model without it."
            )
            raise InputError("rows", message % {"stress": _(stress.word)})
    if len(stresses) > 1 and np.abs(np.corrcoef(terms)).min() > 0.9999:
        raise InputError(
            "rows",
            _(
                "Temperature and humidity change together, so their effects cannot be told apart. "
                "Add a level that changes only one of them."
            ),
        )
