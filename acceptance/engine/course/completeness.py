"""How far each unit's log has got."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from acceptance.engine.course import groups
from acceptance.engine.course.groups import Floats
from acceptance.engine.events import Enrolment
from acceptance.engine.ledger import Ledger, Role, Rows
from acceptance.engine.terms import Terms


@dataclass(frozen=True)
class Logs:
    """The units that may have more to log: those with `no_entry` that counts, by when they
    joined, and the others by how far they are logged."""

    until: dict[str, float]
    no_entry: dict[str, datetime | None]

    @classmethod
    def of(cls, terms: Terms, ledger: Ledger, rows: Rows, reached: Floats) -> "Logs":
        """`rows` are in unit order, and each has `reached` a point, or -inf if it tells none."""
        opens, names = groups.changes(rows["unit"]), list(ledger.names)
        withdrawn = groups.totals(opens, rows["role"] == Role.WITHDRAWAL) > 0
        # Once a unit goes on past its last row, that file has ended nobody's test.
        went_on = np.roll(rows["last_row"], 1) & ~opens & (rows["role"] <= Role.TRIALS)
        in_last_file = rows["last_row"] & (rows["at"] >= rows["at"][went_on].max(initial=-np.inf))
        ended = withdrawn | in_last_file | (rows["role"] == Role.IDLE)
        last = groups.closes(opens)
        furthest = -groups.least(opens, -reached)
        no_entry: dict[str, datetime | None] = dict.fromkeys(terms.units)
        no_entry |= {event.unit: event.at for event in ledger.standing(Enrolment)}
        until = {}
        columns = (rows["unit"][last].tolist(), ended[last].tolist(), furthest[last].tolist())
        for unit, has_ended, point in zip(*columns, strict=True):
            if has_ended or point > -np.inf:
                no_entry.pop(names[unit], None)
            if not has_ended and point > -np.inf:
                until[names[unit]] = point
        return cls(until, no_entry)

    def with_those_of(self, other: "Logs") -> "Logs":
        """For a system: a unit is logged as far as its slowest part."""
        until = {u: min(point, self.until.get(u, point)) for u, point in other.until.items()}
        return Logs(self.until | until, self.no_entry | other.no_entry)

    def behind(self, point: float, time: datetime) -> tuple[str, ...]:
        """The units whose logs end before a point, which was reached at this time."""
        late = {unit for unit, until in self.until.items() if until < point}
        late |= {unit for unit, joined in self.no_entry.items() if not joined or joined < time}
        return tuple(sorted(late))
