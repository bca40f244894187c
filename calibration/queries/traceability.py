"""The chain of standards behind a calibration, and the calibrations that a standard served."""

import re
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, Value
from django.db.models.functions import Concat
from django.utils.translation import gettext as _

from calibration.models.register import Calibration, CalibrationQuerySet, Instrument
from calibration.queries.status import Status, SuspectPeriod, statuses_during
from core.engine.errors import InputError

MOST_LINKS = 60


@dataclass(frozen=True)
class Link:
    """A standard on the day that it was used, and its own calibration as of that day."""

    depth: int
    """0 for a standard of the calibration itself, 1 for that standard's standard, and so on."""
    used_on: date
    status: Status
    record: Calibration | None
    is_matched: bool
    """It was only named in a record's text, and has been matched to the register by that name."""
    remark: str = ""

    @property
    def warning(self) -> str:
        if self.status.is_sound:
            return ""
        names = {"standard": self.status.instrument, "day": self.used_on, "status": self.status}
        return _("The standard %(standard)s, when used on %(day)s: %(status)s.") % names


def instruments_named(name: str) -> list[Instrument]:
    """By serial number, or by type code and serial. Two at most: enough to show an ambiguity."""
    register = Instrument.objects.select_related("instrument_type")
    if found := list(register.filter(serial=name)[:2]):
        return found
    endings = [name[space.end() :] for space in re.finditer(" ", name)]
    full_name = Concat("instrument_type__code", Value(" "), "serial")
    return list(register.alias(full=full_name).filter(serial__in=endings, full=name)[:2])


def instrument_named(name: str, field: str) -> Instrument:
    found = instruments_named(name)
    if not found:
        raise InputError(field, _("The register has no instrument “%s”.") % name[:100])
    if len(found) > 1:
        message = _("Several types have the serial number “%(name)s”. Write it as “%(example)s”.")
        raise InputError(field, message % {"name": name, "example": found[0]})
    return found[0]


def chain_of(record: Calibration) -> list[Link]:
    """Depth first: each standard is followed by those behind it."""
    links: list[Link] = []
    seen = {record.pk}

    def follow(user: Calibration, path: frozenset[int]) -> None:
        standards, is_matched = _standards_of(user)
        for status in statuses_during(standards, user.date, user.date) if standards else ():
            earlier = Calibration.objects.full().filter(instrument=status.instrument)
            own = earlier.filter(date__lte=user.date).first()
            remark = ""
            if own and own.pk in path:
                remark = _("The chain runs in a circle here, and so traces to nothing.")
            elif own and own.pk in seen:
                remark = _("Its standards are listed above.")
            elif own and len(links) >= MOST_LINKS:
                remark = _("Its standards are on its own calibration's page.")
            links.append(Link(len(path) - 1, user.date, status, own, is_matched, remark))
            if own and not remark:
                seen.add(own.pk)
                follow(own, path | {own.pk})

    follow(record, frozenset(seen))
    return links


def _standards_of(record: Calibration) -> tuple[list[Instrument], bool]:
    if hasattr(record, "measured"):
        uses = record.standard_uses.select_related("standard__instrument_type")
        return [use.standard for use in uses], False
    names = filter(None, map(str.strip, re.split("[,;]", record.standards)))
    matches = (found[0] for found in map(instruments_named, names) if len(found) == 1)
    return [one for one in dict.fromkeys(matches) if one.pk != record.instrument_id], True


def warnings_of(chain: list[Link]) -> list[str]:
    return list(dict.fromkeys(link.warning for link in chain if link.warning))


def served_in_doubt(periods: list[SuspectPeriod]) -> CalibrationQuerySet:
    """The calibrations that relied on a standard during one of its suspect periods."""
    uses = (
        Q(
            standard_uses__standard=period.instrument_id,
            date__range=(period.since or date.min, period.until or date.max),
        )
        for period in periods
    )
    return Calibration.objects.current().filter(Q(Q(pk__in=[]), *uses, _connector=Q.OR)).distinct()
