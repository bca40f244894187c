"""The record as it would stand if nothing had been voided."""

from collections.abc import Iterator, Sequence

from inspection.engine.judging.results import Result, ResultKind
from inspection.engine.judging.terms import Terms
from inspection.engine.judging.units import tells


def uncorrected(terms: Terms, record: Sequence[Result]) -> Iterator[Result]:
    """A result that took the room or the place of a voided one could not have been entered."""
    room, units, holders = terms.sample_size, set[str](), dict[int, str]()
    for result in record:
        is_unit = result.kind is ResultKind.UNIT and tells(terms, result)
        needed = int(result.unit_key not in units) if is_unit else result.count
        is_displaced = holders.get(result.place or 0, result.unit_key) != result.unit_key
        if result.voids or needed > room or is_displaced:
            continue
        room -= needed
        if is_unit:
            units.add(result.unit_key)
        if result.place:
            holders[result.place] = result.unit_key
        yield result
