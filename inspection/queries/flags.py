"""What puts a lot's release in doubt?

Flags are read from the record, not stored. So none is missed, whoever revises a decision or
imports a calibration, and one goes when the finding behind it is voided or ruled harmless.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.decisions import Decision
from acceptance.models.lots import Lot, LotState
from acceptance.models.protocols import number_of
from acceptance.models.recalls import Ruling
from acceptance.queries.recalls import in_force, rulings_by_doubt
from calibration.models.register import Calibration, Instrument
from calibration.queries.status import SuspectPeriod, suspect_periods
from core.links import url_of
from core.prepared import prepared
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.models.releases import Basis
from inspection.queries.lots import Days, Test, key_of, name_of

_TESTS = ("campaign_decision__campaign", "inspection_decision__inspection")
_any_basis = prepared(lambda: Basis.objects.order_by().values_list("pk"))


@dataclass(frozen=True)
class Flag:
    key: str
    cause: str
    """`revision` or `calibration`; before a release, also `results`, `correction`, `objection`."""
    text: str
    url: str


@dataclass(frozen=True)
class _Findings:
    periods: list[SuspectPeriod]
    rulings: dict[tuple[int, str], list[Ruling]]


def flags_of(lot: Lot) -> list[Flag]:
    return flags_by_lot([lot.pk]).get(lot.pk, []) if lot.state == LotState.RELEASED else []


def flagged_lots() -> QuerySet[Lot]:
    return Lot.objects.filter(pk__in=list(flags_by_lot()))


def flags_by_lot(lots: Sequence[int] | None = None) -> dict[int, list[Flag]]:
    """Of these released lots, or of all. Doubts that the releasing manager weighed are left out."""
    if lots is None and not _any_basis().fetch(1):
        return {}  # and the register's findings need no search
    suspects = _all_suspects().fetch() if lots is None else list(_suspects(release__lot__in=lots))
    findings = _findings_on(
        each for basis in suspects for each in _equipment(basis.decision.subject)
    )
    found: dict[int, list[Flag]] = defaultdict(list)
    for basis in suspects:
        flags = [*_revisions(basis)]
        if basis.counts and basis.days:
            flags += _doubts(basis.decision.subject, basis.days, findings)
        found[basis.release.lot_id] += [f for f in flags if f.key not in basis.release.weighed]
    return {lot: flags for lot, flags in found.items() if flags}


def calibration_doubts(test: Test, days: Days | None) -> list[Flag]:
    """Findings on the test's equipment that reach back to those days."""
    return list(_doubts(test, days, _findings_on(_equipment(test)))) if days else []


def _suspects(**only: Any) -> QuerySet[Basis]:
    return (
        Basis.objects.filter(release__revision=F("release__lot__revision"), **only)
        .filter(_may_be_in_doubt())
        .select_related("release", _TESTS[0], f"{_TESTS[1]}__plan")
        .prefetch_related(*(f"{test}__equipment__instrument_type" for test in _TESTS))
    )


@prepared
def _all_suspects() -> QuerySet[Basis]:
    """Starts from the revisions and the findings, so that untouched releases are never read."""
    doubted = Calibration.objects.findings().values("instrument")
    touched = []
    for test, model in zip(_TESTS, (Decision, InspectionDecision), strict=True):
        revised = model._default_manager.filter(revision__gt=1).values(model.subject_field)
        for condition in ({f"{test}__in": revised}, {f"{test}__equipment__in": doubted}):
            touched.append(Basis.objects.filter(**condition).order_by().values("pk"))
    return _suspects(pk__in=touched[0].union(*touched[1:]))


def _may_be_in_doubt() -> Q:
    """Lets the database pick the few bases that are worth a closer look."""
    either = Q()
    for test, model in zip(_TESTS, (Campaign, Inspection), strict=True):
        decision = test.partition("__")[0]
        used = model._default_manager.filter(pk=OuterRef(OuterRef(test))).values("equipment")
        findings = Calibration.objects.findings().filter(
            Q(suspect_since=None) | Q(suspect_since__lte=OuterRef("ended")),
            Q(suspect_until=None) | Q(suspect_until__gte=OuterRef("began")),
            instrument__in=used,
        )
        either |= Q(**{f"{decision}__revision__lt": F(f"{test}__revision")}) | Q(Exists(findings))
    return either


def _equipment(test: Test) -> list[Instrument]:
    return list(test.equipment.all())


def _findings_on(instruments: Iterable[Instrument]) -> _Findings:
    keys = {instrument.pk for instrument in instruments}
    periods = suspect_periods(Calibration.objects.filter(instrument__in=keys)) if keys else []
    rulings = Ruling.objects.filter(finding__instrument__in=keys)
    return _Findings(periods, rulings_by_doubt(rulings) if periods else {})


def _revisions(basis: Basis) -> Iterator[Flag]:
    decision = basis.decision
    if decision.is_superseded:
        test = decision.subject
        now = {
            VerdictChoice.ACCEPT: _("which accepts"),
            VerdictChoice.REJECT: _("which rejects the lot"),
            VerdictChoice.INCONCLUSIVE: _("which is inconclusive"),
            VerdictChoice.CONTINUE: _("which withdraws the verdict"),
        }[test.verdict]
        text = _("%(test)s was revised: %(old)s is replaced by %(new)s, %(now)s.") % {
            "test": name_of(test),
            "old": basis.number,
            "new": number_of(decision, test.revision),
            "now": now,
        }
        yield Flag(f"{key_of(test)}:R{test.revision}", "revision", text, test.get_absolute_url())


def _doubts(test: Test, days: Days, findings: _Findings) -> Iterator[Flag]:
    equipment = {instrument.pk: instrument for instrument in _equipment(test)}
    for period in findings.periods:
        if (instrument := equipment.get(period.instrument_id)) and period.overlaps(*days):
            rulings = findings.rulings.get((period.finding_id, key_of(test)), ())
            ruling = in_force(rulings, period, days)
            if not (ruling and ruling.clears):
                yield _doubt(test, instrument, period, ruling)


def _doubt(test: Test, used: Instrument, period: SuspectPeriod, retest: Ruling | None) -> Flag:
    """A call for a retest has a key of its own, so it flags even a doubt weighed at release."""
    text = _("%(test)s relied on %(instrument)s, which was found out of tolerance on %(day)s.")
    text %= {"test": name_of(test), "instrument": used, "day": period.found_on}
    key = f"{key_of(test)}:finding:{period.finding_id}"
    if retest:
        key, text = f"{key}:retest:{retest.pk}", text + " " + _("A retest is called for.")
    return Flag(key, "calibration", text, url_of("finding-detail", period.finding_id))
