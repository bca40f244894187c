"""What a search answers."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol


class Hit(NamedTuple):
    kind: str
    id: int | str
    title: str
    url: str
    detail: str
    is_exact: bool


class Source(Protocol):
    @property
    def kind(self) -> str: ...

    @property
    def heading(self) -> Any: ...

    def hits(self, words: list[str], start: int, stop: int) -> list[Hit]:
        """A slice of its matches, the exact ones first."""


@dataclass(frozen=True)
class Group:
    kind: str
    heading: Any
    hits: list[Hit]
    has_more: bool


def joined(*facts: Any) -> str:
    return " · ".join(str(fact) for fact in facts if fact)
