"""What a campaign's journal says about each unit, in that unit's own operating hours."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Failure:
    """`hours` is on the unit's clock, and `total_hours` on that of the whole campaign.

    `replaced` is None where the journal does not say whether the unit went on as new.
    """

    hours: float
    total_hours: float
    counted: bool = True
    replaced: bool | None = None


@dataclass(frozen=True)
class Unit:
    serial: str
    hours: float
    failures: Sequence[Failure] = ()


@dataclass(frozen=True)
class History:
    name: str
    units: Sequence[Unit]
