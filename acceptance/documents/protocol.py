"""The protocol. Its first page holds the verdict and all that qualifies it; the proof follows."""

from django.conf import settings
from django.db.models import Count, Max, Min
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from acceptance.documents import journal, results
from acceptance.documents.case import Case, headline
from acceptance.documents.insight import add_insight
from acceptance.engine import wording
from acceptance.engine.caveats import ON_ORDER
from acceptance.engine.events import Enrolment, EntryKind
from acceptance.models.protocols import Protocol, number_of
from acceptance.protocols import add_equipment, add_unsound_equipment
from acceptance.queries.recomputation import warning_signs
from core.duties import own_approval
from core.engine.numbers import fixed
from core.pdf.document import Document, moment
from core.pdf.signatures import SignatureBox
from core.protocols.sections import (
    add_own_approvals,
    add_proof,
    add_responsibility,
    add_signature_box,
    keywords,
)
from plans.documents.wording import risk_warning

_HEADINGS = {
    gettext_lazy("The verdict rests on changes to the record"): {
        "earlier_rejection",
        "undone_rejection",
        "corrections_changed_verdict",
        "impossible_hours",
    },
    gettext_lazy("Check these hours"): {"outsize_run"},
    gettext_lazy("The verdict rests on exclusions"): {"exclusions_changed_verdict"},
}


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
    add_equipment(document, case.equipment)
    _add_signs(document, case)
    box = _add_responsibility(document, case)
    add_proof(document, protocol)
    document.note(
        _(
            "The results relate only to the units tested and to the lot that they represent. "
            "Reproduce this protocol only in full."
        )
    )
    results.add_boundaries(document, case)
    journal.add_journal(document, case)
    return document.render(keywords(protocol)), box


def _add_verdict(document: Document, case: Case) -> None:
    decision, crossing = case.decision, case.deciding.finding.crossing
    if crossing and not decision.is_withdrawal:
        sentences = [wording.ended(case.deciding.terms, crossing), results.meaning(case)]
    else:
        sentences = [_("The journal no longer settles a verdict, and the test goes on.")]
    if decision.reason and crossing and crossing.closed_early:
        sentences.append(_("Reason for closing: %s") % decision.reason)
    sentences += [caveat.text for caveat in case.caveats if caveat.on_risk]
    words, tone = headline(decision)
    document.verdict(words, " ".join(filter(None, sentences)), tone)


def _add_reservations(document: Document, case: Case) -> None:
    """What a reader who stops at the first page must still know."""
    decision = case.decision
    if decision.revision > 1:
        earlier = case.campaign.decisions.get(revision=decision.revision - 1)
        text = _(
            "It replaces %(number)s of %(date)s (%(verdict)s), which must no longer be relied on."
        )
        if earlier.last_entry < decision.last_entry or not decision.reason:
            text += " " + _("The journal was added to or corrected after entry %(entry)s.")
        if earlier.rules < decision.rules:
            text += " " + _("It is judged by newer rules. %(reason)s")
        names = {
            "number": number_of(earlier),
            "date": moment(earlier.issued_at),
            "verdict": headline(earlier)[0].lower(),
            "entry": earlier.last_entry,
            "reason": decision.reason,
        }
        document.notice(text % names, _("This is revision %s") % decision.revision, "neutral")
    for each in case.assessments:
        if each.terms.rule and (warning := risk_warning(each.terms.rule)):
            document.notice(warning, _("Risks above those requested"))
    for heading, kinds in _HEADINGS.items():
        if texts := [caveat.text for caveat in case.caveats if caveat.name in kinds]:
            document.notice(" ".join(texts), str(heading))
    if texts := [
        caveat.text for caveat in case.caveats if caveat.name in ON_ORDER and not caveat.on_risk
    ]:
        document.notice(" ".join(texts), _("Entries with no times"), "neutral")
    add_unsound_equipment(document, case.equipment)
    plans = case.campaign.plans
    add_own_approvals(
        document,
        (own_approval(p.created_by, p.approved_by, _("plan %s") % p.number) for p in plans),
    )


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
            (_("Lot"), campaign.lot),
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
    for entry in case.entries.filter(kind=EntryKind.CONFIRMATION).order_by("-number")[:1]:
        rows.append((_("Confirmed the record"), entry.entered_by, moment(entry.entered_at)))
    rows.append((_("Issued the decision"), "Proofhouse", moment(case.decision.issued_at)))

    add_responsibility(document, rows)
    return add_signature_box(document)
