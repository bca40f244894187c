"""The words that registers use for results, kinds of job and statuses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from django.utils.translation import gettext as _

from calibration.models.register import Calibration, Instrument
from core.tables import kinds
from core.tables.cells import NOT_GIVEN, Cell, Context, Kind, Parser, fold, quoted
from core.tables.dates import Dates
from core.tables.questions import Question, UnsettledError
from core.tables.words import NO, YES, Text, Words, as_text

Job, Status = Calibration.Kind, Instrument.Status

MOST_WORDS_ASKED = 10


class Stated(StrEnum):
    """A status as the preview shows it. The last is really a result."""

    IN_SERVICE = "in service"
    OUT_OF_SERVICE = "out of service"
    RETIRED = "retired"
    OUT_OF_TOLERANCE = "out of tolerance"


def _listed(words: str) -> list[str]:
    return words.split(", ")


def _words(**meanings: str) -> dict[str, object]:
    return {word: meaning for meaning, words in meanings.items() for word in _listed(words)}


def _statuses(**meanings: str) -> dict[str, object]:
    return {word: Stated[str(name).upper()] for word, name in _words(**meanings).items()}


_NOTHING = frozenset(
    _listed("none, nil, null, tbd, tba, not known, not available, not recorded, no data, нет")
)
_NO_NUMBER = _NOTHING | {"nsn", "no serial", "no sn", "no s n", "not marked", "б н", "без номера"}
_NOT_SCHEDULED = _NOTHING | frozenset(
    _listed(
        "never, new, not calibrated, not required, no cal required, no calibration required, "
        "calibration not required, ncr, cnr, reference only, ref only, as needed, as required, "
        "before use, before each use, prior to use, on demand, не требуется"
    )
)
_NO_RESULT = dict.fromkeys(_NOTHING - {"нет"} | {"not tested", "not checked", "n a", "new"})
_ADJUSTED = frozenset(
    _listed(
        "adjusted, adj, repaired, pass adjusted, passed adjusted, adjusted pass, "
        "pass after adjustment, passed after adjustment, pass with adjustment, "
        "pass after repair, отрегулирован, годен после регулировки"
    )
)


def is_nothing(text: str) -> bool:
    return text in NOT_GIVEN or fold(text) in _NOTHING


def is_no_number(text: str) -> bool:
    return text in NOT_GIVEN or fold(text) in _NO_NUMBER


def is_not_scheduled(cell: Cell) -> bool:
    return cell in NOT_GIVEN or (isinstance(cell, str) and fold(cell) in _NOT_SCHEDULED)


@dataclass(frozen=True)
class RegisterDates(Dates):
    """Placeholders such as 1900-01-01 are read, so that the import can point them out."""

    with_time: bool = False
    years: range = range(1, 10_000)

    def is_blank(self, cell: Cell) -> bool:
        return is_not_scheduled(cell) or cell == "0000-00-00"

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        """A procedure's number has digits too, so a heading's hint needs cells that are dates."""
        return Kind.fits(self, cells, context)


@dataclass(frozen=True)
class TypeNames(Text):
    max_length: int = 200

    blanks = NOT_GIVEN

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        """A plain "Type" may be that of the calibration."""
        words = {fold(as_text(cell)) for cell in cells}
        return not words <= {
            "internal",
            "external",
            "in house",
            "outside",
            "vendor",
            *JOBS.meanings,
        }


@dataclass(frozen=True)
class AskedWords(Words):
    """A vocabulary in which some words mean different things at different plants."""

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        return Words(self.meanings, self.expected).fits(cells, context)

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        known = {fold(word) for word in self.meanings}
        texts = {fold(text): text for text in map(as_text, cells)}
        doubtful = [word for word in texts if word and word not in known and self.is_asked(word)]
        answers = self.answers()
        questions: list[Question] = []
        choices = {answer: label for answer, (label, _meaning) in answers.items()}
        learnt: dict[str, object] = {}
        for word in doubtful if len(doubtful) <= MOST_WORDS_ASKED else ():
            names = {"word": quoted(texts[word]), "heading": quoted(context.heading)}
            option = f"word.{context.name}_{word[:40].replace(' ', '_')}"
            try:
                answer = context.options.ask(Question(option, self.question() % names, choices))
                learnt[texts[word]] = answers[answer][1]
            except UnsettledError as error:
                questions += error.questions
        if questions:
            raise UnsettledError(questions)
        return Words({**self.meanings, **learnt}, self.expected).parser(cells, context)

    def is_asked(self, word: str) -> bool:
        return True

    def question(self) -> str:
        raise NotImplementedError

    def answers(self) -> Mapping[str, tuple[str, object]]:
        """By the answer, its label and the value that it gives."""
        raise NotImplementedError


@dataclass(frozen=True)
class Statuses(AskedWords):
    def shows_in(self, cells: Sequence[Cell], context: Context) -> bool:
        """Passes and fails alone are results, not statuses."""
        return Words(STATUSES.meanings, self.expected).shows_in(cells, context)

    def question(self) -> str:
        return _("What does %(word)s in the column %(heading)s say of an instrument?")

    def answers(self) -> Mapping[str, tuple[str, object]]:
        statuses = {status.value: (str(status.label), Stated[status.name]) for status in Status}
        return {**statuses, "nothing": (_("Nothing about its status"), None)}


@dataclass(frozen=True)
class ResultsAsFound(AskedWords):
    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        return super().fits([c for c in cells if not self.is_asked(fold(as_text(c)))], context)

    def is_asked(self, word: str) -> bool:
        return word in _ADJUSTED

    def question(self) -> str:
        return _("%(word)s in the column %(heading)s says how it was left. How was it found?")

    def answers(self) -> Mapping[str, tuple[str, object]]:
        return {
            "fail": (_("Out of tolerance"), False),
            "pass": (_("In tolerance"), True),
            "unknown": (_("Not known, which flatters the interval if it had failed"), None),
        }


_CANCELLED = _words(cancelled="cancelled, canceled, cancelled job, отменена, отменено, отмена")
_RESULTS = {**_NO_RESULT, **kinds.PASS_FAIL.meanings, "it": True, "in": True, "out": False}

AS_FOUND = ResultsAsFound(_RESULTS | _CANCELLED, ("pass", "fail", "cancelled"))
AS_LEFT = Words(_RESULTS | dict.fromkeys(_ADJUSTED, True) | _CANCELLED, ("pass", "fail"))
JOBS = Words(
    _CANCELLED
    | _words(
        calibration="calibration, cal, full, verification, placeholder date, completed, complete, "
        "done, closed, калибровка, поверка",
        check="check, in-between check, intermediate check, interim check, проверка, контроль",
    ),
    (Job.CALIBRATION, Job.CHECK, Job.CANCELLED),
)
STATUSES = Statuses(
    _statuses(
        in_service="in service, in_service, active, in use, available, issued, operational, "
        "working, current, valid, calibrated, in cal, up to date, due, due soon, overdue, "
        "past due, expired, not calibrated, calibrated no interval set, "
        "в эксплуатации, в работе, действует, поверен, просрочен",
        out_of_service="out of service, out_of_service, inactive, in-active, not in use, "
        "in storage, stored, storage, spare, in repair, repair, for repair, under repair, "
        "out for repair, needs repair, out for calibration, out for cal, at calibration, "
        "quarantine, quarantined, on hold, hold, do not use, missing, damaged, broken, defective, "
        "на хранении, в ремонте, на поверке, на консервации",
        retired="retired, scrapped, scrap, disposed, lost, obsolete, decommissioned, sold, "
        "condemned, списан, списано",
    ),
    ("in service", "out of service", "retired"),
)
REGISTER_STATUSES = replace(
    STATUSES,
    meanings={
        **dict.fromkeys(
            _listed("in calibration, ok, good, pass, passed, in tolerance, годен"),
            Stated.IN_SERVICE,
        ),
        **dict.fromkeys(
            _listed("out of tolerance, oot, fail, failed, rejected, не годен, брак, забракован"),
            Stated.OUT_OF_TOLERANCE,
        ),
        **STATUSES.meanings,
    },
)
"""In a register, which has no other result, a status may be one."""
IS_IN_USE = replace(
    REGISTER_STATUSES,
    meanings={
        **dict.fromkeys(YES, Stated.IN_SERVICE),
        **dict.fromkeys(set(NO) - NOT_GIVEN, Stated.OUT_OF_SERVICE),
        **REGISTER_STATUSES.meanings,
    },
)


def status_named(title: str) -> str | None:
    """The status of the instruments under a title like "Scrapped"."""
    stated = STATUSES.meanings.get(fold(title)) if title else None
    return Status[stated.name].value if isinstance(stated, Stated) else None
