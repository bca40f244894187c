"""The rows behind an event that names a stretch of a journal by its first and last number."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from django.db.models import BooleanField, Model
from django.db.models.expressions import RawSQL

from core.history.happenings import Happening
from core.models.audit import AuditEvent

LONGEST_READ = 500
_STRETCHES_AT_ONCE = 200

Stretch = tuple[int, int, int]
"""The owner's id, and the first and last number."""


@dataclass(frozen=True)
class Numbered:
    """A journal whose rows have a `number` within their `owner`, and may void one another."""

    model: type[Model]
    owner: str
    keys: tuple[str, str]
    """Of the first and last number, in an event's `after`."""
    columns: tuple[str, ...]

    def count(self, event: Happening) -> int:
        first, last = (event.after[key] for key in self.keys)
        return int(last - first + 1)

    def rows(self, event: Happening) -> list[Any]:
        """In their order; none of a stretch longer than `LONGEST_READ`."""
        if self.count(event) > LONGEST_READ:
            return []
        first, last = (event.after[key] for key in self.keys)
        return [self.row(event, number) for number in range(first, last + 1)]

    def row(self, event: Happening, number: int) -> Any:
        """One of the event's own, or one that they void."""
        return event.look_up(self._behind)[event.event.subject_id, number]

    def _behind(self, events: Sequence[AuditEvent]) -> dict[tuple[int, int], Any]:
        stretches = []
        for event in events:
            first, last = map((event.after if isinstance(event.after, dict) else {}).get, self.keys)
            if isinstance(first, int) and isinstance(last, int) and last - first < LONGEST_READ:
                stretches.append((event.subject_id, first, last))
        found = self._read(stretches)
        voided = [(owner, row.voids, row.voids) for (owner, _), row in found.items() if row.voids]
        return found | self._read(voided)

    def _read(self, stretches: list[Stretch]) -> dict[tuple[int, int], Any]:
        """The condition is plain SQL: built from `Q`s, it would be most of what the trail costs."""
        within = f"({self.owner} = %s AND number BETWEEN %s AND %s)"
        found: dict[tuple[int, int], Any] = {}
        for start in range(0, len(stretches), _STRETCHES_AT_ONCE):
            some = stretches[start : start + _STRETCHES_AT_ONCE]
            sql = f"({' OR '.join([within] * len(some))})"
            rows = self.model._base_manager.filter(RawSQL(sql, [*chain(*some)], BooleanField()))
            columns = (self.owner, "number", "voids", *self.columns)
            found |= {row[:2]: row for row in rows.order_by().values_list(*columns, named=True)}
        return found
