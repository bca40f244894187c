"""Everything besides the results that a verdict depends on. It is frozen when inspection starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from inspection.engine.judging.characteristics import Characteristic
from inspection.engine.sample import SamplePlan, Severity


@dataclass(frozen=True)
class ClassTerms:
    """One class of defect. A plan without classes has one, whose name is empty."""

    name: str
    plan: SamplePlan
    severity: Severity = Severity.NORMAL
    reason: str = ""
    """Why it has this severity."""

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"plan": self.plan.to_json(), "severity": self.severity.value}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "ClassTerms":
        plan = SamplePlan.from_json(data["plan"])
        return cls(data["name"], plan, Severity(data["severity"]), data["reason"])


@dataclass(frozen=True)
class Terms:
    classes: tuple[ClassTerms, ...]
    characteristics: tuple[Characteristic, ...] = ()
    needs_confirmation: bool = False

    @cached_property
    def sample_size(self) -> int:
        """The units to draw. A class with a smaller sample judges the first of them."""
        return max(each.plan.sample_size for each in self.classes)

    @cached_property
    def class_names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.classes)

    @cached_property
    def limited(self) -> tuple[Characteristic, ...]:
        return tuple(each for each in self.characteristics if each.limits)

    @property
    def is_variables(self) -> bool:
        return self.classes[0].plan.is_variables

    @property
    def counts_defects(self) -> bool:
        return self.classes[0].plan.counts_defects

    @property
    def order_matters(self) -> bool:
        plans = (each.plan for each in self.classes)
        return any(plan.is_sequential or plan.sample_size < self.sample_size for plan in plans)

    def to_json(self) -> dict[str, Any]:
        return {
            "classes": [each.to_json() for each in self.classes],
            "characteristics": [each.to_json() for each in self.characteristics],
            "needs_confirmation": self.needs_confirmation,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Terms":
        return cls(
            tuple(map(ClassTerms.from_json, data["classes"])),
            tuple(map(Characteristic.from_json, data["characteristics"])),
            data["needs_confirmation"],
        )
