"""Keeps a released import path working after its module has moved."""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class _Forwarder(MetaPathFinder, Loader):
    def __init__(self) -> None:
        self.new_names: dict[str, str] = {}

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self.new_names else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.new_names[module.__name__])


_FORWARDER = _Forwarder()
# First, or a moved package's modules would be found in its new folder and loaded a second time.
sys.meta_path.insert(0, _FORWARDER)


def forward(new_names: Mapping[str, str]) -> None:
    """From now on, importing an old name gives the very module that has the new one."""
    _FORWARDER.new_names.update(new_names)
