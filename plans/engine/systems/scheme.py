"""What a system's plan stores in its rule: the model, the looks, and how they were found."""

import json
import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from plans.engine.boundary import Verdict
from plans.engine.requirement import Risks
from plans.engine.rule import Rule
from plans.engine.systems.measure import Measure
from plans.engine.systems.model import Parameter, Quantity
from plans.engine.systems.reading import read_system
from plans.engine.systems.simulation import Limits
from plans.engine.systems.thresholds import NEVER_ACCEPT, NEVER_REJECT


@dataclass(frozen=True)
class Look:
    """At `volume` system hours an estimate of `accept_above` or more accepts, and one below
    `reject_below` rejects. None means never."""

    volume: float
    accept_above: float | None
    reject_below: float | None

    @classmethod
    def of(cls, measure: Measure, limits: Limits) -> "Look":
        """Thresholds as they are printed, so that the printed plan is the one that is simulated."""

        def printed(loss: float) -> float | None:
            level = measure.level_of(max(loss, 1e-15)) if 0 <= loss < math.inf else 0
            gap = min(level, 1 - level) if measure.indicator.is_probability else level
            return round(level, max(0, 3 - math.floor(math.log10(gap)))) if gap else None

        return cls(limits.volume, printed(limits.accept), printed(limits.reject))

    def limits(self, measure: Measure) -> Limits:
        return Limits(
            self.volume,
            NEVER_ACCEPT if self.accept_above is None else measure.loss_of(self.accept_above),
            NEVER_REJECT if self.reject_below is None else measure.loss_of(self.reject_below),
        )


class ObservedRow(NamedTuple):
    """The worst case's chances of an estimated loss above this one at the acceptable level, and of
    one up to it at the rejectable level."""

    loss: float
    producer: float
    consumer: float


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """definition: the system's JSON, frozen.
    runs: the simulated tests behind each true risk; 0 if the risks are exact.
    errors: the standard errors of the true risks.
    worst: for each unknown, its quantity, its owner, and its value in the worst case found at the
        acceptable and at the rejectable level.
    black_box_volume: the hours of a one-stage test of the system as a whole.
    group_risks: with pooled earlier tests, the risks had those been still to run.
    """

    definition: Mapping[str, Any]
    indicator: str
    mission_hours: float | None
    looks: tuple[Look, ...]
    seed: int
    runs: int
    errors: Risks
    worst: tuple[tuple[str, str, float, float], ...]
    black_box_volume: float | None
    observed: tuple[ObservedRow, ...] = ()
    group_risks: Risks | None = None

    @cached_property
    def measure(self) -> Measure:
        return Measure(read_system(self.definition), self.indicator, self.mission_hours)

    @property
    def worst_cases(self) -> dict[Parameter, tuple[float, float]]:
        return {Parameter(Quantity(q), owner): (good, bad) for q, owner, good, bad in self.worst}

    def verdict(self, look: int, loss: float) -> Verdict:
        limits = self.looks[look].limits(self.measure)
        if loss <= limits.accept:
            return Verdict.ACCEPT
        if loss > limits.reject:
            return Verdict.REJECT
        return Verdict.CONTINUE if look + 1 < len(self.looks) else Verdict.INCONCLUSIVE

    def observed_risks(self, loss: float) -> Risks | None:
        """The chances of a result this bad, and this good; rounded up to the table's rows."""
        if not self.observed:
            return None
        losses = [row.loss for row in self.observed]
        below, above = bisect_left(losses, loss) - 1, bisect_right(losses, loss)
        return Risks(
            self.observed[below].producer if below >= 0 else 1.0,
            self.observed[above].consumer if above < len(losses) else 1.0,
        )

    def to_json(self) -> dict[str, Any]:
        return json.loads(json.dumps(asdict(self)))

    @classmethod
    def of(cls, rule: Rule) -> "Scheme":
        return _parsed(json.dumps(dict(rule.extension)))


@lru_cache(maxsize=32)
def _parsed(text: str) -> Scheme:
    """Kept, because every entry of a campaign needs the same model and chains."""
    data = json.loads(text)
    parsed = {
        "looks": tuple(Look(**look) for look in data["looks"]),
        "errors": Risks(**data["errors"]),
        "group_risks": data.get("group_risks") and Risks(**data["group_risks"]),
        "worst": tuple(map(tuple, data["worst"])),
        "observed": tuple(ObservedRow(*row) for row in data["observed"]),
    }
    return Scheme(**data | parsed)
