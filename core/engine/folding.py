"""One spelling for all the ways to type a word, so that a search finds it.

Letter case, accents and compatibility forms (full-width digits, ligatures) make no difference.
Accents must go with the case, since Greek capitals drop theirs and Turkish İ is an accented I.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache

ACCENTS = "\u0300-\u036f"
_ACCENT = re.compile(f"[{ACCENTS}]")
_BEYOND_LETTER_CASE = 0x20000


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    return _ACCENT.sub("", unicodedata.normalize("NFKD", text)).casefold().replace("ı", "i")


def sources_of(letter: str) -> str:
    """A folded letter, then every character that leaves it when folded: s, S, ß, ś, ﬆ..."""
    return letter + _other_sources().get(letter, "")


def cases_of(letter: str) -> str:
    """Those of its sources that fold to it alone, and cannot be decomposed: σ, Σ, ς."""
    whole = (one for one in sources_of(letter) if unicodedata.is_normalized("NFKD", one))
    return "".join(one for one in whole if fold(one) == letter)


@cache
def _other_sources() -> dict[str, str]:
    sources: dict[str, str] = defaultdict(str)
    for character in map(chr, range(_BEYOND_LETTER_CASE)):
        if character.upper().lower() != character or not unicodedata.is_normalized(
            "NFKD", character
        ):
            for letter in set(fold(character)) - {character}:
                sources[letter] += character
    return dict(sources)
