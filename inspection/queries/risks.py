"""The risks of what was done to a lot: of this sample, and of every try that the lot has had."""

from dataclasses import dataclass
from math import prod

from django.utils.translation import gettext as _

from core.engine.numbers import UP, number, percent, risk, significant
from inspection.engine.design import Design
from inspection.engine.judging import ClassTerms
from inspection.engine.judging.wording import in_class
from inspection.engine.operating import Characteristic
from inspection.models.inspections import Inspection

USUAL_CONSUMER_RISK = 0.1
"""A table plan names no rejectable level, so it is given the one that passes this often."""


@dataclass(frozen=True)
class SampleRisks:
    """Of one class of defect. Levels are fractions defective, or defects per unit.

    consumer_over_submissions: the chance that a lot at the rejectable level, which no sorting or
        rework has improved, passes at this submission or an earlier one.
    """

    acceptable: float | None
    producer: float | None
    rejectable: float | None
    consumer: float | None
    consumer_over_submissions: float | None


def risks_of(inspection: Inspection) -> list[SampleRisks]:
    """For each class of defect, in the order of the terms."""
    earlier = []
    if inspection.submission > 1:
        tries = inspection.lot.inspections.in_force().filter(submission__lt=inspection.submission)
        earlier = list(tries.select_related("plan"))
    return [_risks(inspection, its, earlier) for its in inspection.terms.classes]


def risk_statements(inspection: Inspection) -> list[str]:
    terms, sentences = inspection.terms, []
    for its, risks in zip(terms.classes, risks_of(inspection), strict=True):
        text = " ".join(_sentences(inspection, its, risks))
        sentences += [in_class(its, text)] if text else []
    if len(terms.classes) > 1:
        sentences.append(_("A lot must pass in every class, so the producer's risks add up."))
    return sentences


def _risks(inspection: Inspection, its: ClassTerms, earlier: list[Inspection]) -> SampleRisks:
    design, curve = _design(inspection), _curve(inspection, its)
    stated = design.specification
    good = stated.acceptable or (design.aql_of(its.name) or 0) / 100
    bad = stated.rejectable or min(
        significant(curve.level_accepted(USUAL_CONSUMER_RISK) or 0, 3, UP), curve.worst_level
    )
    risks = curve.risks(good, bad)
    refusals = prod(1 - _best_chance(inspection, its, tries, bad) for tries in _by_try(earlier))
    return SampleRisks(
        good or None,
        risks.producer if good else None,
        bad or None,
        risks.consumer if bad else None,
        1 - refusals * (1 - risks.consumer) if bad else None,
    )


def _by_try(earlier: list[Inspection]) -> list[list[Inspection]]:
    numbers = sorted({each.submission for each in earlier})
    return [[each for each in earlier if each.submission == number] for number in numbers]


def _best_chance(now: Inspection, its: ClassTerms, tries: list[Inspection], level: float) -> float:
    """That an earlier submission had passed: under the same plan, or else the mildest one."""
    chances = []
    for each in [each for each in tries if each.plan_id == now.plan_id] or tries:
        classes = [c for c in each.terms.classes if c.name == its.name] or each.terms.classes
        curves = (_curve(each, theirs) for theirs in classes)
        chances += [curve.risks(0, min(level, curve.worst_level)).consumer for curve in curves]
    return max(chances)


def _curve(inspection: Inspection, its: ClassTerms) -> Characteristic:
    return _design(inspection).characteristic(its.plan, inspection.lot_size)


def _design(inspection: Inspection) -> Design:
    design = inspection.plan.design
    assert design is not None  # only a computed plan is approved
    return design


def _sentences(inspection: Inspection, its: ClassTerms, risks: SampleRisks) -> list[str]:
    if its.plan.whole_lot and (inspection.lot_size == 1 or not its.plan.is_sequential):
        return [_("Every unit of the lot is inspected, so the verdict has no sampling risk.")]

    def level(value: float | None) -> str:
        if its.plan.counts_defects:
            return _("%s defects per unit") % number(value)
        return _("%s defective") % percent(value)

    sentences = []
    if risks.producer is not None:
        text = _("This sample rejects %(risk)s of lots at %(level)s (producer's risk).")
        sentences.append(text % {"risk": risk(risks.producer), "level": level(risks.acceptable)})
    if risks.consumer is not None:
        text = _("This sample accepts %(risk)s of lots at %(level)s (consumer's risk).")
        sentences.append(text % {"risk": risk(risks.consumer), "level": level(risks.rejectable)})
    if risks.consumer is not None and inspection.submission > 1:
        text = _(
            "This is submission %(submission)s. Unless sorting or rework improved it, such a lot "
            "passes one of them %(risk)s of the time."
        )
        total = risk(risks.consumer_over_submissions)
        sentences.append(text % {"submission": inspection.submission, "risk": total})
    return sentences
