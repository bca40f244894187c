"""What an analysis method consists of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from django import forms

from analyses.engine.histories import History
from analyses.kit.presentation import Presentation
from analyses.kit.rows import RowsField

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Example:
    """Inputs that the form can load, as the API takes them. `name` says where they come from."""

    name: Any
    inputs: Json


@dataclass(frozen=True)
class Offer:
    """A requirement that a result can start.

    `values` fill in the requirement's form. `finding` is the sentence that its programme cites.
    `estimates` holds `{value, lower, upper}` for `weibull_shape` or `acceleration_factor`, and
    the plan's page shows its risks across those bounds.
    """

    label: str
    finding: str
    values: Json
    estimates: Mapping[str, Json] = field(default_factory=dict)


@dataclass(frozen=True)
class Gathered:
    """Inputs that were taken from journals, and what was left out of them or taken for granted."""

    inputs: Json
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class FromCampaigns:
    """How journals supply the inputs named in `supplies`.

    `gather` gets each campaign's history, with what `conditions` asked about that campaign.
    """

    supplies: tuple[str, ...]
    gather: Callable[[Sequence[tuple[History, Json]]], Gathered]
    conditions: type[forms.Form] = forms.Form


@dataclass(frozen=True, kw_only=True)
class Method:
    """`form` checks each input, `case` checks them together, and `solve(case)` is the engine.

    `present(inputs, result)` and `offers(inputs, result)` work from the stored JSON.
    """

    name: str
    label: Any
    question: Any
    source: Any
    form: type[forms.Form]
    case: type[Any]
    solve: Callable[[Any], Any]
    present: Callable[[Json, Json], Presentation]
    example: Example | None = None
    offers: Callable[[Json, Json], Sequence[Offer]] | None = None
    from_campaigns: FromCampaigns | None = None

    def case_of(self, inputs: Json) -> Any:
        """An input that was left empty takes the engine's default."""
        names = (field.name for field in fields(self.case))
        return self.case(**{name: inputs[name] for name in names if inputs.get(name) is not None})

    def compute(self, inputs: Json) -> dict[str, Any]:
        """A name such as `lambda_` loses the underscore that Python needed."""
        return asdict(
            self.solve(self.case_of(inputs)),
            dict_factory=lambda pairs: {name.removesuffix("_"): value for name, value in pairs},
        )

    @property
    def tables(self) -> dict[str, RowsField]:
        """The inputs that a spreadsheet can supply."""
        declared = self.form.base_fields.items()
        return {name: field for name, field in declared if isinstance(field, RowsField)}


@dataclass(frozen=True)
class Group:
    """Methods that answer one kind of question. The catalogue shows the lowest `place` first."""

    place: int
    question: Any
    methods: Sequence[Method]
