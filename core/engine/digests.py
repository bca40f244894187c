"""Digests that come out the same from memory, from either database and from an evidence bundle."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

GENESIS = "0" * 64
"""What the first audit event names as its predecessor."""

CHAINED_FIELDS = (
    "id", "at", "actor_id", "actor_name", "action", "subject_type", "subject_id", "subject_label",
    "before", "after", "seals", "previous_hash",
)  # fmt: skip

_compact = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode


def plain(value: Any) -> Any:
    """The one JSON form of a value. PostgreSQL hands 1e20 back as an integer, so 2.0 is 2."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float | Decimal):
        real = float(value)
        return int(Decimal(repr(real))) if real.is_integer() else real
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value)


def canonical(value: Any) -> str:
    """The value's plain form, as compact JSON with sorted keys."""
    return value.text if isinstance(value, Canonical) else _compact(plain(value))


def digest(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def row_seal(columns: Mapping[str, Any]) -> str:
    """A row's digest, cut to 128 bits because one event may seal 100,000 rows."""
    return seal_of_text(canonical(columns).encode())


def seal_of_text(text: bytes) -> str:
    """The seal of a row whose columns are in their canonical form already."""
    return hashlib.sha256(text).hexdigest()[:32]


class Canonical(Mapping[str, Any]):
    """A long JSON object, kept as its canonical text: a dict takes five times the memory."""

    def __init__(self, text: str) -> None:
        self.text = text

    @classmethod
    def of(cls, members: Mapping[str, str]) -> "Canonical":
        """From the canonical text of each member's value."""
        return cls(_object(members))

    def __bool__(self) -> bool:
        return self.text != "{}"

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __getitem__(self, key: str) -> Any:
        return self._members[key]

    @cached_property
    def _members(self) -> dict[str, Any]:
        return json.loads(self.text)


class RowSeals(Canonical):
    """Many rows' seals by id."""

    def __init__(self, seals: Iterable[tuple[str, str]]) -> None:
        # Ids and digests need no escaping, and the members sort as their ids do.
        super().__init__(",".join(sorted(f'"{key}":"{seal}"' for key, seal in seals)).join("{}"))


def seals_text(seals: Any) -> str:
    """As `canonical`, but sooner: seals are text throughout, and there may be very many."""
    if not isinstance(seals, dict):
        return _text_of(seals)
    return _object({label: _text_of(rows) for label, rows in seals.items()})


def _text_of(plain_value: Any) -> str:
    return plain_value.text if isinstance(plain_value, Canonical) else _compact(plain_value)


def event_hash(event: Mapping[str, Any]) -> str:
    """An audit event's link in the chain: the `digest` of its chained fields."""
    members = {
        name: (seals_text if name == "seals" else canonical)(event[name]) for name in CHAINED_FIELDS
    }
    return hashlib.sha256(_object(members).encode()).hexdigest()


def _object(members: Mapping[str, str]) -> str:
    parts = [part for name in sorted(members) for part in (",", _compact(name), ":", members[name])]
    return "".join(["{", *parts[1:], "}"])
