from collections.abc import Iterator

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import accelerated_life
from analyses.engine.life.stresses import MODELS, ZERO_CELSIUS
from analyses.kit import fields
from analyses.kit.method import Example, FromCampaigns, Json, Method, Offer
from analyses.kit.presentation import Presentation, Table
from analyses.kit.rows import RecordField
from analyses.kit.spreadsheets import Measured, headed
from analyses.methods.life import examples, journals, wording
from analyses.methods.life import inputs as life
from analyses.methods.life.paper import failure_points, fit_lines, paper
from core.charts import AMBER, NAVY, Axis, Chart, Line, Points
from core.charts.layers import Layer
from core.charts.style import Pen
from core.engine.numbers import number, percent

CELSIUS = Measured(
    {
        **dict.fromkeys(("c", "с", "oc", "deg c", "degc", "celsius"), (1.0, 0.0)),
        **dict.fromkeys(("k", "к", "kelvin"), (1.0, -ZERO_CELSIUS)),
        **dict.fromkeys(("f", "of", "deg f", "degf", "fahrenheit"), (5 / 9, -160 / 9)),
    }
)


class StressesForm(forms.Form):
    temperature = headed(
        fields.amount(lazy("Temperature"), -273, 5000, unit=lazy("°C"), required=False),
        *("temp", "температура"),
        kind=CELSIUS,
    )
    humidity = headed(
        fields.amount(
            lazy("Humidity"),
            1,
            100,
            unit=lazy("%"),
            required=False,
            error_messages={"min_value": lazy("Enter a per cent from 1 to 100, such as 85.")},
        ),
        *("rh", "relative humidity", "влажность"),
    )
    stress = headed(
        fields.amount(lazy("Stress"), 1e-9, required=False),
        *("voltage", "load", "pressure", "нагрузка", "напряжение"),
    )

    columns_shown_when = {
        name: {"model": tuple(model for model in MODELS if name in (s.name for s in MODELS[model]))}
        for name in ("temperature", "humidity", "stress")
    }


class StressedLifeForm(life.LifeForm, StressesForm):
    pass


class Form(fields.InputsForm):
    model = forms.ChoiceField(
        label=lazy("What was raised"),
        initial="arrhenius",
        choices=[
            ("arrhenius", lazy("Temperature (Arrhenius)")),
            ("inverse_power", lazy("Voltage, load or another stress (inverse power)")),
            ("peck", lazy("Temperature and humidity (Peck)")),
        ],
    )
    rows = life.LivesField(StressedLifeForm)
    use = RecordField(StressesForm, label=lazy("In use"))
    time_unit = life.time_unit()
    distribution = life.distribution()
    at_time = life.at_time()
    confidence = life.confidence()


def present(inputs: Json, result: Json) -> Presentation:
    assumptions = [
        _("The same cause of failure is at work at every level and in use, with the same shape."),
        _("Life follows the chosen model all the way to the conditions of use."),
        _(
            "The bounds are one-sided and approximate. In small tests they miss somewhat more "
            "often than they say, and they do not allow for a wrong model."
        ),
    ]
    if result["parameters"] is None:
        return Presentation(
            answer=result["warnings"][0],
            figures=[wording.counted(result)],
            charts=[],
            tables=[_levels(inputs, result)],
            warnings=result["warnings"][1:],
            assumptions=assumptions,
        )
    answer = _("In use at %(use)s, with about %(confidence)s confidence, %(promise)s") % {
        "use": _named(inputs, inputs["use"]),
        "confidence": percent(inputs["confidence"], 8),
        "promise": wording.promise(inputs, result),
    }
    return Presentation(
        answer=answer,
        figures=[*wording.key_figures(inputs, result), wording.counted(result)],
        charts=[_probability_plot(inputs, result), _life_against_stress(inputs, result)],
        tables=[_levels(inputs, result), wording.estimates_table(inputs, result, _("In use"))],
        warnings=result["warnings"],
        assumptions=assumptions,
    )


def offers(inputs: Json, result: Json) -> list[Offer]:
    """One for each level that is harsher than use."""
    parameters = result["parameters"] or {}
    if any((parameters.get(stress.slope) or 0) <= 0 for stress in MODELS[inputs["model"]]):
        return []
    return [
        _offer(inputs, result, level)
        for level in result["levels"]
        if wording.can_be_assumed("acceleration_factor", factor := level["acceleration_factor"])
        if factor > 1
    ]


