"""What an import points out without refusing."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

MOST_WARNINGS_OF_A_KIND = 100


@dataclass
class Remarks:
    """Doubtful rows, grouped by what is doubtful about them."""

    general: list[str] = field(default_factory=list)
    rows: dict[str, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, row: int, subject: str, message: str) -> None:
        self.rows[message].append((row, subject))

    def sentences(self, most: int = MOST_WARNINGS_OF_A_KIND) -> list[str]:
        sentences = list(self.general)
        for message, rows in self.rows.items():
            sentences += [
                _("Row %(row)d (%(subject)s): %(message)s")
                % {"row": row, "subject": subject, "message": message}
                for row, subject in sorted(rows)[:most]
            ]
            if (more := len(rows) - most) > 0:
                sentences.append(
                    _("%(more)d more rows: %(message)s") % {"more": more, "message": message}
                )
        return sentences
