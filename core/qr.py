"""QR codes as runs of dark modules, for a PDF or an SVG to draw."""

from itertools import groupby
from typing import NamedTuple

from reportlab.graphics.barcode.qrencoder import QRCode, QRErrorCorrectLevel


class Run(NamedTuple):
    """Rows count from the top."""

    row: int
    start: int
    length: int


class Code(NamedTuple):
    size: int
    runs: list[Run]


class _OneMask(QRCode):
    """Any mask scans. Trying all eight would take half a minute for a full set of labels."""

    def getBestMaskPattern(self) -> int:  # noqa: N802
        return 2


def code_for(address: str) -> Code:
    code = _OneMask(None, QRErrorCorrectLevel.M)
    code.addData(address)
    code.make()
    runs = []
    for row, modules in enumerate(code.modules):
        start = 0
        for is_dark, same in groupby(modules, bool):
            length = len(list(same))
            if is_dark:
                runs.append(Run(row, start, length))
            start += length
    return Code(code.moduleCount, runs)
