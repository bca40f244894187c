"""Keeping the copy of the settings that `site.profile()` reads in line with the database."""

from typing import Any

from django.db import connection, transaction

from core import site
from core.models.profile import SiteSettings


def publish_profile() -> None:
    """After each change. The scheduler repeats it, in case a process died before it could."""
    if not site.is_published(SiteSettings.objects.values().first()):
        with transaction.atomic():  # locked, so that an older copy never replaces a newer one
            site.publish(SiteSettings.objects.select_for_update().values().first())


def publish_after_migrating(**signal: Any) -> None:
    """Every start and every restore migrates."""
    if SiteSettings._meta.db_table in connection.introspection.table_names():
        publish_profile()
