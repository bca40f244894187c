"""What the import page shows of a file before it is imported."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from core.models.imports import SavedMapping
from core.services.imports import reusable_answers
from core.tables.columns import Column
from core.tables.layout import Layout
from core.tables.preview import Preview
from core.tables.problems import Problem
from core.tables.questions import Options, Question
from core.tables.reader import Table

PREVIEW_ROWS = 8
SHOWN_PROBLEMS = 200


class Choice(NamedTuple):
    """The list from which a file's column is chosen for a declared one."""

    column: Column
    option: str
    answer: str
    found: str
    question: str

    @property
    def is_folded(self) -> bool:
        return self.column.extra and not (self.answer or self.found or self.question)


@dataclass
class Review:
    """How far the file could be read, and what stands in the way of importing it."""

    columns: Sequence[Column]
    options: Options
    layout: Layout | None = None
    table: Table | None = None
    questions: Sequence[Question] = ()
    problems: Sequence[Problem] = ()
    errors: list[str] = field(default_factory=list)
    outcome: Preview | None = None
    saved: SavedMapping | None = None

    @property
    def is_ready(self) -> bool:
        return self.table is not None and not (self.questions or self.problems or self.errors)

    @property
    def shown_problems(self) -> Sequence[Problem]:
        return self.problems[:SHOWN_PROBLEMS]

    @property
    def open_choices(self) -> list[Question]:
        """The questions that the column mapping does not ask already."""
        return [q for q in self.questions if not q.option.startswith("column.")]

    @property
    def answers(self) -> dict[str, str]:
        answers = self.options.answers.items()
        return {name: answer for name, answer in answers if not name.startswith("column.")}

    @property
    def offers_saved(self) -> bool:
        return (
            self.saved is not None and not self.saved.answers.keys() <= self.options.answers.keys()
        )

    @property
    def offers_saving(self) -> bool:
        answers = reusable_answers(self.options)
        return self.is_ready and bool(answers) and answers != (self.saved and self.saved.answers)

    @property
    def mapping(self) -> list[Choice]:
        return [choice for choice in self._choices if not choice.is_folded]

    @property
    def folded(self) -> list[Choice]:
        return [choice for choice in self._choices if choice.is_folded]

    @property
    def _choices(self) -> Iterator[Choice]:
        asked = {question.option: question.text for question in self.questions}
        for column in (column for column in self.columns if not column.only_with):
            option = f"column.{column.name}"
            found = "" if option in asked else self._found(column)
            answer = self.options.answers.get(option, "")
            yield Choice(column, option, answer, found, asked.get(option, ""))

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self._read_columns]

    @property
    def preview(self) -> list[tuple[int, list[str]]]:
        rows = self.table.rows[:PREVIEW_ROWS] if self.table else ()
        return [(row.number, [_shown(row[c.name]) for c in self._read_columns]) for row in rows]

    @property
    def notes(self) -> list[str]:
        notes = [*(self.table.notes if self.table else ()), *(self.outcome or Preview()).notes]
        return list(dict.fromkeys(notes))

    @property
    def _read_columns(self) -> list[Column]:
        return [c for c in self.columns if self.table and c.name in self.table.columns]

    def _found(self, column: Column) -> str:
        positions = self.layout.candidates.get(column.name) if self.layout else None
        if not self.layout or not positions:
            return ""
        if self.table and column.name not in self.table.columns:
            return ""
        heading = self.table.columns[column.name] if self.table else ""
        return heading or list(self.layout.choices.values())[positions[0]]


def _shown(value: object) -> str:
    """A value spelt so that a misreading would catch the eye: the month as a word."""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%d %b %Y, %H:%M}"
    if isinstance(value, date):
        return f"{value:%d %b %Y}"
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)
