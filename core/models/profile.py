"""What the admin sets on the settings page. Read it through `core.site.profile()`."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.models.files import StoredFileField


class SiteSettings(models.Model):
    """At most one row. An empty column leaves the choice to the environment."""

    ONLY_ID = 1

    id = models.PositiveSmallIntegerField(primary_key=True, default=ONLY_ID)
    organisation = models.CharField(_("organisation"), max_length=120, blank=True)
    address = models.TextField(_("address"), blank=True)
    logo = StoredFileField(_("logo"), blank=True)
    time_zone = models.CharField(_("time zone"), max_length=64, blank=True)
    public_address = models.CharField(_("public address"), max_length=120, blank=True)
    public_check = models.BooleanField(_("public check"), default=True)
    prefixes = models.JSONField(_("numbering"), default=dict, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_site")]

    def __str__(self) -> str:
        return gettext("Site settings")

    def get_absolute_url(self) -> str:
        return reverse("site-settings")
