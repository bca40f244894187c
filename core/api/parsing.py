"""JSON that both databases can store, or a message on the field that they cannot."""

import json
import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers

from core.engine.errors import NO_FIELD, InputError
from core.engine.written import read_number

_UNSTORABLE_TEXT = re.compile("[\0\ud800-\udfff]")
_MOST_FAULTS = 100


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        body = stream.read(settings.MAX_JSON_BYTES + 1)
        if len(body) > settings.MAX_JSON_BYTES:
            raise InputError(NO_FIELD, too_large())
        try:
            document = json.loads(body, parse_float=read_number)
        except RecursionError as error:
            raise InputError(NO_FIELD, _too_deep()) from error
        except ValueError as error:
            message = _("This is not valid JSON: %(cause)s") % {"cause": error}
            raise exceptions.ParseError(message) from error
        if faults := dict(islice(_faults(document, ()), _MOST_FAULTS)):
            raise InputError.of({path: [message] for path, message in faults.items()})
        return document


def _faults(value: Any, path: tuple[Any, ...]) -> Iterator[tuple[str, str]]:
    if message := _fault(value, len(path)):
        yield ".".join(map(str, path)) or NO_FIELD, message
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _faults(item, (*path, key))


def _fault(value: Any, depth: int) -> str | None:
    if depth > settings.MAX_JSON_DEPTH:
        return _too_deep()
    if isinstance(value, float) and not math.isfinite(value):
        return _("Enter a finite number.")
    if isinstance(value, int) and abs(value) >= 2**63:
        return _("This number is too large.")
    if isinstance(value, str | dict) and _UNSTORABLE_TEXT.search("".join(value)):
        return _("The text holds a NUL character or half of a surrogate pair.")
    return None


def too_large() -> str:
    limit = {"size": settings.MAX_JSON_BYTES // 2**20}
    return _("The JSON is larger than %(size)s MB. Split it.") % limit


def _too_deep() -> str:
    return _("The JSON is nested deeper than %(depth)s levels.") % {
        "depth": settings.MAX_JSON_DEPTH
    }
