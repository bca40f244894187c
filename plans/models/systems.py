from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.links import url_of
from plans.engine.systems.evaluation import Evaluation
from plans.engine.systems.model import System as SystemModel
from plans.engine.systems.reading import read_system
from plans.models.catalogue import InstrumentType


class System(models.Model):
    """A model of a redundant instrument. It is never edited: a revision is a new row."""

    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="systems", verbose_name=_("instrument type")
    )
    name = models.CharField(_("name"), max_length=200)
    definition = models.JSONField(_("definition"))
    evaluation_json = models.JSONField()
    based_on = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="revisions"
    )
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("system")
        verbose_name_plural = _("systems")

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def get_absolute_url(self) -> str:
        return url_of("system-detail", self.pk)

    @property
    def number(self) -> str:
        return f"SY-{self.pk:04}"

    @cached_property
    def model(self) -> SystemModel:
        return read_system(self.definition)

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation.from_json(self.evaluation_json)
