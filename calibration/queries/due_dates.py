"""What an interval would do to a type's due dates, before anyone approves it."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from calibration.models.register import Calibration, Instrument
from calibration.queries.status import position_of, results_by_instrument


class Move(NamedTuple):
    instrument: Instrument
    before: date | None
    after: date | None

    @property
    def stops_being_overdue(self) -> bool:
        return self._is_overdue(self.before) and not self._is_overdue(self.after)

    @property
    def becomes_overdue(self) -> bool:
        return self._is_overdue(self.after) and not self._is_overdue(self.before)

    def _is_overdue(self, due_on: date | None) -> bool:
        in_service = self.instrument.status == Instrument.Status.IN_SERVICE
        return in_service and due_on is not None and due_on < timezone.localdate()


@dataclass(frozen=True)
class Effect:
    months: int
    moves: list[Move]
    """Those that stop being overdue come first, then those that become so."""
    own_intervals: int
    """How many instruments keep an interval of their own."""

    @property
    def cleared(self) -> int:
        return sum(move.stops_being_overdue for move in self.moves)

    @property
    def made_overdue(self) -> int:
        return sum(move.becomes_overdue for move in self.moves)


def effect_of(instrument_type_id: int, months: int) -> Effect:
    instruments = list(Instrument.objects.filter(instrument_type=instrument_type_id))
    records = Calibration.objects.filter(instrument__instrument_type=instrument_type_id)
    results = results_by_instrument(records)
    moves = (
        Move(one, one.due_on, position_of(one, results[one.pk], one.own_months or months).due_on)
        for one in instruments
    )
    moved = [move for move in moves if move.before != move.after]
    moved.sort(key=lambda move: (not move.stops_being_overdue, not move.becomes_overdue))
    return Effect(months, moved, sum(bool(one.own_months) for one in instruments))
