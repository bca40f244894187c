"""What an engineer may choose about a plan, besides its requirement and method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from core.engine.text import gettext_noop

OBJECTIVES = {
    "mean": gettext_noop("Shortest on average over both levels"),
    "acceptable": gettext_noop("Shortest for a product at the acceptable level"),
    "worst_case": gettext_noop("Shortest on average at the worst level"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each method names the options that it reads; the fields carry the API's names.

    max_volume: the cap of a sequential plan, or the fixed volume of any other.
    objective: the expected volume that a sequential plan minimises, a key of `OBJECTIVES`.
    standard: the name of a standard plan, such as "III-D".
    boundary: typed-in rows, as the API shows them.
    allowed_failures: how many failures a demonstration may have.
    """

    max_volume: float | None = None
    objective: str = "mean"
    standard: str = ""
    boundary: Sequence[Mapping[str, Any]] | None = None
    allowed_failures: int = 0


DEFAULTS = Options()

WISHES = ("max_volume", "objective", "standard", "allowed_failures")
"""The options that can be given before a method is chosen."""


def wishes_of(values: Mapping[str, Any]) -> Options:
    """From form or API values, where an empty one stands for its default."""
    return Options(**{name: values[name] for name in WISHES if values.get(name) not in (None, "")})
