"""Convolution with exponential densities on an even grid.

Each density is the bilinear recursion y[n] = (1 - 2g) y[n-1] + g (x[n] + x[n-1]), which keeps the
exponential's mass, mean and variance exactly. LAPACK runs it as a banded system.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.linalg.lapack import dpttrs, dtbtrs

from plans.engine.numerics import Floats

DIGITS_TO_SPARE = 7
"""Recursions that run as one lose about log10(1 / g) digits each."""


def smear(values: Floats, rates: Sequence[float], spacing: float) -> Floats:
    """Convolve a row of values, or each of several rows; a negative rate smears downwards."""
    if len(rates) == 2 and rates[0] == -rates[1] and abs(rates[0]) * spacing < 1:
        return _both_ways(values, _gain(rates[0], spacing))
    for way in (1, -1) if rates[0] > 0 else (-1, 1):
        gains = [_gain(rate, spacing) for rate in rates if way * rate > 0]
        together = max(1, int(DIGITS_TO_SPARE / -math.log10(min(gains)))) if gains else 1
        for begin in range(0, len(gains), together):
            values = _upwards(values[..., ::way], gains[begin : begin + together])[..., ::way]
    return values


def _gain(rate: float, spacing: float) -> float:
    return abs(rate) * spacing / (2 + abs(rate) * spacing)


def _both_ways(values: Floats, gain: float) -> Floats:
    """A rate and its opposite make one symmetric system, less a share of the values themselves."""
    size, pole = values.shape[-1], 1 - 2 * gain
    diagonal, beside = np.empty(size), np.empty(size - 1)
    diagonal.fill(pole / (gain * (1 + pole)) ** 2)
    beside.fill(-pole)
    smeared = dpttrs(diagonal, beside, values.T)[0].T
    smeared -= gain**2 / pole * values
    return smeared


def _upwards(values: Floats, gains: list[float]) -> Floats:
    """Recursions in a row are one recursion, with the product of their polynomials."""
    feedback = [1.0]
    for gain in gains:
        pole, feedback = 1 - 2 * gain, [0.0, *feedback]
        for power in range(len(feedback) - 1):
            feedback[power] -= pole * feedback[power + 1]
    # Taken from the rounded coefficients, so that the mass is kept to the last digit.
    scale = math.fsum(feedback) / 2 ** len(gains)
    source = _convolved(values, scale * _binomials(len(gains)))
    band = np.array([feedback]).repeat(values.shape[-1], axis=0).T
    return dtbtrs(band, source.T, "U", "T", "U", overwrite_b=True)[0].T


def _convolved(values: Floats, taps: Floats) -> Floats:
    """The taps are symmetric."""
    if values.ndim > 1:
        return np.array([_convolved(row, taps) for row in values])
    return np.correlate(values, taps, "full")[: len(values)]


@cache
def _binomials(power: int) -> Floats:
    return np.array([math.comb(power, taken) for taken in range(power + 1)], dtype=float)
