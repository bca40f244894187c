"""A record that a link names in its query, to start a form from."""

from typing import TypeVar

from django.db.models import Model
from django.http import HttpRequest

Row = TypeVar("Row", bound=Model)


def asked_for(request: HttpRequest, name: str, model: type[Row]) -> Row | None:
    text = request.GET.get(name, "")
    is_id = text.isascii() and text.isdecimal() and len(text) < 19
    return model._default_manager.filter(pk=text).first() if is_id else None
