"""What a campaign's journal says about lives and failures, in operating hours on test."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class History:
    """`lives` are each unit's hours from new, and whether they ended in a counted failure.

    `after_repair` counts the failures of repaired units, which end no life from new.
    `failure_hours` are the hours of all units together at each counted failure, out of `hours`.
    """

    lives: Sequence[tuple[float, bool]]
    after_repair: int
    failure_hours: Sequence[float]
    hours: float
    acceleration_factor: float = 1
