"""What the judging assumed or found, in plain sentences."""

from collections.abc import Sequence

from acceptance.engine.events import Arrangement, Layout
from acceptance.engine.judgement import Caveat
from acceptance.engine.ledger import Ledger
from acceptance.engine.wording import listed
from core.engine.text import gettext as _
from core.engine.text import ngettext

ON_ORDER = frozenset({"layout", "as_listed", "unplaced_failures", "sorted_rows"})


def layout(ledger: Ledger) -> Caveat:
    texts = {
        Layout.SIDE_BY_SIDE: _("The units with no times ran side by side from the start."),
        Layout.ONE_AFTER_ANOTHER: _(
            "The units with no times ran one after another, in the order listed."
        ),
        Layout.SEPARATE_ITEMS: _(
            "Each run with no time is the life of another item, and all ran side by side."
        ),
    }
    is_stated = any(event.arrangement == ledger.layout for event in ledger.standing(Arrangement))
    text = _("Stated in the journal: %s") if is_stated else _("Assumed: %s")
    return Caveat("layout", text % texts[ledger.layout])


def as_listed() -> Caveat:
    text = _(
        "Stated in the journal: each unit's entries are in their true order, and each failure "
        "came just where it is listed. The risks hold only if that is so."
    )
    return Caveat("as_listed", text, on_risk=True)


def unplaced(entries: Sequence[int]) -> Caveat:
    text = ngettext(
        "The failure in entry %s has no exact place among its unit's hours.",
        "The failures in entries %s have no exact place among their units' hours.",
        len(entries),
    )
    return Caveat("unplaced_failures", f"{text % listed(entries)} {_every_order()}")


def sorted_rows() -> Caveat:
    text = _("The rows have no times and look sorted, by size or outcome, so their order is lost.")
    return Caveat("sorted_rows", f"{text} {_every_order()}")


def _every_order() -> str:
    return _("A verdict is given only if every possible order gives it.")


def renewals_assumed(entries: Sequence[int]) -> Caveat:
    text = ngettext(
        "The failure in entry %s does not say whether the unit was replaced or repaired.",
        "The failures in entries %s do not say whether the units were replaced or repaired.",
        len(entries),
    )
    risk = _(
        "Hours are weighted by age, and the risks hold only if each unit went on as new. If it "
        "was only repaired, they can be far greater."
    )
    return Caveat("renewal_assumed", f"{text % listed(entries)} {risk}", on_risk=True)


def impossible_hours(entries: Sequence[int]) -> Caveat:
    text = ngettext(
        "Entry %s has more hours than had passed since its unit's last timed run, and does not "
        "count. It may be a slip, or an hour meter's reading.",
        "Entries %s have more hours than had passed since their units' last timed runs, and do "
        "not count. They may be slips, or hour meters' readings.",
        len(entries),
    )
    return Caveat("impossible_hours", text % listed(entries))


def after_the_end(entries: Sequence[int]) -> Caveat:
    text = ngettext(
        "Entry %s has no time and was typed after the test had ended, so it is not counted. If it "
        "belongs to the test, correct it with its time.",
        "Entries %s have no times and were typed after the test had ended, so they are not "
        "counted. If they belong to the test, correct them with their times.",
        len(entries),
    )
    return Caveat("after_the_end", text % listed(entries), on_risk=True)


def stopped_short() -> Caveat:
    text = _(
        "Units stopped before the closing date, short of the plan's own length. Stopping when "
        "ahead would multiply the risks, so a verdict takes overwhelming evidence: an observed "
        "risk that allows for stopping at any time, within a tenth of the one requested."
    )
    return Caveat("stopped_before_closing_date", text, on_risk=True)


def stopped_past_the_plan() -> Caveat:
    text = _(
        "Units stopped before the closing date, so the test is judged at the plan's own length. "
        "The risks hold only if the results did not decide whether it went on."
    )
    return Caveat("stopped_before_closing_date", text, on_risk=True)


def contradicted_model(findings: Sequence[str], withheld: bool) -> Caveat:
    verdict = [_("So the product is not accepted: its true risk is unknown.")] if withheld else []
    return Caveat("contradicted_model", " ".join([*findings, *verdict]), on_risk=True)


def undone_rejection(entries: Sequence[int]) -> Caveat:
    text = ngettext(
        "Entry %s undid a rejection that the journal gave, or would have given.",
        "Entries %s undid a rejection that the journal gave, or would have given.",
        len(entries),
    )
    return Caveat("undone_rejection", text % listed(entries))
