"""Small numerical tools that the laws and the optimisers share."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from core.engine.numbers import significant as significant

Floats = NDArray[np.float64]


def first(holds: Callable[[int], bool], guess: float = 0, least: int = 0) -> int:
    """The smallest whole number from `least` on for which a condition holds, and keeps holding.

    Strides double away from the guess, so a good guess costs two or three calls.
    """
    high, stride = max(least, int(guess)), 1
    if holds(high):
        while (low := high - stride) >= least and holds(low):
            high, stride = low, 2 * stride
        low = max(low, least - 1)
    else:
        low = high
        while not holds(high := low + stride):
            low, stride = high, 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def falling_root(
    falling: Callable[[float], float], start: float, stride: float, within: float
) -> float:
    """Where a falling function crosses zero. Strides double until they pass it."""
    values: dict[float, float] = {}

    def value(at: float) -> float:
        if at not in values:
            values[at] = falling(at)
        return values[at]

    near = far = start
    while value(near) * value(far) > 0 and abs(far) < 25:
        near, far, stride = far, far + math.copysign(stride, value(far)), 2 * stride
    return far if value(near) * value(far) >= 0 else brentq(value, near, far, xtol=within)


def places_for(value: float, digits: int) -> int:
    """The decimal places that give a positive value so many significant digits."""
    return digits - 1 - math.floor(math.log10(value))


def round_up(value: float, digits: int) -> float:
    return significant(value + 0.5 * 10.0 ** -places_for(value, digits), digits)


def round_down(value: float, digits: int) -> float:
    nearest = significant(value, digits)
    step = 10.0 ** -places_for(value, digits)
    return nearest if nearest <= value else significant(nearest - step, digits)
