from importlib import import_module
from types import ModuleType

from plans.models import catalogue, plans, previews, systems

__all__ = ["catalogue", "plans", "previews", "systems"]


def __getattr__(name: str) -> ModuleType:
    """`analyses` was released here, and has moved to an app of its own."""
    if name != "analyses":
        raise AttributeError(name)
    return import_module(f"{__name__}.analyses")
