"""The order in which a line that mixes left-to-right and right-to-left scripts is printed.

This is the implicit part of the Unicode bidirectional algorithm (UAX 9). Explicit embeddings never
get here: `printable` spells them out.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar

Run = TypeVar("Run")

# One letter for each class, so that the rules can be patterns. "." is any neutral.
_LETTERS = {
    "L": "L", "R": "R", "AL": "A", "EN": "1", "AN": "2", "ES": "+", "ET": "%", "CS": ",",
    "NSM": "m", "BN": "m",
}  # fmt: skip
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def levels_of(line: str) -> list[int]:
    """For each character. An odd level runs from right to left."""
    kinds = "".join(_LETTERS.get(unicodedata.bidirectional(each), ".") for each in line)
    base = "R" if _reads_from_the_right(kinds) else "L"
    kinds = _with_brackets_paired(line, _with_numbers_resolved(kinds, base), base)
    sides = f"{base}{re.sub('[12]', 'R', kinds)}{base}"
    sides = re.sub(r"(?<=([LR]))\.+(?=\1)", lambda match: match[1] * len(match[0]), sides)
    sides = sides[1:-1].replace(".", base)
    levels = {"R": 1, "L": 2 if base == "R" else 0}
    return [2 if kind in "12" else levels[side] for kind, side in zip(kinds, sides, strict=True)]


def from_the_left(runs: Sequence[tuple[int, Run]]) -> list[Run]:
    """Runs with their levels, in the order of reading, become runs in the order on the page."""
    ordered = list(runs)
    for level in (2, 1):
        groups = groupby(ordered, lambda run, level=level: run[0] >= level)  # type: ignore[misc]
        ordered = [run for turns, group in groups for run in list(group)[:: -1 if turns else 1]]
    return [run for _level, run in ordered]


def _reads_from_the_right(kinds: str) -> bool:
    """A name at the start of an English sentence must not turn the sentence round."""
    letters = re.sub("[^LRA]", "", kinds)
    return not letters.startswith("L") and 2 * letters.count("L") < len(letters)


def _with_numbers_resolved(kinds: str, base: str) -> str:
    """Rules W1 to W7."""
    kinds = re.sub("(.)m+", lambda match: match[1] * len(match[0]), base + kinds)
    kinds = re.sub("A[^LR]*", lambda match: match[0].replace("1", "2"), kinds).replace("A", "R")
    kinds = re.sub("(?<=2),(?=2)", "2", re.sub("(?<=1)[+,](?=1)", "1", kinds))
    kinds = re.sub("%+(?=1)|(?<=1)%+", lambda match: "1" * len(match[0]), kinds)
    kinds = re.sub("L[^R]*", lambda match: match[0].replace("1", "L"), kinds)
    return re.sub("[+%,]", ".", kinds)[1:]


def _with_brackets_paired(line: str, kinds: str, base: str) -> str:
    """Rule N0, for the innermost pairs: both brackets go the same way."""
    resolved = list(kinds)
    for pair in _BRACKETED.finditer(line):
        sides = re.sub("[12]", "R", "".join(resolved))
        if inside := sides[pair.start() : pair.end()].replace(".", ""):
            before = (base + sides[: pair.start()]).rstrip(".")[-1]
            resolved[pair.start()] = resolved[pair.end() - 1] = base if base in inside else before
    return "".join(resolved)
