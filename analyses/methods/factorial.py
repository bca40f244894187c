from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import factorial
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from analyses.kit.rows import RowsField
from analyses.methods.factorial_runs import FactorForm, RunsField
from core.charts import GREY, RED, Axis, BarChart, Bars, Chart, Line, Rule
from core.engine.numbers import DASH, number, risk

MOST_BARS = 15


class Form(fields.InputsForm):
    factors = RowsField(
        FactorForm,
        factorial.MAX_FACTORS,
        label=lazy("Factors"),
        help_text=lazy("What was varied, and between which two values. Up to six."),
    )
    responses = RunsField(
        label=lazy("Readings"),
        help_text=lazy(
            "A row for each way to set the factors: 4 for two factors, 8 for three. Run 1 has all "
            "of them low. The first factor changes at every run, the second at every other, the "
            "third at every fourth. A spreadsheet with a column for each factor may be in any "
            "order. Two or more readings a run let effects be told from scatter."
        ),
    )
    order = fields.count(
        lazy("Most factors in a term of the model"),
        1,
        factorial.MAX_FACTORS,
        initial=1,
        help_text=lazy("1 if each factor acts by itself; 2 adds the joint effects of pairs."),
    )
    significance = fields.share(
        lazy("Risk of a false effect"),
        1e-6,
        0.5,
        initial=0.05,
        help_text=lazy("The significance level."),
    )


def present(inputs: Json, result: Json) -> Presentation:
    terms = sorted(result["terms"], key=lambda term: -abs(term["coefficient"]))
    figures = [(_("Mean response"), number(result["mean"], 6))]
    if result["threshold"] is not None:
        figures += [
            (_("Scatter of a reading (σ)"), number(result["replicate_variance"] ** 0.5)),
            (_("A coefficient is real above"), number(result["threshold"])),
        ]
    if result["adequate"] is not None:
        figures += [
            (_("Lack of fit, F"), number(result["lack_of_fit_f"])),
            (_("F allowed"), number(result["critical_f"])),
        ]
    return Presentation(
        answer=" ".join(filter(None, [_effects(terms), _adequacy(inputs, result)])),
        figures=figures,
        charts=[_sizes(terms, result["threshold"]), _main_effects(inputs, result)],
        tables=[_terms(terms), _runs(inputs, result)],
        warnings=_untested(result),
        assumptions=[
            _("Readings are independent and normal, with the same scatter in every run."),
            _("Each reading is a fresh repeat of its run. Reading one set-up twice hides scatter."),
            _("Two levels cannot show curvature, and nothing is known beyond them."),
            _("Each term that has no effect still has a %(risk)s chance of being called real.")
            % {"risk": risk(inputs["significance"])},
        ],
    )


def _effects(terms: list[Json]) -> str:
    largest, real = terms[0], sum(bool(term["significant"]) for term in terms)
    if not largest["coefficient"]:
        return _("No factor moves the mean response.")
    if largest["significant"] is False:
        return _("No effect stands out from the scatter of the readings.")
    size = _("The largest effect is that of %(name)s: %(change)s from low to high.") % {
        "name": largest["name"],
        "change": _signed(2 * largest["coefficient"]),
    }
    count = _("Effects that stand out from the scatter: %(real)s of %(all)s.")
    return f"{size} {count % {'real': real, 'all': len(terms)}}" if real else size


def _adequacy(inputs: Json, result: Json) -> str:
    if result["adequate"] is None:
        return ""
    if result["adequate"]:
        return _("The model fits the readings within their scatter.")
    advice = _("The model misses joint effects: try terms of up to %(order)s factors.")
    return advice % {"order": inputs["order"] + 1}


def _untested(result: Json) -> list[str]:
    if result["replicate_variance"] is None:
        return [_("With one reading a run, no effect can be told from scatter. Repeat each run.")]
    if result["threshold"] is None:
        return [_("The repeats are all equal, so nothing can be tested. Record more digits.")]
    if result["adequate"] is None:
        return [_("The model has every term and meets each run's mean, so its fit is not tested.")]
    return []


def _sizes(terms: list[Json], threshold: float | None) -> BarChart:
    shown = terms[:MOST_BARS]
    return BarChart(
        _("Effects, the largest first"),
        [term["name"] for term in shown],
        [Bars([abs(term["coefficient"]) for term in shown], colour=GREY)],
        Axis(
            _("Size of the coefficient; real beyond the dashed line")
            if threshold
            else _("Size of the coefficient")
        ),
        horizontal=True,
        notes=[_signed(term["coefficient"]) for term in shown],
        rules=[Rule(x=threshold, colour=RED)],
    )


def _main_effects(inputs: Json, result: Json) -> Chart:
    mean, names = result["mean"], {-1.0: _("Low"), 1.0: _("High")}
    lines = [
        Line([-1, 1], [mean - term["coefficient"], mean + term["coefficient"]], term["name"])
        for term in result["terms"][: len(inputs["factors"])]
    ]
    return Chart(
        _("Each factor by itself"),
        Axis(_("Level"), low=-1, high=1, whole=True, format=lambda level: names.get(level, "")),
        Axis(_("Mean response")),
        lines,
        height=280,
    )


def _terms(terms: list[Json]) -> Table:
    words = {True: _("Yes"), False: _("No"), None: DASH}
    rows = [
        (
            term["name"],
            words[term["significant"]],
            words[term["fitted"]],
            _signed(term["coefficient"]),
            _signed(2 * term["coefficient"]),
        )
        for term in terms
    ]
    headings = [_("Term"), _("Real"), _("In the model"), _("Coefficient"), _("Low to high")]
    return Table(_("Every term"), headings, rows, text_columns=3)


def _runs(inputs: Json, result: Json) -> Table:
    rows = [
        [str(place), *(number(value, 6) for value in (*run["levels"], run["mean"], run["fit"]))]
        for place, run in enumerate(result["runs"], 1)
    ]
    names = [factor["name"] for factor in inputs["factors"]]
    return Table(
        _("The model beside the readings"), [_("Run"), *names, _("Mean"), _("Model")], rows
    )


def _signed(value: float) -> str:
    return f"+{number(value)}" if value > 0 else number(value)


METHOD = Method(
    name="factorial",
    label=lazy("Factorial experiment"),
    question=lazy("Which factors really move the output, alone or together?"),
    source=lazy("Kozlov (2018), section 3.3"),
    form=Form,
    case=factorial.Case,
    solve=factorial.solve,
    present=present,
    example=Example(
        lazy("Output in mV, from table 3.5 of Kozlov"),
        {
            "factors": [
                {"name": "Temperature", "low": -10, "high": 50},
                {"name": "Supply", "low": 22, "high": 24},
                {"name": "Resistor", "low": 40, "high": 80},
            ],
            "responses": [
                [459.99, 465.007],
                [742.054, 748.991],
                [691.959, 693.64],
                [791.565, 800.017],
                [565.848, 566.739],
                [908.283, 911.786],
                [846.627, 845.649],
                [961.79, 975.502],
            ],
        },
    ),
)
