"""What people write on the rows of a sheet that are not data."""

import re

from core.tables.cells import NOT_GIVEN, Cell

# "Total station" is an instrument and "Total loss of power" a failure, so the words are listed.
_SUMMED = (
    r"(?:all|the|no|number|count|test|run|running|operating|repair|time|hours?|hrs|h|min(?:ute)?s?"
    r"|failures|trials|cycles|units?|items?|rows?|records?|instruments?|ga[u]?ges|assets|qty"
    r"|quantity|equipment|calibrations|overdue|due|week|month|day|shift|page|sheet|lot|to date"
    r"|часов|часы|наработка|отказов|приборов|шт|ч|\d[\d.,]*+)"
)
_TOTAL = r"(?:(?:grand|sub|overall|page|running)[- ]?)?totals?|sum|итого|всего|итог|сумма"
TOTAL = re.compile(
    rf"[-=*\s]*(?:(?:{_TOTAL})(?:[ .(]++(?:of )?{_SUMMED}\b\)*+)*\.?(?: ?[:=].*| (?:for|по|за) .+)?"
    rf"|(?:{_TOTAL}) \S*\d\S*:?|\S+(?: \S+)? (?:total|subtotal|итог):?|[Σ∑]:?"
    r"|(?:(?:balance|totals?) )?(?:(?:carried|brought) (?:forward|fwd|over)|[bc]/fwd):?"
    r"|(?:ytd|mtd|(?:year|month)[- ]to[- ]date):?"
    r"|(?:overall|all|all units|all together|altogether):?)[-=*\s]*",
    re.I,
)
SUMMARY = re.compile(
    r"(?:average|avg|mean|median|mtbf|mttf|mttr|std\.? ?dev|среднее)(?: \(.*\))?(?: ?[:=].*)?", re.I
)
FOOTER = re.compile(
    r"(?:page|sheet|стр\.?|страница|лист) \d+(?: ?(?:of|/|из) ?\d+)?"
    r"|(?:(?:report|last) )?(?:printed|generated|exported|prepared|approved|checked|reviewed|signed"
    r"|issued|compiled|verified|updated|created|revised)(?: (?:by|on|at|from|\d+)\b.*| ?:.*)"
    r"|(?:notes?|legend|key|source|signature|date|inspector|revision|примечание|подпись) ?:.*"
    r"|[-=*\s]*end of (?:\w+ )?(?:report|list|table|data|file|register|log)[-=*.\s]*|signature"
    r"|confidential|\(?\d+ (?:rows?|records?|instruments?|items?)\b[\w ]*\)?"
    r"|(?:составил|проверил|утвердил|исполнитель)\b.*|[-=_*]{4,}",
    re.I | re.S,
)
_LONGEST = 200
_ANY = re.compile("|".join(f"(?:{each.pattern})" for each in (TOTAL, SUMMARY, FOOTER)), re.I | re.S)


def is_label(cell: Cell) -> bool:
    if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST:
        return False
    is_figure = cell[0].isdigit() and cell[-1].isdigit()
    return not is_figure and (cell in NOT_GIVEN or bool(_ANY.fullmatch(cell)))
