"""Grouped data, in which a row stands for several items."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from acceptance.journal_files.log import Log
from core.engine.errors import InputError
from core.tables import limits
from core.tables.cells import Cell, fold, is_number, quoted
from core.tables.questions import Question, UnsettledError
from core.tables.words import as_text

_COUNTING = re.compile(r"\b(?:failures|fails|number|count|qty|quantity|^no|^n|отказов)\b")
_OF_ALL_ITEMS = re.compile(
    r"\b(?:total|combined|fleet|(?:unit|device|item|machine) (?:hours|hrs)|суммарн\w+|общ\w+)\b"
)
_NOT_QUANTITIES = re.compile(
    r"\b(?:shift|no|id|code|index|rank|order|row\w*|line|run|test|lot|batch|group|day|week|month|year"
    r"|bench|rig|stand|station|chamber|slot|position|channel|site|plant|operator|level|mode|cause"
    r"|severity|priority|phase|temp\w*|volt\w*|load|stress|pressure|speed|down\w*|idle"
    r"|смена|партия|стенд)\b"
)


def ask_about_quantity(log: Log) -> None:
    """In life data, a column of small whole numbers under an unknown heading may count items."""
    if "hours" not in log or log.is_answered("quantity"):
        return
    if any(name in log for name in ("quantity", "survivors", "unit", "member", "at")):
        return
    for heading, cells in log.table.unused.items():
        if heading and not _NOT_QUANTITIES.search(fold(heading)) and _could_count(cells):
            text = _("The column %(heading)s looks like a quantity of items. Does it hold that?")
            choices = {**log.table.choices, "none": _("no column does")}
            question = Question("column.quantity", text % {"heading": quoted(heading)}, choices)
            raise UnsettledError([question])


def _could_count(cells: Sequence[Cell]) -> bool:
    texts = [as_text(cell) for cell in cells]
    if not all(re.fullmatch(r"[1-9][0-9]{0,5}", text) for text in texts):
        return False
    counts = [int(text) for text in texts]
    is_numbering = counts == list(range(1, len(counts) + 1))
    return len(set(counts)) > 1 and min(counts) <= 3 and not is_numbering


def settle_groups(log: Log) -> None:
    """Leaves in `quantity` how many items a row has, and in `failed` and `failures` the row's
    failures in all."""
    if "survivors" in log and "quantity" not in log:
        if "failed" not in log.table.columns and any(log["failed"]):
            text = _(
                "%(heading)s would count items, but no column counts failures. If it holds times, "
                "put all the times in one column, with F or S beside each."
            )
            raise InputError("file", text % log.named("survivors"))
        pairs = zip(log["failed"], log["survivors"], strict=True)
        log["quantity"] = [(failed or 0) + (survivors or 0) for failed, survivors in pairs]
    elif "quantity" in log:
        log.refuse_blanks("quantity")
        for name in ("failed", "failures"):
            if name in log and _counts_for_each_item(log, name):
                pairs = zip(log[name], log["quantity"], strict=True)
                log[name] = [count and count * (items or 0) for count, items in pairs]
    _share_out_hours(log)
    items = sum(filter(None, log["quantity"])) or len(log.numbers)
    if max(items, sum(filter(None, log["failed"]))) > limits.MAX_ROWS:
        raise limits.too_many_rows()
    if "quantity" in log and items > len(log.numbers):
        text = _("The rows were read as groups, of %(items)s items in all.")
        log.notes.append(text % {"items": f"{items:,}"})


def _share_out_hours(log: Log) -> None:
    has_groups = any((items or 0) > 1 for items in log["quantity"])
    if not (has_groups and _OF_ALL_ITEMS.search(log.words("hours"))):
        return
    text = _("A row stands for several items. Whose hours are those in %(heading)s?")
    choices = {"row": _("Those of all its items together"), "each": _("Those of each item")}
    if log.table.ask(Question("hours_of", text % log.named("hours"), choices)) == "row":
        pairs = zip(log["hours"], log["quantity"], strict=True)
        log["hours"] = [hours and hours / (items or 1) for hours, items in pairs]


def _counts_for_each_item(log: Log, name: str) -> bool:
    if "survivors" in log:
        return False
    pairs = zip(log[name], log["quantity"], strict=True)
    if not any(count and (items or 0) > 1 for count, items in pairs):
        return True
    is_count = bool(_COUNTING.search(log.words(name)))
    has_numbers = any(map(is_number, log.table.cells.get(name, ())))
    if not (has_numbers and (is_count or any(count and count > 1 for count in log[name]))):
        return True
    text = _("A row stands for several items. What do the numbers in %(heading)s count?")
    choices = {"row": _("The failures among all its items"), "each": _("The failures of each item")}
    return log.table.ask(Question("failures_of", text % log.named(name), choices)) == "each"
