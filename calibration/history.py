"""Sentences and histories of instruments, calibrations, procedures and intervals."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from calibration.evidence import CALIBRATION
from calibration.models.certificates import Worksheet
from calibration.models.instruments import Instrument
from calibration.models.procedures import Limits, Procedure
from calibration.models.register import Calibration, CalibrationImport
from calibration.models.studies import Study
from core.engine.numbers import number
from core.history import Happening, History, Phrase, about, about_protocols, among, listed
from core.history.changes import changes_in
from core.models.audit import AuditEvent
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

_CHANGES_SHOWN = 10
AS_FOUND = {True: _("in tolerance"), False: _("out of tolerance"), None: _("no result")}


def _months(count: int) -> str:
    return ngettext("%s month", "%s months", count) % count


def _logged(event: Happening) -> Phrase:
    after = event.after
    kind = Calibration.Kind(after.get("kind", Calibration.Kind.CALIBRATION))
    found = [AS_FOUND[after["passed"]]]
    if after.get("as_found") is not None:
        found.append(_("as found %(as_found)s"))
    if after.get("as_left") is not None:
        found.append(_("as left %(as_left)s"))
    return event.says(
        _("logged the %(kind)s of %(subject)s on %(date)s: %(found)s"),
        kind=kind.label.lower(),
        found=event.says(", ".join(map(str, found))),
    )


def _corrected(words: Any) -> Callable[[Happening], Phrase]:
    def says(event: Happening) -> Phrase:
        changes = list(changes_in(event, Calibration, event.before, event.after))
        return replace(event.says(words, date=event.before["date"]), changes=changes)

    return says


def _calibrations_imported(event: Happening) -> Phrase:
    records, instruments = event.after["records"], event.after["instruments"]
    return event.says(
        _("imported %(records)s and %(instruments)s, in %(subject)s"),
        records=ngettext("%s calibration", "%s calibrations", records) % number(records),
        instruments=ngettext("%s new instrument", "%s new instruments", instruments)
        % number(instruments),
    )


def _instruments_imported(event: Happening) -> Phrase:
    before, after = event.before["changed"], event.after["changed"]
    its_own = [event.told_for.serial] if isinstance(event.told_for, Instrument) else []
    changes = (
        change._replace(field=f"{serial}, {change.field.lower()}")
        for serial in its_own or after
        for change in changes_in(event, Instrument, before.get(serial, {}), after.get(serial, {}))
    )
    words = _("imported instruments of %(subject)s: %(registered)s new, %(changed)s changed")
    shown = list(islice(changes, _CHANGES_SHOWN))
    return replace(event.says(words, changed=len(after)), changes=shown)


def _own_interval(event: Happening) -> Phrase:
    if months := event.after["own_months"]:
        words = _("gave %(subject)s an interval of its own, %(months)s")
        return event.says(words, months=_months(months))
    return event.says(_("returned %(subject)s to the interval of its type"))


def _limits_set(event: Happening) -> Phrase:
    limits = Limits(**{name: event.after[name] for name in ("unit", "lower", "upper")})
    if limits.lower is None and limits.upper is None:
        return event.says(_("removed the tolerance limits of %(subject)s"))
    return event.says(_("set the tolerance of %(subject)s: %(limits)s"), limits=str(limits))


def _study_computed(event: Happening) -> Phrase:
    if months := event.after["recommended_months"]:
        words = _("computed %(subject)s, which recommends %(months)s")
        return event.says(words, months=_months(months))
    return event.says(gettext("computed %(subject)s, which recommends no interval"))


def _interval(words: Any) -> Callable[[Happening], Phrase]:
    return lambda event: event.says(words, months=_months(event.after["months"]))


SENTENCES = {
    "instrument.registered": _("registered the instrument %(subject)s"),
    "instrument.changed": _("changed the instrument %(subject)s"),
    "instrument.imported": _instruments_imported,
    "instrument.interval_set": _own_interval,
    "calibration.logged": _logged,
    "calibration.imported": _calibrations_imported,
    "calibration.corrected": _corrected(_("corrected the calibration of %(subject)s on %(date)s")),
    "calibration.voided": _corrected(_("voided the calibration of %(subject)s on %(date)s")),
    "calibration.file_attached": _("attached “%(name)s” to a calibration of %(subject)s"),
    "certificate.issued": _(
        "issued certificate %(number)s, %(subject)s: %(as_found)s as found, %(as_left)s as left"
    ),
    "certificate.withdrawn": _("withdrew a certificate by notice %(number)s, %(subject)s"),
    "limits.set": _limits_set,
    "procedure.written": _("wrote the procedure %(subject)s"),
    "procedure.approved": _("approved the procedure %(subject)s"),
    "procedure.superseded": _("replaced the procedure %(subject)s with a later version"),
    "procedure.retired": _("retired the procedure %(subject)s"),
    "study.started": _("started %(subject)s"),
    "study.computed": _study_computed,
    "interval.approved": _interval(_("approved an interval of %(months)s, as %(subject)s")),
    "interval.overridden": _interval(
        _("approved an interval of %(months)s that departs from its study, as %(subject)s")
    ),
    "interval.justified": _("issued the justification of the interval %(subject)s"),
    "interval.flagged": _(
        "flagged the interval %(subject)s: %(failures)s of %(calibrations)s calibrations since "
        "its study were out of tolerance"
    ),
    "interval.flag_cleared": _("cleared the flag on the interval %(subject)s"),
    "month_series.set": lambda event: event.says(
        _("set the intervals to choose from: %(months)s months"),
        months=listed(event.after["months"], most=60),
    ),
}


def _parts_of_type(kind: InstrumentType) -> Iterator[Q]:
    """What was laid down for the type. Its lots and instruments have histories of their own."""
    for rows in (kind.requirements, kind.systems, kind.procedures, kind.interval_studies):
        yield about(rows.all())
    yield about(kind.interval_approvals.all())
    yield about(Plan.objects.filter(requirement__instrument_type=kind))
    yield about(CalibrationImport.objects.filter(instrument_type=kind))


def _paperwork(records: QuerySet[Calibration], worksheets: QuerySet[Worksheet]) -> Iterator[Q]:
    yield about(records)
    yield about(CalibrationImport.objects.filter(pk__in=records.values("source")))
    yield about(worksheets)
    yield about_protocols(CALIBRATION, worksheets)


def _parts_of_instrument(instrument: Instrument) -> Iterator[Q]:
    yield from _paperwork(instrument.calibrations.all(), instrument.worksheets.all())
    of_its_type = about(InstrumentType.objects.filter(pk=instrument.instrument_type_id))
    yield among(
        of_its_type & Q(action="instrument.imported"),
        lambda event: instrument.serial in event.after.get("changed", ()),
    )


def _parts_of_calibration(record: Calibration) -> Iterator[Q]:
    def concerns(event: AuditEvent) -> bool:
        is_sealed = str(record.pk) in event.seals.get(Calibration._meta.label_lower, ())
        return is_sealed or record.pk in (event.before.get("id"), event.after.get("record_id"))

    worksheets = Worksheet.objects.filter(certificates__record=record)
    yield from _paperwork(Calibration.objects.filter(pk=record.pk), worksheets)
    yield among(about(Instrument.objects.filter(pk=record.instrument_id)), concerns)


def _versions(procedure: Procedure) -> Iterator[Q]:
    same = {"instrument_type": procedure.instrument_type_id, "name": procedure.name}
    yield about(Procedure.objects.filter(**same))


HISTORIES = [
    History("type", InstrumentType, _parts_of_type),
    History("instrument", Instrument, _parts_of_instrument),
    History("calibration", Calibration, _parts_of_calibration),
    History("calibration-import", CalibrationImport),
    History("procedure", Procedure, _versions),
    History("study", Study, lambda study: [about(study.approvals.all())]),
]
