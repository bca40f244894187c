"""How many failures and trials each row stands for, where no column says so outright."""

import re

from django.utils.translation import gettext as _

from acceptance.journal_files.cells import SURVIVED
from acceptance.journal_files.headings import ENDS_IN_FAILURE
from acceptance.journal_files.log import Log
from core.tables.cells import fold, is_number
from core.tables.questions import Question, UnsettledError
from core.tables.words import as_text

_STATUS = re.compile(r"stat|event|cens|susp|surviv|\bf\b.*\bs\b|статус|состояние")
_NUMBERS_FAILURES = re.compile(r"failure (?:no|number|id)|(?:no|номер) отказа")
_COUNTS = re.compile(r"failures|fails|faults|breakdowns|defects|rejects|count|number|отказ(?:ы|ов)")
_NO_FAILURE = re.compile(
    r"\b(?:(?:no|not|never|without) (?:\w+ )?(?:fail|fault|br[eo]a?k)|didn t|still|surviv|suspend"
    r"|censor|run ?out|unfailed|end of test|test (?:stopped|ended)|без отказ|не отказ)"
)
_FAILURE = re.compile(r"\b(?:fail(?:ed|ure)|broke|breakdown|seized|burn(?:t|ed) out|отказ)")


def settle_struck_out(log: Log) -> None:
    if rows := [index for index, is_struck in enumerate(log["struck_out"]) if is_struck]:
        said = {**log.named("struck_out"), "rows": log.listed(rows)}
        text = _("The column %(heading)s marks rows as not counting: %(rows)s. Do they count?")
        choices = {"leave_out": _("No, leave them out"), "keep": _("Yes, import them")}
        if log.table.ask(Question("struck_out", text % said, choices)) == "leave_out":
            log.skipped.update(rows)
            log.notes.append(_("Rows left out as %(heading)s marks them: %(rows)s.") % said)


def settle_failures(log: Log) -> None:
    """Rows of hours need a word on failures: without one, every hour would count as clean."""
    if "failed" in log:
        return
    choices = {"failed": _("Every row ended in a failure"), "survived": _("No row did")}
    answer = log.table.options.choice("every_row", choices)
    if answer is None and not _lists_failures(log):
        text = _("If no column says which rows ended in a failure, how did they end?")
        question = Question("every_row", text, choices)
        raise UnsettledError(
            [question] if log.is_answered("failed") else [log.table.missing("failed"), question]
        )
    log["failed"] = [answer != "survived"] * len(log.numbers)
    if answer is None:
        log.notes.append(_("Each row was read as ending in a failure."))


def counts_failures(log: Log) -> bool:
    """A count says how many failures a row's hours had, and not when they came."""
    if "quantity" in log or ENDS_IN_FAILURE.search(log.words("hours")):
        return False
    if log.has_periods or any((count or 0) > 1 for count in log["failed"]):
        return True
    # Failures that were numbered 1, 2, 3 each end their row.
    is_numbered = log.is_amended("failed") and all(log["failed"])
    return bool(_COUNTS.search(log.words("failed"))) and not is_numbered


def note_remarks_of_failures(log: Log) -> None:
    remarks = {text: fold(text) for text in set(log["description"]) if text}
    telling = {t for t, w in remarks.items() if _FAILURE.search(w) and not _NO_FAILURE.search(w)}
    marks = zip(log["description"], log["failed"], log["failures"], strict=True)
    rows = [i for i, (text, *failed) in enumerate(marks) if text in telling and not any(failed)]
    if rows:
        text = _("%(heading)s speaks of a failure in rows that count none: %(rows)s.")
        log.notes.append(text % {**log.named("description"), "rows": log.listed(rows)})


def has_statuses(log: Log) -> bool:
    """Life data has a status or a mark of censoring, where a log of one unit has "Failed"."""
    return bool(_STATUS.search(log.words("failed")))


