"""The test programme: what is tested, why, how much, where, how, and how it is judged."""

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from core.engine.numbers import number
from core.pdf.document import Column, Document, Signatory
from core.pdf.signing import sign
from plans.charts.boundary import boundary_chart
from plans.charts.curves import operating_characteristic
from plans.documents import wording
from plans.documents.citation import add_sensitivity, citation_text
from plans.documents.comparison import floor_sentence, replacement_sentence
from plans.documents.systems import add_system_plan
from plans.documents.tables import boundary_table
from plans.engine.indicators import Kind
from plans.engine.methods.registry import METHODS
from plans.engine.rule import Rule
from plans.engine.schedule import calendar_time
from plans.models.plans import Plan

BENCH_SIZES = (1, 2, 5, 10, 20)


def programme_pdf(plan: Plan) -> bytes:
    """Of a ready plan. Only the programme of an approved plan is signed."""
    document = Document(_("Test programme"), plan.number, str(plan.instrument_type))
    if plan.retired:
        document.notice(_("This plan is retired. Start no new test under it."), _("Retired"))
    elif not plan.is_approved:
        document.notice(_("No manager has approved this plan. Do not test by it."), _("Draft"))
    for add_section in (_object, _purpose, _grounds, _volume, _method, _evaluation, _approval):
        add_section(document, plan)
    content = document.render()
    return sign(content, _("Approved test programme")) if plan.is_approved else content


def _object(document: Document, plan: Plan) -> None:
    instrument_type = plan.instrument_type
    document.section(_("Object"))
    document.facts(
        [
            (_("Type"), instrument_type.code),
            (_("Name"), instrument_type.name),
            (_("Description"), instrument_type.description),
        ]
    )
    document.note(_("The protocol gives the serial numbers of the units that were tested."))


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


def _volume(document: Document, plan: Plan) -> None:
    design, kind = plan.design, plan.rule.kind
    expected = design.expected_volume
    document.section(_("Volume and place"))
    document.facts(
        [
            (_("Longest volume"), wording.volume_text(kind, plan.rule.max_volume, 6)),
            (_("Expected, acceptable product"), wording.volume_text(kind, expected.acceptable)),
            (_("Expected, rejectable product"), wording.volume_text(kind, expected.rejectable)),
            (_("Place and conditions"), plan.place or _("Named when the campaign is started.")),
        ]
    )
    times = {units: time for units in BENCH_SIZES if (time := calendar_time(design, units))}
    if times:
        headings = (_("Units on test"), _("Days expected, acceptable product"), _("Days at most"))
        document.table(
            [Column(heading, 1, "right") for heading in headings],
            [(n, number(t.expected.acceptable, 3), number(t.longest, 3)) for n, t in times.items()],
        )
        document.note(_("Running day and night, with failed units repaired or replaced at once."))


def _method(document: Document, plan: Plan) -> None:
    rule = plan.rule
    document.section(_("Method"))
    document.text(f"{wording.method_name(rule)}. {_(METHODS[rule.method].summary)}")
    document.bullets([*_duties(rule), *wording.assumption_sentences(rule)])
    if plan.system_definition:
        add_system_plan(document, plan)


def _duties(rule: Rule) -> list[str]:
    logging = {
        Kind.HOURS: _("Log each unit's operating hours, and the time of every failure."),
        Kind.TRIALS: _("Log the trials in their order, and which of them failed."),
        Kind.REPAIRS: _("Log each unit's operating hours, every failure and its repair time."),
        Kind.SYSTEM: _("Log the operating hours, and name the part in every failure."),
    }
    return [
        logging[rule.kind],
        _("Every failure counts, as do faults that clear themselves and repeats of one fault."),
        _(
            "A failure is excluded only on a listed ground, and once a second person with the "
            "manager's role has agreed. The protocol lists it all the same."
        ),
    ]


def _evaluation(document: Document, plan: Plan) -> None:
    design, rule = plan.design, plan.rule
    document.section(_("Evaluation"))
    document.subsection(_("Decision rule"))
    document.text(" ".join(wording.rule_sentences(rule)))
    document.chart(boundary_chart(rule, height=290))
    table = boundary_table(rule)
    document.table([Column(heading, 1, "right") for heading in table.headings], table.rows)
    document.note(_("A dash means never. The table, not the chart, decides."))
    document.subsection(_("Risks"))
    nominal = design.nominal_risks
    labelled = nominal and f"{number(nominal.producer)} / {number(nominal.consumer)}"
    document.facts([*wording.risk_facts(rule), (_("Nominal risks"), labelled)])
    if warning := wording.risk_warning(rule):
        document.notice(warning)
    remarks = (*design.warnings, floor_sentence(design), replacement_sentence(design))
    document.bullets(filter(None, remarks))
    document.chart(operating_characteristic(design, width=640))
    add_sensitivity(document, plan)


def _approval(document: Document, plan: Plan) -> None:
    document.section(_("Approval"))
    document.signatures(
        [
            Signatory(_("Designed by"), str(plan.created_by), plan.created_at),
            Signatory(_("Approved by"), str(plan.approved_by or ""), plan.approved_at),
        ]
    )
    document.note(_("Computed by plan engine %(version)s.") % {"version": plan.engine_version})
