"""The checks of new results against those that an inspection has."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from core.models.accounts import User
from inspection.engine import judging
from inspection.engine.judging import ResultKind, Terms
from inspection.engine.judging.results import standing
from inspection.engine.judging.tally import Tally
from inspection.engine.judging.units import tells, unit_of
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.queries.inspections import as_judged, results_of
from inspection.services.drafts import Draft, DraftError, Fault, row_of

_FEW = 200
_FINAL = (ResultKind.VOID, ResultKind.CONFIRMATION)

Faults = Iterator[tuple[str, str]]


class Vetting:
    """Turns drafts into unsaved `rows`, or raises DraftError with every fault.

    `earlier` holds the results that bear on them: those of the same units, or if `is_whole`, all.
    """

    def __init__(
        self, actor: User, inspection: Inspection, terms: Terms, drafts: Sequence[Draft]
    ) -> None:
        self.terms = terms
        now = timezone.now()
        formed = [row_of(draft, terms, now) for draft in drafts]
        self.is_whole = len(drafts) > _FEW or any(d.voids is not None or d.place for d in drafts)
        if self.is_whole:
            self.earlier = results_of(inspection)
        else:
            keys = {row.unit_key for row, faults in formed if row.unit_key and not faults}
            stored = Result.objects.filter(inspection=inspection, unit_key__in=keys)
            self.earlier = as_judged(stored.order_by())
        self.rows: list[Result] = []
        self.added: list[judging.Result] = []
        self._tally = Tally(*inspection.tally) if inspection.tally else Tally.of(terms, [])
        self._survey({draft.voids for draft in drafts})

        found: list[Fault] = []
        for place, (draft, (row, faults)) in enumerate(zip(drafts, formed, strict=True)):
            if row.run_key in self._run_keys:
                continue
            row.inspection, row.entered_by = inspection, actor
            row.number = inspection.result_count + len(self.rows) + 1
            faults = faults or list(self._correct(row, draft)) or list(self._admit(row))
            found += [Fault(place, *fault) for fault in faults]
        if found:
            raise DraftError(found)

    @cached_property
    def tally(self) -> Tally:
        """Of the whole record, with the new rows."""
        after = Tally.of(self.terms, [*self.earlier, *self.added])
        return after if self.is_whole else self._tally.moved(self._tally_before, after)

    def _survey(self, voided_now: set[int | None]) -> None:
        self._by_number = {result.number: result for result in self.earlier}
        self._voided = {result.voids for result in self.earlier}
        self._run_keys = {result.run_key for result in self.earlier if result.run_key}
        staying = [result for result in standing(self.earlier) if result.number not in voided_now]
        self._tally_before = Tally.of(self.terms, staying)
        self._taken = self._tally_before.taken if self.is_whole else self._tally.taken
        self._runs: dict[str, list[judging.Result]] = defaultdict(list)
        self._places: dict[int, judging.Result] = {}
        for result in staying:
            self._note(result)

    def _note(self, result: judging.Result) -> None:
        if result.kind is ResultKind.UNIT and tells(self.terms, result):
            self._runs[result.unit_key].append(result)
        if result.place:
            self._places[result.place] = result

    def _correct(self, row: Result, draft: Draft) -> Faults:
        """A correction keeps the time and the place of what it voids, unless it gives its own."""
        if row.voids is None:
            return
        if (old := self._by_number.get(row.voids)) is None:
            yield "voids", _("This inspection has no such result.")
        elif old.kind in _FINAL:
            yield "voids", _("A void or a confirmation cannot be voided.")
        elif old.number in self._voided:
            yield "voids", _("Result no. %s has been voided already.") % old.number
        else:
            self._voided.add(old.number)
            if row.kind != ResultKind.VOID:
                row.at = draft.at or old.at
            if row.kind == ResultKind.UNIT:
                row.place = row.place or old.place

    def _admit(self, row: Result) -> Faults:
        if row.kind == ResultKind.UNIT and not row.unit_key:
            # No serial number starts with a space.
            row.unit_key = f" place {row.place}" if row.place else f" result {row.number}"
        result = judging.result_from(vars(row))
        needed = result.count
        if result.kind is ResultKind.UNIT:
            yield from self._repeats(result)
            needed = int(tells(self.terms, result) and not self._runs.get(result.unit_key))
        room = self.terms.sample_size - self._taken
        self._taken += needed
        if needed and 0 <= room < needed:
            yield "count" if result.count else "unit", self._overflow(result, room)
        self._note(result)
        self._run_keys |= {result.run_key} - {""}
        self.rows.append(row)
        self.added.append(result)

    def _repeats(self, result: judging.Result) -> Faults:
        holder = self._places.get(result.place or 0)
        if holder and holder.unit_key != result.unit_key:
            names = {"place": result.place, "unit": holder.unit or _("another unit")}
            yield "place", _("Place %(place)s of the sample belongs to %(unit)s.") % names
        runs, old = self._runs.get(result.unit_key), self._by_number.get(result.voids or 0)
        if not runs or result.run_key or (old and old.unit_key == result.unit_key):
            return
        unit = unit_of(self.terms, runs)
        given = {name for name, reading in result.readings.items() if reading is not None}
        is_elsewhere = result.place and unit.place and result.place != unit.place
        adds = given or result.conforming is False
        if unit.is_complete or is_elsewhere or given & unit.readings.keys() or not adds:
            if runs[0].number in self._by_number:
                message = _("%(unit)s has a result already, no. %(number)s. Correct that one.")
            else:
                message = _("%(unit)s is given more than once.")
            yield "unit", message % {"unit": unit.name, "number": runs[0].number}

    def _overflow(self, result: judging.Result, room: int) -> str:
        size = self.terms.sample_size
        if result.count:
            message = _("The sample of %(size)s has room for %(room)s more units, not %(count)s.")
            return message % {"count": result.count, "size": size, "room": room}
        message = _("The sample of %(size)s is full, so %(unit)s is one too many.")
        return message % {"size": size, "unit": result.unit or _("this unit")}
