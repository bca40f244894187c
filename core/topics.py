"""An app's models, routes and tasks are packages with a module for each topic."""

import pkgutil
from importlib import import_module
from types import ModuleType


def topics_of(package: str) -> list[ModuleType]:
    """Imports the package's modules, in the order of their names."""
    found = pkgutil.iter_modules(import_module(package).__path__)
    return [import_module(f"{package}.{topic.name}") for topic in found]
