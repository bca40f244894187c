"""A crossed study of a gauge's repeatability and reproducibility, by analysis of variance."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

from core.engine.errors import InputError
from core.engine.text import gettext as _

GOOD_BELOW, UNFIT_ABOVE = 10, 30
"""Per cent of the tolerance, or of the study's variation."""
ENOUGH_CATEGORIES = 5
ENOUGH_PARTS = 10
_MOST_NAMED = 5


@dataclass(frozen=True)
class Case:
    """`rows` hold `part`, `operator` and `value`. `tolerance` is its full width."""

    rows: Sequence[Mapping[str, Any]]
    tolerance: float | None = None
    alpha: float = 0.25

    def __post_init__(self) -> None:
        if len(self.parts) < 2 or len(self.operators) < 2:
            raise InputError("rows", _("The study needs at least two parts and two operators."))
        if gaps := list(islice(self._gaps(), _MOST_NAMED)):
            raise InputError.of({"rows": gaps})
        if self.trials < 2:
            raise InputError("rows", _("Each operator must measure each part at least twice."))
        if len({row["value"] for row in self.rows}) == 1:
            same = _(
                "All readings are the same. The gauge is too coarse to tell these parts apart."
            )
            raise InputError("rows", same)

    @cached_property
    def cells(self) -> dict[tuple[Any, Any], list[float]]:
        cells = defaultdict(list)
        for row in self.rows:
            cells[row["part"], row["operator"]].append(row["value"])
        return dict(cells)

    @cached_property
    def parts(self) -> list[Any]:
        return list(dict.fromkeys(part for part, _operator in self.cells))

    @cached_property
    def operators(self) -> list[Any]:
        return list(dict.fromkeys(operator for _part, operator in self.cells))

    @cached_property
    def trials(self) -> int:
        return Counter(map(len, self.cells.values())).most_common(1)[0][0]

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """By part, operator and trial."""
        return np.array([[self.cells[p, o] for o in self.operators] for p in self.parts], float)

    def _gaps(self) -> Iterator[str]:
        text = _(
            "Part %(part)s, operator %(operator)s: the number of readings is %(count)s, where "
            "most have %(trials)s. Every operator must measure every part equally often."
        )
        for part, operator in product(self.parts, self.operators):
            if (count := len(self.cells.get((part, operator), ()))) != self.trials:
                names = {"part": part, "operator": operator}
                yield text % (names | {"count": count, "trials": self.trials})


@dataclass(frozen=True)
class Source:
    """A line of the ANOVA table, before any pooling."""

    source: str
    dof: int
    sum_of_squares: float
    mean_square: float


@dataclass(frozen=True)
class Result:
    """Spreads are standard deviations. `rating` goes by the tolerance, if there is one."""

    repeatability: float
    reproducibility: float
    operator: float
    interaction: float
    gauge: float
    part: float
    total: float
    interaction_p: float
    pooled: bool
    percent_study: float
    percent_tolerance: float | None
    categories: int | None
    rating: str
    anova: tuple[Source, ...]
    warnings: tuple[str, ...]


def solve(case: Case) -> Result:
    parts, operators, trials = case.values.shape
    anova = by_part, by_operator, crossed, within = _anova(case.values)
    interaction_p = _p_value(crossed, within)
    error, cross = within.mean_square, crossed.mean_square
    if pooled := interaction_p > case.alpha:
        squares = crossed.sum_of_squares + within.sum_of_squares
        error = cross = squares / (crossed.dof + within.dof)
    interaction = _deviation(cross - error, trials)
    operator = _deviation(by_operator.mean_square - cross, parts * trials)
    part = _deviation(by_part.mean_square - cross, operators * trials)
    gauge = math.hypot(math.sqrt(error), operator, interaction)
    total = math.hypot(gauge, part)
    of_study = 100 * gauge / total
    of_tolerance = 600 * gauge / case.tolerance if case.tolerance else None
    categories = math.floor(1.41 * part / gauge) if gauge else None
    share = of_study if of_tolerance is None else of_tolerance
    return Result(
        repeatability=math.sqrt(error),
        reproducibility=math.hypot(operator, interaction),
        operator=operator,
        interaction=interaction,
        gauge=gauge,
        part=part,
        total=total,
        interaction_p=interaction_p,
        pooled=pooled,
        percent_study=of_study,
        percent_tolerance=of_tolerance,
        categories=categories,
        rating=_rating(share) if gauge else "unknown",
        anova=anova,
        warnings=tuple(_warnings(parts, within, categories)),
    )


def _anova(values: NDArray[np.float64]) -> tuple[Source, Source, Source, Source]:
    parts, operators, trials = values.shape
    centred = values - values.mean()
    cells = centred.mean(axis=2, keepdims=True)
    grand = cells.mean()
    by_part, by_operator = (cells.mean(axis=axis, keepdims=True) - grand for axis in (1, 0))
    rounding = 8 * np.spacing(np.abs(values).max())

    def source(name: str, dof: int, effects: NDArray[np.float64]) -> Source:
        is_real = np.abs(effects).max() > min(rounding, np.ptp(values) / 100)
        squares = float((effects**2).mean()) * values.size if is_real else 0.0
        return Source(name, dof, squares, squares / dof)

    return (
        source("part", parts - 1, by_part),
        source("operator", operators - 1, by_operator),
        source("interaction", (parts - 1) * (operators - 1), cells - by_part - by_operator - grand),
        source("repeatability", parts * operators * (trials - 1), centred - cells),
    )


def _p_value(effect: Source, error: Source) -> float:
    if not error.mean_square:
        return 0.0 if effect.mean_square else 1.0
    return float(fdtrc(effect.dof, error.dof, effect.mean_square / error.mean_square))


def _deviation(excess: float, readings: int) -> float:
    return math.sqrt(max(0.0, excess) / readings)


def _rating(share: float) -> str:
    return "good" if share < GOOD_BELOW else "marginal" if share <= UNFIT_ABOVE else "unfit"


def _warnings(parts: int, within: Source, categories: int | None) -> Iterator[str]:
    if not within.mean_square:
        yield _(
            "No repeated reading differs from the first. The gauge's step is too coarse to show "
            "its scatter, so the study flatters it."
        )
    if categories is not None and categories < ENOUGH_CATEGORIES:
        yield _(
            "The gauge tells fewer than five groups of these parts apart, too few to follow the "
            "process."
        )
    if parts < ENOUGH_PARTS:
        yield _("With fewer than ten parts, their spread and the shares of it are rough.")
