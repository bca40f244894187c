"""What the apps' `history` modules declare."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.db.models import Model

from core.history.records import History, subject_type_of


def _declared(name: str) -> Iterator[Any]:
    for app in apps.get_app_configs():
        module = "core.history.own" if app.name == "core" else f"{app.name}.history"
        if find_spec(module) and hasattr(found := import_module(module), name):
            yield getattr(found, name)


@cache
def sentences() -> dict[str, Any]:
    return {action: says for table in _declared("SENTENCES") for action, says in table.items()}


@cache
def histories() -> dict[str, History]:
    return {history.name: history for group in _declared("HISTORIES") for history in group}


@cache
def history_of(model: type[Model]) -> History | None:
    return next((one for one in histories().values() if one.model is model), None)


@cache
def subject_models() -> dict[str, type[Model]]:
    return {subject_type_of(model): model for model in apps.get_models()}
