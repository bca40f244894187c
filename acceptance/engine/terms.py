"""What is fixed before a campaign's first entry."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from plans.engine.indicators import INDICATORS, Kind
from plans.engine.rule import Rule

RULES = 2
"""The version of the judging rules. Raise it when any journal would be judged otherwise, and keep
the old rules for the decisions that they made."""


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The verdict is a function of these terms and the journal, and of nothing else.

    rule: the approved plan's rule, or None for a campaign that only estimates.
    estimated: the name of the indicator that a campaign without a rule estimates.
    units: those that the campaign started with. Later ones enrol through the journal.
    closes_at: the planned point of a confidence-bound rule, in place of its volume.
    confirms: whether a verdict waits for a person to confirm it.
    rules: the version of the judging rules.
    """

    rule: Rule | None
    units: tuple[str, ...]
    estimated: str = ""
    closes_at: datetime | None = None
    confirms: bool = False
    rules: int = RULES

    @property
    def indicator(self) -> str:
        """The indicator's name as the requirement states it."""
        return self.rule.requirement.indicator if self.rule else self.estimated

    @property
    def kind(self) -> Kind:
        return self.rule.kind if self.rule else INDICATORS[self.estimated].kind

    @property
    def waits_for_date(self) -> bool:
        return bool(self.rule and self.rule.decides_once and self.closes_at)

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule.to_json() if self.rule else None,
            "units": list(self.units),
            "estimated": self.estimated,
            "closes_at": self.closes_at.isoformat() if self.closes_at else None,
            "confirms": self.confirms,
            "rules": self.rules,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Terms":
        return cls(
            rule=Rule.from_json(data["rule"]) if data["rule"] else None,
            units=tuple(data["units"]),
            estimated=data["estimated"],
            closes_at=datetime.fromisoformat(data["closes_at"]) if data["closes_at"] else None,
            confirms=data.get("confirms", False),
            rules=data.get("rules", 1),
        )
