"""Axes: their range, their ticks, and where on the drawing a value falls."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from core.engine.numbers import number

Value = float | date | None
"""None and NaN leave a gap; an infinity lies beyond the edge of the plot."""
Values = Iterable[Value]
Floats = NDArray[np.float64]
Tick = tuple[float, str]

_FAR = 100  # plot sizes: far enough to keep a line's slope, near enough for PDF viewers
_LAST_DAY = date.max.toordinal() - 1


@dataclass(frozen=True)
class Axis:
    """The range follows the data, except where `low` or `high` is given."""

    label: str = ""
    low: Value = None
    high: Value = None
    log: bool = False
    dates: bool = False
    """The values are dates or times; a time is shown as its own clock reads."""
    whole: bool = False
    """Put ticks at whole numbers only."""
    format: Callable[[float], str] | None = None
    warp: Callable[[Floats], Floats] | None = None
    """Spaces the values, as on probability paper. It needs `low`, `high` and `ticks`."""
    ticks: Sequence[float] = ()


def floats(values: Values) -> Floats:
    """Plain numbers; a date becomes its day number."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        return values.astype(float)
    return np.array([_day(v) if isinstance(v, date) else v for v in values], dtype=float)


def _day(moment: date) -> float:
    if not isinstance(moment, datetime):
        return moment.toordinal()
    return moment.toordinal() + (moment.hour + moment.minute / 60 + moment.second / 3600) / 24


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool
    ticks: list[Tick]
    warp: Callable[[Floats], Floats] | None = None

    def share(self, values: Values) -> Floats:
        """How far along the axis each value lies: 0 at its start and 1 at its end."""
        points, ends = floats(values), np.array([self.low, self.high])
        with np.errstate(divide="ignore", over="ignore"):
            if self.warp:
                points, ends = self.warp(points), self.warp(ends)
            elif self.log:
                points, ends = np.log10(np.maximum(points, 0)), np.log10(ends)
            return np.clip((points - ends[0]) / (ends[1] - ends[0]), -_FAR, _FAR)


@dataclass(frozen=True)
class Frame:
    """The plot's place on the drawing."""

    left: float
    bottom: float
    right: float
    top: float
    across: Scale
    up: Scale

    def x(self, values: Values) -> Floats:
        return self.left + self.across.share(values) * (self.right - self.left)

    def y(self, values: Values) -> Floats:
        return self.bottom + self.up.share(values) * (self.top - self.bottom)

    def holds(self, x: Floats, y: Floats) -> NDArray[np.bool_]:
        inside = (x > self.left - 0.5) & (x < self.right + 0.5)
        return inside & (y > self.bottom - 0.5) & (y < self.top + 0.5)


def fit(axis: Axis, data: Floats, tick_count: int) -> Scale:
    """The scale that shows all the data with about so many ticks."""
    fixed_low, fixed_high = (_usable(floats([end]), axis) for end in (axis.low, axis.high))
    data = np.concatenate([_usable(data, axis), fixed_low, fixed_high])
    if not data.size:
        return Scale(1, 10, axis.log, [])
    low = float(fixed_low[0] if fixed_low.size else data.min())
    high = float(fixed_high[0] if fixed_high.size else data.max())
    if high - low <= 1e-12 * abs(low):
        margin = 1 if axis.dates else abs(low) / 10 or 1
        low, high = low if fixed_low.size or low == 0 else low - margin, low + margin
    if axis.dates:
        margin = (high - low) / 40
        low = low if fixed_low.size else max(low - margin, 1)
        high = high if fixed_high.size else min(high + margin, _LAST_DAY)
        return Scale(low, high, False, _date_ticks(low, high, tick_count))
    if axis.ticks:
        places = [place for place in axis.ticks if low <= place <= high]
    elif axis.log and high > 8 * low:
        places = _log_ticks(low, high, tick_count)
    else:
        step = max(_round_step((high - low) / tick_count), 1 if axis.whole else 0)
        if not axis.log:
            low = low if fixed_low.size else math.floor(low / step + 1e-9) * step
            high = high if fixed_high.size else math.ceil(high / step - 1e-9) * step
        steps = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        places = [count * step for count in steps]
    write = axis.format or (lambda value: number(value, 10))
    return Scale(low, high, axis.log, [(place, write(place)) for place in places], axis.warp)


def _usable(values: Floats, axis: Axis) -> Floats:
    values = values[np.abs(values) < 1e150]
    return values[values > 1e-150] if axis.log else np.where(np.abs(values) < 1e-150, 0, values)


def _round_step(rough: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(m * power for m in (1, 2, 5, 10) if m * power >= rough * 0.85)


def _log_ticks(low: float, high: float, count: int) -> list[float]:
    decades = math.log10(high / low)
    multiples = (1, 2, 5) if 3 * decades <= count + 2 else (1,)
    powers = range(
        math.floor(math.log10(low)),
        math.ceil(math.log10(high)) + 1,
        math.ceil(decades / (count + 2)),
    )
    places = (multiple * 10.0**power for power in powers for multiple in multiples)
    return [place for place in places if low * 0.999 <= place <= high * 1.001]


def _date_ticks(low: float, high: float, count: int) -> list[Tick]:
    """Ticks at round hours, days, months or years, written as in ISO 8601."""
    rough = (high - low) / count
    for hours in (1, 3, 6, 12, 24, 48, 96, 168, 336):
        if hours >= rough * 24:
            steps = range(math.ceil(low * 24 / hours), math.floor(high * 24 / hours) + 1)
            pattern = "%m-%d %H:%M" if hours < 24 else "%Y-%m-%d"
            start = datetime.fromordinal(1)
            return [
                (n * hours / 24, f"{start + timedelta(hours=n * hours - 24):{pattern}}")
                for n in steps
            ]
    months = next((m for m in (1, 2, 3, 6) if m * 31 >= rough), None)
    months = months or 12 * max(1, int(_round_step(rough / 365)))
    first, last = date.fromordinal(max(1, int(low))), date.fromordinal(min(int(high), _LAST_DAY))
    indices = range(first.year * 12 // months * months, last.year * 12 + 12, months)
    days = [date(index // 12, index % 12 + 1, 1) for index in indices if index >= 12]
    return [
        (day.toordinal(), day.isoformat()[: 7 if months < 12 else 4])
        for day in days
        if low <= day.toordinal() <= high
    ]