def _lists_failures(log: Log) -> bool:
    """A bare list, or times that are headed as those between failures, with no sign of others."""
    for cells in (*log.table.unused.values(), log.table.cells.get("description", ())):
        words = {fold(as_text(cell)) for cell in cells}
        if words == {"0", "1"} or not words.isdisjoint(SURVIVED):
            return False
        if any(map(_NO_FAILURE.search, words)):
            return False
    if "survivors" in log:
        return False
    if "hours" not in log:
        return "repair_hours" in log
    is_bare = len(log.table.choices) == 1 and not log.table.columns.get("hours")
    is_numbered = any(_NUMBERS_FAILURES.fullmatch(fold(heading)) for heading in log.table.unused)
    return is_bare or is_numbered or bool(ENDS_IN_FAILURE.search(log.words("hours")))


def settle_trials(log: Log) -> None:
    """Leaves counts in `trials` and `failures`."""
    if "trials" in log and "quantity" in log and not log.is_answered("quantity"):
        text = _("Does %(heading)s say how many such batches a row stands for? If so, choose it.")
        choices = {**log.table.choices, "none": _("no column does")}
        raise UnsettledError([Question("column.quantity", text % log.named("quantity"), choices)])
    if "trials" not in log and "quantity" in log:
        log["trials"], log["quantity"] = log["quantity"], [1] * len(log.numbers)
        log.skipped.update(index for index, count in enumerate(log["trials"]) if count == 0)
        _words_to_counts(log, whole_batch=True)
    elif "trials" not in log and "passes" in log and "failures" in log:
        pairs = zip(log["passes"], log["failures"], strict=True)
        log["trials"] = [(passes or 0) + (failures or 0) for passes, failures in pairs]
    elif "trials" not in log and "failures" in log and _has_single_trials(log):
        log.refuse_blanks("failures")
        log["trials"] = [1] * len(log.numbers)
        log.notes.append(_("Each row was read as one trial."))
    needed = ["trials"] if "passes" in log else ["trials", "failures"]
    if missing := [name for name in needed if name not in log]:
        raise UnsettledError([log.table.missing(name) for name in missing])
    _words_to_counts(log, whole_batch=False)
    if "passes" in log:
        _take_passes(log)


def _has_single_trials(log: Log) -> bool:
    """Results in words are single trials. Counts of 0 and 1 may have lost their batches."""
    if any(value is not None and value > 1 for value in log["failures"]):
        return False
    has_numbers = any(
        all(map(is_number, cells)) and [as_text(cell) for cell in cells[:2]] != ["1", "2"]
        for cells in log.table.unused.values()
    )
    is_in_words = not any(map(is_number, log.table.cells["failures"]))
    is_count = log.words("failures") == "failures" or has_numbers
    return is_in_words or not is_count or log.table.options.answers.get("column.trials") == "none"


def _words_to_counts(log: Log, whole_batch: bool) -> None:
    """A word like "fail" beside several trials does not say how many of them failed."""
    if "failures" not in log:
        return
    pairs = list(zip(log["failures"], log["trials"], strict=True))
    is_flag = (
        whole_batch and log.words("failures") == "failed" and set(log["failures"]) <= {0, 1, None}
    )
    unclear = any(
        (failed is True or (is_flag and failed)) and (trials or 0) > 1 for failed, trials in pairs
    )
    answer = "one"
    if (
        unclear
        and whole_batch
        and not (is_flag and any(map(is_number, log.table.cells["failures"])))
    ):
        answer = "all"
    elif unclear:
        text = _("%(heading)s marks rows of several trials as failed. How many trials failed?")
        choices = {"one": _("One in each such row"), "all": _("All of the row's trials")}
        answer = log.table.ask(Question("failed_trials", text % log.named("failures"), choices))
    log["failures"] = [
        trials if answer == "all" and failed == 1 else failed if failed is None else int(failed)
        for failed, trials in pairs
    ]


def _take_passes(log: Log) -> None:
    failures = list(log["failures"])
    for index, (trials, passes) in enumerate(zip(log["trials"], log["passes"], strict=True)):
        if trials is None or (passes is None and "failures" in log):
            continue
        if passes is None:
            log.refuse(index, "passes", _("A value is needed here."))
        elif not 0 <= passes <= trials or failures[index] not in (None, trials - passes):
            log.refuse(index, "passes", _("Passes and failures do not add up to the trials."))
        else:
            failures[index] = trials - passes
    log["failures"] = failures
