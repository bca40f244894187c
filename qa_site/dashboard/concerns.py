"""What can wait for somebody. A new concern is one entry in `CONCERNS`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.lots import LotState
from acceptance.models.protocols import Protocol
from acceptance.models.recalls import Ruling
from acceptance.models.review import ActionState, ExclusionProposal, failure_name
from acceptance.queries.actions import open_actions, overdue_actions
from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, Correction, Instrument
from calibration.models.studies import Approval, Flag, Study
from core.prepared import Prepared, prepared
from core.roles import Role
from inspection.models.actions import SupplierAction
from inspection.models.inspections import Inspection
from inspection.models.plans import InspectionPlan
from inspection.models.switching import SeverityChange
from inspection.queries.charts import recent_signals
from inspection.queries.findings import open_findings
from inspection.queries.flags import flagged_lots
from inspection.queries.lots import waiting_for_inspector, waiting_for_manager, with_tests
from plans.models.plans import Plan
from qa_site.dashboard import items
from qa_site.dashboard.items import Item
from qa_site.dashboard.running import running_campaigns
from qa_site.dashboard.scope import start_of

CLOSE = 0.8
QUIET = timedelta(days=7)
RECENT = timedelta(days=30)
LONG_REGISTER = 5000


@dataclass(frozen=True)
class Concern:
    """`rows` is `prepared`, so it may depend on today's date but not on the time.

    Where it gives a `stamp`, its figures are kept until that changes, and for ten minutes at most.
    No page waits for them meanwhile.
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


@prepared
def _newest_ids(model: type[Model]) -> QuerySet[Any, Any]:
    return model._default_manager.order_by("-pk").values_list("pk", flat=True)


def _stamp_of_a_long_register() -> str:
    """Matching its findings with every test takes most of a second."""
    records = _newest_ids(Calibration).fetch(1)
    if not records or records[0] <= LONG_REGISTER:
        return ""
    others = (max(_newest_ids(model).fetch(1), default=0) for model in (Correction, Ruling))
    return "-".join(map(str, (*records, *others)))


def _campaigns() -> QuerySet[Campaign]:
    return running_campaigns().in_brief()


def _close_campaigns() -> QuerySet[Campaign]:
    return _campaigns().filter(closeness__gte=CLOSE, pending_note="").order_by("-closeness")


def _quiet_campaigns() -> QuerySet[Campaign]:
    since = start_of(timezone.localdate() - QUIET)
    old = _campaigns().filter(created_at__lt=since)
    return old.exclude(last_entry_at__gte=since).order_by("last_entry_at")


def _revisions() -> QuerySet[Decision]:
    since = start_of(timezone.localdate() - RECENT)
    recent = Decision.objects.filter(revision__gt=1, issued_at__gte=since)
    return recent.select_related("campaign").order_by("-issued_at")


def _overdue_supplier_actions() -> QuerySet[SupplierAction]:
    late = SupplierAction.objects.filter(state=ActionState.OPEN, due__lt=timezone.localdate())
    return late.select_related("series__supplier", "series__instrument_type").order_by("due", "id")


def _by_due_date(instruments: QuerySet[Instrument]) -> QuerySet[Instrument]:
    return instruments.select_related("instrument_type").order_by("due_on", "id")


def _unconfirmed_inspections() -> QuerySet[Inspection]:
    waiting = Inspection.objects.filter(lot__state=LotState.OPEN, awaits_confirmation=True)
    return waiting.for_lists().order_by("id")


