"""The inputs of life data, on a page and in a spreadsheet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine.life.estimates import CONFIDENCE_RANGE, DEFAULT_CONFIDENCE
from analyses.engine.life.lives import Lives
from analyses.kit import fields
from analyses.kit.rows import Row, RowsField, ValuesField, YesNoField
from analyses.kit.spreadsheets import headed
from analyses.methods.life import outcomes
from core.engine.errors import InputError
from core.engine.numbers import number
from core.forms import NumberField
from core.tables import kinds, limits
from core.tables.columns import Column
from core.tables.numbers import Hours, Numbers
from core.tables.questions import UnsettledError
from core.tables.reader import Table

DISTRIBUTIONS = {
    "weibull": lazy("Weibull"),
    "lognormal": lazy("Lognormal"),
    "exponential": lazy("Exponential"),
}
TIME_UNITS = {
    "hours": lazy("hours"),
    "days": lazy("days"),
    "months": lazy("months"),
    "cycles": lazy("cycles"),
    "km": lazy("km"),
}

_SPELLINGS = {
    "days": ("d", "day", "days", "сут", "дни", "дней"),
    "months": ("mo", "month", "months", "мес"),
    "cycles": ("cycle", "cycles", "циклы", "циклов"),
    "km": ("km", "kilometers", "kilometres", "mileage", "км"),
}


def duration(label: Any, *, may_be_zero: bool = False, **options: Any) -> NumberField:
    """In the analysis's `time_unit`."""
    field = fields.amount(label, 0, 1e12, **options)
    field.validators.append(fields.clear_of_zero(1e-9, may_be_zero))
    return headed(field, kind=kinds.HOURS)


def distribution() -> forms.ChoiceField:
    return forms.ChoiceField(label=lazy("Distribution"), choices=DISTRIBUTIONS, initial="weibull")


def time_unit() -> forms.ChoiceField:
    return forms.ChoiceField(label=lazy("Times are in"), choices=TIME_UNITS, initial="hours")


def at_time() -> NumberField:
    help_text = lazy("To get the share of units that last this long.")
    return duration(lazy("Time of interest"), required=False, help_text=help_text)


def confidence() -> NumberField:
    wrong = lazy("Enter a confidence from 0.6 to 0.999, such as 0.9 for 90 per cent.")
    return fields.share(
        lazy("Confidence"),
        *CONFIDENCE_RANGE,
        initial=DEFAULT_CONFIDENCE,
        help_text=lazy("Of each bound by itself."),
        error_messages={"min_value": wrong, "max_value": wrong},
    )


class LifeForm(forms.Form):
    time = headed(
        duration(lazy("Time"), help_text=lazy("At its failure, or how long it has lasted so far.")),
        *("hours", "age", "life", "lifetime", "duration", "time to failure", "ttf", "failure time"),
        *("state end time", "time to f or s", "operating hours", "наработка", "время"),
        vague=("end", "end time", "time to", "to", "cycles", "days", "months", "km", "mileage"),
        alone=True,
    )
    failed = headed(
        YesNoField(label=lazy("Failed"), help_text=lazy("Yes or F; no or S for a survivor.")),
        *("f/s", "f or s", "state f or s", "censor", "censoring"),
        vague=("status", "state", "result", "outcome", "category", "type", "состояние"),
        kind=outcomes.NAMED,
        other_kinds=outcomes.BY_HEADING,
    )
    count = headed(
        fields.count(
            lazy("Number of units"),
            1,
            10**9,
            initial=1,
            required=False,
            help_text=lazy("How many the row stands for; 1 if empty."),
        ),
        *("quantity", "qty", "frequency", "freq", "number in state", "количество"),
        *("pcs", "pieces", "кол-во", "шт"),
        hints=("count", "units", "n", "many", "weight", "amount", "items", "samples", "specimens"),
    )
    time_from = headed(
        duration(
            lazy("Last seen working"),
            may_be_zero=True,
            required=False,
            help_text=lazy("For a failure that was found at an inspection; 0 at the first."),
        ),
        *("last inspected", "last inspection", "interval start"),
        hints=("start", "from", "lower", "left"),
    )


@dataclass(frozen=True)
class _Counted(Numbers):
    """Times in a unit that nothing is converted to. A heading that names another is refused."""

    spellings: tuple[str, ...] = ()

    unit_words = Hours.unit_words

    def in_unit(self, unit: str) -> "_Counted | None":
        return self if unit in self.spellings else None


class _InTimeUnit(RowsField):
    def columns(self, inputs: Mapping[str, Any]) -> list[Column]:
        spellings = _SPELLINGS.get(str(inputs.get("time_unit")))
        return [
            replace(column, kind=_Counted(spellings))
            if spellings and isinstance(column.kind, Hours)
            else column
            for column in super().columns(inputs)
        ]


class LivesField(_InTimeUnit):
    def __init__(self, row_form: type[LifeForm]) -> None:
        help_text = lazy(
            "Include the units that have not failed, with their time so far. Fill in “last seen "
            "working” only for a failure that was found at an inspection."
        )
        super().__init__(row_form, limits.MAX_ROWS, label=lazy("Lives"), help_text=help_text)

    def clean_item(self, item: Any) -> Row:
        """Without its empty cells, since there may be very many rows."""
        row = super().clean_item(item)
        start = row["time_from"]
        if start is not None and start >= row["time"]:
            message = _("This must be before the time. For an exact failure, leave it empty.")
            raise InputError("time_from", message)
        if start and not row["failed"]:
            raise InputError("time_from", _("Leave this empty for a unit that has not failed."))
        return {key: value for key, value in row.items() if value is not None}

    def columns(self, inputs: Mapping[str, Any]) -> list[Column]:
        return [
            replace(column, required=False) if column.name == "failed" else column
            for column in super().columns(inputs)
        ]

    def rows_of(self, table: Table) -> list[Row]:
        """Times alone are failures. Beside other columns, one of those may say otherwise."""
        rows = super().rows_of(table)
        if "failed" in table.columns:
            return rows
        if table.unused and table.options.answers.get("column.failed") != "none":
            choices = {**table.choices, "none": _("None: every unit failed")}
            raise UnsettledError([replace(table.missing("failed"), choices=choices)])
        return [row | {"failed": True} for row in rows]

    def totals(self, items: list[Any]) -> list[tuple[str, str]]:
        lives = Lives.of_rows(items)
        return [
            (_("Units that failed"), number(lives.failures)),
            (_("Units still working"), number(lives.units - lives.failures)),
            (_("Longest time"), number(lives.time.max())),
        ]


class TimesField(_InTimeUnit, ValuesField):
    """A list of times."""
