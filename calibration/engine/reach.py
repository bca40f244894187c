"""How long an interval the records can speak for.

Records say nothing of ages that they have not seen, and one instrument that came back very late
says next to nothing. No confidence bound lies past the reach, and no recommendation more than a
trial step past it.
"""

import math

import numpy as np
from scipy.optimize import bisect

from calibration.engine.history import Floats, Spans
from calibration.engine.result import CONFIDENCE

WITNESSES = 5


def reach_of_results(spans: Spans, target: float) -> float:
    """The longest interval T that the spans would prove if every one of them had passed.

    It assumes only that the failure rate does not fall with age, however steeply it may rise.
    Results before T then prove nothing, and reaching an age t past T has a chance of at most
    target^(t/T). An interval longer than any that was run is never taken as proved.
    """
    needed = math.log(1 - CONFIDENCE) / math.log(target)

    def surplus(days: float) -> float:
        lived = spans.end - np.where(spans.start < days, 0, spans.start)
        return float(lived[spans.end >= days].sum() / days - needed)

    longest = float(spans.days.max())
    if surplus(longest) >= 0:
        return longest
    shortest = min(float(spans.end.min()), longest / needed) / 2
    return round(bisect(surplus, shortest, longest, xtol=1e-9), 7)


def reach_of_values(days: Floats) -> float:
    """The age at which five values were measured or later; of few values, a quarter of them."""
    return float(np.sort(days)[-min(WITNESSES, math.ceil(len(days) / 4))])
