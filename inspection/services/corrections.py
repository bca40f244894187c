"""Correcting a lot's particulars. No document that is issued changes."""

from typing import Any

from django.db import transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from acceptance.models.lots import Lot, LotState
from acceptance.services.lots import check_lot, locked_lot, supplier_named
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require
from inspection.models.corrections import LotCorrection
from inspection.models.inspections import Inspection
from inspection.services.moving import move_lots

TESTS_REST_ON = ("instrument_type", "number", "size", "supplier")


@transaction.atomic
def correct_lot(actor: User, lot: Lot, *, reason: str = "", **changes: Any) -> Lot:
    """Takes the arguments of `register_lot`.

    Once a test has started, what it rests on changes only with a `reason`, which the manager
    weighs at the release and the certificate prints.
    """
    require(actor, Action.REGISTER_LOT)
    values = {name: new.strip() if isinstance(new, str) else new for name, new in changes.items()}
    if "supplier" in values:  # suppliers are locked before lots
        values["supplier"] = supplier_named(values["supplier"])
    lot, reason = locked_lot(lot), reason.strip()
    if lot.state == LotState.RELEASED:
        message = _(
            "Lot %s is already released, and its certificate states these particulars. "
            "A manager withdraws the release; then correct the lot, and release it again."
        )
        raise InputError(NO_FIELD, message % lot.number)
    values = {name: new for name, new in values.items() if getattr(lot, name) != new}
    if not values:
        return lot
    late = {name: new for name, new in values.items() if name in TESTS_REST_ON and is_tested(lot)}
    if faults := {name: [f] for name, new in late.items() if (f := _fault(lot, name, new, reason))}:
        raise InputError.of(faults)

    sentences = [_sentence(lot, name, new) for name, new in late.items()]
    before, source = audit.snapshot(lot, *values), lot.supplier
    for name, new in values.items():
        setattr(lot, name, new)
    check_lot(lot)
    moved = None
    if "supplier" in late:
        moved = move_lots(Lot.objects.filter(pk=lot.pk), source, lot.supplier)
        sentences += moved.too_mild.values()
    lot.save()
    sealed: list[Any] = [lot, *filter(None, [lot.supplier])]
    if late:
        change = " ".join(sentences)
        sealed.append(
            LotCorrection.objects.create(lot=lot, change=change, reason=reason, made_by=actor)
        )
    after = audit.snapshot(lot, *values) | ({"reason": reason} if reason else {})
    audit.record(actor, "lot.corrected", lot, before=before, after=after, seal=sealed)
    if moved:
        moved.switch(actor)
    return lot


def is_tested(lot: Lot) -> bool:
    return lot.inspections.in_force().exists() or lot.campaigns.in_force().exists()


def _fault(lot: Lot, name: str, new: Any, reason: str) -> str:
    advice = _("If its tests have no results yet, cancel them first.")
    if name == "instrument_type":
        return f"{_('The lot is tested under a plan for this type.')} {advice}"
    if name == "size" and new > lot.size:
        text = _("The further units could not be drawn, so register them as a lot of their own.")
        return f"{text} {advice}"
    if name == "size" and not _tests_fit(lot, new):
        return f"{_('A lot of this size would have been tested differently.')} {advice}"
    return "" if reason else _("A test of this lot rests on this, so give a reason to change it.")


def _tests_fit(lot: Lot, size: int) -> bool:
    campaigns = lot.campaigns.in_force().select_related("plan")
    if any(len(each.roster) > size or (each.plan and each.plan.lot_size) for each in campaigns):
        return False
    return all(_same_sample(each, size) for each in lot.inspections.in_force())


def _same_sample(inspection: Inspection, size: int) -> bool:
    design = inspection.plan.design
    try:
        return design is not None and all(
            design.sample_plan(size, its.severity, its.name) == its.plan
            for its in inspection.terms.classes
        )
    except InputError:
        return False


def _sentence(lot: Lot, name: str, new: Any) -> str:
    label, none = capfirst(Lot._meta.get_field(name).verbose_name), _("none")  # type: ignore[union-attr]
    names = {"label": label, "old": getattr(lot, name) or none, "new": new or none}
    return _("%(label)s: %(old)s became %(new)s.") % names
