"""The state of a test in plain sentences."""

from collections.abc import Sequence

from acceptance.engine.judgement import Crossing, Missing, Pending, Totals
from acceptance.engine.terms import Terms
from core.engine.numbers import fixed, number, risk
from core.engine.text import gettext as _
from core.engine.text import ngettext
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind

MOST_NAMES = 8


def amount(terms: Terms, volume: float) -> str:
    """A volume with its unit: "412.5 hours", "1 trial"."""
    if terms.kind is Kind.TRIALS:
        text = ngettext("%(count)s trial", "%(count)s trials", round(volume))
    elif terms.kind is Kind.REPAIRS:
        text = ngettext("%(count)s repair", "%(count)s repairs", round(volume))
    elif terms.rule and terms.rule.requirement.weibull_shape != 1:
        text = _("%(count)s age-weighted hours")
    else:
        text = ngettext("%(count)s hour", "%(count)s hours", 1 if volume == 1 else 2)
    return text % {"count": fixed(volume) if volume >= 1 else number(volume, 2)}


def failures(count: int) -> str:
    return ngettext("%(count)s failure", "%(count)s failures", count) % {"count": fixed(count)}


def only_estimating() -> str:
    return _("This campaign only estimates. You may stop at any time: its bounds allow for that.")


def cancelled() -> str:
    return _("Cancelled before anything was logged. It has no verdict and no protocol.")


def until_closing_date() -> str:
    return _("Continue. The verdict is given once, on the closing date.")


def until_planned_volume(terms: Terms, left: float) -> str:
    text = _("Continue. The verdict is given once, after another %(amount)s.")
    return text % {"amount": amount(terms, left)}


def ended(terms: Terms, crossing: Crossing) -> str:
    if terms.rule is None:
        text = _("Ended after %(amount)s, with %(failures)s.")
    elif crossing.closed_early:
        text = _("Closed without a verdict after %(amount)s, with %(failures)s.")
    elif crossing.verdict is Verdict.ACCEPT:
        text = _("Accepted at %(amount)s, with %(failures)s.")
    elif crossing.verdict is Verdict.REJECT:
        text = _("Rejected at %(amount)s, with %(failures)s.")
    else:
        text = _("Inconclusive at %(amount)s, with %(failures)s.")
    totals = crossing.totals
    counted = failures(totals.failures)
    if terms.kind is Kind.SYSTEM:
        counted = _("%(failures)s of parts") % {"failures": counted}
    sentence = text % {"amount": amount(terms, totals.volume), "failures": counted}
    return f"{sentence} {_observed(crossing)}".rstrip()


def once_confirmed(terms: Terms, pending: Pending) -> str:
    """The verdict in view, for the person who is asked to confirm it."""
    texts = {
        Verdict.ACCEPT: _("Once confirmed: accepted at %(amount)s, with %(failures)s."),
        Verdict.REJECT: _("Once confirmed: rejected at %(amount)s, with %(failures)s."),
        Verdict.INCONCLUSIVE: _("Once confirmed: inconclusive at %(amount)s, with %(failures)s."),
    }
    totals = pending.totals or Totals()
    return texts[pending.verdict] % {
        "amount": amount(terms, totals.volume),
        "failures": failures(totals.failures),
    }


def _observed(crossing: Crossing) -> str:
    if crossing.observed is None or (
        crossing.cut_short and crossing.verdict is Verdict.INCONCLUSIVE
    ):
        return ""
    if crossing.verdict is Verdict.ACCEPT:
        text = _("The observed consumer's risk is %(consumer)s.")
    elif crossing.verdict is Verdict.REJECT:
        text = _("The observed producer's risk is %(producer)s.")
    else:
        text = _(
            "Accepting would take a consumer's risk of %(consumer)s, "
            "and rejecting a producer's risk of %(producer)s."
        )
    risks = crossing.observed
    return text % {"consumer": risk(risks.consumer), "producer": risk(risks.producer)}


def awaited(pending: Pending) -> str:
    if pending.missing is Missing.HOURS:
        text = ngettext(
            "Verdict pending: what is not yet logged for unit %(names)s could change it. "
            "Log it, or confirm that the record is complete.",
            "Verdict pending: what is not yet logged for units %(names)s could change it. "
            "Log it, or confirm that the record is complete.",
            len(pending.units),
        )
        return text % {"names": listed(pending.units)}
    if pending.missing is Missing.CONFIRMATION:
        return _("Verdict pending: check each unit's figures, and confirm them.")
    if pending.missing is Missing.ORDER:
        return _(
            "Verdict pending: it depends on when the failures came, which the record does not say. "
            "Give their times or their true order, or close the campaign as inconclusive."
        )
    if pending.missing is Missing.MANAGER:
        return _(
            "Verdict pending: a change undid a rejection, so a manager other than its author "
            "must confirm the acceptance."
        )
    if pending.missing is Missing.POSSIBLE_HOURS:
        text = _(
            "Verdict pending: entry %(names)s has more hours than the clock allows. "
            "Correct or void it."
        )
    elif pending.missing is Missing.POSITIONS:
        text = _(
            "Verdict pending: it depends on the order of the trials in entry %(names)s. "
            "Give the positions of the failures in that batch."
        )
    else:
        text = ngettext(
            "Verdict pending: the failure in entry %(names)s has no repair time yet. Log it.",
            "Verdict pending: the failures in entries %(names)s have no repair time yet. Log them.",
            len(pending.entries),
        )
    return text % {"names": listed(pending.entries)}


def listed(names: Sequence[object]) -> str:
    shown = ", ".join(map(str, names[:MOST_NAMES]))
    if len(names) <= MOST_NAMES:
        return shown
    return _("%(names)s and %(count)s more") % {"names": shown, "count": len(names) - MOST_NAMES}
