"""Hours in a file during which the unit did not run."""

from django.utils.translation import gettext as _

from acceptance.journal_files.log import Log
from core.tables.cells import fold
from core.tables.questions import Question, UnsettledError
from core.tables.words import as_text


def settle_stops(log: Log) -> None:
    _ask_about_downtime(log)
    if "hours" in log:
        _leave_out_stopped_rows(log)
        for name in ("paused_hours", "repair_hours"):
            _take_off(log, name)


def _ask_about_downtime(log: Log) -> None:
    """Downtime is a repair time only if each has one failure to belong to."""
    if "down" not in log.words("repair_hours") or log.is_answered("repair_hours"):
        return
    if any(down and n != 1 for down, n in zip(log["repair_hours"], log["failed"], strict=True)):
        text = _(
            "%(heading)s has time in rows with no failure, or several, so it cannot be their "
            "repair time. Which column is, if any?"
        )
        choices = {**log.table.choices, "none": _("no column does")}
        said = text % log.named("repair_hours")
        raise UnsettledError([Question("column.repair_hours", said, choices)])


def _leave_out_stopped_rows(log: Log) -> None:
    """A log of states has rows of running, and rows of standing still."""
    name, stopped = "activity", [runs is False for runs in log["activity"]]
    states = {fold(as_text(cell)) for cell in log.table.cells.get("failed", ())}
    if "activity" not in log and "at" in log and {"running", "breakdown"} <= states:
        name, stopped = "failed", list(map(bool, log["failed"]))
    if not (rows := [i for i, hours in enumerate(log["hours"]) if hours and stopped[i]]):
        return
    said = {**log.named(name), "rows": log.listed(rows)}
    text = _("By %(heading)s, the unit stood still in rows %(rows)s. Are those test hours?")
    choices = {"leave_out": _("No, leave those hours out"), "keep": _("Yes, count them")}
    if log.table.ask(Question("stops", text % said, choices)) == "leave_out":
        log["hours"] = [0.0 if s else h for h, s in zip(log["hours"], stopped, strict=True)]
        log.skipped.update(index for index in rows if not log["failed"][index])
        log.notes.append(_("Hours left out as %(heading)s marks them: rows %(rows)s.") % said)


def _take_off(log: Log, name: str) -> None:
    """From a start to an end is not all operation, if the row has a stop too."""
    if not any(log[name]):
        return
    if "hours" in log.table.columns or "meter_end" in log:
        if name == "paused_hours":
            log.notes.append(_("%(heading)s was not taken off the hours.") % log.named(name))
        return
    if name == "repair_hours" and "down" not in log.words(name):
        return  # a repair follows the failure that ends its row
    text = _("Does the time from start to end include the time in %(heading)s?")
    choices = {"leave_out": _("Yes, take it off the hours"), "keep": _("No, count it all")}
    if log.table.ask(Question("stops", text % log.named(name), choices)) == "leave_out":
        pairs = zip(log["hours"], log[name], strict=True)
        log["hours"] = [hours and round(hours - (stop or 0), 9) for hours, stop in pairs]
        log.notes.append(_("%(heading)s was taken off the hours.") % log.named(name))
