"""What waits for somebody. A new concern is one entry in `CONCERNS`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.core.cache import cache
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.lots import Lot, LotState
from acceptance.models.protocols import Protocol
from acceptance.models.recalls import Ruling
from acceptance.models.review import ExclusionProposal, failure_name
from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, Instrument
from calibration.models.studies import Approval, Flag, Study
from core.engine.numbers import fixed
from core.prepared import Prepared, counts, prepared
from core.roles import Role
from inspection.models.inspections import Inspection
from inspection.models.plans import InspectionPlan
from inspection.models.switching import SeverityChange
from inspection.models.watching import Subgroup
from inspection.queries.charts import recent_signals
from inspection.queries.findings import open_findings
from inspection.queries.flags import flagged_lots, flags_of
from inspection.queries.lots import (
    LotStanding,
    waiting_for_inspector,
    waiting_for_manager,
    with_tests,
)
from plans.models.plans import Plan
from qa_site.dashboard.running import running_campaigns
from qa_site.dashboard.scope import start_of

CLOSE = 0.8
QUIET = timedelta(days=7)
RECENT = timedelta(days=30)
KEPT_SECONDS = 600
LONG_REGISTER = 5000


@dataclass(frozen=True)
class Item:
    name: str
    detail: str
    url: str


@dataclass(frozen=True)
class Concern:
    """`rows` is `prepared`, so it may depend on today's date but not on the time.

    Where it gives a `stamp`, its figures are kept until that changes, and for ten minutes at most.
    """

    name: str
    title: Any
    meaning: Any
    roles: tuple[Role, ...]
    rows: Callable[[], QuerySet[Any]]
    describe: Callable[[Any], Item]
    stamp: Callable[[], str] | None = None

    @cached_property
    def query(self) -> Callable[[], Prepared[Any]]:
        return prepared(self.rows)

    @property
    def url(self) -> str:
        return reverse("dashboard-concern", args=[self.name])


@dataclass(frozen=True)
class Attention:
    """A concern as it stands now: how many rows it has, and the first few."""

    concern: Concern
    count: int
    first: list[Item]

    @property
    def more(self) -> int:
        return self.count - len(self.first)


def attention_for(roles: list[str], shown: int = 2) -> list[Attention]:
    concerns = [each for each in CONCERNS.values() if any(role in roles for role in each.roles)]
    stamps = {each.name: each.stamp() for each in concerns if each.stamp}
    keys = {name: f"concern:{name}:{shown}:{stamp}" for name, stamp in stamps.items() if stamp}
    found = {name: kept for name, key in keys.items() if (kept := cache.get(key))}
    asked = [concern for concern in concerns if concern.name not in found]
    queries = [concern.query() for concern in asked]
    for concern, query, count in zip(asked, queries, counts(queries), strict=True):
        found[concern.name] = count, [*map(concern.describe, query.fetch(shown))] if count else []
        if concern.name in keys:
            cache.set(keys[concern.name], found[concern.name], KEPT_SECONDS)
    return [Attention(concern, *found[concern.name]) for concern in concerns]


def _stamp_of_a_long_register() -> str:
    """Matching its findings with every test takes most of a second."""
    record, ruling = (
        rows.order_by("-pk").values_list("pk", flat=True).first() or 0
        for rows in (Calibration.objects.all(), Ruling.objects.all())
    )
    return f"{record}-{ruling}" if record > LONG_REGISTER else ""


def _item(row: Any, detail: Any, name: Any = None) -> Item:
    return Item(str(name or row), str(detail), row.get_absolute_url())


def _campaigns() -> QuerySet[Campaign]:
    return running_campaigns().defer("tallies", "roster")


def _close_campaigns() -> QuerySet[Campaign]:
    return _campaigns().filter(closeness__gte=CLOSE, pending_note="").order_by("-closeness")


def _quiet_campaigns() -> QuerySet[Campaign]:
    since = start_of(timezone.localdate() - QUIET)
    old = _campaigns().filter(created_at__lt=since)
    return old.exclude(last_entry_at__gte=since).order_by("last_entry_at")


def _progress(campaign: Campaign) -> Item:
    so_far = gettext("%(volume)s %(unit)s; failures: %(failures)s") % {
        "volume": fixed(campaign.volume, 0),
        "unit": campaign.volume_unit,
        "failures": campaign.failures,
    }
    return _item(campaign, so_far)


def _silence(campaign: Campaign) -> Item:
    if campaign.last_entry_at is None:
        return _item(campaign, gettext("Nothing logged yet"))
    day = localize(timezone.localdate(campaign.last_entry_at))
    return _item(campaign, gettext("Last entry %(day)s") % {"day": day})


def _revisions() -> QuerySet[Decision]:
    since = start_of(timezone.localdate() - RECENT)
    recent = Decision.objects.filter(revision__gt=1, issued_at__gte=since)
    return recent.select_related("campaign").order_by("-issued_at")


def _revision(decision: Decision) -> Item:
    names = {"revision": decision.revision, "verdict": decision.get_verdict_display().lower()}
    detail = gettext("Revision %(revision)s: %(verdict)s") % names
    return _item(decision, detail, decision.campaign)


def _doubt(finding: Calibration) -> Item:
    url = reverse("finding-detail", args=[finding.pk])
    detail = gettext("Found out of tolerance %(day)s") % {"day": localize(finding.date)}
    return Item(str(finding.instrument), detail, url)


def _by_due_date(instruments: QuerySet[Instrument]) -> QuerySet[Instrument]:
    return instruments.select_related("instrument_type").order_by("due_on", "id")


def _due(instrument: Instrument) -> Item:
    due = gettext("Due %(day)s") % {"day": localize(instrument.due_on)}
    return _item(instrument, f"{due}, {instrument.location}" if instrument.location else due)


def _recommendation(study: Study) -> Item:
    detail = gettext("Recommended, in months: %(months)s") % {"months": study.recommended_months}
    return _item(study, detail, study.instrument_type)


def _contradiction(flag: Flag) -> Item:
    names = {"failures": flag.failures, "count": flag.calibrations}
    detail = gettext("%(failures)s of %(count)s new results out of tolerance") % names
    return _item(flag, detail, flag.approval.instrument_type)


def _outdated_interval(approval: Approval) -> Item:
    names = {"months": approval.months, "given": approval.reassessment}
    detail = gettext("%(months)s months in force; today's rules give %(given)s") % names
    return _item(approval, detail, approval.instrument_type)


def _lot(lot: Lot) -> Item:
    stage = LotStanding(lot).stage
    return _item(lot, stage.label if stage else "", f"{lot.instrument_type.code} {lot}")


def _unconfirmed_inspections() -> QuerySet[Inspection]:
    waiting = Inspection.objects.filter(lot__state=LotState.OPEN, awaits_confirmation=True)
    return waiting.for_lists().order_by("id")


def _flagged_lot(lot: Lot) -> Item:
    return _item(lot, " ".join(flag.text for flag in flags_of(lot)[:1]))


def _severity_changes() -> QuerySet[SeverityChange]:
    recent = SeverityChange.objects.filter(at__gte=start_of(timezone.localdate() - RECENT))
    return recent.select_related("series__supplier", "series__instrument_type").order_by("-id")


def _severity_change(change: SeverityChange) -> Item:
    return _item(change, f"{change.get_after_display()}. {change.reason}", change.series)


def _signal(subgroup: Subgroup) -> Item:
    names = {"lot": subgroup.inspection.lot, "day": localize(timezone.localdate(subgroup.at))}
    return _item(subgroup.chart, gettext("Lot %(lot)s, %(day)s") % names)


_MANAGER, _ENGINEER, _INSPECTOR = (Role.MANAGER,), (Role.ENGINEER,), (Role.INSPECTOR,)

CONCERNS = {
    concern.name: concern
    for concern in (
        Concern(
            "lots_flagged",
            _("Released lots in doubt"),
            _("A revision or a calibration finding touches a result that the release rests on."),
            _MANAGER,
            flagged_lots,
            _flagged_lot,
        ),
        Concern(
            "lots_waiting",
            _("Lots to release or dispose of"),
            _("Every test has its verdict. The oldest come first."),
            _MANAGER,
            lambda: with_tests(waiting_for_manager()).order_by("id"),
            _lot,
        ),
        Concern(
            "inspections_to_confirm",
            _("Inspection verdicts to confirm"),
            _("The results give a verdict. One that undoes a rejection needs a manager."),
            _MANAGER + _INSPECTOR,
            _unconfirmed_inspections,
            lambda inspection: _item(inspection, inspection.plan.name),
        ),
        Concern(
            "lots_to_inspect",
            _("Lots to inspect"),
            _("With an inspection to start or to finish. The oldest come first."),
            _INSPECTOR,
            lambda: with_tests(waiting_for_inspector()).order_by("id"),
            _lot,
        ),
        Concern(
            "plans_waiting",
            _("Plans to approve"),
            _("Computed, and neither approved nor retired."),
            _MANAGER + _ENGINEER,
            lambda: Plan.objects.waiting().for_lists(),
            lambda plan: _item(
                plan, plan.get_method_display(), f"{plan.number} {plan.instrument_type.code}"
            ),
        ),
        Concern(
            "inspection_plans_waiting",
            _("Inspection plans to approve"),
            _("Computed, and neither approved nor retired."),
            _MANAGER + _ENGINEER,
            lambda: InspectionPlan.objects.waiting().select_related("instrument_type"),
            lambda plan: _item(plan, plan.instrument_type.code),
        ),
        Concern(
            "exclusions_waiting",
            _("Exclusions to agree"),
            _("Each failure counts until a manager agrees to exclude it."),
            _MANAGER,
            lambda: ExclusionProposal.objects.waiting().select_related("failure__campaign"),
            lambda row: _item(row, row.get_ground_display(), failure_name(row.failure)),
        ),
        Concern(
            "protocols_waiting",
            _("Protocols to sign"),
            _("Issued and in force, but not yet approved by a manager."),
            _MANAGER,
            lambda: Protocol.objects.waiting().select_related("decision__campaign"),
            lambda row: _item(row, f"{row.listing.headline[0]}: {row.listing.title}"),
        ),
        Concern(
            "procedures_waiting",
            _("Calibration procedures to approve"),
            _("No instrument can be calibrated by a version until it is approved."),
            _MANAGER,
            lambda: Procedure.objects.waiting().select_related("instrument_type").defer("points"),
            lambda row: _item(row, row.instrument_type.code),
        ),
        Concern(
            "intervals_waiting",
            _("Intervals to approve"),
            _("Each type's newest recommendation since its interval was last approved."),
            _MANAGER,
            lambda: Study.objects.waiting().select_related("instrument_type").defer("result"),
            _recommendation,
        ),
        Concern(
            "superseded_decisions",
            _("Decisions superseded"),
            _("In the last 30 days, a late entry or a correction changed these decisions."),
            (Role.MANAGER, Role.AUDITOR),
            _revisions,
            _revision,
        ),
        Concern(
            "decisions_outdated",
            _("Decisions to review"),
            _("Made under earlier judging rules; today's would not give them."),
            _MANAGER,
            lambda: Campaign.objects.filter(outdated_note__gt="").defer("tallies", "roster"),
            lambda campaign: _item(campaign, campaign.outdated_note),
        ),
        Concern(
            "equipment_in_doubt",
            _("Results in doubt"),
            _("Tests relied on these instruments, and wait for a manager's ruling."),
            (Role.MANAGER, Role.AUDITOR),
            open_findings,
            _doubt,
            _stamp_of_a_long_register,
        ),
        Concern(
            "verdicts_pending",
            _("Verdicts waiting for entries"),
            _("The boundary is crossed, but entries still to be logged could change that."),
            _MANAGER + _INSPECTOR,
            lambda: _campaigns().filter(pending_note__gt=""),
            lambda campaign: _item(campaign, campaign.pending_note),
        ),
        Concern(
            "campaigns_close",
            _("Close to a boundary"),
            _("Four fifths of the way to acceptance, or one failure from rejection."),
            _MANAGER + _INSPECTOR,
            _close_campaigns,
            _progress,
        ),
        Concern(
            "campaigns_quiet",
            _("Campaigns gone quiet"),
            _("Running, with no entry dated in the last 7 days."),
            _MANAGER + _INSPECTOR,
            _quiet_campaigns,
            _silence,
        ),
        Concern(
            "severity_changes",
            _("Severity changes"),
            _("In the last 30 days, inspection switched for these suppliers."),
            _MANAGER + _ENGINEER + _INSPECTOR,
            _severity_changes,
            _severity_change,
        ),
        Concern(
            "chart_signals",
            _("Control chart signals"),
            _("In the last 30 days, these lots lay beyond a baseline's control limits."),
            _MANAGER + _ENGINEER,
            recent_signals,
            _signal,
        ),
        Concern(
            "instruments_overdue",
            _("Instruments overdue"),
            _("In service past their due date."),
            _MANAGER + _INSPECTOR,
            lambda: _by_due_date(Instrument.objects.overdue()),
            _due,
        ),
        Concern(
            "instruments_due",
            _("Calibrations due"),
            _("In service, and due within 30 days."),
            _INSPECTOR,
            lambda: _by_due_date(Instrument.objects.due_soon()),
            _due,
        ),
        Concern(
            "intervals_contradicted",
            _("Intervals to reconsider"),
            _("New calibration results contradict the approved interval."),
            _MANAGER + _ENGINEER,
            lambda: Flag.objects.open().select_related("approval__instrument_type"),
            _contradiction,
        ),
        Concern(
            "intervals_outdated",
            _("Intervals to review"),
            _("Approved under earlier rules, and longer than today's rules would give."),
            _MANAGER,
            lambda: Approval.objects.outdated().select_related("instrument_type", "reassessment"),
            _outdated_interval,
        ),
    )
}
