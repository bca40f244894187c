"""Mending a supplier's name, and joining two names that are one supplier."""

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from acceptance.models.lots import Lot, Supplier, name_key
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from inspection.engine.sample import Severity
from inspection.engine.switching import is_milder
from inspection.models.actions import SupplierAction
from inspection.models.corrections import LotCorrection
from inspection.models.switching import Series
from inspection.queries.switching import history_of, state_after
from inspection.services.moving import Moved, move_lots


@transaction.atomic
def rename_supplier(actor: User, supplier: Supplier, name: str) -> Supplier:
    """Documents that are issued keep the name that they were issued with."""
    require(actor, Action.REGISTER_LOT)
    supplier, name = _locked(supplier, NO_FIELD), " ".join(name.split())
    if not name or not name.isprintable():
        raise InputError("name", _("Give the supplier's name, on one line."))
    if name == supplier.name:
        return supplier
    before = {"name": supplier.name}
    supplier.name, supplier.key = name, name_key(name)
    try:
        with transaction.atomic():
            supplier.save()
    except IntegrityError:
        message = _("That name is taken. If both are one supplier, a manager can merge them.")
        raise InputError("name", message) from None
    after = {"name": name}
    audit.record(actor, "supplier.renamed", supplier, before=before, after=after, seal=[supplier])
    return supplier


@transaction.atomic
def merge_supplier(actor: User, supplier: Supplier, into: Supplier, reason: str) -> Supplier:
    """The lots become those of `into`, and its switching is replayed over both records.

    The old name leads to `into` from then on.
    """
    require(actor, Action.APPROVE_SWITCHING)
    if supplier.pk == into.pk:
        raise InputError("into", _("Choose another supplier than this one."))
    if not reason.strip():
        raise InputError("reason", _("Say how you know that they are one supplier."))
    list(Supplier.objects.filter(pk__in=[supplier.pk, into.pk]).select_for_update(no_key=True))
    source, target = _locked(supplier, NO_FIELD), _locked(into, "into")
    lots = list(source.lots.select_for_update(no_key=True))
    _refuse_shared_numbers(lots, target)
    moved = move_lots(source.lots.all(), source, target)
    _refuse_wrong_switching(moved, source, target)

    source.lots.update(supplier=target)
    names = [source, *Supplier.objects.filter(merged_into=source)]
    for lot in lots:
        lot.supplier = target
    for name in names:
        name.merged_into = target
        name.save(update_fields=["merged_into"])
    actions = _move_actions(source, target)
    corrections = [
        _note_mild_sample(actor, lot, source, moved.too_mild[lot.pk], reason.strip())
        for lot in lots
        if lot.pk in moved.too_mild
    ]
    after = {"name": target.name, "lots": len(lots), "reason": reason.strip()}
    sealed = [*names, *lots, *actions, *corrections]
    audit.record(
        actor, "supplier.merged", target, before={"name": source.name}, after=after, seal=sealed
    )
    moved.switch(actor)
    return target


def _locked(supplier: Supplier, field: str) -> Supplier:
    supplier = Supplier.objects.select_for_update(no_key=True).get(pk=supplier.pk)
    if supplier.merged_into:
        names = {"old": supplier, "new": supplier.merged_into}
        raise InputError(field, _("%(old)s has been merged into %(new)s.") % names)
    return supplier


def _refuse_shared_numbers(lots: list[Lot], target: Supplier) -> None:
    taken = set(target.lots.values_list("instrument_type", "number"))
    if shared := [lot.number for lot in lots if (lot.instrument_type_id, lot.number) in taken]:
        message = _("Both have a lot %s of one type. Correct the number of one of them first.")
        raise InputError("into", message % shared[0])


def _refuse_wrong_switching(moved: Moved, source: Supplier, target: Supplier) -> None:
    """A merge must not be a way out of tightened or discontinued inspection."""
    joint = {
        (series.instrument_type_id, series.defect_class): state_after(history_of(series)).severity
        for series in moved.series
        if series.supplier_id == target.pk
    }
    for series in moved.series:
        names = {"series": series, "source": source, "now": series.get_severity_display().lower()}
        if series.supplier_id == source.pk and series.actions.exists():
            message = _(
                "People have switched the inspection of %(series)s, and that cannot move. "
                "Merge the other supplier into %(source)s instead, and then rename it."
            )
            raise InputError("into", message % names)
        severity = joint[series.instrument_type_id, series.defect_class]
        if is_milder(severity, Severity(series.severity)) and series.severity != Severity.NORMAL:
            message = _(
                "Inspection is %(now)s for %(series)s, and the joint record would relax it. "
                "Merge them once it is back on normal."
            )
            raise InputError("into", message % names)


def _move_actions(source: Supplier, target: Supplier) -> list[SupplierAction]:
    actions = list(SupplierAction.objects.filter(series__supplier=source).select_related("series"))
    for action in actions:
        same = {name: getattr(action.series, name) for name in ("instrument_type", "defect_class")}
        action.series = Series.objects.get_or_create(supplier=target, **same)[0]
        action.save(update_fields=["series"])
    return actions


def _note_mild_sample(
    actor: User, lot: Lot, source: Supplier, finding: str, reason: str
) -> LotCorrection:
    names = {"old": source, "new": lot.supplier}
    change = f"{_('Supplier: %(old)s became %(new)s.') % names} {finding}"
    subject = _("Lot %s got too mild a sample") % lot.number
    notify(Role.MANAGER, subject, change, lot.get_absolute_url())
    return LotCorrection.objects.create(lot=lot, change=change, reason=reason, made_by=actor)
