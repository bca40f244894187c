"""Decisions on inspections. None is ever changed: a later revision supersedes it."""

from django.db import models

from acceptance.models.decisions import BaseDecision
from core.models.records import AppendOnly
from inspection.models.inspections import Inspection


class InspectionDecision(BaseDecision):
    """`volume` and `failures` are the first class's units and defectives."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="decisions")

    subject_field = "inspection"

    class Meta(AppendOnly.Meta):
        ordering = ["inspection_id", "revision"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(
                fields=["inspection", "revision"], name="inspection_revision_once"
            ),
        ]
        indexes = [models.Index(fields=["revision", "inspection"])]
