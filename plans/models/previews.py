"""The methods compared for a requirement that need not have been saved."""

from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils import timezone

from core.models.accounts import User
from core.models.jobs import Computed
from plans.designs import Designer
from plans.engine.methods.base import Method
from plans.engine.methods.candidates import comparable
from plans.engine.options import Options
from plans.engine.requirement import Requirement
from plans.engine.results import Design


@dataclass(frozen=True)
class Candidate:
    """A method with its design, or why it has none. With neither, it is still being computed."""

    method: Method
    design: Design | None = None
    refusal: str = ""


class Preview(Computed):
    """A worker's scratch pad, and no record: nothing refers to it, and it is cleared away."""

    question = models.JSONField(help_text="The requirement, the system's model and the options.")
    digest = models.CharField(max_length=64, db_index=True, help_text="Of the question.")
    outcomes = models.JSONField(
        default=dict, help_text='By method: {"design": Design.to_json()} or {"refusal": why}.'
    )
    abandoned = models.BooleanField(default=False, help_text="Its asker has asked another.")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.digest[:12]

    @property
    def designer(self) -> Designer:
        return Designer(Requirement(**self.question["requirement"]), self.question["system"])

    @property
    def wishes(self) -> Options:
        return Options(**self.question["options"])

    @property
    def candidates(self) -> list[Candidate]:
        def candidate(method: Method, outcome: dict[str, Any]) -> Candidate:
            design = Design.from_json(outcome["design"]) if "design" in outcome else None
            return Candidate(method, design, outcome.get("refusal", ""))

        methods = comparable(self.designer.methods)
        return [candidate(method, self.outcomes.get(method.name, {})) for method in methods]

    @property
    def designs(self) -> dict[str, Design]:
        return {one.method.name: one.design for one in self.candidates if one.design}

    @property
    def refusals(self) -> dict[str, str]:
        return {name: end["refusal"] for name, end in self.outcomes.items() if "refusal" in end}
