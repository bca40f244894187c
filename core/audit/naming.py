"""Saying which record a fault is in, for people who do not know the tables."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.utils.text import capfirst

from core.audit.verify import Fault
from core.batches import each
from core.models.audit import AuditEvent

_EVENTS_AT_ONCE = 50


def described(faults: Sequence[Fault]) -> list[dict[str, Any]]:
    """Each with the record's name and page, and the audit event that says what it should hold."""
    sealed_by = _last_sealed_by(faults)
    return [
        {"text": fault.text, "record": "", "url": "", "event": sealed_by.get(fault)} | _name(fault)
        for fault in faults
    ]


def _name(fault: Fault) -> dict[str, str]:
    row: Any = fault.model._base_manager.filter(pk=fault.pk).first()
    kind = capfirst(str(fault.model._meta.verbose_name))
    named = {"record": f"{kind} {fault.pk}"}
    with suppress(ObjectDoesNotExist, LookupError, ValueError):  # a changed row may hold anything
        if row is not None:
            named["record"] = f"{kind} {row}"
            named["url"] = row.get_absolute_url() if hasattr(row, "get_absolute_url") else ""
    return named


def _last_sealed_by(faults: Sequence[Fault]) -> dict[Fault, int]:
    found = {fault: fault.pk for fault in faults if fault.model is AuditEvent}
    if rows := [fault for fault in faults if fault not in found]:
        for number, seals in each(AuditEvent.objects.values_list("pk", "seals"), _EVENTS_AT_ONCE):
            for fault in rows if isinstance(seals, dict) else ():
                if str(fault.pk) in seals.get(fault.model._meta.label_lower, ()):
                    found[fault] = number
    return found
