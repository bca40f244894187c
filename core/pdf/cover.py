"""What a protocol's first page says. It is plain text, so that pages can show the very same."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import NamedTuple

from core.engine.numbers import DASH
from core.pdf.text import Tone


class Figure(NamedTuple):
    name: str
    value: str
    meaning: str = ""


class Reservation(NamedTuple):
    heading: str
    text: str
    tone: Tone


class Check(NamedTuple):
    """How a stranger checks the document. `address` is empty if the site has none to give."""

    code: str
    address: str


@dataclass(frozen=True)
class Part:
    """Printed in this order. The first of `rows` holds a table's headings."""

    heading: str
    text: str
    figures: list[Figure]
    rows: list[list[str]]
    note: str


@dataclass
class Cover:
    headline: str
    statement: str
    tone: Tone
    particulars: list[tuple[str, str]] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    reservations: list[Reservation] = field(default_factory=list)
    details: dict[str, list[str]] = field(default_factory=dict)
    """What the signer should see of the later pages, such as exclusions, under its heading."""

    def facts(self, facts: Iterable[tuple[str, object]]) -> None:
        """A fact whose value is None or empty is left out."""
        self.particulars += [(name, str(value)) for name, value in facts if value not in (None, "")]

    def part(
        self,
        heading: str,
        text: str = "",
        *,
        figures: Iterable[Figure] = (),
        rows: Iterable[Sequence[object]] = (),
        note: str = "",
    ) -> None:
        cells = [[DASH if cell is None else str(cell) for cell in row] for row in rows]
        part = Part(heading, text, list(figures), cells, note)
        if part.text or part.figures or part.rows:
            self.parts.append(part)

    def notice(self, text: str, heading: str, tone: Tone = "warning") -> None:
        """What a reader who stops at this page must still know."""
        self.reservations.append(Reservation(heading, text, tone))

    def detail(self, heading: str, lines: Iterable[str]) -> None:
        if listed := list(lines):
            self.details[heading] = listed

    @property
    def warnings(self) -> int:
        return sum(each.tone != "neutral" for each in self.reservations)

    def to_json(self) -> bytes:
        return json.dumps(asdict(self), ensure_ascii=False, default=str).encode()

    @classmethod
    def from_json(cls, content: bytes) -> "Cover":
        stored = json.loads(content)
        stored["particulars"] = list(map(tuple, stored["particulars"]))
        stored["reservations"] = [Reservation(*each) for each in stored["reservations"]]
        stored["parts"] = [
            Part(**part | {"figures": [Figure(*each) for each in part["figures"]]})
            for part in stored["parts"]
        ]
        return cls(**stored)
