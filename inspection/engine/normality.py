"""Whether readings could come from a normal law."""

from collections.abc import Sequence

import numpy as np
from scipy.special import log_ndtr

FEWEST = 8
CRITICAL = 1.035
"""The 1% point of the modified Anderson-Darling statistic (D'Agostino and Stephens, 1986)."""


def looks_normal(values: Sequence[float]) -> bool:
    """The Anderson-Darling test. Too few readings cast no doubt; equal ones do.

    A gauge's steps alone would fail it in a large sample, so equal readings are first spread
    evenly over their step.
    """
    count = len(values)
    if count < FEWEST:
        return True
    distinct, repeats = np.unique(values, return_counts=True)
    if len(distinct) == 1:
        return False
    within = np.arange(count) - np.repeat(repeats.cumsum() - repeats, repeats)
    offsets = (within + 0.5) / np.repeat(repeats, repeats) - 0.5
    spread = np.repeat(distinct, repeats) + offsets * np.diff(distinct).min()
    z = (spread - spread.mean()) / spread.std(ddof=1)
    statistic = -count - np.mean((2 * np.arange(count) + 1) * (log_ndtr(z) + log_ndtr(-z[::-1])))
    return bool(statistic * (1 + 0.75 / count + 2.25 / count**2) <= CRITICAL)
