"""Every method, grouped by the question that a user brings. Each module here holds one `GROUP`."""

from functools import cache
from importlib import import_module
from typing import Any

from django.apps import apps
from django.utils.module_loading import module_has_submodule
from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group, Json, Method
from core.topics import topics_of

__all__ = ["Json", "Method", "groups", "method_choices", "methods"]


@cache
def groups() -> list[Group]:
    own = sorted((topic.GROUP for topic in topics_of(__name__)), key=lambda group: group.place)
    known = {method.name for group in own for method in group.methods}
    further = [method for method in _of_other_apps() if method.name not in known]
    return [*own, Group(len(own), _("Other questions"), further)] if further else own


@cache
def methods() -> dict[str, Method]:
    return {method.name: method for group in groups() for method in group.methods}


def method_choices() -> list[tuple[str, Any]]:
    return [(method.name, method.label) for method in methods().values()]


def _of_other_apps() -> list[Method]:
    """A site's own app may list further methods in `METHODS`, in its `analyses` module."""
    return [
        method
        for app in apps.get_app_configs()
        if module_has_submodule(app.module, "analyses")
        for method in import_module(f"{app.name}.analyses").METHODS
    ]
