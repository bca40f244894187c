"""What surrounds the data in every chart: the legend, the grid and the axes' words."""

from collections.abc import Iterable, Iterator

from reportlab.graphics.shapes import Group, Shape

from core.charts.axes import Frame, Scale
from core.charts.layers import KEY_WIDTH
from core.charts.style import GREY, GRID, INK, TEXT_SIZE, stroke, text
from core.fonts import printable, shorten, width_of

ROW_HEIGHT = 20
_NARROW = 320


def widest(words: Iterable[str]) -> float:
    return max((width_of(printable(word), TEXT_SIZE) for word in words), default=0)


def left_margin(scale: Scale, label: str) -> float:
    return widest(words for _, words in scale.ticks) + (34 if label else 12)


def right_margin(scale: Scale) -> float:
    return max(12, widest(words for _, words in scale.ticks[-1:]) / 2 + 2)


def legend(keys: Iterable[tuple[str, Shape]], left: float, right: float) -> tuple[Group, float]:
    """Rows of keys that hang from y = 0, and the height that they take."""
    left = left if right - left > _NARROW else 0
    group, x, rows = Group(), right, 0
    for label, sample in keys:
        if not label:
            continue
        words = shorten(str(label), right - left - KEY_WIDTH - 6, TEXT_SIZE)
        width = KEY_WIDTH + 6 + widest([words])
        if x + width > right:
            x, rows = left, rows + 1
        key = Group(sample, text(KEY_WIDTH + 6, -4, words, colour=INK))
        key.translate(x, 10 - rows * ROW_HEIGHT)
        group.add(key)
        x += width + 18
    return group, rows * ROW_HEIGHT


def bottom_axis(frame: Frame, label: str) -> Iterator[Shape]:
    ticks = frame.across.ticks
    free_from = -1.0
    for x, (_, words) in zip(frame.x([place for place, _ in ticks]), ticks, strict=True):
        yield stroke([x, frame.bottom - 4, x, frame.top], GRID)
        half = widest([words]) / 2
        if x - half > free_from:
            yield text(x, frame.bottom - 17, words, "middle")
            free_from = x + half + 6
    yield stroke([frame.left, frame.bottom, frame.right, frame.bottom], GREY)
    # Under the plot's middle, unless it would then run off a narrow chart.
    middle = min((frame.left + frame.right) / 2, frame.right + 10 - widest([label]) / 2)
    yield text(middle, 6, label, "middle", INK)


def left_axis(frame: Frame, label: str) -> Iterator[Shape]:
    ticks = frame.up.ticks
    for y, (_, words) in zip(frame.y([place for place, _ in ticks]), ticks, strict=True):
        yield stroke([frame.left - 4, y, frame.right, y], GRID)
        yield text(frame.left - 8, y - 4, words, "end")
    upright = Group(text(0, 0, label, "middle", INK))
    upright.translate(13, (frame.bottom + frame.top) / 2)
    upright.rotate(90)
    yield upright
