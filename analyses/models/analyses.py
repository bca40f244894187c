from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign
from analyses.catalogue import method_choices, methods
from analyses.kit.method import Method, Offer
from analyses.kit.presentation import Presentation
from core.links import url_of
from core.models.jobs import Computed


class AnalysisQuerySet(models.QuerySet["Analysis"]):
    def listed(self) -> Self:
        """Without the data, which may be large."""
        return self.defer("inputs", "result")


class Analysis(Computed):
    """Never edited: trying other inputs makes another analysis."""

    method = models.CharField(
        _("method"), max_length=40, choices=method_choices, help_text="Which analysis to run."
    )
    name = models.CharField(
        _("name"), max_length=120, blank=True, help_text="What it is about, to find it by."
    )
    inputs = models.JSONField(_("inputs"))
    result = models.JSONField(_("result"), null=True, editable=False)
    campaigns = models.ManyToManyField(
        Campaign, related_name="analyses", blank=True, help_text="Whose journals gave the data."
    )
    notes = models.JSONField(
        default=list,
        editable=False,
        help_text="What was left out of the file or the journals, or taken for granted.",
    )
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("run by")
    )
    created_at = models.DateTimeField(_("run"), default=timezone.now, help_text="When it was run.")

    objects = AnalysisQuerySet.as_manager()

    audit_label = "plans.analysis"  # as in the events that are already in the chain

    class Meta:
        db_table = "plans_analysis"
        ordering = ["-id"]
        verbose_name = _("analysis")
        verbose_name_plural = _("analyses")

    def __str__(self) -> str:
        return self.name or f"{self.definition.label} {self.pk}"

    def get_absolute_url(self) -> str:
        return url_of("analysis-detail", self.pk)

    @property
    def number(self) -> str:
        return f"A-{self.pk}"

    @property
    def definition(self) -> Method:
        return methods()[self.method]

    def presentation(self) -> Presentation | None:
        return self.definition.present(self.inputs, self.result) if self.result else None

    def offers(self) -> Sequence[Offer]:
        """The requirements that its result can start. Each cites the result's warnings too."""
        if not (self.definition.offers and self.result):
            return []
        warnings = self.result.get("warnings", ())
        return [
            replace(offer, finding=" ".join([offer.finding, *warnings]))
            for offer in self.definition.offers(self.inputs, self.result)
        ]
