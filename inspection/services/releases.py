"""Releasing a lot, and taking a release back."""

from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from acceptance.models.decisions import Decision
from acceptance.models.lots import Lot, LotState
from acceptance.models.protocols import number_of
from acceptance.services.lots import locked_lot, open_lot
from core import audit
from core.duties import refuse_own_work
from core.engine.digests import plain
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.models.notices import Notice
from core.notify import notify
from core.protocols import request_protocol
from core.roles import Action, Role, require
from inspection.models.releases import Basis, Release
from inspection.queries.flags import flags_by_lot, flags_of
from inspection.queries.lots import Bearing, LotStanding, Test, days_of, standing_of
from inspection.queries.releases import doubts_before_release, part_taken


@transaction.atomic
def release_lot(actor: User, lot: Lot, reason: str = "") -> Release:
    """Release a lot that all its tests have accepted, or renew the release of a flagged one.

    A result in doubt needs a `reason`. Releasing again changes nothing, so it may be retried.
    """
    require(actor, Action.RELEASE_LOT)
    lot = locked_lot(lot)
    if lot.state != LotState.RELEASED:
        open_lot(lot, NO_FIELD)
    elif not flags_of(lot):
        return lot.releases.get(revision=lot.revision)
    standing = standing_of(lot)
    if obstacles := standing.obstacles:
        raise InputError.of({NO_FIELD: obstacles})
    if parts := part_taken(standing, actor):
        refuse_own_work(actor, actor.pk)
    doubts = {flag.key: flag.text for flag in doubts_before_release(standing)}
    if doubts and not reason.strip():
        advice = _("Say why the lot conforms all the same.")
        raise InputError("reason", " ".join([*doubts.values(), advice]))

    release = _next_revision(actor, lot, standing, reason)
    release.weighed, release.own_work = doubts, get_text_list([*parts], _("and"))
    release.save()
    bases = Basis.objects.bulk_create(
        _basis(release, each.test, counts=each.bearing is Bearing.ACCEPTED)
        for each in standing.tests
        if each.bearing is not Bearing.NONE
    )
    _put_on_record(actor, "lot.released", release, LotState.RELEASED, bases)
    return release


@transaction.atomic
def withdraw_release(actor: User, lot: Lot, reason: str) -> Release:
    """The certificate is superseded by a notice of withdrawal, and the lot is open again."""
    require(actor, Action.RELEASE_LOT)
    lot = locked_lot(lot)
    if lot.state != LotState.RELEASED:
        raise InputError(NO_FIELD, _("This lot is not released."))
    if not reason.strip():
        raise InputError("reason", _("Give the reason for withdrawing the release."))
    release = _next_revision(actor, lot, standing_of(lot), reason)
    release.is_withdrawal, release.weighed = True, {flag.key: flag.text for flag in flags_of(lot)}
    release.save()
    subject = _("The release of lot %s is withdrawn") % lot.number
    notify(Role.INSPECTOR, subject, release.reason, lot.get_absolute_url())
    _put_on_record(actor, "lot.release_withdrawn", release, LotState.OPEN, [])
    return release


def tell_of_flags() -> None:
    """Tell the managers of each flag once."""
    flags = flags_by_lot()
    for lot in Lot.objects.filter(pk__in=list(flags)):
        subject, url = _("Released lot %s is flagged") % lot.number, lot.get_absolute_url()
        told = set(Notice.objects.filter(url=url).values_list("body", flat=True))
        for text in (flag.text for flag in flags[lot.pk] if flag.text not in told):
            with transaction.atomic():
                notify(Role.MANAGER, subject, text, url)


def _next_revision(actor: User, lot: Lot, standing: LotStanding, reason: str) -> Release:
    return Release(
        lot=lot,
        revision=lot.revision + 1,
        issued_by=actor,
        issued_at=timezone.now(),
        reason=reason.strip(),
        particulars=_particulars(standing),
    )


def _particulars(standing: LotStanding) -> Any:
    lot = standing.lot
    dispositions = [
        audit.snapshot(each, "kind", "reason", "removed", "decided_at")
        for each in standing.dispositions
    ]
    return plain(
        audit.snapshot(lot, "number", "size", "customer", "order", "submission")
        | {"type": lot.instrument_type, "supplier": lot.supplier or ""}
        | {"dispositions": dispositions}
    )


def _basis(release: Release, test: Test, *, counts: bool) -> Basis:
    decision = test.decision
    assert decision is not None
    began, ended = days_of(test, decision) or (None, None)
    column = "campaign_decision" if isinstance(decision, Decision) else "inspection_decision"
    return Basis(
        release=release,
        counts=counts,
        number=number_of(decision),
        seal=audit.seal_of(decision),
        began=began,
        ended=ended,
        **{column: decision},
    )


def _put_on_record(
    actor: User, action: str, release: Release, state: LotState, bases: list[Basis]
) -> None:
    lot = release.lot
    before = audit.snapshot(lot, "state", "revision")
    lot.state, lot.revision = state.value, release.revision
    lot.save(update_fields=["state", "revision"])
    request_protocol(release)
    after = audit.snapshot(lot, "state", "revision") | {
        "reason": release.reason,
        "protocols": [basis.number for basis in bases],
    }
    audit.record(actor, action, lot, before=before, after=after, seal=[lot, release, *bases])
