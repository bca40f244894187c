"""Serial numbers as people list them: one a line or with commas, singly or as ranges.

Many serials hold a hyphen, so one marks a range only between two serials that have a letter and
differ in nothing but their last number: PT09001-PT09040. Two dots always mark one: 100..200.
What stands in double quotes is one serial, whatever it holds.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from core.engine.errors import InputError
from core.engine.numbers import fixed
from core.engine.text import gettext as _

_LONGEST_RANGE_TEXT = 250
_ITEM = re.compile(r'"([^\n]+?)" *(?=[,\t\n]|$)|([^\s,][^,\t\n]*)')
_DOTS = re.compile(r"\.{2,3}|…| to ")
_HYPHEN = re.compile(r"[-‐‑–—−]")
_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)")
_SHORTHAND = re.compile(r".*?([0-9]{1,18}) ?[-‐‑–—−] ?([0-9]{1,18})")


class Range(NamedTuple):
    text: str
    size: int


@dataclass
class Listing:
    """`doubtful` has the serials that were kept whole, although they might be meant as several."""

    serials: list[str] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    doubtful: list[str] = field(default_factory=list)


class _Ends(NamedTuple):
    prefix: str
    first: str
    last: str
    suffix: str


def read_serials(text: str, most: int, name: str = "units") -> Listing:
    """Raises InputError on `name` for a range that is unclear, or that leads beyond `most`."""
    listing = Listing()
    for quoted, bare in _ITEM.findall("\n".join(text.splitlines())):
        item = (quoted or bare).strip()
        if quoted or len(item) > _LONGEST_RANGE_TEXT:
            listing.serials.append(item)
        elif ends := _range_in(item, name):
            serials = _between(ends, item, most - len(listing.serials), name)
            listing.serials += serials
            listing.ranges.append(Range(item, len(serials)))
        else:
            listing.serials.append(item)
            listing.doubtful += [item] if _might_be_a_range(item) or _might_be_a_list(item) else []
    return listing


def write_serials(serials: Iterable[str]) -> str:
    """Text that `read_serials` reads as these very serials."""
    return "\n".join(serial if _reads_as_itself(serial) else f'"{serial}"' for serial in serials)


def _reads_as_itself(serial: str) -> bool:
    try:
        return read_serials(serial, 1).serials == [serial]
    except InputError:
        return False


def _range_in(item: str, name: str) -> _Ends | None:
    if _DOTS.search(item):
        if ends := next(_splits(item, _DOTS), None):
            return ends
        raise _unclear(item, _("its ends must differ only in their last number"), name)
    lettered = (e for e in _splits(item, _HYPHEN) if any(map(str.isalpha, e.prefix + e.suffix)))
    return next(lettered, None)


def _splits(item: str, mark: re.Pattern[str]) -> Iterator[_Ends]:
    for at in mark.finditer(item):
        first = _NUMBERED.fullmatch(item[: at.start()].strip())
        last = _NUMBERED.fullmatch(item[at.end() :].strip())
        if first and last and first.group(1, 3) == last.group(1, 3):
            yield _Ends(first[1], first[2], last[2], first[3])


def _between(ends: _Ends, item: str, room: int, name: str) -> list[str]:
    first, last, width = int(ends.first), int(ends.last), len(ends.first)
    if last <= first:
        raise _unclear(item, _("its second number must be the higher"), name)
    if f"{last:0{width}}" != ends.last:
        raise _unclear(item, _("its numbers must have as many digits as each other"), name)
    if last - first >= room:
        cause = _("its %(count)s units are too many") % {"count": fixed(last - first + 1)}
        raise _unclear(item, cause, name)
    return [f"{ends.prefix}{number:0{width}}{ends.suffix}" for number in range(first, last + 1)]


def _might_be_a_range(item: str) -> bool:
    """100-200 and PT09001-40 might, and so might two ends with a slip in one. 2024-0017 is not."""
    if short := _SHORTHAND.fullmatch(item):
        return int(short[2]) > int(short[1][-len(short[2]) :])
    ends = [_NUMBERED.fullmatch(end.strip()) for end in _HYPHEN.split(item)]
    return len(ends) == 2 and all(end and end[1] for end in ends)


def _might_be_a_list(item: str) -> bool:
    """PT01 PT02 might, and so might 17; 18. Unit 7 is not."""
    parts = [_NUMBERED.fullmatch(part) for part in item.replace(";", " ").split()]
    return len(parts) > 1 and all(parts) and len({part[1] for part in parts if part}) == 1


def _unclear(item: str, cause: str, name: str) -> InputError:
    text = _('%(item)s looks like a range, but %(cause)s. If it is one serial, write "%(item)s".')
    return InputError(name, text % {"item": item, "cause": cause})
