"""Deciding what becomes of a lot that is not released."""

from django.db import transaction
from django.utils.translation import gettext as _

from acceptance.models.lots import Lot, LotState
from acceptance.services.lots import open_lot
from core import audit
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.engine.numbers import fixed
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from inspection.models.releases import Disposition
from inspection.queries.lots import Bearing, key_of, standing_of

Kind = Disposition.Kind

_ENDINGS: dict[str, LotState] = {
    Kind.RETURN: LotState.RETURNED,
    Kind.SCRAP: LotState.SCRAPPED,
    Kind.CONCESSION: LotState.CONCEDED,
}


@transaction.atomic
def dispose_of_lot(
    actor: User, lot: Lot, kind: str, reason: str = "", removed: int = 0
) -> Disposition:
    """Any open lot can be returned or scrapped. The other kinds answer a test that has failed."""
    require(actor, Action.DISPOSE_OF_LOT)
    lot = open_lot(lot, NO_FIELD)
    standing = standing_of(lot)
    failed = standing.those(Bearing.FAILED, Bearing.TO_REPEAT)
    disposition = Disposition(
        lot=lot,
        kind=str(kind),
        reason=reason.strip(),
        removed=removed,
        submission=lot.submission,
        answers=[key_of(test) for test in failed],
        decided_by=actor,
    )
    _check(disposition, has_new_failure=bool(standing.those(Bearing.FAILED)))
    if kind == Kind.CONCESSION:
        refuse_own_work(actor, *(test.created_by_id for test in failed))
    disposition.save()

    before = audit.snapshot(lot, "state", "submission", "size")
    if disposition.resubmits:
        lot.submission, lot.size = lot.submission + 1, lot.size - removed
    else:
        lot.state = _ENDINGS[kind].value
    lot.save(update_fields=list(before))
    subject = _("Lot %(lot)s: %(kind)s") % {"lot": lot, "kind": disposition.get_kind_display()}
    notify(Role.INSPECTOR, subject, disposition.reason, lot.get_absolute_url())
    after = audit.snapshot(lot, *before) | audit.snapshot(disposition, "kind", "reason")
    audit.record(actor, "lot.disposed_of", lot, before=before, after=after, seal=[lot, disposition])
    return disposition


def _check(disposition: Disposition, *, has_new_failure: bool) -> None:
    kind, size = disposition.kind, disposition.lot.size
    if kind not in Kind.values:
        raise InputError("kind", _("Choose one of: %s.") % ", ".join(Kind.values))
    if kind not in (Kind.RETURN, Kind.SCRAP) and not disposition.answers:
        message = _(
            "No test has failed this lot, so it can only be released, returned or scrapped."
        )
        raise InputError("kind", message)
    if disposition.resubmits and not has_new_failure:
        raise InputError("kind", _("This lot is resubmitted already. Inspect it again."))
    if not disposition.reason and kind == Kind.CONCESSION:
        raise InputError("reason", _("Say why the lot may be used although it did not pass."))
    if not disposition.reason and not disposition.answers:
        raise InputError("reason", _("No test has failed this lot, so give the reason."))
    if disposition.removed and not disposition.resubmits:
        raise InputError("removed", _("Only sorting and rework take units out of a lot."))
    if not 0 <= disposition.removed < size:
        message = _("The lot has %s units, and some must remain. Otherwise scrap or return it.")
        raise InputError("removed", message % fixed(size))
