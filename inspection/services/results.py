"""What people and stations add to an inspection's record."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.models.journal import KEY_LENGTH
from acceptance.services.journal import KEY_HEADER
from core.engine.digests import digest
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, may, require
from inspection.engine.judging import Judgement, ResultKind
from inspection.models.inspections import Inspection
from inspection.models.results import Receipt, Result
from inspection.services.appending import OpenRecord, open_record, open_record_for
from inspection.services.drafts import Draft, DraftError
from inspection.services.vetting import Vetting
from plans.engine.boundary import Verdict

ENTERED_KINDS = (ResultKind.COUNT, ResultKind.UNIT, ResultKind.VOID)


def add_results(
    actor: User, inspection: Inspection, drafts: Sequence[Draft], *, key: str = ""
) -> list[Result]:
    """Add all the drafts or none; a DraftError lists every fault.

    A station's run that the inspection has already is skipped. Sending the same drafts again under
    the same `key` adds nothing and returns the same results.
    """
    _check_entered(actor, drafts)
    if len(key) > KEY_LENGTH or not key.isprintable():
        raise InputError(KEY_HEADER, _("Use at most %s printable characters.") % KEY_LENGTH)
    sent = digest([draft.given() for draft in drafts]) if key else ""
    with open_record_for(actor, inspection, drafts) as record:
        if key and (earlier := inspection.receipts.filter(key=key).first()):
            if earlier.digest != sent:
                raise InputError(KEY_HEADER, _("This key was already used for other results."))
            return list(earlier.results.select_related("entered_by"))
        vetted = record.vet(actor, drafts)
        receipts = [_receipt(vetted, sent, key)] if key and vetted.rows else []
        return record.append(actor, "results.entered", vetted, receipts)


def add_result(actor: User, inspection: Inspection, draft: Draft, *, key: str = "") -> Result:
    """As `add_results`, with the messages keyed by the bare field."""
    try:
        return add_results(actor, inspection, [draft], key=key)[0]
    except DraftError as error:
        raise error.for_single_draft() from None


def import_results(
    actor: User,
    inspection: Inspection,
    drafts: Sequence[Draft],
    *,
    digest: str,
    on_repeat: Callable[[datetime], None],
) -> list[Result]:
    """Add a file's drafts, all or none. If the inspection has had a file with this `digest`,
    `on_repeat` is told when, and may refuse by raising."""
    _check_entered(actor, drafts)
    with open_record_for(actor, inspection, drafts) as record:
        check_not_repeated(inspection, digest, on_repeat)
        vetted = record.vet(actor, drafts)
        return record.append(actor, "results.imported", vetted, [_receipt(vetted, digest, None)])


def check_not_repeated(
    inspection: Inspection, digest: str, on_repeat: Callable[[datetime], None]
) -> None:
    """A file whose results have all been voided may come again."""
    earlier = inspection.receipts.filter(key=None, digest=digest).last()
    if earlier and earlier.results.standing().exists():
        on_repeat(earlier.received_at)


def correct_result(actor: User, result: Result, draft: Draft, reason: str) -> Result:
    """Void a result, and put the draft in its place."""
    return add_result(actor, result.inspection, replace(draft, voids=result.number, reason=reason))


def void_result(actor: User, result: Result, reason: str) -> Result:
    return correct_result(actor, result, Draft(), reason)


def void_sitting(actor: User, result: Result, reason: str) -> list[Result]:
    """Void all the counts and units that were entered together with this one, as by one import."""
    drafts = [Draft(voids=each.number, reason=reason) for each in sitting_of(result)]
    try:
        return add_results(actor, result.inspection, drafts)
    except DraftError as error:
        raise error.for_single_draft() from None


def sitting_of(result: Result) -> list[Result]:
    together = Result.objects.filter(inspection=result.inspection_id, entered_at=result.entered_at)
    return list(together.filter(kind__in=ENTERED_KINDS).standing().defer("station"))


def confirm_verdict(
    actor: User, inspection: Inspection, reason: str = "", *, seen: int | None = None
) -> None:
    """Vouch for the record. `seen` is the number of the last result that the actor was shown.

    Confirming what is decided already changes nothing, so a request may be retried.
    """
    require(actor, Action.CONFIRM_RECORD)
    with open_record(inspection) as record:
        judgement = record.judgement()
        if judgement.verdict is not Verdict.CONTINUE:
            return
        if not judgement.awaits_confirmation:
            raise InputError(NO_FIELD, _("There is no verdict yet. %s") % judgement.outlook)
        if seen not in (None, record.inspection.result_count):
            raise InputError(NO_FIELD, _("Results were added meanwhile. Check them, and confirm."))
        if not may_confirm(actor, judgement):
            raise PermissionDenied(
                _(
                    "A correction undid a rejection, so only a manager other than its author "
                    "may confirm the acceptance."
                )
            )
        state(
            actor, record, "results.confirmed", Draft(kind=ResultKind.CONFIRMATION, reason=reason)
        )


def may_confirm(actor: User, judgement: Judgement) -> bool:
    if not judgement.needs_manager:
        return may(actor, Action.CONFIRM_RECORD)
    authors = {result.entered_by_id for result in judgement.undoings}
    return may(actor, Action.REVISE_DECISION) and actor.pk not in authors


def vouch_for_order(actor: User, inspection: Inspection) -> None:
    """Say that the units so far were entered in the order in which they were inspected."""
    require(actor, Action.INSPECT_LOT)
    with open_record(inspection) as record:
        if not record.terms.order_matters:
            raise InputError(NO_FIELD, _("Under this plan the order makes no difference."))
        state(actor, record, "results.ordered", Draft(kind=ResultKind.ORDER))


def state(actor: User, record: OpenRecord, action: str, draft: Draft) -> None:
    """Add a statement about the record."""
    try:
        record.append(actor, action, record.vet(actor, [draft]))
    except DraftError as error:
        raise error.for_single_draft() from None


def _check_entered(actor: User, drafts: Sequence[Draft]) -> None:
    require(actor, Action.INSPECT_LOT)
    if not drafts:
        raise InputError(NO_FIELD, _("There is no result to enter."))
    if any(draft.kind not in ("", *ENTERED_KINDS) for draft in drafts):
        raise InputError("kind", _("Choose one of: %s.") % ", ".join(ENTERED_KINDS))


def _receipt(vetted: Vetting, digest: str, key: str | None) -> Receipt:
    return Receipt.objects.create(
        inspection=vetted.rows[0].inspection,
        key=key,
        digest=digest,
        first_result=vetted.rows[0].number,
        last_result=vetted.rows[-1].number,
        received_at=timezone.now(),
    )
