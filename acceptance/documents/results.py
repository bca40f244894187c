"""The protocol's sections on each requirement: what was asked, how it was judged, what came out."""

from django.utils.translation import gettext as _

from acceptance.charts.path import path_chart
from acceptance.documents.case import Assessment, Case
from acceptance.documents.risks import figures_of
from acceptance.documents.system import add_system_section
from acceptance.engine import wording
from core.engine.numbers import fixed, risk
from core.pdf.document import Column, Document
from plans.documents import wording as plan_wording
from plans.documents.tables import boundary_table
from plans.engine.indicators import Kind
from plans.models.plans import Plan


def meaning(case: Case) -> str:
    """What the verdict does and does not show, for a reader who is no statistician."""
    return " ".join(f"{one.name}: {one.value}. {one.meaning}" for one in figures_of(case.deciding))


def add_charts(document: Document, case: Case) -> None:
    for assessment in case.assessments:
        document.section(_heading(_("Course of the test"), assessment, case))
        document.chart(path_chart(assessment.terms, assessment.judgement))


def add_findings(document: Document, case: Case) -> None:
    for assessment in case.assessments:
        if assessment.plan:
            document.section(_heading(_("Requirement"), assessment, case))
            _add_requirement(document, assessment.plan)
            document.section(_heading(_("Method and decision rule"), assessment, case))
            _add_method(document, assessment.plan, assessment)
        document.section(_heading(_("Results"), assessment, case))
        _add_results(document, assessment)
        if assessment.terms.rule:
            add_system_section(document, assessment.terms.rule, assessment.totals)


def add_boundaries(document: Document, case: Case) -> None:
    for assessment in case.assessments:
        if assessment.terms.rule and not assessment.terms.waits_for_date:
            table = boundary_table(assessment.terms.rule)
            document.annex(_heading(_("Boundary table"), assessment, case))
            document.table([Column(name, align="right") for name in table.headings], table.rows)


def _heading(words: str, assessment: Assessment, case: Case) -> str:
    return f"{words}: {assessment.indicator_label}" if len(case.assessments) > 1 else words


def _add_requirement(document: Document, plan: Plan) -> None:
    facts = plan_wording.requirement_facts(plan.rule.requirement)
    document.facts([*facts, (_("Grounds"), plan.requirement.grounds)])


def _add_method(document: Document, plan: Plan, assessment: Assessment) -> None:
    rule, nominal = plan.rule, plan.design.nominal_risks
    labelled = nominal and _("producer's %(producer)s, consumer's %(consumer)s") % {
        "producer": plan_wording.stated_risk(nominal.producer),
        "consumer": plan_wording.stated_risk(nominal.consumer),
    }
    programme = _("%(number)s, computed by engine version %(version)s")
    document.facts(
        [
            (_("Method"), plan_wording.method_name(rule)),
            (_("Plan"), programme % {"number": plan.number, "version": rule.engine_version}),
            *plan_wording.risk_facts(rule),
            (_("Nominal risks"), labelled),
        ]
    )
    document.text(" ".join(plan_wording.rule_sentences(rule)))
    if assessment.terms.waits_for_date:
        document.text(
            _(
                "This campaign had a closing date. The true risks above are those of the plan's "
                "own length; for the length reached, read the observed risks."
            )
        )
    if assumptions := plan_wording.assumption_sentences(rule):
        document.text(_("The risks rest on these assumptions. %s") % " ".join(assumptions))


def _add_results(document: Document, assessment: Assessment) -> None:
    terms, totals, crossing = assessment.terms, assessment.totals, assessment.finding.crossing
    whole = assessment.finding.totals
    observed = crossing.observed if crossing else None

    def hours(value: float) -> str:
        return _("%s h") % fixed(value)

    amount = wording.amount(terms, totals.volume)
    journal = f"{wording.amount(terms, whole.volume)}, {wording.failures(whole.failures)}"
    runs_on = (whole.volume, whole.failures) != (totals.volume, totals.failures)
    hours_differ = totals.hours and fixed(totals.hours) != fixed(totals.volume)
    names = _("Estimate"), _("Lower confidence bound"), _("Upper confidence bound")
    document.facts(
        [
            (_("Tested at the decision") if crossing else _("Tested so far"), amount),
            (_("Failures counted"), fixed(totals.failures)),
            (_("Operating time"), hours(totals.hours) if hours_differ else None),
            (_("Repair time"), hours(totals.repair_hours) if terms.kind is Kind.REPAIRS else None),
            (_("In the whole journal"), journal if runs_on else None),
            (_("Observed consumer's risk"), observed and risk(observed.consumer)),
            (_("Observed producer's risk"), observed and risk(observed.producer)),
            *zip(names, assessment.estimate_texts, strict=True),
            (_("Bounds"), assessment.finding.estimate.description),
        ]
    )
    if observed:
        document.note(
            _(
                "The observed consumer's risk is the chance of a result this good or better at the "
                "rejectable level; the producer's, of one this bad or worse at the acceptable one."
            )
        )
