"""Issuing a decision. Only the journal does this: no person decides."""

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.outcome import Outcome
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision, Finding
from acceptance.queries.standing import Standing
from core import audit, jobs
from core.notify import notify
from core.roles import Role


def issue_decision(campaign: Campaign, standing: Standing, outcome: Outcome) -> Decision:
    """Add the next revision, and set the locked campaign's figures for the caller to save."""
    crossing, deciding = outcome.crossing, standing.plans[outcome.deciding]
    totals = crossing.totals if crossing else deciding.judgement.totals
    closure = crossing.entry if crossing and crossing.closed_early else None
    decision = Decision.objects.create(
        campaign=campaign,
        revision=campaign.revision + 1,
        verdict=outcome.verdict.value,
        plan=deciding.plan,
        volume=totals.volume,
        failures=totals.failures,
        crossed_at=crossing.at if crossing else None,
        last_entry=campaign.entry_count,
        deciding=outcome.deciding,
        pinned=[
            Finding(plan.judgement.crossing, plan.judgement.totals, plan.final_estimate).to_json()
            for plan in standing.plans
        ],
        reason=campaign.entries.get(number=closure).reason if closure else "",
        issued_at=timezone.now(),
    )
    before = {"verdict": campaign.verdict, "revision": campaign.revision}
    campaign.verdict, campaign.revision = decision.verdict, decision.revision
    campaign.decision = decision if crossing else None
    campaign.decided_on, campaign.decided_at = outcome.figures, decision.crossed_at
    campaign.decided_volume = decision.volume if crossing else None

    after = audit.snapshot(decision, "verdict", "revision", "volume", "failures", "last_entry")
    audit.record(None, "decision.issued", campaign, before=before, after=after, seal=[decision])
    jobs.enqueue("acceptance.protocol", decision)
    _tell_managers(decision, before["verdict"] != "continue", standing.outlook)
    return decision


def _tell_managers(decision: Decision, supersedes: bool, outlook: str) -> None:
    names = {
        "campaign": decision.campaign,
        "verdict": decision.get_verdict_display(),
        "revision": decision.revision,
        "earlier": decision.revision - 1,
    }
    if supersedes:
        subject = _("Decision superseded: %(campaign)s is now “%(verdict)s”") % names
        news = _(
            "A late entry or a correction changed the decision. "
            "Revision %(revision)s supersedes revision %(earlier)s."
        )
        body = f"{news % names} {outlook}"
    else:
        subject, body = _("Decision on %(campaign)s: “%(verdict)s”") % names, outlook
    notify(Role.MANAGER, subject, body, decision.get_absolute_url())