def _severity_changes() -> QuerySet[SeverityChange]:
    recent = SeverityChange.objects.filter(at__gte=start_of(timezone.localdate() - RECENT))
    return recent.select_related("series__supplier", "series__instrument_type").order_by("-id")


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
            items.flagged_lot,
        ),
        Concern(
            "lots_waiting",
            _("Lots to release or dispose of"),
            _("Every test has its verdict. The oldest come first."),
            _MANAGER,
            lambda: with_tests(waiting_for_manager()).order_by("id"),
            items.lot_stage,
        ),
        Concern(
            "inspections_to_confirm",
            _("Inspection verdicts to confirm"),
            _("The results give a verdict. One that undoes a rejection needs a manager."),
            _MANAGER + _INSPECTOR,
            _unconfirmed_inspections,
            lambda inspection: items.linking_to(inspection, inspection.plan.name),
        ),
        Concern(
            "lots_to_inspect",
            _("Lots to inspect"),
            _("With an inspection to start or to finish. The oldest come first."),
            _INSPECTOR,
            lambda: with_tests(waiting_for_inspector()).order_by("id"),
            items.lot_stage,
        ),
        Concern(
            "plans_waiting",
            _("Plans to approve"),
            _("Computed, and neither approved nor retired."),
            _MANAGER + _ENGINEER,
            lambda: Plan.objects.waiting().for_lists(),
            lambda plan: items.linking_to(
                plan, plan.get_method_display(), f"{plan.number} {plan.instrument_type.code}"
            ),
        ),
        Concern(
            "inspection_plans_waiting",
            _("Inspection plans to approve"),
            _("Computed, and neither approved nor retired."),
            _MANAGER + _ENGINEER,
            lambda: InspectionPlan.objects.waiting().select_related("instrument_type"),
            lambda plan: items.linking_to(plan, plan.instrument_type.code),
        ),
        Concern(
            "exclusions_waiting",
            _("Exclusions to agree"),
            _("Each failure counts until a manager agrees to exclude it."),
            _MANAGER,
            lambda: ExclusionProposal.objects.waiting().select_related("failure__campaign"),
            lambda row: items.linking_to(row, row.get_ground_display(), failure_name(row.failure)),
        ),
        Concern(
            "protocols_waiting",
            _("Protocols to sign"),
            _("Issued and in force, but not yet approved by a manager."),
            _MANAGER,
            lambda: Protocol.objects.waiting().in_brief(),
            items.protocol,
        ),
        Concern(
            "protocols_sent_back",
            _("Protocols sent back"),
            _("A manager wants an answer or a correction before signing."),
            _ENGINEER + _INSPECTOR,
            lambda: Protocol.objects.sent_back().in_brief(),
            items.protocol,
        ),
        Concern(
            "actions_overdue",
            _("Corrective actions overdue"),
            _("Still open after their due date."),
            _MANAGER,
            overdue_actions,
            items.corrective_action,
        ),
        Concern(
            "actions_open",
            _("Corrective actions open"),
            _("Neither done nor dropped. The earliest due come first."),
            _ENGINEER,
            open_actions,
            items.corrective_action,
        ),
        Concern(
            "supplier_actions_overdue",
            _("Suppliers' actions overdue"),
            _("Corrective actions that are still open after their due date."),
            _MANAGER + _ENGINEER,
            _overdue_supplier_actions,
            lambda action: items.linking_to(action, action.description),
        ),
        Concern(
            "procedures_waiting",
            _("Calibration procedures to approve"),
            _("No instrument can be calibrated by a version until it is approved."),
            _MANAGER,
            lambda: Procedure.objects.waiting().select_related("instrument_type").defer("points"),
            lambda row: items.linking_to(row, row.instrument_type.code),
        ),
        Concern(
            "intervals_waiting",
            _("Intervals to approve"),
            _("Each type's newest recommendation since its interval was last approved."),
            _MANAGER,
            lambda: Study.objects.waiting().select_related("instrument_type").defer("result"),
            items.recommendation,
        ),
        Concern(
            "superseded_decisions",
            _("Decisions superseded"),
            _("In the last 30 days, a late entry or a correction changed these decisions."),
            (Role.MANAGER, Role.AUDITOR),
            _revisions,
            items.revision,
        ),
        Concern(
            "decisions_outdated",
            _("Decisions to review"),
            _("Made under earlier judging rules; today's would not give them."),
            _MANAGER,
            lambda: Campaign.objects.filter(outdated_note__gt="").defer("tallies", "roster"),
            lambda campaign: items.linking_to(campaign, campaign.outdated_note),
        ),
        Concern(
            "equipment_in_doubt",
            _("Results in doubt"),
            _("Tests relied on these instruments, and wait for a manager's ruling."),
            (Role.MANAGER, Role.AUDITOR),
            open_findings,
            items.doubt,
            _stamp_of_a_long_register,
        ),
        Concern(
            "verdicts_pending",
            _("Verdicts pending"),
            _("The boundary is crossed. The verdict waits for entries, or for a confirmation."),
            _MANAGER + _INSPECTOR,
            lambda: _campaigns().filter(pending_note__gt=""),
            lambda campaign: items.linking_to(campaign, campaign.pending_note),
        ),
        Concern(
            "campaigns_close",
            _("Close to a boundary"),
            _("Four fifths of the way to acceptance, or one failure from rejection."),
            _MANAGER + _INSPECTOR,
            _close_campaigns,
            items.progress,
        ),
        Concern(
            "campaigns_quiet",
            _("Campaigns gone quiet"),
            _("Running, with no entry dated in the last 7 days."),
            _MANAGER + _INSPECTOR,
            _quiet_campaigns,
            items.silence,
        ),
        Concern(
            "severity_changes",
            _("Severity changes"),
            _("In the last 30 days, inspection switched for these suppliers."),
            _MANAGER + _ENGINEER + _INSPECTOR,
            _severity_changes,
            items.severity_change,
        ),
        Concern(
            "chart_signals",
            _("Control chart signals"),
            _("In the last 30 days, these lots lay beyond a baseline's control limits."),
            _MANAGER + _ENGINEER,
            recent_signals,
            items.signal,
        ),
        Concern(
            "instruments_overdue",
            _("Instruments overdue"),
            _("In service past their due date."),
            _MANAGER + _INSPECTOR,
            lambda: _by_due_date(Instrument.objects.overdue()),
            items.due_date,
        ),
        Concern(
            "instruments_due",
            _("Calibrations due"),
            _("In service, and due within 30 days."),
            _INSPECTOR,
            lambda: _by_due_date(Instrument.objects.due_soon()),
            items.due_date,
        ),
        Concern(
            "intervals_contradicted",
            _("Intervals to reconsider"),
            _("New calibration results contradict the approved interval."),
            _MANAGER + _ENGINEER,
            lambda: Flag.objects.open().select_related("approval__instrument_type"),
            items.contradiction,
        ),
        Concern(
            "intervals_outdated",
            _("Intervals to review"),
            _("Approved under earlier rules, and longer than today's rules would give."),
            _MANAGER,
            lambda: Approval.objects.outdated().select_related("instrument_type", "reassessment"),
            items.outdated_interval,
        ),
    )
}
