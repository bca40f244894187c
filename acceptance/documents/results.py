"""The protocol's sections on each requirement: what was asked, how it was judged, what came out."""

from django.utils.translation import gettext as _

from acceptance.charts.path import path_chart
from acceptance.documents.case import Assessment, Case, verdict_words
from acceptance.documents.system import add_system_section
from acceptance.engine import wording
from core.engine.numbers import fixed, number
from core.pdf.document import Column, Document
from plans.documents import wording as plan_wording
from plans.documents.tables import boundary_table
from plans.engine.boundary import Verdict
from plans.engine.indicators import INDICATORS, Kind
from plans.engine.joint import joint_producer_risk
from plans.engine.rule import Rule
from plans.engine.systems.pooled import true_risks_of
from plans.models.plans import Plan


def meaning(case: Case) -> str:
    """What the verdict does and does not show, for a reader who is no statistician."""
    rule, verdict = case.deciding.terms.rule, case.decision.verdict
    if rule is None:
        return _("No requirement was tested, so nothing is accepted or rejected.")
    if verdict == Verdict.INCONCLUSIVE:
        return _("The product is neither accepted nor rejected.")
    if case.deciding.terms.waits_for_date and len(case.assessments) == 1:
        return ""  # the plan's true risks are those of its planned volume
    judged = [each for each in case.assessments if each.terms.rule]
    if verdict == Verdict.ACCEPT:
        met = [_("All %s requirements are met.") % len(judged)] if len(judged) > 1 else []
        return " ".join([*met, *map(_consumers_risk, judged)])
    if len(judged) > 1:
        text = _("A product good in all %(count)s respects is rejected with a chance of %(risk)s.")
        return text % {"count": len(judged), "risk": number(_joint_producer_risk(case), 3)}
    text = _("This plan rejects a good product (%(level)s) with a chance of %(risk)s.")
    return text % _named(rule, rule.levels.acceptable, true_risks_of(rule).producer)


def _consumers_risk(assessment: Assessment) -> str:
    rule, crossing = assessment.terms.rule, assessment.finding.crossing
    assert rule is not None
    if assessment.terms.waits_for_date and crossing and crossing.observed:
        text = _("A poor product (%(level)s) does this well with a chance of %(risk)s.")
        return text % _named(rule, rule.levels.rejectable, crossing.observed.consumer)
    text = _("This plan accepts a poor product (%(level)s) with a chance of %(risk)s.")
    return text % _named(rule, rule.levels.rejectable, true_risks_of(rule).consumer)


def _named(rule: Rule, level: float, risk: float) -> dict[str, str]:
    unbroken = plan_wording.level_text(rule, level).replace(" ", "\u00a0")
    named = f"{_(rule.requirement.stated_in.label)}: {unbroken}"
    return {"level": named[0].lower() + named[1:], "risk": number(risk, 3)}


def _joint_producer_risk(case: Case) -> float:
    return joint_producer_risk([true_risks_of(plan.rule).producer for plan in case.campaign.plans])


def add_findings(document: Document, case: Case) -> None:
    if len(case.assessments) > 1:
        _add_overview(document, case)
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
            document.section(_heading(_("Boundary table"), assessment, case))
            document.table([Column(name, align="right") for name in table.headings], table.rows)


def _heading(words: str, assessment: Assessment, case: Case) -> str:
    return f"{words}: {_indicator(assessment)}" if len(case.assessments) > 1 else words


def _indicator(assessment: Assessment) -> str:
    return _(INDICATORS[assessment.terms.indicator].label)


def _add_overview(document: Document, case: Case) -> None:
    document.section(_("Requirements judged from this journal"))
    columns = [Column(_("Plan"), 1), Column(_("Requirement"), 5), Column(_("Verdict"), 2)]
    document.table(
        columns,
        (
            (plan.number, plan.requirement.summary, verdict_words(assessment.judgement.verdict)[0])
            for plan, assessment in zip(case.campaign.plans, case.assessments, strict=True)
        ),
    )
    text = _(
        "The product must meet them all. The joint producer's risk is %s: the chance that a "
        "product at every acceptable level fails at least one, if the indicators are independent."
    )
    document.text(text % number(_joint_producer_risk(case), 3))


def _add_requirement(document: Document, plan: Plan) -> None:
    facts = plan_wording.requirement_facts(plan.rule.requirement)
    document.facts([*facts, (_("Grounds"), plan.requirement.grounds)])


def _add_method(document: Document, plan: Plan, assessment: Assessment) -> None:
    rule, nominal = plan.rule, plan.design.nominal_risks
    labelled = nominal and _("producer's %(producer)s, consumer's %(consumer)s") % {
        "producer": number(nominal.producer),
        "consumer": number(nominal.consumer),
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
                "own volume; for the volume reached, read the observed risks."
            )
        )
    if assumptions := plan_wording.assumption_sentences(rule):
        document.text(_("The risks rest on these assumptions. %s") % " ".join(assumptions))


def _add_results(document: Document, assessment: Assessment) -> None:
    terms, totals, crossing = assessment.terms, assessment.totals, assessment.finding.crossing
    estimate, whole = assessment.finding.estimate, assessment.finding.totals
    observed = crossing.observed if crossing else None

    def shown(level: float | None) -> str:
        if level is None:
            return _("not given by these data")
        return INDICATORS[terms.indicator].show(level)

    def hours(value: float) -> str:
        return _("%s h") % fixed(value)

    amount = wording.amount(terms, totals.volume)
    journal = f"{wording.amount(terms, whole.volume)}, {wording.failures(whole.failures)}"
    runs_on = (whole.volume, whole.failures) != (totals.volume, totals.failures)
    hours_differ = totals.hours and fixed(totals.hours) != fixed(totals.volume)
    document.facts(
        [
            (_("Volume at the decision") if crossing else _("Volume so far"), amount),
            (_("Failures counted"), fixed(totals.failures)),
            (_("Operating time"), hours(totals.hours) if hours_differ else None),
            (_("Repair time"), hours(totals.repair_hours) if terms.kind is Kind.REPAIRS else None),
            (_("In the whole journal"), journal if runs_on else None),
            (_("Observed consumer's risk"), observed and number(observed.consumer, 3)),
            (_("Observed producer's risk"), observed and number(observed.producer, 3)),
            (_("Indicator"), None if terms.rule else _indicator(assessment)),
            (_("Estimate"), shown(estimate.point)),
            (_("Lower confidence bound"), shown(estimate.lower)),
            (_("Upper confidence bound"), shown(estimate.upper)),
            (_("Bounds"), estimate.description),
        ]
    )
    if observed:
        document.note(
            _(
                "The observed consumer's risk is the chance of a result this good or better at the "
                "rejectable level; the producer's, of one this bad or worse at the acceptable one."
            )
        )
    document.chart(path_chart(terms, assessment.judgement))
