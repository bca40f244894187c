"""How a running campaign is likely to end, and when."""

import math
from dataclasses import astuple, dataclass
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from scipy import special

from acceptance.engine.estimates import system_forecast
from acceptance.engine.estimates.families import Family, Floats, family_of
from acceptance.engine.judgement import Totals
from core.engine.numbers import percent
from core.engine.text import gettext as _
from plans.engine.evaluation import outcomes
from plans.engine.indicators import Kind
from plans.engine.rule import Rule

_SCORES, _WEIGHTS = special.roots_hermitenorm(7)
_SHORTEST_PACE = timedelta(hours=1)
_FURTHEST = timedelta(days=36_500)


@dataclass(frozen=True)
class Prospect:
    acceptance_chance: float
    remaining_volume: float


@dataclass(frozen=True)
class Forecast(Prospect):
    likely_end: datetime | None

    @property
    def chance_in_words(self) -> str:
        """Whole percentages, and no certainty while the test can still go either way."""
        if self.acceptance_chance < 0.01:
            return _("less than 1 in 100")
        if self.acceptance_chance > 0.99:
            return _("more than 99 in 100")
        return percent(round(self.acceptance_chance, 2))

    @property
    def assumption(self) -> str:
        return _(
            "Assumes that the product stays as it has been, that before the test it was as likely "
            "to be near the acceptable level as near the rejectable one, and that testing goes on "
            "at its average pace so far. A forecast is no part of the verdict."
        )


def forecast(
    rule: Rule, totals: Totals, now: datetime, elapsed: timedelta = timedelta()
) -> Forecast:
    """The prospects averaged over the levels that the journal leaves plausible.

    `elapsed` is the calendar time that the totals took.
    """
    prospects = system_forecast.prospects if rule.kind is Kind.SYSTEM else _prospects
    chance, remaining = prospects(rule, totals)
    return Forecast(chance, remaining, _likely_end(remaining, totals.volume, now, elapsed))


def prospect_at(rule: Rule, totals: Totals, level: float) -> Prospect:
    """The exact prospects from here on, if the indicator's true value is `level`."""
    if lot := rule.requirement.lot_size:
        good = totals.volume - totals.failures
        level = min(max(level, good / lot), 1 - totals.failures / lot)
    ending = outcomes(rule, level, family_of(rule).state(totals))
    return Prospect(ending.accept, max(ending.expected_volume - totals.volume, 0.0))


@lru_cache(maxsize=64)  # every look at the dashboard asks for the same few
def _prospects(rule: Rule, totals: Totals) -> tuple[float, float]:
    family = family_of(rule)
    levels = map(family.level, _plausible(family, rule, totals))
    prospects = [astuple(prospect_at(rule, totals, level)) for level in levels]
    chance, remaining = np.average(prospects, axis=0, weights=_WEIGHTS)
    return float(chance), float(remaining)


def _plausible(family: Family, rule: Rule, totals: Totals) -> Floats:
    """Quantiles of the log badness, for Gauss-Hermite quadrature.

    The prior is normal, centred between the two levels, and has their distance as its deviation.
    """
    good, bad = map(family.log_badness, (rule.levels.acceptable, rule.levels.rejectable))
    centre, spread = (good + bad) / 2, bad - good or math.log(2)
    grid = centre + spread * np.linspace(-8, 8, 1601)
    log_density = family.log_likelihood(totals, grid) - ((grid - centre) / spread) ** 2 / 2
    density = np.exp(log_density - log_density.max())
    below = (np.cumsum(density) - density / 2) / density.sum()
    return np.asarray(np.interp(special.ndtr(_SCORES), below, grid))


def _likely_end(
    remaining: float, volume: float, now: datetime, elapsed: timedelta
) -> datetime | None:
    if not volume or elapsed < _SHORTEST_PACE or remaining / volume > _FURTHEST / elapsed:
        return None
    return now + elapsed * (remaining / volume)
