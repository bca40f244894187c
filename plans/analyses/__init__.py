"""Keeps released import paths working. The code is in the `analyses` app."""

from importlib import import_module
from typing import Any

_NAMES = ("effectiveness", "redundancy_budget", "spares", "measuring_system", "markov")


def __getattr__(name: str) -> Any:
    if name != "METHODS":
        raise AttributeError(name)
    return tuple(import_module(f"{__name__}.{method}").METHOD for method in _NAMES)
