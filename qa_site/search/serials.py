"""Everything that happened to the unit with a serial number."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any

from django.db.models import Count, F, Q, QuerySet, Sum
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.history.entries import counted_failures, counted_trials
from acceptance.models.campaigns import Campaign, Unit
from acceptance.models.journal import HAS_FAILED, Entry
from acceptance.models.lots import Lot, name_key
from acceptance.models.protocols import Protocol
from acceptance.queries.failures import reviewed
from acceptance.views.campaigns import state_of
from calibration.evidence import CALIBRATION
from calibration.history import AS_FOUND
from calibration.models.certificates import Worksheet
from calibration.models.instruments import Instrument
from calibration.models.register import Calibration
from core.db.matching import Reads
from core.engine.numbers import number
from core.links import url_of
from core.search import words_of
from inspection.evidence import INSPECTION, RELEASE
from inspection.history import readings_of
from inspection.models.results import Result
from inspection.views.results import Said
from plans.models.catalogue import InstrumentType
from qa_site.search.hits import joined
from qa_site.search.names import HAS_SERIAL

_TONES = {True: "good", False: "bad", None: "plain"}

Names = dict[int, set[str]]
"""By campaign, what its journal calls the unit. It may have it in more than one letter case."""


@dataclass(frozen=True)
class Moment:
    at: datetime
    kind: str
    id: int
    title: str
    url: str
    detail: str = ""
    state: Any = ""
    tone: str = "plain"
    figures: dict[str, Any] = field(default_factory=dict)
    has_time_of_day: bool = True


@dataclass
class Life:
    """Of one unit. The same serial under another type is another unit."""

    serial: str
    instrument_type: InstrumentType
    units: list[Unit] = field(default_factory=list)
    result_ids: list[int] = field(default_factory=list)
    instruments: list[Instrument] = field(default_factory=list)
    moments: list[Moment] = field(default_factory=list)

    @property
    def totals(self) -> dict[str, float]:
        """As logged in all its campaigns, so with the failures that were excluded."""
        tests = [moment.figures for moment in self.moments if moment.kind == "campaign"]
        return {name: sum(one[name] for one in tests) for name in ("hours", "trials", "failures")}


def lives_of(serial: str) -> list[Life]:
    """By type. Letter case makes no difference; accents do, unless nothing is spelled so."""
    if not (serial := " ".join(words_of(serial))):
        return []
    lives: dict[tuple[str, int], Life] = {}
    types: dict[int, InstrumentType] = {}

    def life(spelled: str, kind: int) -> Life:
        types[kind] = types.get(kind) or InstrumentType.objects.get(pk=kind)
        return lives.setdefault((name_key(spelled), kind), Life(spelled, types[kind]))

    for instrument in Instrument.objects.filter(Reads(F("serial"), serial)).order_by():
        life(instrument.serial, instrument.instrument_type_id).instruments.append(instrument)
    units = Unit.objects.filter(Reads(F("serial"), serial)).select_related("campaign")
    for unit in units.defer("campaign__tallies", "campaign__roster"):
        life(unit.serial, unit.campaign.instrument_type_id).units.append(unit)
    ids = (
        Result.objects.filter(Reads(F("unit_key"), serial), HAS_SERIAL)
        .order_by()
        .values_list("pk", flat=True)
    )
    results = Result.objects.filter(pk__in=list(ids))
    for pk, spelled, kind in results.values_list("pk", "unit", "inspection__lot__instrument_type"):
        life(spelled, kind).result_ids.append(pk)

    found = [one for (key, _kind), one in lives.items() if key == name_key(serial)]
    found = sorted(found or lives.values(), key=lambda one: one.instrument_type.code)
    for one in found:
        one.moments = sorted(_moments(one), key=lambda moment: moment.at)
    return found


def _moments(life: Life) -> Iterator[Moment]:
    names: Names = defaultdict(set)
    for unit in life.units:
        names[unit.campaign_id] |= {_journal_name(unit)} - {""}
    its_own = [pk for pk, spellings in names.items() if spellings]
    results = Result.objects.filter(pk__in=life.result_ids).standing()
    lots = Lot.objects.filter(
        Q(pk__in=Campaign.objects.filter(pk__in=its_own).values("lot"))
        | Q(pk__in=results.values("inspection__lot"))
    )
    yield from map(_lot, lots.select_related("supplier"))
    yield from _campaigns(life.units, names)
    yield from _failures(names)
    yield from map(_result, results.select_related("inspection__lot"))
    records = Calibration.objects.filter(instrument__in=life.instruments).current()
    yield from map(_calibration, records.order_by("date", "id"))
    papers = (
        Q(decision__campaign__in=its_own),
        Q(kind=INSPECTION, subject_id__in=results.values("inspection")),
        Q(kind=RELEASE, subject_id__in=lots.values("pk")),
        Q(
            kind=CALIBRATION,
            subject_id__in=Worksheet.objects.filter(instrument__in=life.instruments).values("pk"),
        ),
    )
    for condition in papers:
        yield from map(_protocol, Protocol.objects.filter(condition).for_lists())


def _journal_name(unit: Unit) -> str:
    """Empty if this serial was a slip that has been corrected: the hours are another unit's."""
    name = unit.logged_as or unit.serial
    return name if unit.campaign.serial_of(name) == unit.serial else ""


