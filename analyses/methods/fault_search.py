from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.charts.check_tree import CheckTree
from analyses.engine import fault_search
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table
from analyses.kit.rows import RowsField
from analyses.kit.spreadsheets import PER_HOUR, Measured, headed
from core.engine.numbers import number
from core.tables.numbers import HOURS_IN

MINUTES = Measured(
    {unit: (60 * hours, 0.0) for unit, hours in HOURS_IN.items()} | {"optional": (1, 0)}
)


class BlockForm(forms.Form):
    name = headed(fields.name(lazy("Block"), required=False), "module", "stage", "блок")
    failure_rate = headed(fields.amount(lazy("Failure rate")), "rate", "lambda", "λ", kind=PER_HOUR)
    check_minutes = headed(
        fields.amount(lazy("Time to check its output"), most=1e6, unit=lazy("min"), required=False),
        "check time",
        "minutes",
        "time",
        kind=MINUTES,
        usual=True,
    )


class Form(fields.InputsForm):
    blocks = RowsField(
        BlockForm,
        fault_search.MAX_BLOCKS,
        label=lazy("Blocks in signal order"),
        help_text=lazy(
            "Only the proportions of the failure rates matter, so counts of past failures will "
            "do. Every block but the last needs its time to check."
        ),
    )


def present(inputs: Json, result: Json) -> Presentation:
    names = [
        f"{place}. {block['name']}" if block["name"] else _("Block %(n)s") % {"n": place}
        for place, block in enumerate(inputs["blocks"], 1)
    ]
    mean, halving = (_minutes(result[key]) for key in ("mean_minutes", "halving_minutes"))
    answer = _(
        "Check the output of “%(block)s” first. The search then takes %(mean)s on average."
    ) % {"block": names[result["first_check"] - 1], "mean": mean}
    if mean == halving:
        gain = _("Halving the suspects each time is as quick.")
    else:
        gain = _("Halving the suspects each time would take %(time)s.") % {"time": halving}
    tree = CheckTree(
        _("The order of checks"),
        _("The table of steps gives the same checks in words."),
        {(check["first"], check["last"]): check["block"] for check in result["tree"]},
        names,
        [block["probability"] for block in result["blocks"]],
        [block["minutes"] for block in result["blocks"]],
    )
    return Presentation(
        answer=f"{answer} {gain}",
        figures=[
            (_("Mean search"), mean),
            (_("Longest search"), _minutes(result["worst_minutes"])),
            (_("Mean search by halving"), halving),
        ],
        charts=[tree],
        tables=[_steps(result["tree"], names)],
        assumptions=[
            _("Exactly one block has failed, with a chance in proportion to its failure rate."),
            _("The signal is bad at the failed block's output and at every one after it."),
            _("A check is never wrong, and takes the same time whatever was checked before."),
        ],
    )


def _steps(tree: list[Json], names: list[str]) -> Table:
    steps = {(check["first"], check["last"]): step for step, check in enumerate(tree, 1)}

    def then(first: int, last: int) -> str:
        if first == last:
            return _("Repair “%(block)s”") % {"block": names[first - 1]}
        return _("Go to step %(step)s") % {"step": steps[first, last]}

    rows = [
        (
            _("Step %(step)s") % {"step": step},
            names[check["block"] - 1],
            then(check["first"], check["block"]),
            then(check["block"] + 1, check["last"]),
        )
        for step, check in enumerate(tree, 1)
    ]
    headings = [_("Step"), _("Check the output of"), _("If it is bad"), _("If it is good")]
    return Table(_("Steps for the bench"), headings, rows, text_columns=4)


def _minutes(value: float) -> str:
    return _("%(number)s min") % {"number": number(value)}


METHOD = Method(
    name="fault_search",
    label=lazy("Fault search"),
    question=lazy("In which order should a chain of blocks be checked to find the failed one?"),
    source=lazy("Kozlov (2018), section 3.1, with the best order in place of halving"),
    form=Form,
    case=fault_search.Case,
    solve=fault_search.solve,
    present=present,
    example=Example(
        lazy("A measuring channel of eight blocks"),
        {
            "blocks": [
                {"name": name, "failure_rate": rate, "check_minutes": minutes}
                for name, rate, minutes in (
                    ("Sensor", 40, 2),
                    ("Bridge", 2, 5),
                    ("Preamplifier", 3, 5),
                    ("Filter", 5, 20),
                    ("Amplifier", 5, 5),
                    ("Converter", 10, 5),
                    ("Processor", 5, 2),
                    ("Display", 30, 1),
                )
            ]
        },
    ),
)
