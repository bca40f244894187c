"""What a file can leave open, and the options that settle it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo

from core.engine.errors import InputError
from core.engine.text import gettext as _

OPTIONS = (
    *("encoding", "sheet", "header_row", "repeat", "column", "row", "date_order", "decimal_mark"),
    *("measure", "measure_of", "dash"),
)


@dataclass(frozen=True)
class Options:
    """Answers by option name, and the zone of times that carry no offset.

    The names are those of `OPTIONS`, and an importer's own. An answer holds for every column or
    row, or for one as in `date_order.NAME` and `row.17`.
    """

    answers: Mapping[str, str] = field(default_factory=dict)
    zone: tzinfo = UTC
    given_at: datetime | None = None
    """When they were given, if the import runs later: `repeat` covers no import since then."""

    @classmethod
    def among(
        cls, fields: Mapping[str, object], zone: tzinfo, own: Sequence[str] = ()
    ) -> "Options":
        """The options among the fields of a request."""
        names = (name for name in fields if name.partition(".")[0] in (*OPTIONS, *own))
        return cls({name: str(fields[name]) for name in names if fields[name]}, zone)

    def choice(self, option: str, allowed: Collection[str], column: str = "") -> str | None:
        for name in (f"{option}.{column}", option):
            if answer := self.answers.get(name):
                if answer not in allowed:
                    raise InputError(name, one_of(allowed))
                return answer
        return None

    def ask(self, question: "Question") -> str:
        """The answer that was given. Without one, the question is raised."""
        option, _dot, column = question.option.partition(".")
        if answer := self.choice(option, question.choices, column):
            return answer
        raise UnsettledError([question])


@dataclass(frozen=True)
class Question:
    option: str
    text: str
    choices: Mapping[str, str]
    """What each answer would mean, by the answer."""


class UnsettledError(InputError):
    """The file can be read in more than one way. Pages ask; the API names cause and option."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__("file", "")
        self.questions = tuple(questions)
        self.messages = {
            "file": [
                _("%(question)s Answer with the option %(option)s.")
                % {"question": question.text, "option": question.option}
                for question in questions
            ]
        }
        for question in questions:
            choices = [f"{answer} ({meaning})" for answer, meaning in question.choices.items()]
            self.messages[question.option] = [one_of(choices)]


def one_of(choices: Collection[str]) -> str:
    return _("Choose one of: %(choices)s.") % {"choices": ", ".join(choices)}
