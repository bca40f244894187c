from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from calibration.engine.measurement import risk as engine
from core.charts import RED, Axis, Chart, Line, Rule
from core.engine.numbers import at_least, number, percent, risk
from core.forms.units import in_unit, unit_field

_STEPS = 61
_SMALLEST = 1e-18


class Form(fields.InputsForm):
    limit = fields.amount(
        lazy("Tolerance, ±"), help_text=lazy("The largest error that is in tolerance.")
    )
    uncertainty = fields.amount(
        lazy("Uncertainty of the test"), help_text=lazy("Expanded, in the tolerance's unit.")
    )
    k = fields.amount(lazy("Its coverage factor k"), 0.1, 100, initial=2)
    in_tolerance = fields.share(
        lazy("Share that arrives in tolerance"),
        help_text=lazy("Before the test. The type's calibration history tells."),
    )
    acceptance_limit = fields.amount(
        lazy("Acceptance limit, ±"),
        required=False,
        help_text=lazy("The largest measured error that passes. If empty, the tolerance."),
    )
    target = fields.share(
        lazy("Target for false accepts"),
        initial=0.02,
        help_text=lazy("ANSI/NCSL Z540.3 allows 2%."),
    )
    error = fields.amount(
        lazy("Measured error of one instrument"),
        -1e15,
        required=False,
        help_text=lazy("To get the chance that this one is out of tolerance."),
    )
    unit = unit_field()
    limit.validators.append(fields.clear_of_zero(_SMALLEST, may_be_zero=False))


def present(inputs: Json, result: Json) -> Presentation:
    tested = METHOD.case_of(inputs).population
    figures = [
        (_("False accept, of all tested"), risk(result["false_accept"])),
        (_("False reject, of all tested"), risk(result["false_reject"])),
        (_("Out of tolerance, of those accepted"), risk(result["false_accept_given_accepted"])),
        (_("Test uncertainty ratio"), at_least(result["tur"], 3)),
    ]
    if result["specific_risk"] is not None:
        figures.append((_("This instrument is out of tolerance"), risk(result["specific_risk"])))
    return Presentation(
        answer=_answer(inputs, result),
        figures=figures,
        charts=[_by_limit(tested, inputs, result), _by_share(tested, inputs, result)],
        tables=[_limits(tested, inputs, result)],
        assumptions=[
            _("True errors are normal about zero, as widely as the share in tolerance implies."),
            _("The test's own error is normal, without bias."),
            _("One instrument's risk rests on its reading alone, not on the share in tolerance."),
        ][: 2 if result["specific_risk"] is None else 3],
        warnings=result["warnings"],
    )


def _answer(inputs: Json, result: Json) -> str:
    names = {
        "accept": risk(result["false_accept"]),
        "reject": risk(result["false_reject"]),
        "target": percent(inputs["target"], 6),
        "limit": in_unit(at_least(result["target_limit"], 5), inputs),
    }
    outcome = _(
        "Of all instruments tested, %(accept)s are accepted though out of tolerance, and "
        "%(reject)s are rejected though in tolerance."
    )
    if result["false_accept"] <= inputs["target"]:
        advice = _("False accepts meet the target of %(target)s.")
    else:
        advice = _("To bring false accepts down to %(target)s, accept only within ±%(limit)s.")
    return f"{outcome} {advice}" % names


def _by_limit(tested: engine.Population, inputs: Json, result: Json) -> Chart:
    marks = (tested.limit, result["acceptance_limit"], result["target_limit"])
    limits = np.linspace(max(0, min(marks) - tested.noise), max(marks) + tested.noise / 2, _STEPS)
    return Chart(
        _("A narrower limit trades false accepts for false rejects"),
        Axis(in_unit(_("Acceptance limit, ±"), inputs)),
        Axis(_("% of all tested"), low=0),
        [
            Line(limits, [100 * tested.false_accept(at) for at in limits], _("False accept")),
            Line(limits, [100 * tested.false_reject(at) for at in limits], _("False reject")),
            Rule(y=100 * inputs["target"], label=_("Target"), colour=RED),
            Rule(x=result["acceptance_limit"], label=_("Chosen")),
        ],
    )


def _by_share(tested: engine.Population, inputs: Json, result: Json) -> Chart:
    shares, within = np.linspace(0.01, 0.999, _STEPS), result["acceptance_limit"]
    risks = [100 * replace(tested, in_tolerance=share).false_accept(within) for share in shares]
    return Chart(
        _("If the share in tolerance is another"),
        Axis(_("Arriving in tolerance, %"), low=0, high=100),
        Axis(_("False accept, % of all tested"), low=0),
        [
            Line(100 * shares, risks),
            Rule(y=100 * inputs["target"], label=_("Target"), colour=RED),
            Rule(x=100 * tested.in_tolerance, label=_("Assumed")),
        ],
    )


def _limits(tested: engine.Population, inputs: Json, result: Json) -> Table:
    limits = {
        _("As chosen"): result["acceptance_limit"],
        _("At the tolerance"): tested.limit,
        _("Widest that meets the target"): result["target_limit"],
        _("Dobbert's guard band"): result["dobbert_limit"],
        _("Tolerance less the uncertainty"): max(0, tested.limit - inputs["uncertainty"]),
    }
    rows = []
    for name, within in limits.items():
        worst = engine.worst_in_tolerance(tested.limit, tested.noise, within)
        at_worst = replace(tested, in_tolerance=worst).false_accept(within)
        chances = tested.false_accept(within), tested.false_reject(within), at_worst
        shown = number(within, 12) if within in inputs.values() else at_least(within, 5)
        rows.append([name, in_unit(f"±{shown}", inputs), *map(risk, chances)])
    headings = [_("Rule"), _("Accept within"), _("False accept"), _("False reject")]
    headings.append(_("False accept at the worst share"))
    return Table(_("Acceptance limits, with their risks among all tested"), headings, rows)


METHOD = Method(
    name="measurement_risk",
    label=lazy("Measurement risk"),
    question=lazy("How often does this test accept a bad instrument, and which guard band helps?"),
    source=lazy("JCGM 106; ANSI/NCSL Z540.3 and its handbook"),
    form=Form,
    case=engine.Case,
    solve=engine.solve,
    present=present,
    example=Example(
        lazy("A thermometer against a standard twice as good"),
        {"limit": 1, "uncertainty": 0.5, "in_tolerance": 0.8, "error": 0.8, "unit": "°C"},
    ),
)
