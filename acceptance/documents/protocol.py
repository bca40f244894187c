"""The protocol. Its first page holds the verdict and all that qualifies it; the proof follows."""

from django.conf import settings
from django.db.models import Count, Max, Min
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from acceptance.documents import journal, results
from acceptance.documents.case import Case, headline, verdict_words
from acceptance.documents.insight import add_insight
from acceptance.engine import evidence, wording
from acceptance.engine.events import Enrolment
from acceptance.models.protocols import Protocol, number_of
from acceptance.queries.recomputation import warning_signs
from acceptance.queries.standing import attempts_of, consumer_risk_of_attempts
from core.engine.numbers import fixed, number
from core.pdf.document import Column, Document, Row, moment
from core.pdf.signatures import SignatureBox
from plans.documents.wording import risk_warning


def render_protocol(protocol: Protocol, case: Case) -> tuple[bytes, SignatureBox]:
    """The unsigned PDF, and the box that managers' signatures will be printed in."""
    subtitle = f"{case.campaign.instrument_type} · {case.campaign.name}"
    document = Document(_("Test protocol"), protocol.number, subtitle)
    _add_verdict(document, case)
    _add_reservations(document, case)
    _add_object(document, protocol, case)
    results.add_findings(document, case)
    add_insight(document, case.decision)
    journal.add_failures(document, case)
    _add_equipment(document, case)
    _add_signs(document, case)
    box = _add_responsibility(document, case)
    _add_proof(document, protocol)
    results.add_boundaries(document, case)
    journal.add_journal(document, case)
    keywords = (
        f"decision:{protocol.decision_digest} plan:{protocol.plan_digest} "
        f"journal:{protocol.journal_digest} chain:{protocol.chain_hash}"
    )
    return document.render(keywords), box


def _add_verdict(document: Document, case: Case) -> None:
    decision, crossing = case.decision, case.deciding.finding.crossing
    if crossing and not decision.is_withdrawal:
        sentences = [wording.ended(case.deciding.terms, crossing), results.meaning(case)]
    else:
        sentences = [_("The journal no longer settles a verdict, and the test goes on.")]
    if decision.reason:
        sentences.append(_("Reason for closing: %s") % decision.reason)
    words, tone = headline(decision)
    document.verdict(words, " ".join(filter(None, sentences)), tone)


def _add_reservations(document: Document, case: Case) -> None:
    """What a reader who stops at the first page must still know."""
    decision = case.decision
    if decision.revision > 1:
        earlier = case.campaign.decisions.get(revision=decision.revision - 1)
        text = _(
            "It replaces %(number)s of %(date)s (%(verdict)s), which must no longer be relied on. "
            "The journal was added to or corrected after entry %(entry)s."
        )
        names = {
            "number": number_of(earlier),
            "date": moment(earlier.issued_at),
            "verdict": headline(earlier)[0].lower(),
            "entry": earlier.last_entry,
        }
        document.notice(text % names, _("This is revision %s") % decision.revision, "neutral")
    for each in case.assessments:
        if each.terms.rule and (warning := risk_warning(each.terms.rule)):
            document.notice(warning, _("Risks above those requested"))
    if case.campaign.attempt > 1:
        _add_attempts(document, case)
    if case.exclusions and case.outcome_with_excluded.verdict != decision.verdict:
        document.notice(journal.effect_of_exclusions(case), _("The verdict rests on exclusions"))
    if unsound := [f"{s.instrument}: {s}." for s in case.equipment if not s.is_sound]:
        document.notice("\n".join(unsound), _("Measuring equipment not in calibration"))


def _add_attempts(document: Document, case: Case) -> None:
    *earlier, _this = attempts_of(case.campaign)
    history = "; ".join(
        f"{attempt.name} ({verdict_words(attempt.verdict)[0].lower()})" for attempt in earlier
    )
    text = _(
        "Earlier: %(history)s. Each attempt is another chance for a poor product to pass. "
        "The consumer's risk over all %(count)s attempts is %(risk)s."
    )
    risk = number(consumer_risk_of_attempts(case.campaign), 3)
    names = {"history": history, "count": case.campaign.attempt, "risk": risk}
    document.notice(text % names, _("This is attempt %s") % case.campaign.attempt)


