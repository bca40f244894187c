"""A lot: the units that are accepted or rejected together, and who supplied them."""

import unicodedata

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.links import url_of
from core.models.accounts import User
from plans.models.catalogue import InstrumentType

LARGEST_LOT = 1_000_000_000


def name_key(name: str) -> str:
    """One for all the ways to type a name, so that a slip does not start a new history."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Supplier(models.Model):
    name = models.CharField(_("name"), max_length=200)
    key = models.TextField(unique=True, help_text="The name without its case and spacing.")
    merged_into = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The supplier that this name turned out to mean.",
    )

    class Meta:
        ordering = ["key"]
        verbose_name = _("supplier")

    def __str__(self) -> str:
        return self.name


class LotState(models.TextChoices):
    OPEN = "open", _("Open")
    RELEASED = "released", _("Released")
    CONCEDED = "conceded", _("Used by concession")
    RETURNED = "returned", _("Returned")
    SCRAPPED = "scrapped", _("Scrapped")


class Lot(models.Model):
    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="lots", verbose_name=_("type")
    )
    number = models.CharField(_("lot number"), max_length=100, db_index=True)
    size = models.PositiveIntegerField(_("lot size"), help_text=_("The number of units in it."))
    supplier = models.ForeignKey(
        Supplier,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="lots",
        verbose_name=_("supplier"),
    )
    customer = models.CharField(_("customer"), max_length=200, blank=True)
    order = models.CharField(_("order"), max_length=200, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(_("registered"), default=timezone.now, db_index=True)

    state = models.CharField(_("state"), max_length=20, choices=LotState, default=LotState.OPEN)
    submission = models.PositiveIntegerField(
        _("submission"), default=1, help_text="From 1; each sorting or rework adds one."
    )
    revision = models.PositiveIntegerField(default=0, help_text="Of the latest release.")

    class Meta:
        ordering = ["-id"]
        verbose_name = _("lot")
        indexes = [models.Index(fields=["state", "id"])]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return url_of("lot-detail", self.pk)

    @property
    def is_open(self) -> bool:
        return self.state == LotState.OPEN
