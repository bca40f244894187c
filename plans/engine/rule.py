"""The rule: all that an approved plan stores, and all that a campaign is judged by."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, cast

from plans.engine.boundary import CountRow, EstimateRow, Row, row_from_json, row_to_json
from plans.engine.indicators import INDICATORS, Indicator, Kind
from plans.engine.requirement import Levels, Requirement, Risks

ENGINE_VERSION = "1.1"


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A decision rule, complete in itself.

    requirement: as stated, with the requested risks and the assumptions.
    levels: where the risks hold, in `indicator`. So they are MTBFs when the requirement states a
        failure rate or P(t). They are equal when one required value is tested directly.
    boundary: for hours and trials, a `CountRow` for 0, 1, 2, ... failures, the last of which
        always rejects. For repairs, an `AvailabilityRow` or `RepairTimeRow` for 1, 2, ... repairs,
        the last of which always decides unless the rule decides once.
    decides_once: a confidence-bound rule. Nothing is decided before the planned point, which is
        `max_volume` or a closing date; there `observed.bound_verdict` decides. The boundary only
        shows the outcomes at `max_volume`.
    threshold: the estimate that divides accept from reject at `max_volume`, where there is one.
    extension: JSON that a rule of another kind needs besides, such as a system's model. A rule of
        kind `SYSTEM` counts system hours, may leave `boundary` empty, and keeps `levels` as stated.

    Volume in hours is hours on test, as logged: an acceleration factor shortens the boundary and
    leaves the journal alone. With a Weibull shape other than 1, hours are weighted by age: see
    `volume_of_life`.
    """

    kind: Kind
    method: str
    requirement: Requirement
    levels: Levels
    true_risks: Risks
    max_volume: float
    boundary: tuple[Row, ...] = ()
    decides_once: bool = False
    threshold: float | None = None
    standard: str = ""
    extension: Mapping[str, Any] = field(default_factory=dict, hash=False)
    engine_version: str = ENGINE_VERSION

    @property
    def indicator(self) -> Indicator:
        """The indicator of `levels`, `threshold` and the estimates."""
        stated = self.requirement.stated_in
        return stated if self.kind is Kind.SYSTEM else INDICATORS[stated.tested_as]

    @property
    def requested_risks(self) -> Risks:
        return self.requirement.risks

    @property
    def exceeds_risks(self) -> bool:
        """Whether a true risk is above the requested one, which page and protocol must say."""
        return not self.true_risks.within(self.requested_risks)

    def count_row(self, failures: int) -> CountRow:
        """The row for so many failures; the last row stands for any greater number."""
        return cast(CountRow, self.boundary[min(failures, len(self.boundary) - 1)])

    def estimate_row(self, repairs: int) -> EstimateRow:
        """The row for so many completed repairs, from 1 to `max_volume`."""
        return cast(EstimateRow, self.boundary[repairs - 1])

    def volume_of_life(self, hours: float) -> float:
        """The volume that one unit adds by running for `hours` from new.

        This is `hours` itself unless a Weibull shape b is assumed. Then it is
        m (hours Γ(1 + 1/b) / m)^b, with m the rejectable (or required) mean life on test, so
        that failures are a Poisson process in the volume. A run from age s to age t adds the
        difference of the two values. A counted failure ends a life: the unit goes on as new.
        """
        shape = self.requirement.weibull_shape
        if shape == 1:
            return hours
        life = self.requirement.reference_level / self.requirement.acceleration_factor
        return life * (hours * math.gamma(1 + 1 / shape) / life) ** shape

    def life_of_volume(self, volume: float) -> float:
        """The inverse of `volume_of_life`."""
        shape = self.requirement.weibull_shape
        if shape == 1:
            return volume
        life = self.requirement.reference_level / self.requirement.acceleration_factor
        return life * (volume / life) ** (1 / shape) / math.gamma(1 + 1 / shape)

    def volume_per_failure(self, mtbf: float) -> float:
        """The mean volume between failures of a product with this MTBF in use."""
        return self.requirement.volume_per_failure(mtbf)

    def mtbf_of(self, volume_per_failure: float) -> float:
        """The inverse of `volume_per_failure`: turns an estimate or bound into an MTBF in use."""
        return self.requirement.mtbf_of(volume_per_failure)

    def to_json(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)} | {
            "kind": self.kind.value,
            "requirement": asdict(self.requirement),
            "levels": asdict(self.levels),
            "true_risks": asdict(self.true_risks),
            "boundary": [row_to_json(row) for row in self.boundary],
            "extension": dict(self.extension),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Rule":
        parsed: dict[str, Any] = {
            "kind": Kind(data["kind"]),
            "requirement": Requirement(**data["requirement"]),
            "levels": Levels(**data["levels"]),
            "true_risks": Risks(**data["true_risks"]),
            "boundary": tuple(row_from_json(row) for row in data["boundary"]),
        }
        return cls(**{**data, **parsed})
