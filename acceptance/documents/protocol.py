"""A campaign's protocol: the certificate, how the test went, the proof, and the annexes."""

from django.db.models import Count, Max, Min
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from acceptance.documents import journal, results
from acceptance.documents.case import Case
from acceptance.documents.cover import cover_of
from acceptance.documents.insight import add_insight
from acceptance.engine.events import EntryKind
from acceptance.protocols import add_equipment
from acceptance.queries.attempts import every_attempt
from core.engine.numbers import fixed
from core.pdf.document import Column, Document, moment
from core.pdf.signatures import SignatureBox
from core.protocols.sections import Issue, add_proof, add_responsibility, keywords


def compose_protocol(issue: Issue, case: Case) -> Document:
    subtitle = f"{case.campaign.instrument_type} · {case.campaign.name}"
    document = Document(_("Test protocol"), issue.number, subtitle)
    document.open_with(cover_of(case, issue.issued_at), issue.public_check)
    _add_units(document, case)
    results.add_charts(document, case)
    results.add_findings(document, case)
    add_insight(document, case.decision)
    journal.add_failures(document, case)
    add_equipment(document, case.equipment)
    _add_signs(document, case)
    _add_responsibility(document, case)
    add_proof(document, issue)
    document.note(
        _(
            "The results relate only to the units tested and to the lot that they represent. "
            "Apart from its first page, reproduce this protocol only in full."
        )
    )
    results.add_boundaries(document, case)
    journal.add_journal(document, case)
    return document


def render_protocol(protocol: Issue, case: Case) -> tuple[bytes, SignatureBox]:
    """The unsigned PDF, and the box that managers' signatures will be printed in."""
    document = compose_protocol(protocol, case)
    return document.render(keywords(protocol)), document.box


def _add_units(document: Document, case: Case) -> None:
    units, campaign = case.units, case.campaign
    in_trials = any(unit.trials for unit in units)
    document.section(_("Trials per unit") if in_trials else _("Hours per unit"))
    figures = {}
    if not in_trials or any(unit.hours for unit in units):
        figures[_("Test hours")] = [unit.hours for unit in units]
    if in_trials:
        figures[_("Trials")] = [unit.trials for unit in units]
    figures[_("Failures logged")] = [unit.failures for unit in units]
    names = [_("%s (withdrawn)") % u.serial if u.is_withdrawn else u.serial for u in units]
    rows = [[name, *map(fixed, row)] for name, *row in zip(names, *figures.values(), strict=True)]
    rows.append([_("All units"), *(fixed(sum(column)) for column in figures.values())])
    document.folded_table([Column(_("Unit"), 1.5), *(Column(n, 1, "right") for n in figures)], rows)
    document.note(
        _("As logged: with any excluded failures, and with entries from after the decision.")
    )
    document.facts(
        [
            (_("Decision reached"), moment(case.decision.crossed_at)),
            (_("Closing date, set beforehand"), moment(campaign.closes_at)),
            (_("Attempt"), len(every_attempt(campaign)) if campaign.plan else None),
        ]
    )


def _add_signs(document: Document, case: Case) -> None:
    if case.signs:
        document.section(_("Warnings about the record"))
        document.bullets(sign.text for sign in case.signs)
        document.note(_("These prove nothing, and have no bearing on the verdict."))


def _add_responsibility(document: Document, case: Case) -> None:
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
