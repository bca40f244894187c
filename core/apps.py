from importlib.util import find_spec
from typing import Any

from django.apps import AppConfig, apps
from django.core.signals import request_started
from django.db.models.signals import post_migrate, pre_migrate
from django.utils import translation

from core import site
from core.engine import text
from core.topics import topics_of


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core.db.replace_guards import drop_guards, make_guards
        from core.services.settings_copy import publish_after_migrating

        text.use_catalogue(translation)
        _register_job_handlers()
        pre_migrate.connect(drop_guards, sender=self)
        post_migrate.connect(make_guards, sender=self)
        post_migrate.connect(publish_after_migrating, sender=self)
        request_started.connect(_use_time_zone)
        _use_time_zone()


def _use_time_zone(**signal: Any) -> None:
    site.use_time_zone()


def _register_job_handlers() -> None:
    """Import every `<app>.tasks.<topic>`: the web process, too, must know each job's queue."""
    for app in apps.get_app_configs():
        spec = find_spec(f"{app.name}.tasks")
        if spec and spec.submodule_search_locations:
            topics_of(spec.name)
