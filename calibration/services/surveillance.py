"""What the site watches by itself: intervals that new results contradict, and due dates."""

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.engine.months import DAYS_IN_MONTH
from calibration.engine.surveillance import review
from calibration.models.register import DUE_SOON, Instrument
from calibration.models.studies import Approval, Flag
from calibration.queries.histories import history_of
from calibration.services.due_dates import lock_register
from core import audit, jobs
from core.notify import notify
from core.roles import Role

MOST_NAMED = 20


def queue_review(instrument_type_id: int) -> None:
    """So that bad news need not wait for the daily round."""
    if approval := Approval.objects.latest_for(instrument_type_id):
        jobs.enqueue("calibration.review_interval", approval)


def review_interval(approval: Approval) -> None:
    """Raise a flag, bring it up to date, or clear it if the results no longer bear it out."""
    spans = history_of(approval.instrument_type_id).spans_after(approval.study.last_record_id)
    found = review(spans, approval.months * DAYS_IN_MONTH, approval.target)
    counts = {"calibrations": found.calibrations, "failures": found.failures}
    with transaction.atomic():
        lock_register(approval.instrument_type_id)
        if Approval.objects.latest_for(approval.instrument_type_id) != approval:
            return
        flags = Flag.objects.open().filter(approval=approval)
        if not found.contradicted:
            if flags.update(cleared_at=timezone.now()):
                audit.record(None, "interval.flag_cleared", approval, after=counts)
        elif not flags.update(**counts):
            flag = Flag.objects.create(approval=approval, **counts)
            subject = _("New results contradict the interval of %s") % approval.instrument_type.code
            for role in (Role.MANAGER, Role.ENGINEER):
                notify(role, subject, str(flag), flag.get_absolute_url())
            audit.record(None, "interval.flagged", approval, after=counts)


def announce_due() -> None:
    overdue, soon = Instrument.objects.overdue(), Instrument.objects.due_soon()
    counts = {"overdue": overdue.count(), "soon": soon.count(), "days": DUE_SOON.days}
    if not (counts["overdue"] or counts["soon"]):
        return
    first = (overdue | soon).select_related("instrument_type").order_by("due_on", "id")
    lines = [f"{one.due_on}  {one}  {one.location}".strip() for one in first[:MOST_NAMED]]
    if (more := counts["overdue"] + counts["soon"] - len(lines)) > 0:
        lines.append(_("and %d more") % more)
    notify(
        Role.INSPECTOR,
        _("Calibrations: %(overdue)d overdue, %(soon)d due within %(days)d days") % counts,
        "\n".join(lines),
        reverse("calibration-due"),
    )
