"""The points of a result's curve."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

CURVE_POINTS = 41


@dataclass(frozen=True)
class Curve:
    x: tuple[float, ...]
    y: tuple[float, ...]

    @classmethod
    def of(cls, x: Iterable[float], y: Iterable[float]) -> "Curve":
        return cls(tuple(map(float, x)), tuple(map(float, y)))


def moments_until(hours: float) -> NDArray[np.float64]:
    return np.linspace(0, hours, CURVE_POINTS)
