"""The analysis that a requirement rests on, and what its uncertainty does to a plan's risks."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.engine.numbers import at_most, number, risk
from core.pdf.document import Column, Document
from plans.models.plans import Plan, Requirement
from plans.queries.sensitivity import USUAL_UNITS, Case, risks_across_bounds


@dataclass(frozen=True)
class Sensitivity:
    sentence: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]
    depends_on_units: bool


def citation_text(requirement: Requirement) -> str:
    text = _("Analysis %(number)s, “%(title)s”, of %(date)s. %(finding)s")
    return text % requirement.citation if requirement.citation else ""


def sensitivity_of(plan: Plan, units: int = USUAL_UNITS) -> Sensitivity | None:
    cases = risks_across_bounds(plan, units)
    if not cases:
        return None
    sentence = _(
        "The plan's risks hold if its assumptions are exactly right. Within the bounds of analysis "
        "%(number)s, the producer's risk reaches %(producer)s and the consumer's %(consumer)s."
    ) % {
        "number": plan.requirement.citation["number"],
        "producer": _risk(max(case.producer_risk for case in cases)),
        "consumer": _risk(max(case.consumer_risk for case in cases)),
    }
    notes = []
    if error := max(case.error for case in cases):
        text = _(
            "Risks at another shape are simulated, with %(units)s on test at a time and failed "
            "units replaced. Their standard error is at most %(error)s percentage points."
        )
        notes.append(text % {"units": units, "error": at_most(100 * error, 2)})
    if len({case.assumption for case in cases}) > 1:
        notes.append(_("One assumption moves at a time. Both together can move the risks further."))
    headings = [_("If the truth is"), _("Value"), _("Producer's risk"), _("Consumer's risk")]
    return Sensitivity(sentence, headings, [_row(case) for case in cases], notes, bool(error))


def add_sensitivity(document: Document, plan: Plan) -> None:
    if shown := sensitivity_of(plan):
        document.subsection(_("If the assumptions are wrong"))
        document.text(shown.sentence)
        first, *others = shown.headings
        document.table([Column(first, 3), *(Column(one, 1, "right") for one in others)], shown.rows)
        for note in shown.notes:
            document.note(note)


def _row(case: Case) -> list[str]:
    assumptions = {"weibull_shape": _("Shape"), "acceleration_factor": _("Acceleration factor")}
    places = {
        "lower": _("%(assumption)s at its lower bound"),
        "value": _("%(assumption)s as estimated"),
        "upper": _("%(assumption)s at its upper bound"),
    }
    place = _("%(assumption)s here; its bound lies further out") if case.is_cut else places[case.at]
    risks = (_risk(chance) for chance in (case.producer_risk, case.consumer_risk))
    return [place % {"assumption": assumptions[case.assumption]}, number(case.value, 3), *risks]


def _risk(chance: float) -> str:
    """A simulation cannot show a risk to be nothing."""
    return risk(max(chance, 0.001))
