"""What an importer tells the user before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Preview:
    figures: Sequence[tuple[str, str]] = ()
    """The totals that would land, each with its label."""
    notes: Sequence[str] = ()
    outlook: str = ""
    """What would follow, in a sentence below the totals."""
