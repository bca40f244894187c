"""The order of the sample, as far as the record gives it.

A unit with a place takes it. The others fill the free places by their times. Those of one time, as
the rows of a sheet or the units of a count, may have come in any order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any

from inspection.engine.judging.results import Result, ResultKind
from inspection.engine.judging.units import Unit


@dataclass(frozen=True)
class Step:
    """Where one class can stand after so many units."""

    inspected: int
    fewest: int
    most: int
    rises: tuple[int, ...]
    """The defectives that this unit can have added."""


def steps(name: str, units: Sequence[Unit], results: Sequence[Result]) -> Iterator[Step]:
    """For the class of this name, up to the first place that is empty or not judged."""
    placed = {unit.place: unit for unit in units if unit.place}
    free = _free_steps(name, [unit for unit in units if not unit.place], results)
    known, last = 0, Step(0, 0, 0, ())
    for place in count(1):
        if place not in placed:
            if (step := next(free, None)) is None:
                return
            last, rises = step, step.rises
        elif (found := placed[place].defects.get(name)) is None:
            return
        else:
            known, rises = known + found, (found,)
        yield Step(place, known + last.fewest, known + last.most, rises)


def _free_steps(name: str, units: Sequence[Unit], results: Sequence[Result]) -> Iterator[Step]:
    inspected = before = 0
    for found in _batches(name, units, results):
        low = high = 0
        for least, greatest in zip(found, reversed(found), strict=True):
            inspected, low, high = inspected + 1, low + least, high + greatest
            yield Step(inspected, before + low, before + high, (found[0], found[-1]))
        before += low


def _batches(name: str, units: Sequence[Unit], results: Sequence[Result]) -> Iterator[list[int]]:
    """For each time, the defects of its units in rising order."""
    vouched = max((r.number for r in results if r.kind is ResultKind.ORDER), default=0)
    voided = {result.number: result.voids for result in results}

    def moment(result: Result) -> tuple[Any, ...]:
        number = result.number
        while earlier := voided.get(number):  # a correction keeps the place of what it corrects
            number = earlier
        return result.at, number if number < vouched else 0

    timed: list[tuple[Any, Sequence[int | None]]]
    timed = [(moment(unit.counted[0]), [unit.defects.get(name)]) for unit in units]
    struck = set(voided.values())
    timed += [
        (moment(result), _spread(result.count, result.defects.get(name, 0)))
        for result in results
        if result.kind is ResultKind.COUNT and result.number not in struck
    ]
    timed.sort(key=lambda each: each[0])
    for _moment, batch in groupby(timed, key=lambda each: each[0]):
        found = [defects for _moment, each in batch for defects in each]
        if None in found:
            return
        yield sorted(defects or 0 for defects in found)


def _spread(size: int, defects: int) -> list[int]:
    each, more = divmod(defects, size)
    return [each] * (size - more) + [each + 1] * more
