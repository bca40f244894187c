import math

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import estimation_volume
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, hours, marked
from core.charts import Axis, Chart, Line, Points, Rule
from core.engine.numbers import at_least, at_most, number, percent


class Form(fields.InputsForm):
    ratio = fields.amount(
        lazy("Upper bound over the estimate"),
        most=1000,
        help_text=lazy("1.5 if the true mean may be up to 50 per cent above the estimate."),
    )
    confidence = fields.share(
        lazy("Confidence"), initial=0.9, help_text=lazy("Of each bound by itself.")
    )
    shape = fields.amount(
        lazy("Shape of the times"),
        0.1,
        1000,
        initial=1,
        help_text=lazy(
            "1 for exponential times, as between failures; 2 for Erlang times, usual for repairs. "
            "This is not a Weibull shape."
        ),
    )
    mean_hours = fields.duration(
        lazy("Expected mean time"), required=False, help_text=lazy("To tell the test hours.")
    )


def present(inputs: Json, result: Json) -> Presentation:
    needed, options = result["failures"], result["alternatives"]
    lower, upper = _bounds(result)
    answer = _(
        "Failures or repairs to observe: %(count)s. The true mean is then at most %(upper)s times "
        "the estimate, with %(confidence)s confidence, and with the same confidence at least "
        "%(lower)s times."
    ) % {
        "count": number(needed),
        "upper": upper,
        "lower": lower,
        "confidence": percent(inputs["confidence"], 8),
    }
    figures = [
        (_("Failures or repairs"), number(needed)),
        (_("Lower bound over estimate"), lower),
        (_("Upper bound over estimate"), upper),
    ]
    if result["expected_hours"] is not None:
        figures.append((_("Test hours, on average"), hours(result["expected_hours"])))
    counts = [option["failures"] for option in options]
    chart = Chart(
        _("How the bounds close in"),
        Axis(_("Failures or repairs"), whole=True),
        Axis(_("Bound over estimate")),
        [
            Line(counts, [option["upper_ratio"] for option in options], _("Upper bound")),
            Line(counts, [option["lower_ratio"] for option in options], _("Lower bound")),
            Points([needed], [result["upper_ratio"]], _("Needed"), radius=5),
            Rule(y=inputs["ratio"], label=_("Wanted")),
        ],
    )
    rows = [
        (
            marked(number(option["failures"]), option["failures"] == needed),
            *_bounds(option),
            hours(option["expected_hours"]),
        )
        for option in options
        if option["failures"] in (needed // 4, needed // 2, needed, 2 * needed, 4 * needed)
    ]
    headings = [_("Failures or repairs"), _("Lower ratio"), _("Upper ratio"), _("Test hours")]
    return Presentation(
        answer=answer,
        figures=figures,
        charts=[chart],
        tables=[Table(_("Shorter and longer tests"), headings, rows)],
        assumptions=[
            _("The times are independent, and follow a gamma law of the given shape."),
            _("The test runs until that count is reached, so its length varies."),
            _("Both bounds hold together with %(both)s confidence.")
            % {"both": percent(2 * inputs["confidence"] - 1, 8)},
        ],
    )


def _bounds(option: Json) -> tuple[str, str]:
    """Rounded outwards, with enough digits to differ from 1."""
    digits = 3 + max(0, -math.floor(math.log10(option["upper_ratio"] - 1)))
    return at_least(option["lower_ratio"], digits), at_most(option["upper_ratio"], digits)


METHOD = Method(
    name="estimation_volume",
    label=lazy("Failures needed for an estimate"),
    question=lazy("How many failures or repairs does it take to pin down a mean time?"),
    source=lazy("Kozlov (2018), section 2.2.1 and problem 2.5"),
    form=Form,
    case=estimation_volume.Case,
    solve=estimation_volume.solve,
    present=present,
    example=Example(
        lazy("An MTBF near 500 hours, to within half"),
        {"ratio": 1.5, "confidence": 0.9, "mean_hours": 500},
    ),
)
