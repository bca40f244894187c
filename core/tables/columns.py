"""How a caller declares the columns that it expects."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.tables.cells import Kind, quoted


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    """The file must have the column, and every row a value unless `allow_blank` is set."""
    synonyms: tuple[str, ...] = ()
    """Other headings. Case, punctuation and a unit in brackets or after a comma do not matter."""
    other_kinds: Mapping[str, Kind] = field(default_factory=dict)
    """Headings that change how the cells read: "yes" under "passed" is "no" under "failed"."""
    allow_blank: bool = False
    default: object = None
    """The value of an empty cell, and of every row if the file has no such column."""
    help: str = ""
    example: str = ""
    label: str = ""
    """What pages and questions call it."""
    patterns: tuple[str, ...] = ()
    """More synonyms, as regular expressions for a whole folded heading."""
    vague: tuple[str, ...] = ()
    """Headings that are taken only if there is no synonym, and their cells fit the kind."""
    never: tuple[str, ...] = ()
    """Words that bar a heading, as "due" does for the date of a calibration."""
    hints: tuple[str, ...] = ()
    """A column with such a word in its heading, and cells that fit, is not left out unasked."""
    by_cells: bool = False
    """Nor is any column whose cells show this kind."""
    adds_up: bool = False
    """An amount: a row may hold its sum, and a merged cell counts once."""
    alone: bool = False
    """A bare list without a heading is this column."""
    usual: bool = False
    """Pages do not call it optional, though other columns can stand in for it."""
    only_with: str = ""
    """The column without which this one is not looked for."""
    extra: bool = False
    """Few files have it. It is not in the template, nor in the fingerprint of one that has not."""

    @property
    def title(self) -> str:
        return str(self.label) or self.name.replace("_", " ").capitalize()

    @property
    def mention(self) -> str:
        """The title as it stands within a sentence."""
        label = str(self.label)
        return quoted(label[:1].lower() + label[1:] or self.name)
