"""The keyboard grid: a row for each place of the sample that is still open."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from core.engine.errors import NO_FIELD, InputError
from core.engine.serials import write_serials
from inspection.engine.judging import Judgement, ResultKind, Unit
from inspection.engine.judging.readings import shown
from inspection.engine.judging.results import standing
from inspection.forms.results import UnitForm
from inspection.services.drafts import Draft, DraftError

MOST_CELLS = 8000


@dataclass(frozen=True)
class GridColumn:
    name: str
    label: str
    hint: str
    attrs: Mapping[str, Any]
    is_usual: bool
    """Enter stops here. The other columns are filled only now and then."""


@dataclass
class GridRow:
    place: int
    position: int | None
    unit: Unit | None = None
    """Set if it has some of its readings already."""
    saved: Mapping[str, str] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=dict)


class Grid:
    """The page sends its cells as one JSON field, by place and column, however many they are."""

    def __init__(self, judgement: Judgement, drawn: list[int]) -> None:
        self.terms, self._drawn = judgement.terms, drawn
        self.columns = list(self._columns())
        open_rows = [self._row(place, unit) for place, unit in open_places(judgement)]
        self.rows = list(islice(open_rows, MOST_CELLS // len(self.columns)))
        self.left_out = len(open_rows) - len(self.rows)
        self._filled: list[tuple[GridRow, UnitForm]] = []

    def drafts(self, sent: str) -> list[Draft] | None:
        """None if a cell has a fault, which its row then shows."""
        rows = {row.place: row for row in self.rows}
        for place, typed in sorted(_parse(sent, len(self._drawn)).items()):
            # Somebody else may have filled the place. The row stays, for the service to refuse.
            row = rows.setdefault(place, self._row(place, None))
            row.typed = typed
            form = UnitForm(self.terms, {"unit": row.saved.get("unit", "")} | dict(typed))
            self._filled.append((row, form))
        self.rows = sorted(rows.values(), key=lambda row: row.place)
        if any(form.errors for _row, form in self._filled):
            self._copy_errors()
            return None
        return [
            replace(form.draft(), place=row.unit.place if row.unit else row.place)
            for row, form in self._filled
        ]

    def show(self, error: DraftError) -> None:
        for index, name, message in error.faults:
            self._filled[index][1].show(InputError(name, message))
        self._copy_errors()

    def table(self) -> Iterator[tuple[GridRow, list[dict[str, Any]]]]:
        for row in self.rows:
            cells = [
                {
                    "column": column,
                    "value": row.typed.get(column.name) or row.saved.get(column.name, ""),
                    "is_saved": column.name in row.saved and column.name not in row.typed,
                    "is_wrong": column.name in row.errors,
                }
                for column in self.columns
            ]
            yield row, cells

    def _copy_errors(self) -> None:
        for row, form in self._filled:
            row.errors = {name: list(map(str, texts)) for name, texts in form.errors.items()}

    def _columns(self) -> Iterator[GridColumn]:
        for name, box in UnitForm(self.terms).fields.items():
            if not box.widget.is_hidden:
                is_outcome = name == "conforming"
                is_usual = name.startswith(("unit", "reading")) or (
                    is_outcome and not self.terms.limited
                )
                hint = _("ok or fail") if is_outcome else str(box.help_text)
                attrs = {
                    k: v for k, v in box.widget.attrs.items() if k.startswith(("data", "input"))
                }
                yield GridColumn(name, str(box.label), hint, attrs, is_usual)

    def _row(self, place: int, unit: Unit | None) -> GridRow:
        saved = {"unit": write_serials(filter(None, [unit.serial]))} if unit else {}
        for i, each in enumerate(self.terms.characteristics):
            if unit and each.name in unit.readings:
                saved[f"reading_{i}"] = shown(unit.readings[each.name])
        position = None if unit and not unit.place else self._drawn[place - 1]
        return GridRow(place, position, unit, saved)


def open_places(judgement: Judgement) -> Iterator[tuple[int, Unit | None]]:
    """Counts, and units without a place, fill the first places that are free."""
    placed = {unit.place: unit for unit in judgement.units if unit.place}
    unplaced = iter([unit for unit in judgement.units if not unit.place])
    counted = sum(r.count for r in standing(judgement.results) if r.kind is ResultKind.COUNT)
    for place in range(1, judgement.terms.sample_size + 1):
        if place not in placed and counted:
            counted -= 1
        elif (unit := placed.get(place) or next(unplaced, None)) is None:
            yield place, None
        elif len(unit.defects) < len(judgement.classes) and (unit.serial or unit.place):
            yield place, unit


def _parse(sent: str, places: int) -> dict[int, dict[str, str]]:
    try:
        json.dumps(json.loads(sent), ensure_ascii=False).encode()  # no page can show half a letter
        rows = {
            int(place): {name: text.strip() for name, text in cells.items() if text.strip()}
            for place, cells in json.loads(sent).items()
        }
    except (ValueError, AttributeError, RecursionError):
        raise InputError(NO_FIELD, _("The grid could not be read. Reload the page.")) from None
    return {place: cells for place, cells in rows.items() if cells and 1 <= place <= places}
