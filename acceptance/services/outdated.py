"""Campaigns that were judged by earlier rules.

A running one takes today's. A decision stands until a manager revises it, and is listed for them if
today's rules would not give it.
"""

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from acceptance.engine.outcome import outcome_of
from acceptance.engine.terms import RULES
from acceptance.engine.verdict import judge_all
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.queries.attempts import every_attempt
from acceptance.queries.caveats import caveats_of
from acceptance.queries.ledgers import ledger_of
from acceptance.queries.recomputation import events_of, terms_of
from acceptance.services.appending import open_journal
from acceptance.services.judging import by_todays_rules, take_in
from core import audit
from core.batches import each
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require


def not_yet_checked() -> QuerySet[Campaign]:
    return Campaign.objects.filter(Q(decision=None) | Q(outdated_note=None), rules__lt=RULES)


def catch_up() -> None:
    found = sum(map(_catch_up, each(not_yet_checked(), size=100)))
    if found:
        subject = _("Decisions that today's rules would not give: %s") % found
        body = _("They stand as issued. Look at each, and revise it or keep it.")
        notify(Role.MANAGER, subject, body, reverse("campaign-outdated"))


def revise_decision(actor: User, campaign: Campaign, reason: str) -> None:
    """Supersede a decision of earlier rules by what today's rules give."""
    _answer(actor, campaign, reason, revise=True)


def keep_decision(actor: User, campaign: Campaign, reason: str) -> None:
    """Let such a decision stand, and take it off the list."""
    _answer(actor, campaign, reason, revise=False)


def _answer(actor: User, campaign: Campaign, reason: str, *, revise: bool) -> None:
    require(actor, Action.REVISE_DECISION)
    if not (reason := reason.strip()):
        raise InputError("reason", _("Give the reason."))
    with open_journal(campaign) as journal, journal.updating():
        locked = journal.campaign
        if locked.rules == RULES or locked.decision is None:
            raise InputError(NO_FIELD, _("This campaign has no decision by earlier rules."))
        after = {"reason": reason, "revision": locked.revision, "rules": RULES}
        audit.record(actor, "decision.revised" if revise else "decision.kept", locked, after=after)
        locked.outdated_note = ""
        if revise:
            take_in(locked, by_todays_rules(locked, ledger_of(locked)), revised_for=reason)


def _catch_up(campaign: Campaign) -> bool:
    """Whether it found a decision to look at."""
    if campaign.decision_id:
        note = _what_differs(campaign)
        unchanged = not_yet_checked().filter(pk=campaign.pk, revision=campaign.revision)
        return bool(unchanged.update(outdated_note=note) and note)
    judged = by_todays_rules(campaign, ledger_of(campaign))
    seen = campaign.entry_count
    with open_journal(campaign) as journal, journal.updating():
        if journal.campaign.entry_count == seen and journal.campaign.rules < RULES:
            take_in(journal.campaign, judged)
    return False


def _what_differs(campaign: Campaign) -> str:
    if campaign.plan_id is None:
        return ""
    all_terms, journal = terms_of(campaign, RULES), events_of(campaign, campaign.entry_count)
    judgements = judge_all(all_terms, journal)
    outcome = outcome_of([judgement.crossing for judgement in judgements])
    if outcome.verdict != campaign.verdict:
        awaited = (judgement for judgement in judgements if judgement.pending)
        return (
            judgements[outcome.deciding] if outcome.crossing else next(awaited, judgements[0])
        ).outlook
    if campaign.verdict != VerdictChoice.ACCEPT:
        return ""
    caveats = caveats_of(campaign, all_terms, judgements, journal, campaign.revision)
    was_linked = len(every_attempt(campaign)) == campaign.attempt and len(all_terms) == 1
    unsaid = {"pooled_data", "stopped_before_closing_date"} | (set() if was_linked else {"retest"})
    return " ".join(caveat.text for caveat in caveats if caveat.name in unsaid)
