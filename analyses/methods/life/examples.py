"""Published life data, as worked examples."""

from typing import Any


def _rows(
    failures: tuple[float, ...], *survivors: float, **stresses: float
) -> list[dict[str, Any]]:
    """`survivors` is their time and their number."""
    rows = [{"time": time, "failed": True, **stresses} for time in failures]
    if survivors:
        rows.append({"time": survivors[0], "failed": False, "count": survivors[1], **stresses})
    return rows


# NIST/SEMATECH e-Handbook of Statistical Methods, 8.4.1.3 and 8.4.5.2.
TWENTY_UNITS = _rows((54, 187, 216, 240, 244, 335, 361, 373, 375, 386), 500, 10)
GROWTH_TIMES = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]

# Nelson and Hahn's class B motor insulation.
INSULATION = [
    *_rows((), 8064, 10, temperature=150),
    *_rows((1764, 2772, 3444, 3542, 3780, 4860, 5196), 5448, 3, temperature=170),
    *_rows((408, 408, 1344, 1344, 1440), 1680, 5, temperature=190),
    *_rows((408, 408, 504, 504, 504), 528, 5, temperature=220),
]
