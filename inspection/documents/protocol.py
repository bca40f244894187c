"""An inspection's protocol. Its first page holds the verdict and all that qualifies it."""

from django.conf import settings
from django.db.models import Count, Max, Min
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.protocols import number_of
from acceptance.protocols import add_equipment, add_unsound_equipment, headline_of
from core.duties import own_approval
from core.engine.numbers import fixed
from core.pdf.document import Document, moment
from core.pdf.signatures import SignatureBox
from core.protocols import sections
from inspection.documents import results
from inspection.engine.judging import Judgement, ResultKind
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.queries.lots import days_of, equipment_of
from inspection.queries.risks import risk_statements


def render_protocol(
    decision: InspectionDecision, judgement: Judgement, issue: sections.Issue
) -> tuple[bytes, SignatureBox]:
    """The unsigned PDF, and the box that managers' signatures will be printed in."""
    inspection = decision.inspection
    lot = inspection.lot
    days = days_of(inspection, decision)
    equipment = equipment_of(inspection, days, decision.issued_at)
    subtitle = _("%(type)s · lot %(lot)s") % {"type": lot.instrument_type, "lot": lot.number}
    document = Document(_("Inspection protocol"), issue.number, subtitle)

    _add_verdict(document, decision, judgement)
    _add_reservations(document, decision, judgement)
    add_unsound_equipment(document, equipment)
    document.section(_("The lot"))
    document.facts(
        [
            (_("Inspected by"), settings.ORGANISATION),
            (_("Type"), lot.instrument_type),
            (_("Lot"), _("%(lot)s, of %(size)s") % {"lot": lot, "size": _units(inspection)}),
            (_("Supplier"), lot.supplier),
            (_("Customer"), lot.customer),
            (_("Order"), lot.order),
            (_("Inspected"), days and _(" to ").join(dict.fromkeys(map(moment, days)))),
            (_("Issued"), moment(issue.issued_at)),
        ]
    )
    results.add_sample(document, inspection, judgement)
    results.add_characteristics(document, judgement)
    add_equipment(document, equipment)
    sections.add_responsibility(document, _responsibility(decision))
    box = sections.add_signature_box(document)
    sections.add_proof(document, issue)
    document.note(_("The verdict is on a sample. Reproduce this protocol only in full."))
    results.add_draw(document, inspection)
    results.add_record(document, decision, judgement)
    return document.render(sections.keywords(issue)), box


def _units(inspection: Inspection) -> str:
    return ngettext("%s unit", "%s units", inspection.lot_size) % fixed(inspection.lot_size)


def _add_verdict(document: Document, decision: InspectionDecision, judgement: Judgement) -> None:
    if decision.is_withdrawal:
        text = _("After a correction, the results give no confirmed verdict yet.")
    elif decision.verdict == VerdictChoice.INCONCLUSIVE:
        text = f"{judgement.outlook}\n{_('The lot is neither accepted nor rejected.')}"
    else:
        text = "\n".join([judgement.outlook, *risk_statements(decision.inspection)])
    words, tone = headline_of(decision.verdict)
    document.verdict(words, text, tone)


def _add_reservations(
    document: Document, decision: InspectionDecision, judgement: Judgement
) -> None:
    """What a reader who stops at the first page must still know."""
    inspection = decision.inspection
    if earlier := list(inspection.decisions.filter(revision__lt=decision.revision)):
        text = _("It replaces %s, which must no longer be relied on.")
        replaced = "; ".join(map(_reference, reversed(earlier)))
        document.notice(text % replaced, _("This is revision %s") % decision.revision, "neutral")
    others = inspection.lot.inspections.filter(pk__lt=inspection.pk, decision__isnull=False)
    failed = others.exclude(verdict=VerdictChoice.ACCEPT).select_related("decision").order_by("id")
    if history := [_reference(each.decision) for each in failed if each.decision]:
        document.notice("; ".join(history) + ".", _("This lot did not pass earlier"))
    if remarks := judgement.remarks:
        document.notice("\n".join(remarks), _("Remarks on this verdict"))
    plan = inspection.plan
    approval = own_approval(plan.created_by, plan.approved_by, _("plan %s") % plan.number)
    sections.add_own_approvals(document, [approval])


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
