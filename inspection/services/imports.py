"""Tables of results: a row is one unit, or one count."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from acceptance.models.lots import name_key
from core.garbage import no_full_collection
from core.models.accounts import User
from core.roles import Action, require
from core.tables.cells import Cell, quoted
from core.tables.problems import BadRowsError, RowProblems
from core.tables.questions import Question, UnsettledError
from core.tables.reader import Row, Table
from inspection.engine.judging import Judgement, ResultKind, Terms, judge
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.queries.inspections import results_of
from inspection.result_columns import class_column, reading_column
from inspection.services.appending import OpenRecord
from inspection.services.drafts import Draft, DraftError
from inspection.services.results import check_not_repeated, import_results

OWN_OPTIONS = ("unlisted",)
_NUMBER = re.compile(r"[-+−]?\d+([.,]\d+)?")


@no_full_collection()
def import_table(actor: User, inspection: Inspection, table: Table) -> list[Result]:
    """Add all the rows of a table read by `result_columns`, or list every bad one."""
    require(actor, Action.INSPECT_LOT)
    drafts = _drafts(inspection, table)
    with _by_row(table):
        return import_results(
            actor, inspection, drafts, digest=table.fingerprint, on_repeat=table.confirm_repeat
        )


@no_full_collection()
def try_table(actor: User, inspection: Inspection, table: Table) -> Judgement:
    """Run every check and write nothing. Returns where the inspection would then stand."""
    require(actor, Action.INSPECT_LOT)
    drafts = _drafts(inspection, table)
    check_not_repeated(inspection, table.fingerprint, table.confirm_repeat)
    with _by_row(table):
        vetted = OpenRecord(inspection).vet(actor, drafts)
    return judge(
        inspection.terms, [*results_of(inspection, inspection.result_count), *vetted.added]
    )


def _drafts(inspection: Inspection, table: Table) -> list[Draft]:
    terms, problems = inspection.terms, RowProblems()
    _ask_about_columns(terms, table)
    for row in table.rows:
        if row["lot"] and name_key(row["lot"]) != name_key(inspection.lot.number):
            names = {"given": quoted(row["lot"]), "own": quoted(inspection.lot.number)}
            message = _("The row is of lot %(given)s, not %(own)s.") % names
            problems.add(row.number, table.columns["lot"], message)
    problems.raise_if_any()
    return [_draft(terms, table, row) for row in table.rows]


def _draft(terms: Terms, table: Table, row: Row) -> Draft:
    cell = row.values.get
    listed = {each.name: reading_column(each) for each in terms.characteristics}
    readings = {name: cell(column) for name, column in listed.items() if column in table.columns}
    count = None if row["unit"] and cell("count") == 1 else cell("count")
    of_a_unit = (row["unit"], row["place"], cell("conforming"), *readings.values())
    is_bare = all(value is None for value in of_a_unit)
    is_count = count is not None or (is_bare and ("count" in table.columns or not readings))
    if is_count:
        readings = {name: value for name, value in readings.items() if value is not None}
    found: dict[str, Any] = {name: cell(class_column(name)) for name in terms.class_names}
    if name := cell("defect_class"):
        found[name] = found.get(name) or 1
    is_classed = len(terms.classes) > 1
    return Draft(
        kind=ResultKind.COUNT if is_count else "",
        at=row["at"],
        count=count,
        defectives=cell("defectives"),
        classes={name: n for name, n in found.items() if is_classed and n is not None},
        unit=row["unit"] or "",
        place=row["place"],
        conforming=cell("conforming"),
        readings=readings,
        description=row["description"] or "",
    )


def _ask_about_columns(terms: Terms, table: Table) -> None:
    """A column of readings is never left out unasked."""
    absent = [each for each in terms.characteristics if reading_column(each) not in table.columns]
    unlisted = [
        quoted(heading)
        for heading, cells in table.unused.items()
        if all(_is_number(cell) for cell in cells) and (absent or any(map(_has_fraction, cells)))
    ]
    if unlisted:
        text = _("The plan has no characteristic %(given)s. It has: %(own)s. Leave that out?")
        own = ", ".join(each.name for each in terms.characteristics) or _("none")
        names = {"given": ", ".join(unlisted), "own": own}
        table.ask(Question("unlisted", text % names, {"leave_out": _("Import the rest")}))
    findings = {*map(class_column, terms.class_names), "defectives", "conforming", "defect_class"}
    if len(absent) == len(terms.characteristics) and not findings & table.columns.keys():
        by_attributes = "defectives" if "count" in table.columns else "conforming"
        name = reading_column(absent[0]) if absent else by_attributes
        raise UnsettledError(
            [table.missing(name if name in table.rows[0].values else "conforming")]
        )


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_NUMBER.fullmatch(str(cell)))


def _has_fraction(cell: Cell) -> bool:
    return not float(str(cell).replace(",", ".").replace("−", "-")).is_integer()


@contextmanager
def _by_row(table: Table) -> Iterator[None]:
    try:
        yield
    except DraftError as error:
        problems = RowProblems()
        for place, name, message in error.faults:
            problems.add(table.numbers[place], table.columns.get(name, ""), message)
        raise BadRowsError(problems.found) from None
