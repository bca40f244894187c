"""The instrument types that requirements, campaigns and calibrations refer to."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.links import url_of


class InstrumentType(models.Model):
    code = models.CharField(
        _("code"),
        max_length=60,
        unique=True,
        help_text=_("The designation on drawings and labels, such as PT-200."),
    )
    name = models.CharField(
        _("name"), max_length=200, help_text=_("What it is, such as Pressure transmitter.")
    )
    description = models.TextField(
        _("description"),
        max_length=4000,
        blank=True,
        help_text=_("Printed in test programmes, under the object of the test."),
    )
    retired = models.BooleanField(
        _("retired"),
        default=False,
        help_text=_("A retired type keeps its history and takes no new requirements."),
    )

    class Meta:
        ordering = ["code"]
        verbose_name = _("instrument type")

    def __str__(self) -> str:
        return self.code if self.code == self.name else f"{self.code} {self.name}"

    def get_absolute_url(self) -> str:
        return url_of("type-detail", self.pk)
