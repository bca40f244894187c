"""A lot: the units that are accepted or rejected together."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.accounts import User
from plans.models.catalogue import InstrumentType


class Lot(models.Model):
    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="lots", verbose_name=_("type")
    )
    number = models.CharField(_("lot number"), max_length=100)
    size = models.PositiveIntegerField(_("lot size"))
    supplier = models.CharField(_("supplier"), max_length=200, blank=True)
    customer = models.CharField(_("customer"), max_length=200, blank=True)
    order = models.CharField(_("order"), max_length=200, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(_("registered"), default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.number
