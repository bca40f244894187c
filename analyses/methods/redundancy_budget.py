from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine import redundancy_budget
from analyses.kit import fields
from analyses.kit.method import Example, Json, Method
from analyses.kit.presentation import Presentation, Table, share, share_tick
from analyses.kit.rows import Row, RowsEditor, RowsField
from core.charts import Axis, Chart, Points, Rule, Steps
from core.engine.numbers import number, percent

AIMS = {"target": lazy("Cheapest for the target"), "best_net": lazy("Best net worth")}


class OptionForm(forms.Form):
    name = fields.name(lazy("Option"), required=False)
    cost = fields.amount(lazy("Cost"))
    value = fields.fraction(lazy("Reliability"), may_be_zero=False)


class GroupForm(forms.Form):
    name = fields.name(lazy("Part"))
    options = RowsField(OptionForm, 50)


class LineForm(OptionForm):
    """The page's table has a line for each option, which names its part."""

    part = fields.name(lazy("Part"))


class GroupsEditor(RowsEditor):
    def __init__(self) -> None:
        super().__init__(LineForm)
        self.columns = {"part": self.columns["part"]} | self.columns

    def to_rows(self, items: Sequence[Any]) -> list[Row]:
        return [{"part": group["name"], **option} for group in items for option in group["options"]]

    def from_rows(self, rows: list[Row]) -> list[Any]:
        groups: dict[str, list[Row]] = {}
        part = ""
        for row in rows:
            part = row.pop("part").strip() or part
            groups.setdefault(part, []).append(row)
        return [{"name": part, "options": options} for part, options in groups.items()]


class GroupsField(RowsField):
    def place(self, position: int, item: Any) -> str:
        name = item.get("name") if isinstance(item, dict) else None
        return f"“{name:.80}”" if name and isinstance(name, str) else super().place(position, item)


class Form(fields.InputsForm):
    budget = fields.amount(lazy("Budget"), help_text=lazy("In the same money as the costs below."))
    groups = GroupsField(
        GroupForm,
        100,
        widget=GroupsEditor(),
        label=lazy("Ways to build each part"),
        help_text=lazy(
            "One option is chosen for each part. Give each option's whole cost, and include the "
            "one with no reserve. A row with no part belongs to the part above."
        ),
    )
    target = fields.share(
        lazy("Target reliability"),
        required=False,
        help_text=lazy("To find the cheapest design that reaches it, whatever the budget."),
    )
    effect = fields.amount(
        lazy("Worth of a system that never fails"),
        required=False,
        help_text=lazy("In the same money, to find where more reserves stop paying."),
    )


def present(inputs: Json, result: Json) -> Presentation:
    frontier = result["frontier"]
    answer = _("The best design within the budget reaches %(value)s and costs %(cost)s.") % {
        "value": share(result["value"]),
        "cost": number(result["cost"], 6),
    }
    if result["next_cost"] is None:
        outlook = _("No more money would improve it.")
    else:
        outlook = _("The next better one reaches %(value)s for %(cost)s.") % {
            "value": share(result["next_value"]),
            "cost": number(result["next_cost"], 6),
        }
    rows = [
        (
            choice["name"],
            _option_name(group, choice),
            number(choice["cost"], 6),
            number(choice["value"], 10),
            percent(choice["share"]),
        )
        for choice, group in zip(result["choices"], inputs["groups"], strict=True)
    ]
    headings = [_("Part"), _("Chosen"), _("Cost"), _("Required of it"), _("Share of failures")]
    tables = [Table(_("Each part's share of the requirement"), headings, rows, text_columns=2)]
    aims = {key: label for key, label in AIMS.items() if result.get(f"{key}_choices")}
    if aims:
        tables.append(_designs(inputs, result, aims))
    chart = Chart(
        _("The most reliability for each cost"),
        Axis(_("Cost")),
        Axis(_("Reliability of the whole"), format=share_tick),
        [
            Steps(frontier["x"], frontier["y"], _("Best design")),
            Points([result["cost"]], [result["value"]], _("Chosen"), radius=5),
            *(
                Points([result[f"{key}_cost"]], [result[f"{key}_value"]], str(label), radius=5)
                for key, label in aims.items()
            ),
            Rule(x=inputs["budget"], label=_("Budget"), row=8),
        ],
    )
    return Presentation(
        answer=" ".join([answer, outlook, *_other_aims(inputs, result)]),
        figures=[
            (_("Reliability"), share(result["value"])),
            (_("Cost"), number(result["cost"], 6)),
            (_("The cheapest design gives"), share(frontier["y"][0])),
        ],
        charts=[chart],
        tables=tables,
        assumptions=[
            _("Every part is needed and parts fail independently, so their values multiply.")
        ],
    )


def _other_aims(inputs: Json, result: Json) -> Iterator[str]:
    """Analyses that release 1.0 stored have neither."""
    if result.get("target_cost") is not None:
        yield _("The cheapest design that meets the target reaches %(value)s for %(cost)s.") % {
            "value": share(result["target_value"]),
            "cost": number(result["target_cost"], 6),
        }
    elif inputs.get("target") is not None:
        best = share(result["frontier"]["y"][-1])
        yield _("No design meets the target: the best of all reaches %(best)s.") % {"best": best}
    if result.get("best_net") is not None:
        yield _("Net worth is greatest, at %(net)s, with %(value)s for %(cost)s.") % {
            "net": number(result["best_net"], 6),
            "value": share(result["best_net_value"]),
            "cost": number(result["best_net_cost"], 6),
        }


def _designs(inputs: Json, result: Json, aims: Mapping[str, Any]) -> Table:
    designs = [result["choices"], *(result[f"{key}_choices"] for key in aims)]
    rows = [
        (group["name"], *(_option_name(group, choice) for choice in choices))
        for group, *choices in zip(inputs["groups"], *designs, strict=True)
    ]
    headings = [_("Part"), _("Best within the budget"), *map(str, aims.values())]
    return Table(_("The design for each aim"), headings, rows, text_columns=len(headings))


def _option_name(group: Json, choice: Json) -> str:
    name: str = group["options"][choice["option"]]["name"]
    return name or _("Option %(n)s") % {"n": choice["option"] + 1}


def _reserves(name: str, unit_cost: float, *values: float) -> dict[str, Any]:
    labels = ("No reserve", "One in reserve", "Two in reserve")
    options = [
        {"name": labels[count], "cost": count * unit_cost, "value": value}
        for count, value in enumerate(values)
    ]
    return {"name": name, "options": options}


METHOD = Method(
    name="redundancy_budget",
    label=lazy("Redundancy budget"),
    question=lazy("Which reserves buy the most reliability for the money?"),
    source=lazy("Dzirkal (1981), section 2.1 and appendix 4"),
    form=Form,
    case=redundancy_budget.Case,
    solve=redundancy_budget.solve,
    present=present,
    example=Example(
        lazy("Reserves for the test stand"),
        {
            "budget": 900,
            "target": 0.99,
            "effect": 12000,
            "groups": [
                _reserves("Controller", 140, 0.98, 0.9996, 0.9998),
                _reserves("Recorder", 300, 0.961, 0.999),
                _reserves("Power supply", 80, 0.9965, 0.9995),
                _reserves("Measuring channels", 500, 0.963, 0.991, 0.9988),
            ],
        },
    ),
)
