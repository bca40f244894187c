"""The kinds of column that only journals have."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind, Layout
from core.tables import kinds
from core.tables.cells import (
    DASHES,
    Cell,
    CellError,
    Context,
    Parser,
    fold,
    is_number,
    quoted,
)
from core.tables.labels import is_label
from core.tables.numbers import Integers
from core.tables.questions import Question, UnsettledError
from core.tables.words import FAIL, NO, PASS, YES, Serials, Words, as_text

SURVIVED = (
    *("s", "c", "susp", "suspended", "suspension", "censored", "right censored", "rc", "survived"),
    *("survivor", "running", "still running", "working", "operating", "unfailed", "not failed"),
    *("no fail", "no fault", "none", "runout", "run out", "removed", "цензурировано", "работает"),
    *("приостановлен", "приостановка", "снят"),
)
_BROKE = (*FAIL, "broken", "broke", "breakdown", "dead", "exact", "uncensored")
_OUTCOMES = dict.fromkeys(_BROKE, True) | dict.fromkeys((*PASS, *SURVIVED), False)
_MOST_WORDS_ASKED = 6
_TRIAL_WORDS = frozenset({"trials", "cycles", "demands", "attempts", "tests", "циклы", "циклов"})


@dataclass(frozen=True)
class Outcomes(Words):
    """True for a failure. Under some headings a number counts failures."""

    strict: bool = True
    counts: bool = False
    keeps_ones: bool = False
    """Give 0 and 1 as counts too, not as no and yes."""
    asks: bool = False
    """Ask what an unknown word means, as long as there are few."""
    coded: bool = False
    """Take 1 for a failure and 0 for none, as life data does, unless there are other codes."""

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        known = {*self.meanings, "1", "0", "t"}
        count = sum(_word(cell) in known or (self.counts and is_number(cell)) for cell in cells)
        return 2 * count >= len(cells)

    def shows_in(self, cells: Sequence[Cell], context: Context) -> bool:
        words = set(map(_word, cells))
        is_pair = words in ({"f", "s"}, {"f", "c"}, {"f", "p"})
        return is_pair or not words.isdisjoint(("fail", "failed", "censored", "suspended", "отказ"))

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        words = {_word(cell): cell for cell in cells}
        meanings = dict(self.meanings) | self._by_company(words, context)
        doubtful = self._doubtful(words, meanings)
        meanings |= _asked({word: words[word] for word in doubtful}, context)
        read_word = Words(meanings, self.expected, strict=True).parser(cells, context)
        if not self.counts:
            return read_word
        read_count = COUNT.parser([cell for cell in cells if is_number(cell)], context)

        def read(cell: Cell) -> object:
            if not is_number(cell):
                return None if self.keeps_ones and cell in DASHES else read_word(cell)
            count = read_count(cell)
            return bool(count) if count in (0, 1) and not self.keeps_ones else count

        return read

    def _by_company(self, words: Mapping[str, Cell], context: Context) -> dict[str, object]:
        """What the column's other cells show a letter or a digit to mean."""
        if "t" in words and "true" in self.meanings:
            return {"t": self.meanings["true"], "f": self.meanings["false"]}
        digits = {word for word in words if is_number(word)}
        if self.coded and digits and digits <= {"0", "1"}:
            note = _("In %(heading)s, 1 was read as a failure and 0 as none.")
            context.notes.append(note % {"heading": quoted(context.heading)})
            return {"1": True, "0": False}
        return {}

    def _doubtful(self, words: Mapping[str, Cell], meanings: Mapping[str, object]) -> list[str]:
        if words.keys() == {"f"} and meanings.get("false") is False:
            return ["f"]  # "failed", or "false"?
        if {"c", "s"} <= words.keys() and "f" not in words:
            return ["c"]  # "censored", or "complete"?
        unknown = [word for word in words if word not in meanings and not is_label(words[word])]
        return unknown if self.asks and len(unknown) <= _MOST_WORDS_ASKED else []