def _entries(names: Names) -> QuerySet[Entry]:
    campaigns = defaultdict(list)
    for pk, spellings in names.items():
        for name in spellings:
            campaigns[name].append(pk)
    own = (Q(unit=name, campaign__in=ids) for name, ids in campaigns.items())
    return Entry.objects.filter(Q(Q(pk__in=[]), *own, _connector=Q.OR)).standing()


def _campaigns(units: list[Unit], names: Names) -> Iterator[Moment]:
    sums = (
        _entries(names)
        .order_by()
        .values_list("campaign")
        .annotate(
            Sum("hours", default=0),
            Sum("trials", default=0),
            failed=Sum("failures", default=0) + Count("pk", filter=Q(kind=EntryKind.FAILURE)),
        )
    )
    totals = {pk: rest for pk, *rest in sums}
    for unit in {unit.campaign_id: unit for unit in units}.values():
        campaign = unit.campaign
        hours, trials, failures = totals.get(campaign.pk, (0, 0, 0))
        work = counted_trials(trials) if trials else _("%s test hours") % number(hours, 6)
        detail = joined(work, counted_failures(failures))
        if not names[campaign.pk]:
            true_serial = campaign.serial_of(unit.logged_as or unit.serial)
            detail = _("Named by mistake, and corrected to %s.") % true_serial
        tone, state = state_of(campaign)
        figures = {"hours": hours, "trials": trials, "failures": failures}
        yield Moment(
            campaign.created_at,
            "campaign",
            campaign.pk,
            _("Campaign %s") % campaign,
            campaign.get_absolute_url(),
            detail,
            state,
            tone,
            figures | {"verdict": campaign.verdict},
        )


def _failures(names: Names) -> Iterator[Moment]:
    for failure in reviewed(_entries(names).filter(HAS_FAILED)):
        card = getattr(failure, "card", None)
        names_it = {"failures": counted_failures(failure.count), "campaign": failure.campaign}
        title = (
            _("%(failures)s in %(campaign)s") if failure.count > 1 else _("Failure in %(campaign)s")
        )
        yield Moment(
            failure.at,
            "failure",
            failure.pk,
            title % names_it,
            url_of("failure-detail", failure.pk),
            joined(card.mode, card.symptom) if card else failure.description,
            _("Excluded") if failure.exclusions >= failure.count else "",
        )


def _lot(lot: Lot) -> Moment:
    order = lot.order and _("order %s") % lot.order
    detail = joined(lot.supplier, lot.customer, order)
    title, url = _("Lot %s") % lot, lot.get_absolute_url()
    return Moment(lot.created_at, "lot", lot.pk, title, url, detail, lot.get_state_display())


def _result(result: Result) -> Moment:
    inspection = result.inspection
    tone, state = Said(inspection.terms, result).outcome
    readings = ", ".join(readings_of(result))
    verdict = _("whole sample: %s") % inspection.state[1].lower()
    return Moment(
        result.at,
        "result",
        result.pk,
        _("Inspection %s") % inspection,
        result.get_absolute_url(),
        capfirst(joined(readings, result.description, verdict)),
        state,
        tone,
        {"verdict": inspection.verdict},
    )


def _calibration(record: Calibration) -> Moment:
    return Moment(
        datetime.combine(record.date, time.min, timezone.get_current_timezone()),
        "calibration",
        record.pk,
        record.get_kind_display(),
        url_of("calibration-detail", record.pk),
        joined(record.laboratory, record.certificate),
        capfirst(AS_FOUND[record.passed]),
        _TONES[record.passed],
        has_time_of_day=False,
    )


def _protocol(protocol: Protocol) -> Moment:
    return Moment(
        protocol.issued_at,
        "protocol",
        protocol.pk,
        f"{capfirst(protocol.issuer.label)} {protocol}",
        protocol.get_absolute_url(),
        joined(protocol.listing.title, protocol.listing.headline[0]),
        protocol.state.label,
        protocol.state.value,
    )
