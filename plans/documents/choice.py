"""The methods of a preview as the rows of a table to choose from."""

from dataclasses import dataclass

from core.engine.text import gettext as _
from plans.documents.comparison import Bench, days_of, lengths_of, risks_of
from plans.documents.wording import level_text, method_name, remarks
from plans.engine.results import Design
from plans.models.previews import Candidate

_NOTABLE_CHANCE = 0.005


@dataclass(frozen=True)
class Length:
    """In the plan's own measure, and in days where the bench is known."""

    amount: str
    days: str


@dataclass(frozen=True)
class TrueRisk:
    shown: str
    is_exceeded: bool


@dataclass(frozen=True)
class Choice:
    method: str
    name: str
    summary: str
    refusal: str = ""
    risks: tuple[TrueRisk, ...] = ()
    lengths: tuple[Length, ...] = ()
    """Expected for an acceptable product, for a rejectable one, and at most."""
    remarks: tuple[str, ...] = ()
    is_best: bool = False


def choices(candidates: list[Candidate], bench: Bench, *, is_complete: bool) -> list[Choice]:
    """Once all are in, the one that is shortest on average within both risks is marked."""
    sound = [one.design for one in candidates if one.design and _is_sound(one.design)]
    best = min(sound, key=lambda design: design.expected_volume.mean, default=None)
    return [_choice(one, bench, best if is_complete else None) for one in candidates]


def _is_sound(design: Design) -> bool:
    """It keeps both risks, and comes to a verdict.

    Around one required value each method places its levels differently, so that none is best.
    """
    undecided = max((point.inconclusive for point in design.curve), default=0)
    has_two_levels = design.rule.requirement.required is None
    return has_two_levels and not design.rule.exceeds_risks and undecided < _NOTABLE_CHANCE


def _choice(candidate: Candidate, bench: Bench, best: Design | None) -> Choice:
    method, design = candidate.method, candidate.design
    if design is None:
        return Choice(method.name, _(method.label), _(method.summary), candidate.refusal)
    rule = design.rule
    true, asked = rule.true_risks, rule.requested_risks
    exceeded = (true.producer > asked.producer, true.consumer > asked.consumer)
    days = days_of(design, bench) or ("", "", "")
    return Choice(
        method.name,
        method_name(rule),
        _(method.summary),
        risks=tuple(map(TrueRisk, risks_of(design), exceeded)),
        lengths=tuple(map(Length, lengths_of(design), days)),
        remarks=_remarks(design),
        is_best=design is best,
    )


def _remarks(design: Design) -> tuple[str, ...]:
    """The table itself marks a risk that is exceeded."""
    rule = design.rule
    said = remarks(design)
    if rule.requirement.required is not None:
        levels = (level_text(rule, at) for at in (rule.levels.acceptable, rule.levels.rejectable))
        said.append(_("Its risks hold at %s.") % " / ".join(dict.fromkeys(levels)))
    return tuple(said)
