"""Correcting what a campaign says of itself, and cancelling one that never began.

None of this changes a verdict, a journal or an issued protocol. Nor may it part a product from a
test that it has failed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign, Unit
from acceptance.models.journal import HAS_FAILED
from acceptance.queries.attempts import NOT_PASSED, every_attempt, tests_of_the_same
from acceptance.queries.ledgers import ledger_of
from acceptance.queries.standing import standing_of
from acceptance.services.appending import OpenJournal, open_journal
from acceptance.services.campaigns import (
    already_there,
    check_fit_of_lot,
    checked_serials,
    chosen_lot,
    drop_carried_over,
    leave_to_the_lot,
    link_if_a_retest,
)
from acceptance.services.drafts import refuse_if_cancelled
from acceptance.services.judging import judged_with, take_in
from acceptance.services.lots import open_lot
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require

TEXTS = ("name", "place", "customer", "order", "remarks")
_OF_THE_LOT = ("lot", "lot_number", "lot_size")


def edit_campaign(
    actor: User, campaign: Campaign, *, reason: str = "", reissue: bool = False, **changes: Any
) -> Campaign:
    """Change those of `TEXTS` that are given, and the lot, named as for `start_campaign`.

    A protocol keeps what it printed. To `reissue` supersedes it by a revision that has the changes.
    """
    require(actor, Action.START_CAMPAIGN)
    reason = reason.strip()
    with open_journal(campaign) as journal:
        locked = journal.campaign
        refuse_if_cancelled(locked)
        old = _particulars(locked)
        for name in changes.keys() & TEXTS:
            setattr(locked, name, changes[name].strip())
        if not locked.name:
            raise InputError("name", _("Give the campaign a name."))
        if changes.keys() & _OF_THE_LOT:
            _change_lot(actor, locked, *map(changes.get, _OF_THE_LOT))
        leave_to_the_lot(locked)
        locked.save(update_fields=TEXTS)
        after = {name: new for name, new in _particulars(locked).items() if new != old[name]}
        before = {name: old[name] for name in after}
        if after:
            after |= {"reason": reason} if reason else {}
            audit.record(
                actor, "campaign.edited", locked, before=before, after=after, seal=[locked]
            )
        if reissue:
            _reissue(actor, journal, reason)
    return locked


def correct_serial(
    actor: User, campaign: Campaign, unit: str, serial: str, reason: str
) -> Campaign:
    """Give the `unit` its true `serial`. Entries keep the first spelling, and take either.

    A protocol in force names the wrong unit, so a revision supersedes it.
    """
    require(actor, Action.START_CAMPAIGN)
    try:
        (serial,) = checked_serials([serial], 0)
    except InputError as error:
        raise InputError("serial", " ".join(error.messages["units"])) from None
    if not (reason := reason.strip()):
        raise InputError("reason", _("Give the reason for the correction."))
    with open_journal(campaign) as journal:
        locked = journal.campaign
        refuse_if_cancelled(locked)
        name = locked.journal_name_of(unit.strip())
        if name not in locked.roster:
            raise InputError("unit", _("There is no unit “%s” in this campaign.") % unit[:100])
        old, known = locked.serial_of(name), locked.units.filter(serial=serial).first()
        if known and (serial == old or (known.logged_as or known.serial) != name):
            raise InputError("serial", already_there(locked, known))
        with _keeping_attempts(locked, "serial"):
            spelling = known or Unit.objects.create(
                campaign=locked, serial=serial, logged_as=name, joined_later=True
            )
            corrected = locked.corrected_serials | {name: serial}
            locked.corrected_serials = {key: new for key, new in corrected.items() if key != new}
        if locked.pending_note:
            locked.pending_note = standing_of(locked).outlook
        locked.save(update_fields=["corrected_serials", "pending_note"])
        audit.record(
            actor,
            "campaign.serial_corrected",
            locked,
            before={"serial": old},
            after={"serial": serial, "reason": reason},
            seal=[locked] if known else [locked, spelling],
        )
        if locked.decision_id:
            text = _("The serial number %(old)s was corrected to %(new)s: %(reason)s")
            _reissue(actor, journal, text % {"old": old, "new": serial, "reason": reason})
    return locked


def cancel_campaign(actor: User, campaign: Campaign, reason: str) -> Campaign:
    """It gets no protocol, is no attempt, and does not hold up its lot."""
    require(actor, Action.CLOSE_CAMPAIGN)
    if not (reason := reason.strip()):
        raise InputError("reason", _("Give the reason for cancelling."))
    with open_journal(campaign) as journal:
        locked = journal.campaign
        refuse_if_cancelled(locked)
        if not may_be_cancelled(locked):
            message = _("Something is logged, so it cannot be cancelled. Close it early instead.")
            raise InputError(NO_FIELD, message)
        before = audit.snapshot(locked, "retest_of_id", "attempt")
        locked.cancelled, locked.cancel_reason = True, reason
        locked.retest_of, locked.attempt = None, 1  # which frees the earlier one for its retest
        locked.deadline_logged = True  # so that its closing date decides nothing
        locked.save()
        after = {"reason": reason}
        audit.record(actor, "campaign.cancelled", locked, before=before, after=after, seal=[locked])
    return locked


def may_be_cancelled(campaign: Campaign) -> bool:
    """Adding a unit logs nothing about it. A voided entry was logged all the same."""
    if not campaign.is_running or campaign.volume or campaign.failures:
        return False
    others = campaign.entries.exclude(kind=EntryKind.ENROLMENT)
    return not campaign.entry_count or not others.exists()


def lot_may_change(campaign: Campaign) -> bool:
    """Otherwise a lot could be chosen, or left, with the result in view."""
    return not campaign.revision and not campaign.entries.filter(HAS_FAILED).exists()


def _particulars(campaign: Campaign) -> dict[str, Any]:
    lot = {"lot": campaign.lot.number if campaign.lot else "", "lot_id": campaign.lot_id}
    return audit.snapshot(campaign, *TEXTS) | lot


def _change_lot(actor: User, campaign: Campaign, lot: Any, number: Any, size: Any) -> None:
    present, field = campaign.lot, "lot" if number is None else "lot_number"
    number = (number or "").strip()
    if present and (lot == present or (lot is None and number == present.number)):
        if size in (None, present.size):
            return
        lot = present
    if present:
        open_lot(present, field)
    if (lot := chosen_lot(actor, campaign, lot, number, size)) == present:
        return
    if not lot_may_change(campaign):
        message = _("The lot cannot change once a failure is logged or a verdict is issued.")
        raise InputError(field, message)
    with _keeping_attempts(campaign, field):
        campaign.lot = lot
        check_fit_of_lot(campaign, campaign.plans)
        campaign.save(update_fields=["lot"])
    if present:
        drop_carried_over(campaign, customer=present.customer, order=present.order)


@contextmanager
def _keeping_attempts(campaign: Campaign, field: str) -> Iterator[None]:
    """Refuses a change after which the protocol would be silent about a failed test."""
    attempts, overtaking = every_attempt(campaign), _failed_meanwhile(campaign)
    yield
    if unseen := _failed_meanwhile(campaign) - overtaking:
        message = _("This did not pass in “%s”, which started after this campaign. Retest it.")
        raise InputError(field, message % unseen.pop())
    link_if_a_retest(campaign)
    if lost := set(attempts) - set(every_attempt(campaign)):
        message = _("After this change, the earlier attempt “%s” would no longer count.")
        raise InputError(field, message % lost.pop())


def _failed_meanwhile(campaign: Campaign) -> set[Campaign]:
    """A campaign that began before these cannot be their retest."""
    later = tests_of_the_same(campaign).filter(pk__gt=campaign.pk, verdict__in=NOT_PASSED)
    if campaign.decision:
        later = later.filter(created_at__lt=campaign.decision.issued_at)
    return set(later) if campaign.plan_id else set()


def _reissue(actor: User, journal: OpenJournal, reason: str) -> None:
    locked = journal.campaign
    if locked.decision_id is None:
        raise InputError("reissue", _("This campaign has no protocol in force."))
    if not reason:
        raise InputError("reason", _("Give the reason. The new revision prints it."))
    after = {"reason": reason, "revision": locked.revision}
    audit.record(actor, "campaign.protocol_reissued", locked, after=after)
    with journal.updating():
        take_in(locked, judged_with(locked, ledger_of(locked), []), revised_for=reason)