def _offer(inputs: Json, result: Json, level: Json) -> Offer:
    estimates = {"acceleration_factor": _factor(level)}
    names = {
        "level": _named(inputs, level),
        "use": _named(inputs, inputs["use"]),
        "factor": wording.span(_factor(level)),
        "confidence": percent(inputs["confidence"], 8),
    }
    finding = _(
        "The test must run at %(level)s. An hour there stands for %(factor)s hours at %(use)s, "
        "with %(confidence)s bounds."
    )
    if inputs["distribution"] == "weibull":
        shape = wording.parameter(result, "shape")
        if wording.can_be_assumed("weibull_shape", shape["value"]):
            estimates["weibull_shape"], names["shape"] = shape, wording.span(shape)
            finding += " " + _("The Weibull shape is %(shape)s.")
    elif inputs["distribution"] == "lognormal":
        finding += " " + _("These lives were fitted as lognormal, which a plan does not assume.")
    estimates = {name: wording.outwards(estimate) for name, estimate in estimates.items()}
    values = {name: estimate["value"] for name, estimate in estimates.items()}
    return Offer(_("Plan a test at %(level)s") % names, finding % names, values, estimates)


def _factor(level: Json) -> Json:
    return {"value": level["acceleration_factor"], **level["acceleration_bounds"]}


def _named(inputs: Json, stresses: Json) -> str:
    patterns = {"temperature": _("%s °C"), "humidity": _("%s%% humidity"), "stress": _("stress %s")}
    names = (stress.name for stress in MODELS[inputs["model"]])
    return ", ".join(patterns[name] % number(stresses[name], 6) for name in names)


def _levels(inputs: Json, result: Json) -> Table:
    rows = [
        (
            _named(inputs, level),
            wording.counted(level)[1],
            wording.length(inputs, level["b10"]),
            *wording.cells(_factor(level)),
        )
        for level in result["levels"]
    ]
    bounds = wording.headings(inputs, "")[2:]
    headings = [_("Level"), _("Failed"), _("B10 life"), _("Acceleration factor"), *bounds]
    shown = len(headings) if result["parameters"] else 2
    return Table(_("The levels tested"), headings[:shown], [row[:shown] for row in rows])


def _probability_plot(inputs: Json, result: Json) -> Chart:
    plotted = [position for level in result["levels"] for position in level["plot"]]
    layers = [*_level_layers(inputs, result), *fit_lines(inputs, result, _("In use"))]
    return paper(_("Probability plot"), inputs, result, plotted, layers)


def _level_layers(inputs: Json, result: Json) -> Iterator[Layer]:
    rows = [row for row in result["percentiles"] if row["value"]]
    levels = (one for one in result["levels"] if one["plot"] and one["acceleration_factor"])
    for place, level in enumerate(levels, 1):
        pen, name = Pen.nth(place), _named(inputs, level)
        times = [row["value"] / level["acceleration_factor"] for row in rows]
        shares = [row["probability"] for row in rows]
        yield Line(times, shares, _("Fit at %s") % name, colour=pen.colour, dash="solid", width=1)
        yield failure_points(level["plot"], name, pen)


def _life_against_stress(inputs: Json, result: Json) -> Chart:
    """Against the acceleration factor where there are two stresses."""
    (stress, *second), b10 = MODELS[inputs["model"]], result["b10"]
    key = "acceleration_factor" if second else stress.name
    use = 1 if second else inputs["use"][key]
    axes = {
        "temperature": Axis(_("Temperature, °C")),
        "stress": Axis(_("Stress"), log=True),
        "acceleration_factor": Axis(_("Acceleration factor"), log=True),
    }
    tested = [(level[key], level["b10"]) for level in result["levels"] if level[key] is not None]
    places, lives = zip(*sorted([*tested, (use, b10["value"])], key=lambda at: at[0]), strict=True)
    return Chart(
        _("Life against stress"),
        axes[key],
        Axis(_("B10 life, %(unit)s") % {"unit": wording.unit_of(inputs)}, log=True),
        [
            Line(places, lives, _("Fitted at each level"), colour=NAVY, marker="ring"),
            Points(
                [use],
                [b10["value"]],
                _("In use, with its bounds"),
                lower=[b10["lower"]],
                upper=[b10["upper"]],
                colour=AMBER,
                radius=5,
            ),
        ],
    )


METHOD = Method(
    name="accelerated_life",
    label=lazy("Accelerated life"),
    question=lazy("How long will units last in use, judging by tests at higher stress?"),
    source=lazy("The Arrhenius, inverse power and Peck models, by maximum likelihood"),
    form=Form,
    case=accelerated_life.Case,
    solve=accelerated_life.solve,
    present=present,
    offers=offers,
    from_campaigns=FromCampaigns(("rows", "time_unit"), journals.stressed_lives, StressesForm),
    example=Example(
        lazy("Motor insulation, from Nelson and Hahn"),
        {"rows": examples.INSULATION, "use": {"temperature": 130}, "distribution": "lognormal"},
    ),
)
