"""The optimised, truncated sequential plan."""

from dataclasses import replace

from core.engine.errors import InputError
from core.engine.numbers import percent
from core.engine.progress import Progress
from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from plans.engine import limits
from plans.engine.laws.base import Law
from plans.engine.laws.registry import law_for
from plans.engine.methods.base import Method, Work, given_volume
from plans.engine.methods.figures import design_of, rule_of
from plans.engine.numerics import round_down
from plans.engine.optimise.objectives import optimise
from plans.engine.options import OBJECTIVES, Options
from plans.engine.requirement import SMALLEST_RISK, Requirement, Risks
from plans.engine.results import Design

DEFAULT_CAP = 1.5
"""In one-stage volumes."""

NOTABLE_DISTANCE = 0.02


def prepare(requirement: Requirement, options: Options) -> Work:
    if not isinstance(options.objective, str) or options.objective not in OBJECTIVES:
        message = _("Choose one of: %(names)s.") % {"names": ", ".join(OBJECTIVES)}
        raise InputError("objective", message)
    law = law_for(requirement)
    law.check_size(law.sequential_limit)
    cap = cap_for(law, given_volume(law, options))
    _check_cap(law, cap)
    return lambda progress: optimised(law, cap, options.objective, progress)


def cap_for(law: Law, wanted: float | None) -> float:
    """The cap to design for: the one wanted, within what is useful, or else the default."""
    times = DEFAULT_CAP if wanted is None else limits.LONGEST_HORIZON
    longest = min(times * law.one_stage.volume, law.largest_volume)
    longest = int(longest) if law.whole_volume else round_down(longest, 5)
    return longest if wanted is None else min(wanted, longest)


def optimised(law: Law, cap: float, objective: str, progress: Progress) -> Design:
    best = optimise(law, cap, objective, progress)
    design = design_of(rule_of(law, METHOD.name, best.boundary, best.risks), law)
    distance = max(0.0, best.volume / best.floor - 1)
    design = replace(design, objective=objective, floor=best.floor, distance=distance)
    if distance <= NOTABLE_DISTANCE:
        return design
    message = _(
        "This plan is %(distance)s above the floor. With so few failures, trials or repairs, "
        "whole numbers keep a plan from using its risks in full."
    )
    warning = message % {"distance": percent(distance, 2)}
    if best.is_best:
        warning += " " + _("An exact search has shown that no other table is shorter.")
    return replace(design, warnings=(*design.warnings, warning))


def with_replacement(design: Design, law: Law, nominal: Risks, progress: Progress) -> Design:
    """Add the nominal risks of a given plan, and the optimised plan that could replace it.

    The replacement has the given plan's own true risks and cap, so the two compare fairly. Where
    those risks are out of range, it has the requested risks and the default cap.
    """
    design = replace(design, nominal_risks=nominal)
    true, cap = design.true_risks, design.rule.max_volume
    alike = all(SMALLEST_RISK <= risk < 0.5 for risk in (true.producer, true.consumer))
    if alike:
        stated = replace(law.requirement, producer_risk=true.producer, consumer_risk=true.consumer)
        law = type(law)(stated, law.levels)
    try:
        law.check_size(law.sequential_limit)
    except InputError:
        return design
    cap = cap_for(law, max(cap, law.longest_volume(law.tightest())) if alike else None)
    better = optimised(law, cap, "mean", progress)
    if baseline := design.one_stage_volume:  # both savings are shares of the same volume
        saving = 1 - better.expected_volume.mean / baseline
        better = replace(better, one_stage_volume=baseline, saving=saving)
    return replace(design, replacement=better)


def _check_cap(law: Law, cap: float) -> None:
    if cap >= law.one_stage.volume:
        return
    shortest = law.longest_volume(law.tightest())
    if cap < shortest:
        message = _("No plan this short keeps both risks. The shortest cap is %(cap)s %(unit)s.")
        shown = f"{shortest:.10g}"
        raise InputError("max_volume", message % {"cap": shown, "unit": law.kind.unit})


METHOD = Method(
    "sequential",
    gettext_noop("Sequential"),
    gettext_noop("Stops as soon as the evidence is enough. The shortest test on average."),
    prepare,
    options=("max_volume", "objective"),
)