def _add_object(document: Document, protocol: Protocol, case: Case) -> None:
    campaign, decision = case.campaign, case.decision
    joined = (event.unit for event in case.events if isinstance(event, Enrolment))
    units = list(dict.fromkeys([*case.deciding.terms.units, *joined]))
    days = case.days and _(" to ").join(dict.fromkeys(map(moment, case.days)))
    issue = _("%(time)s, revision %(revision)s")
    document.section(_("Object of the test"))
    document.facts(
        [
            (_("Tested by"), settings.ORGANISATION),
            (_("Instrument type"), campaign.instrument_type),
            (_("Units (%s)") % fixed(len(units)), ", ".join(units)),
            (_("Campaign"), campaign.name),
            (_("Place"), campaign.place or (campaign.plan and campaign.plan.place)),
            (_("On test"), days),
            (_("Closing date, set beforehand"), moment(campaign.closes_at)),
            (_("Decision reached"), moment(decision.crossed_at)),
            (_("Attempt"), campaign.attempt if campaign.plan else None),
            (
                _("Issued"),
                issue % {"time": moment(protocol.issued_at), "revision": decision.revision},
            ),
        ]
    )


def _add_equipment(document: Document, case: Case) -> None:
    document.section(_("Measuring equipment"))
    if not case.equipment:
        document.text(_("The campaign names none."))
        return
    columns = [
        Column(_("Instrument"), 4),
        Column(_("Calibrated"), 2),
        Column(_("Due"), 2),
        Column(_("Certificate"), 3),
        Column(_("Status during the test"), 4),
    ]
    document.table(
        columns,
        (
            Row([s.instrument, s.calibrated_on, s.due_on, s.certificate or None, s], not s.is_sound)
            for s in case.equipment
        ),
    )
    document.note(_("Each status is the worst on any day of the test, by the register at issue."))


def _add_signs(document: Document, case: Case) -> None:
    if signs := warning_signs(case.campaign, case.decision.last_entry):
        document.section(_("Warnings about the record"))
        document.bullets(sign.text for sign in signs)
        document.note(_("These prove nothing, and have no bearing on the verdict."))


def _add_responsibility(document: Document, case: Case) -> SignatureBox:
    rows: list[tuple[object, ...]] = []
    for plan in case.campaign.plans:
        rows.append((_("Designed plan %s") % plan.number, plan.created_by, moment(plan.created_at)))
        approval = _("Approved plan %s") % plan.number
        rows.append((approval, plan.approved_by, moment(plan.approved_at)))
    campaign = case.campaign
    rows.append((_("Started the campaign"), campaign.created_by, moment(campaign.created_at)))
    authors = (
        case.entries.exclude(entered_by=None)
        .values_list("entered_by__full_name", "entered_by__username")
        .annotate(count=Count("id"), first=Min("number"), last=Max("entered_at"))
        .order_by("first")
    )
    for full_name, username, count, _first, last in authors:
        made = ngettext("Made %s entry", "Made %s entries, the last on", count) % fixed(count)
        rows.append((made, full_name or username, moment(last)))
    rows.append((_("Issued the decision"), "Proofhouse", moment(case.decision.issued_at)))

    document.section(_("Responsibility and signatures"), room=165 + 16 * min(len(rows), 12))
    document.table([Column(_("What"), 4), Column(_("Who"), 4), Column(_("When"), 3)], rows)
    return document.signature_box(
        _(
            "A manager signs electronically, by entering their password again, and the signature "
            "is printed in this box. If the box is empty, no manager has signed this copy."
        )
    )


def _add_proof(document: Document, protocol: Protocol) -> None:
    document.section(_("Proof of this record"))
    document.text(
        _(
            "This file carries a digital signature (PAdES). The issuing site's page “Verify a "
            "protocol” tells whether it is unchanged and still in force. The verdict can be "
            "recomputed, away from that site, from the evidence files named here."
        )
    )
    document.table(
        [Column(_("Record"), 4), Column("SHA-256", 7)],
        [
            (_("Audit chain, at event %s") % fixed(protocol.chain_number), protocol.chain_hash),
            (evidence.PLAN, protocol.plan_digest),
            (evidence.JOURNAL, protocol.journal_digest),
            (evidence.DECISION, protocol.decision_digest),
        ],
    )
    document.note(
        _(
            "The results relate only to the units tested and to the lot that they represent. "
            "Reproduce this protocol only in full."
        )
    )
