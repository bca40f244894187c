"""Keeps released import paths working. The code is in the `analyses` app."""

from importlib import import_module

from core.moved import forward

_NAMES = ("maintenance_period", "repair_queue", "lab_queue")

forward({f"{__name__}.{name}": f"analyses.methods.{name}" for name in _NAMES})
METHODS = tuple(import_module(f"{__name__}.{name}").METHOD for name in _NAMES)
