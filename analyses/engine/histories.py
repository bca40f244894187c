"""What a campaign's journal says about lives and failures, in operating hours on test."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Life(NamedTuple):
    """A unit's hours from new. A failure found at a check came after `hours_from`."""

    hours: float
    failed: bool
    hours_from: float | None = None


@dataclass(frozen=True)
class History:
    """`failure_hours` are the hours of all units together at each counted failure, out of `hours`.

    Some failures end none of the `lives`: those `after_repair`, and those `of_unknown_age`, whose
    unit went on as new at an unknown point. `unplaced` counts the failures whose time is known
    only roughly, and `seems_sorted` says that the rows may not be in the order of events.
    """

    lives: Sequence[Life]
    after_repair: int
    of_unknown_age: int
    unplaced: int
    seems_sorted: bool
    failure_hours: Sequence[float]
    hours: float
    acceleration_factor: float = 1
