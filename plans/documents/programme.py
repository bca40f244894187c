"""The test programme: what is tested, why, how much, where, how, and how it is judged."""

from dataclasses import astuple

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from core.pdf.document import Column, Document, Signatory
from core.pdf.signing import sign
from plans.charts.boundary import boundary_chart
from plans.charts.curves import operating_characteristic
from plans.documents import wording
from plans.documents.citation import add_sensitivity, citation_text
from plans.documents.comparison import days_of, floor_sentence, lengths_of, replacement_sentence
from plans.documents.systems import add_system_plan
from plans.documents.tables import boundary_table
from plans.engine.indicators import Kind
from plans.engine.methods.registry import METHODS
from plans.engine.rule import Rule
from plans.models.plans import Plan

BENCH_SIZES = (1, 2, 5, 10, 20)


def programme_pdf(plan: Plan) -> bytes:
    """Of a ready plan. Only the programme of an approved plan is signed."""
    document = Document(_("Test programme"), plan.number, str(plan.instrument_type))
    if plan.retired:
        document.notice(_("This plan is retired. Start no new test under it."), _("Retired"))
    elif not plan.is_approved:
        document.notice(_("No manager has approved this plan. Do not test by it."), _("Draft"))
    _signatures(document, plan)
    sections = (_object, _purpose, _grounds, _length, _method, _failures, _checks, _evaluation)
    for add_section in sections:
        add_section(document, plan)
    content = document.render()
    return sign(content, _("Approved test programme")) if plan.is_approved else content


def _signatures(document: Document, plan: Plan) -> None:
    """On the first page, where they can never stand apart from what is signed."""
    document.signatures(
        [
            Signatory(_("Designed by"), str(plan.created_by), plan.created_at),
            Signatory(_("Approved by"), str(plan.approved_by or ""), plan.approved_at),
            Signatory(_("Agreed for the customer")),
        ]
    )


def _object(document: Document, plan: Plan) -> None:
    instrument_type = plan.instrument_type
    document.section(_("Object"))
    document.facts(
        [
            (_("Type"), instrument_type.code),
            (_("Name"), instrument_type.name),
            (_("Description"), instrument_type.description),
            (_("Units"), _("The protocol gives their serial numbers.")),
        ]
    )


def _purpose(document: Document, plan: Plan) -> None:
    document.section(_("Purpose"))
    document.text(_("To decide whether the type meets this requirement on its reliability."))
    document.facts(wording.requirement_facts(plan.rule.requirement))


def _grounds(document: Document, plan: Plan) -> None:
    requirement = plan.requirement
    document.section(_("Grounds"))
    if requirement.grounds:
        document.text(requirement.grounds)
    if requirement.citation:
        document.text(citation_text(requirement))
    document.text(
        _("Requirement %(id)s, stated by %(name)s on %(date)s.")
        % {
            "id": requirement.pk,
            "name": requirement.created_by,
            "date": localdate(requirement.created_at).isoformat(),
        }
    )


def _length(document: Document, plan: Plan) -> None:
    design, kind = plan.design, plan.rule.kind
    good, poor, longest = lengths_of(design)
    times = {units: days for units in BENCH_SIZES if (days := days_of(design, {"units": units}))}
    basis = _("Running day and night, with failed units repaired or replaced at once.")
    document.section(_("Length and place"))
    document.facts(
        [
            (_("Longest test"), f"{longest} {kind.unit}"),
            (_("Expected, acceptable product"), f"{good} {kind.unit}"),
            (_("Expected, rejectable product"), f"{poor} {kind.unit}"),
            (_("Place and conditions"), plan.place or _("Named when the campaign is started.")),
            (_("Days are counted"), basis if times else None),
        ]
    )
    if times:
        headings = (_("Units on test"), _("Days expected, acceptable product"), _("Days at most"))
        document.table(
            [Column(heading, 1, "right") for heading in headings],
            [(units, days[0], days[-1]) for units, days in times.items()],
        )


def _method(document: Document, plan: Plan) -> None:
    rule = plan.rule
    document.section(_("Method"))
    named = f"{wording.method_name(rule)}. {_(METHODS[rule.method].summary)}"
    document.text(" ".join([named, _logging(rule), *wording.assumption_sentences(rule)]))
    if plan.system_definition:
        add_system_plan(document, plan)


def _logging(rule: Rule) -> str:
    logging = {
        Kind.HOURS: _("Log each unit's operating hours, and the time of every failure."),
        Kind.TRIALS: _("Log the trials in their order, and which of them failed."),
        Kind.REPAIRS: _("Log each unit's operating hours, every failure and its repair time."),
        Kind.SYSTEM: _("Log the operating hours, and name the part in every failure."),
    }
    return logging[rule.kind]


def _failures(document: Document, plan: Plan) -> None:
    document.section(_("Definition of failure"))
    document.text(
        plan.failure_definition
        or _(
            "A failure is any event after which a unit does not perform a specified function, or "
            "is outside a specified limit, under the conditions of the test."
        )
    )
    document.text(
        _(
            "Every failure counts, as do faults that clear themselves and repeats of one fault. "
            "A failure is excluded only once a second person with the manager's role has agreed, "
            "and the protocol lists it all the same. It must be secondary to another failure, come "
            "from misuse, from conditions outside those specified or from predictive maintenance, "
            "be removed by a proven design change, or have no bearing on the indicator."
        )
    )


def _checks(document: Document, plan: Plan) -> None:
    """Without a schedule of its own, it asks only for what the printed risks rest on."""
    document.section(_("Schedule of checks"))
    if plan.rule.kind is Kind.TRIALS:
        during = _("Judge every trial as it ends.")
    else:
        during = _("Watch each unit, or check it often enough to know when a failure came.")
    document.facts(
        [
            (_("Before the test"), _("Check that each unit works and is within its limits.")),
            (_("During the test"), plan.check_schedule or during),
            (_("After a repair"), _("Check the unit again before it goes back on test.")),
            (_("Before the verdict"), _("Check that no failure is missing from the journal.")),
        ]
    )


def _evaluation(document: Document, plan: Plan) -> None:
    design, rule = plan.design, plan.rule
    document.section(_("Evaluation"))
    document.subsection(_("Decision rule"))
    document.text(" ".join(wording.rule_sentences(rule)))
    document.text(_("The table decides, not the chart. A dash in it means never."))
    document.chart(boundary_chart(rule, height=290))
    table = boundary_table(rule)
    document.table([Column(heading, 1, "right") for heading in table.headings], table.rows)
    document.subsection(_("Risks"))
    nominal = design.nominal_risks
    labelled = nominal and " / ".join(map(wording.stated_risk, astuple(nominal)))
    engine = (_("Computed by plan engine"), plan.engine_version)
    document.facts([*wording.risk_facts(rule), (_("Nominal risks"), labelled), engine])
    if warning := wording.risk_warning(rule):
        document.notice(warning)
    remarks = (*wording.remarks(design), floor_sentence(design), replacement_sentence(design))
    if said := " ".join(filter(None, remarks)):
        document.text(said)
    document.chart(operating_characteristic(design, width=640))
    add_sensitivity(document, plan)