def _asked(words: Mapping[str, Cell], context: Context) -> dict[str, object]:
    text = _("What does %(cell)s mean in %(heading)s? Write fail or pass in the file, or say here.")
    choices = {"failed": _("A failure"), "survived": _("No failure")}
    meanings: dict[str, object] = {}
    questions = []
    for word, cell in words.items():
        names = {"cell": quoted(as_text(cell)), "heading": quoted(context.heading)}
        question = Question(f"word.{word.replace(' ', '_')[:40]}", text % names, choices)
        try:
            meanings[as_text(cell)] = context.options.ask(question) == "failed"
        except UnsettledError:
            questions.append(question)
    if questions:
        raise UnsettledError(questions)
    return meanings


def _word(cell: Cell) -> str:
    text = as_text(cell)
    return fold(text) if any(map(str.isalpha, text[:100])) else re.sub(r"[.,]0*$", "", text)


@dataclass(frozen=True)
class Counts(Integers):
    def read(self, cell: Cell, mark: str) -> int:
        if (count := super().read(cell, mark)) < 0:
            raise CellError(_("%(cell)s is not a count.") % {"cell": quoted(as_text(cell))})
        return count

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        """Rows that are numbered 1, 2, 3 are not counted."""
        numbering = [str(number) for number in range(1, len(cells) + 1)]
        is_numbering = len(cells) > 1 and list(map(as_text, cells)) == numbering
        return not is_numbering and super().fits(cells, context)


@dataclass(frozen=True)
class Trials(Counts):
    unit_words = _TRIAL_WORDS

    def unit_choices(self) -> Mapping[str, str]:
        return {"trials": _("Single trials, as the numbers stand")}

    def in_unit(self, unit: str) -> "Trials | None":
        plain = {*_TRIAL_WORDS, "n", "no", "count", "pcs", "qty", "number", "шт"}
        return self if plain.issuperset(unit.split()) else None


@dataclass(frozen=True)
class KnownUnits(Serials):
    """Serial numbers, which are recognised under any heading because the campaign lists them."""

    roster: frozenset[str] = frozenset()

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        return 2 * sum(as_text(cell) in self.roster for cell in cells) >= len(cells)

    def shows_in(self, cells: Sequence[Cell], context: Context) -> bool:
        return self.fits(cells, context) and not all(map(is_number, cells))


@dataclass(frozen=True)
class EntryKinds(Words):
    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        words = set(map(_word, cells))
        return words <= self.meanings.keys() and not words.isdisjoint(self.expected)


@dataclass(frozen=True)
class Activities(Words):
    """True where the unit ran."""

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        return {self.meanings.get(_word(cell)) for cell in cells} >= {True, False}


ACTIVITIES = Activities(
    dict.fromkeys(("run", "running", "operating", "operation", "test", "testing", "работа"), True)
    | dict.fromkeys(("idle", "standby", "off", "down", "downtime", "stopped", "простой"), False)
    | dict.fromkeys(("repair", "maintenance", "breakdown", "setup", "waiting", "ремонт"), False),
    ("run", "idle", "repair"),
)
COUNT = Counts()
TRIALS = Trials()
YES_IS_FAILURE = Outcomes(_OUTCOMES | dict(kinds.YES_NO.meanings) | {"x": True}, ("yes", "no"))
FAILURES = replace(YES_IS_FAILURE, counts=True)
FAILED_TRIALS = replace(FAILURES, keeps_ones=True, expected=("a number", "pass", "fail"))
YES_IS_NO_FAILURE = Outcomes(
    _OUTCOMES | dict.fromkeys(YES, False) | dict.fromkeys(set(NO) - DASHES, True), ("yes", "no")
)
RESULT = Outcomes(_OUTCOMES, ("fail", "pass"), asks=True)
"""Yes or 1 under "Result" could mean either."""
STATUS = replace(RESULT, coded=True)
ENTRY_KINDS = EntryKinds({kind.value: kind for kind in EntryKind}, ("run", "failure", "trials"))
LAYOUTS = Words({layout.value: layout.value for layout in Layout}, tuple(Layout))
REPLACED = Words.of(
    true=(*YES, "replaced", "new", "renewed", "заменен", "замена"),
    false=(*(word for word in NO if word not in DASHES), "repaired", "отремонтирован", "ремонт"),
)
