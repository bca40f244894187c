"""Both risks of a verdict, for a reader who is no statistician."""

from django.utils.translation import gettext as _

from acceptance.documents.case import Assessment, Case
from core.engine.numbers import risk
from core.pdf.cover import Cover, Figure
from plans.documents.wording import assumption_sentences, level_text, true_risk
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind
from plans.engine.joint import joint_producer_risk
from plans.engine.rule import Rule
from plans.engine.systems.pooled import true_risks_of
from plans.engine.systems.wording import risks_found


def add_risks(cover: Cover, case: Case) -> None:
    """Nothing is risked where no verdict was sought, or where it was given up or withdrawn."""
    crossing, heading = case.deciding.finding.crossing, _("Risks of a wrong verdict")
    if case.deciding.plan is None or crossing is None or crossing.closed_early:
        return
    if len(case.assessments) == 1:
        cover.part(heading, figures=figures_of(case.deciding), note=_assumptions(case))
        return
    rows = [
        [plan.requirement.summary, *(f"{one.value}. {one.meaning}" for one in figures)]
        for plan, each in zip(case.campaign.plans, case.assessments, strict=True)
        if (figures := figures_of(each))
    ]
    headings = [_("Requirement"), _("Consumer's risk"), _("Producer's risk")]
    cover.part(heading, rows=[headings, *rows], note=f"{_joint_risk(case)} {_assumptions(case)}")


def _assumptions(case: Case) -> str:
    rules = [plan.rule for plan in case.campaign.plans]
    sentences = dict.fromkeys(text for rule in rules for text in assumption_sentences(rule))
    assumed = (
        _("The risks rest on these assumptions. %s") % " ".join(sentences) if sentences else ""
    )
    found = (risks_found(rule) for rule in rules if rule.kind is Kind.SYSTEM)
    return " ".join([*found, assumed]).strip()


def _joint_risk(case: Case) -> str:
    text = _(
        "The joint producer's risk is %s: the chance that a product at every acceptable level "
        "fails at least one requirement, if the indicators are independent."
    )
    risks = [true_risks_of(plan.rule).producer for plan in case.campaign.plans]
    return text % risk(joint_producer_risk(risks))


def figures_of(assessment: Assessment) -> list[Figure]:
    """The consumer's risk and the producer's, or none where neither holds."""
    rule, crossing = assessment.terms.rule, assessment.finding.crossing
    if rule is None:
        return []
    good, bad = _level(rule, rule.levels.acceptable), _level(rule, rule.levels.rejectable)
    if not assessment.terms.waits_for_date:
        true, asked = true_risks_of(rule), rule.requested_risks
        return [
            Figure(
                _("Consumer's risk"),
                true_risk(true.consumer, asked.consumer),
                _("The chance that this plan accepts a poor product (%s).") % bad,
            ),
            Figure(
                _("Producer's risk"),
                true_risk(true.producer, asked.producer),
                _("The chance that this plan rejects a good product (%s).") % good,
            ),
        ]
    # The plan's own risks are those of its planned length, which a closing date overrides.
    if not (crossing and crossing.observed):
        return []
    if crossing.cut_short and crossing.verdict is Verdict.INCONCLUSIVE:
        return []
    return [
        Figure(
            _("Observed consumer's risk"),
            risk(crossing.observed.consumer),
            _("The chance that a poor product (%s) does this well or better.") % bad,
        ),
        Figure(
            _("Observed producer's risk"),
            risk(crossing.observed.producer),
            _("The chance that a good product (%s) does this badly or worse.") % good,
        ),
    ]


def _level(rule: Rule, level: float) -> str:
    return level_text(rule, level).replace(" ", "\u00a0")
