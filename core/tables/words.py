"""Columns of text, and of words with a fixed meaning."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from core.engine.text import gettext as _
from core.tables.cells import (
    DASHES,
    NOT_GIVEN,
    Cell,
    CellError,
    Context,
    Kind,
    Parser,
    fold,
    quoted,
)
from core.tables.questions import Question

YES = ("yes", "y", "true", "1", "+", "✓", "да", "д", "истина", "есть")
NO = ("no", "n", "false", "0", "-", "–", "—", "нет", "н", "ложь")
PASS = (
    *("pass", "passed", "ok", "good", "success", "in tolerance", "within tolerance", "in spec"),
    *("conforms", "no failure", "годен", "годна", "годно", "пригоден", "соответствует", "норма"),
    *("в норме", "в допуске", "исправен", "успех", "успешно", "прошел", "без отказа", "ок"),
    *("p", "accept", "accepted", "acceptable", "in tol", "within tol", "within spec", "go"),
    *("conforming", "compliant", "satisfactory", "successful", "okay", "✔", "принят"),
)
FAIL = (
    *("fail", "failed", "failure", "fault", "not ok", "nok", "bad", "out of tolerance", "oot"),
    *("out of spec", "не годен", "негоден", "не годна", "не годно", "непригоден", "не пригоден"),
    *("не соответствует", "брак", "забракован", "вне допуска", "неисправен", "отказ", "не прошел"),
    *("f", "reject", "rejected", "out of tol", "out tol", "oos", "no go", "ng", "✗", "✘"),
    *("nonconforming", "non conforming", "non compliant", "unsatisfactory", "unsuccessful"),
    *("not in tolerance", "outside tolerance", "defective", "faulty", "отказал"),
)

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_GUARDED_FORMULA = re.compile(r"'[=+\-@]")
_ROUNDED_BY_SPREADSHEET = re.compile(r"\d([.,]\d+)?[eE]\+\d+")


@dataclass(frozen=True)
class Text(Kind):
    max_length: int = 4000

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        return self.read

    def read(self, cell: Cell) -> str:
        text = as_text(cell).replace("\xa0", " ")
        if len(text) > self.max_length:
            raise CellError(
                _("The text is longer than %(limit)d characters.") % {"limit": self.max_length}
            )
        if _CONTROL.search(text):
            raise CellError(_("%(cell)s contains a control character.") % {"cell": quoted(text)})
        # A CSV export puts an apostrophe before text that a spreadsheet would run.
        return unicodedata.normalize("NFC", text[1:] if _GUARDED_FORMULA.match(text) else text)


@dataclass(frozen=True)
class Serials(Text):
    max_length: int = 100

    blanks = NOT_GIVEN

    def read(self, cell: Cell) -> str:
        text = super().read(cell)
        # A spreadsheet keeps 15 digits of a number.
        intact = isinstance(cell, str) or (isinstance(cell, int | float) and abs(cell) < 1e15)
        if not intact or _ROUNDED_BY_SPREADSHEET.fullmatch(text):
            raise CellError(
                _(
                    "%(cell)s is what a spreadsheet has made of a serial number. "
                    "Format the column as text and type it again."
                )
                % {"cell": quoted(text)}
            )
        return text


@dataclass(frozen=True)
class Words(Kind):
    """A closed vocabulary: any other word is refused, never taken for one of the meanings."""

    meanings: Mapping[str, object]
    expected: tuple[str, ...]
    """The words that a message suggests."""
    strict: bool = False
    """Refuse a dash or "N/A" that is not in the vocabulary, instead of taking it for unknown."""

    @classmethod
    def of(cls, true: Sequence[str], false: Sequence[str]) -> "Words":
        return cls(dict.fromkeys(true, True) | dict.fromkeys(false, False), (true[0], false[0]))

    def opposite(self) -> "Words":
        """Yes and no exchanged, for a heading that asks the opposite: "Failed" for "Passed"."""
        answers = {word: not self.meanings[word] for word in (*YES, *NO) if word in self.meanings}
        return replace(self, meanings={**self.meanings, **answers})

    def is_blank(self, cell: Cell) -> bool:
        if self.strict or cell in self.meanings:
            return cell == ""
        return cell in NOT_GIVEN and cell not in DASHES  # `parser` judges a dash by its company

    def shows_in(self, cells: Sequence[Cell], context: Context) -> bool:
        words = {_word(as_text(cell)) for cell in cells} - {*YES, *NO}
        meanings = {self._vocabulary[word] for word in words if word in self._vocabulary}
        is_telling = len(meanings) > 1 or any(len(word) > 1 and word in FAIL for word in words)
        return is_telling and self.fits(cells, context)

    @cached_property
    def _vocabulary(self) -> dict[str, object]:
        return {_word(word): meaning for word, meaning in self.meanings.items()}

    def _dashes(self, cells: Sequence[Cell], context: Context) -> dict[str, object]:
        """A dash is unknown, unless plus signs beside it suggest that it is a minus."""
        plus = self.meanings.get("+")
        if self.strict:
            return {}
        if "-" in self.meanings:
            return dict.fromkeys(DASHES, self.meanings["-"])
        if isinstance(plus, bool) and "+" in cells and not DASHES.isdisjoint(cells):
            text = _("The column %(heading)s has plus signs and dashes. What is a dash?")
            choices = {"minus": _("The opposite of a plus"), "unknown": _("Not known")}
            heading = {"heading": quoted(context.heading)}
            question = Question(f"dash.{context.name}", text % heading, choices)
            if context.options.ask(question) == "minus":
                return dict.fromkeys(DASHES, not plus)
        return dict.fromkeys(DASHES)

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        meanings = self._dashes(cells, context) | self._vocabulary

        @lru_cache(maxsize=256)
        def read(cell: Cell) -> object:
            try:
                return meanings[_word(as_text(cell))]
            except KeyError:
                raise CellError(
                    _("%(cell)s is not a word that is known here. Write %(expected)s.")
                    % {"cell": quoted(cell), "expected": _(" or ").join(self.expected)}
                ) from None

        return read


def as_text(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _word(text: str) -> str:
    """Signs are kept around digits and question marks after words: -1 and "yes?" are not yes."""
    if "?" in text or not any(map(str.isalpha, text[:100])):
        return re.sub(r"(?<=\d)[.,]0*$", "", unicodedata.normalize("NFKC", text))
    return fold(text)
