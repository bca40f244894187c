"""What a certificate prints beside its readings, and whether its record still bears it out."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from calibration.models.certificates import Certificate
from calibration.models.register import Calibration
from calibration.queries.traceability import Link, chain_of, warnings_of


def particulars_of(record: Calibration, typed: Mapping[str, Any]) -> dict[str, Any]:
    """Kept with the certificate, since the register's details and standings change later."""
    instrument, chain = record.instrument, chain_of(record)
    is_sound = record.left_in_tolerance and not instrument.out_of_tolerance
    is_due = is_sound and instrument.calibrated_on == record.date
    due_on = instrument.due_on if is_due and typed["states_due_date"] else None
    described = ("serial", "name", "maker", "model", "asset_number")
    return {
        **typed,
        **{name: getattr(instrument, name) for name in described},
        "type": str(instrument.instrument_type),
        "instrument": str(instrument),
        "laboratory": record.laboratory,
        "date": record.date.isoformat(),
        "due_on": due_on and due_on.isoformat(),
        "chain": [link_json(link) for link in chain],
        "warnings": warnings_of(chain),
    }


def link_json(link: Link) -> dict[str, Any]:
    own, status = link.record, link.status
    return {
        "depth": link.depth,
        "standard": str(status.instrument),
        "instrument": status.instrument.pk,
        "used_on": link.used_on.isoformat(),
        "status": str(status),
        "is_sound": status.is_sound,
        "is_matched": link.is_matched,
        "calibration": own and own.pk,
        "calibrated_on": own and own.date.isoformat(),
        "laboratory": own.laboratory if own else "",
        "certificate": own.certificate if own else "",
        "remark": link.remark,
    }


def mismatches(certificate: Certificate) -> Iterator[str]:
    if (record := certificate.record) is None:
        return
    found, left = certificate.sheet.as_found, certificate.sheet.as_left
    if (certificate.as_found, certificate.as_left) != (found, left):
        yield _("The readings of %s do not give its verdicts.") % certificate.number
    stored = record.passed, record.left_in_tolerance, record.adjusted
    if stored != (found.in_tolerance, left.in_tolerance, certificate.sheet.adjusted):
        yield _("The readings of %s do not give the register's result.") % certificate.number
    if record.is_void and certificate.worksheet.certificates.first() == certificate:
        yield _("%s is in force, but its record is void.") % certificate.number
