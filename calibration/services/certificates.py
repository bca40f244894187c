"""A certificate's revisions, and the files of outside laboratories."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.certificates import Certificate, CertificateFile, Worksheet
from calibration.models.register import Calibration
from calibration.services.due_dates import lock_register
from core import audit, files
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.protocols import request_protocol
from core.roles import Action, require

MOST_MEGABYTES = 20
MOST_FILES = 10
_NAME_LENGTH = 200


def next_revision(actor: User, worksheet: Worksheet, **content: Any) -> Certificate:
    """Unsaved, but it knows its number. Call it under the register's lock."""
    worksheet = Worksheet.objects.select_for_update(no_key=True).get(pk=worksheet.pk)
    return Certificate(
        worksheet=worksheet,
        revision=worksheet.revision + 1,
        issued_at=timezone.now(),
        issued_by=actor,
        **content,
    )


def issue(certificate: Certificate, also_sealed: Iterable[Model] = ()) -> Certificate:
    worksheet = certificate.worksheet
    worksheet.revision = certificate.revision
    worksheet.save(update_fields=["revision"])
    certificate.save()
    request_protocol(certificate)
    after = audit.snapshot(certificate, "number", "as_found", "as_left", "reason")
    action = "certificate.issued" if certificate.record else "certificate.withdrawn"
    seal = [certificate, *also_sealed]
    audit.record(certificate.issued_by, action, worksheet, after=after, seal=seal)
    return certificate


def withdrawal(actor: User, certificate: Certificate, reason: str) -> Certificate:
    """Unsaved: the notice that takes the place of a voided record's certificate."""
    return next_revision(
        actor,
        certificate.worksheet,
        procedure=certificate.procedure,
        particulars=certificate.particulars,
        reason=reason,
    )


@transaction.atomic
def attach_certificate(
    actor: User, record: Calibration, name: str, content: bytes
) -> CertificateFile:
    """Sending the same file again adds nothing."""
    require(actor, Action.LOG_CALIBRATION)
    if not content:
        raise InputError("file", _("This file is empty."))
    if len(content) > MOST_MEGABYTES * 2**20:
        raise InputError("file", _("A file may have at most %s MB.") % MOST_MEGABYTES)
    lock_register(record.instrument.instrument_type_id)
    if not Calibration.objects.current().filter(pk=record.pk).exists():
        raise InputError(NO_FIELD, _("This record has been voided."))
    if same := record.files.filter(digest=files.digest_of(content)).first():
        return same
    if record.files.count() >= MOST_FILES:
        raise InputError("file", _("A record holds at most %s files.") % MOST_FILES)
    printable = "".join(filter(str.isprintable, name))[-_NAME_LENGTH:]
    file = record.files.create(name=printable, digest=files.store(content), added_by=actor)
    after = audit.snapshot(file, "record_id", "name", "digest")
    audit.record(actor, "calibration.file_attached", record.instrument, after=after, seal=[file])
    return file


def carry_files(voided: Calibration, replacement: Calibration) -> list[CertificateFile]:
    """The caller seals them."""
    kept = voided.files.values("name", "digest", "added_by_id", "added_at")
    return [replacement.files.create(**file) for file in kept]
