"""Readings in bins."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inspection.engine.normality import looks_normal


@dataclass(frozen=True)
class Histogram:
    """`edges` has one more entry than `counts`."""

    edges: tuple[float, ...]
    counts: tuple[int, ...]
    mean: float
    deviation: float
    looks_normal: bool

    @property
    def total(self) -> int:
        return sum(self.counts)


def histogram(readings: Sequence[float]) -> Histogram:
    """Rice's number of bins, each a whole number of the gauge's steps so that none is favoured."""
    values = np.asarray(readings, dtype=float)
    distinct = np.unique(values)
    span = float(distinct[-1] - distinct[0])
    step = max(np.diff(distinct).min(), span * 1e-9) if span else abs(distinct[0]) / 100 or 1
    width = step * max(1, round(span / (2 * len(values) ** (1 / 3)) / step))
    start = distinct[0] - step / 2
    counts = np.bincount(((values - distinct[0] + step / 2) / width).astype(int))
    return Histogram(
        edges=tuple((start + width * np.arange(len(counts) + 1)).tolist()),
        counts=tuple(counts.tolist()),
        mean=float(values.mean()),
        deviation=float(values.std(ddof=1)) if span else 0.0,
        looks_normal=looks_normal(readings),
    )
