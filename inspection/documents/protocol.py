"""An inspection's protocol. Its first page holds the verdict and all that qualifies it."""

from django.db.models import Count, Max, Min
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.protocols import number_of
from acceptance.protocols import add_equipment, add_unsound_equipment, headline_of, span_of
from core.duties import own_approval
from core.engine.numbers import fixed
from core.pdf.cover import Cover
from core.pdf.document import Document, moment
from core.protocols import sections
from inspection.documents import results
from inspection.engine.judging import Judgement, ResultKind
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.queries.lots import days_of, equipment_of
from inspection.queries.risks import risk_statements


def compose_protocol(
    decision: InspectionDecision, judgement: Judgement, issue: sections.Issue
) -> Document:
    inspection = decision.inspection
    lot = inspection.lot
    days = days_of(inspection, decision)
    equipment = equipment_of(inspection, days, decision.issued_at)
    subtitle = _("%(type)s · lot %(lot)s") % {"type": lot.instrument_type, "lot": lot.number}
    document = Document(_("Inspection protocol"), issue.number, subtitle)

    words, tone = headline_of(decision.verdict)
    cover = Cover(words, _statement(decision, judgement), tone)
    cover.facts(
        [
            (_("Lot"), lot),
            (_("Lot size"), _units(inspection)),
            (_("Supplier"), lot.supplier),
            (_("Customer"), lot.customer),
            (_("Order"), lot.order),
            (_("Inspected"), span_of(days)),
            (_("Issued"), moment(issue.issued_at)),
        ]
    )
    results.add_sample(cover, inspection, judgement)
    if decision.verdict in (VerdictChoice.ACCEPT, VerdictChoice.REJECT):
        cover.part(_("Risks of a wrong verdict"), "\n".join(risk_statements(inspection)))
    _add_reservations(cover, decision, judgement)
    add_unsound_equipment(cover, equipment)
    cover.detail(_("Voided or corrected results"), results.void_sentences(decision, judgement))
    document.open_with(cover, issue.public_check)

    results.add_characteristics(document, judgement)
    add_equipment(document, equipment)
    sections.add_responsibility(document, _responsibility(decision))
    sections.add_proof(document, issue)
    document.note(
        _("The verdict is on a sample. Apart from its first page, reproduce this only in full.")
    )
    results.add_draw(document, inspection)
    results.add_record(document, decision, judgement)
    return document


def _units(inspection: Inspection) -> str:
    return ngettext("%s unit", "%s units", inspection.lot_size) % fixed(inspection.lot_size)


def _statement(decision: InspectionDecision, judgement: Judgement) -> str:
    if decision.is_withdrawal:
        return _("After a correction, the results give no confirmed verdict yet.")
    if decision.verdict == VerdictChoice.INCONCLUSIVE:
        return f"{judgement.outlook}\n{_('The lot is neither accepted nor rejected.')}"
    return judgement.outlook


def _add_reservations(cover: Cover, decision: InspectionDecision, judgement: Judgement) -> None:
    """What a reader who stops at the first page must still know."""
    inspection = decision.inspection
    if earlier := list(inspection.decisions.filter(revision__lt=decision.revision)):
        text = _("It replaces %s, which must no longer be relied on.")
        replaced = "; ".join(map(_reference, reversed(earlier)))
        cover.notice(text % replaced, _("This is revision %s") % decision.revision, "neutral")
    others = inspection.lot.inspections.filter(pk__lt=inspection.pk, decision__isnull=False)
    failed = others.exclude(verdict=VerdictChoice.ACCEPT).select_related("decision").order_by("id")
    if history := [_reference(each.decision) for each in failed if each.decision]:
        cover.notice("; ".join(history) + ".", _("This lot did not pass earlier"))
    if remarks := judgement.remarks:
        cover.notice("\n".join(remarks), _("Remarks on this verdict"))
    plan = inspection.plan
    approval = own_approval(plan.created_by, plan.approved_by, _("plan %s") % plan.number)
    sections.add_own_approvals(cover, [approval])


def _reference(decision: InspectionDecision) -> str:
    return _("%(number)s of %(date)s (%(verdict)s)") % {
        "number": number_of(decision),
        "date": moment(decision.issued_at),
        "verdict": headline_of(decision.verdict)[0].lower(),
    }


def _responsibility(decision: InspectionDecision) -> list[tuple[object, ...]]:
    inspection = decision.inspection
    plan, entered = inspection.plan, inspection.results.filter(number__lte=decision.last_entry)
    rows: list[tuple[object, ...]] = [
        (_("Designed plan %s") % plan.number, plan.created_by, moment(plan.created_at)),
        (_("Approved plan %s") % plan.number, plan.approved_by, moment(plan.approved_at)),
        (_("Started the inspection"), inspection.created_by, moment(inspection.created_at)),
    ]
    authors = (
        entered.exclude(kind=ResultKind.CONFIRMATION)
        .values_list("entered_by__full_name", "entered_by__username")
        .annotate(made=Count("id"), first=Min("number"), last=Max("entered_at"))
        .order_by("first")
    )
    for full_name, username, count, _first, last in authors:
        made = ngettext("Entered %s result", "Entered %s results, the last on", count)
        rows.append((made % fixed(count), full_name or username, moment(last)))
    for each in entered.filter(number=decision.pinned["confirmation"] or 0):
        rows.append((_("Confirmed the verdict"), each.entered_by, moment(each.entered_at)))
    return [*rows, (_("Issued the decision"), "Proofhouse", moment(decision.issued_at))]
