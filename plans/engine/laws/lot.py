"""Success probability in a finite lot: items are drawn without replacement."""

import math
from itertools import accumulate, pairwise

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from plans.engine import limits
from plans.engine.laws.binomial import Binomial, log_falling
from plans.engine.laws.stages import Stage
from plans.engine.numerics import Floats, significant
from plans.engine.requirement import Levels, Requirement


class Lot(Binomial):
    """The hypergeometric law.

    A lot holds a whole number of faulty items. The acceptable level stands for the worst lot that
    meets it, and the rejectable level for the best lot that does not exceed it.
    """

    sequential_limit = limits.SEQUENTIAL_FROM_LOT

    def __init__(self, requirement: Requirement, levels: Levels) -> None:
        self.size = requirement.lot_size or 0
        super().__init__(requirement, levels)
        self.bad = math.ceil(round(self.size * (1 - levels.rejectable), 6)) / self.size

    def badness(self, level: float) -> float:
        faulty = round(self.size * (1 - level), 6)
        if level >= self.levels.acceptable:
            return math.floor(faulty) / self.size
        return (math.ceil(faulty) if level <= self.levels.rejectable else round(faulty)) / self.size

    def faulty(self, badness: float) -> int:
        return round(badness * self.size)

    @property
    def largest_volume(self) -> float:
        return self.size

    def at_most(self, failures: int, volume: float, badness: float) -> float:
        return self._either_side(failures, volume, badness)[0]

    def more_than(self, failures: int, volume: float, badness: float) -> float:
        return self._either_side(failures, volume, badness)[1]

    def log_path(self, failures: int, volume: float, badness: float) -> float:
        if volume > self.size:
            return -math.inf
        return float(log_paths(self.size, self.faulty(badness), failures, volume))

    def log_paths(self, failures: np.ndarray, volumes: np.ndarray, badness: float) -> Floats:
        return log_paths(self.size, self.faulty(badness), failures, volumes)

    def evidence(self, failures: int, volume: float) -> float:
        if failures > self.faulty(self.good):
            return math.inf
        return super().evidence(failures, volume)

    def _either_side(self, failures: int, volume: float, badness: float) -> tuple[float, float]:
        """The chances of at most so many failures and of more, over the counts that matter."""
        drawn, faulty = min(int(volume), self.size), self.faulty(badness)
        mean = drawn * badness
        reach = 12 * math.sqrt(mean * (1 - badness)) + 30
        least = max(0, drawn + faulty - self.size, int(mean - reach))
        found = np.arange(least, min(drawn, faulty, int(mean + reach)) + 1.0)
        ways = -gammaln(found + 1) - gammaln(drawn - found + 1)
        logs = ways + log_paths(self.size, faulty, found, drawn)
        chances = np.exp(logs - logs.max())
        chances /= chances.sum()
        split = max(0, failures + 1 - least)
        return significant(chances[:split].sum(), 9), significant(chances[split:].sum(), 9)

    def _carry(self, stages: list[Stage], badness: float) -> list[Floats]:
        """Histories with the same counts are equally likely, so reweigh the binomial ones."""
        drawn, found = stages[0].begin, stages[0].lowest
        left, faulty = self._remainder(stages[0], badness)
        share = faulty / left if left else 0.0
        carried = super()._carry(stages, share)
        stage_of, counts = _cells(stages[: len(carried)])
        trials = np.array([stage.end - drawn for stage in stages])[stage_of]
        chances = np.concatenate(carried)
        met = chances > 0
        counts, trials = counts[met] - found, trials[met]
        binomial = xlogy(counts, share) + xlog1py(trials - counts, -share)
        chances[met] *= np.exp(log_paths(left, faulty, counts, trials) - binomial)
        edges = accumulate(map(len, carried), initial=0)
        return [chances[begin:end] for begin, end in pairwise(edges)]

    def _mean_volume(
        self, stages: list[Stage], carried: list[Floats], stopped: Floats, badness: float
    ) -> float:
        """(items left + 1) / (faulty items left + 1) is a martingale; it dates the rejections."""
        faulty = stages[0].lowest + self._remainder(stages[0], badness)[1]
        begins, ends, lowest, limits, accepting = map(np.array, zip(*stages, strict=True))
        stage_of, counts = _cells(stages)
        goes_on = counts >= (lowest + accepting)[stage_of]

        def at_both_ends(values: Floats, opening: float) -> Floats:
            """Sums over the counts that enter each stage, and over those that last through it."""
            passed_on = np.bincount(stage_of, values * goes_on, len(stages))
            lasting = np.bincount(stage_of, values, len(stages))
            return np.array((np.append(opening, passed_on[:-1]), lasting))

        chances = np.concatenate(carried)
        entering, lasting = at_both_ends(chances, 1)
        weighed = chances / np.maximum(faulty + 1 - counts, 1)
        before, after = (faulty - limits + 1) * at_both_ends(weighed, 1 / (faulty + 1 - lowest[0]))
        spans, unused = ends - begins, self.size - begins + 1
        cut_short = unused * (entering - lasting - before + after) - spans * after
        rejecting = (lowest < limits) & (limits <= faulty)
        return float(begins[0] + spans @ lasting + cut_short @ rejecting)

    def _remainder(self, opening: Stage, badness: float) -> tuple[int, int]:
        """The items still in the lot, and the faulty ones among them."""
        left = self.size - int(opening.begin)
        return left, min(left, max(0, self.faulty(badness) - opening.lowest))


def _cells(stages: list[Stage]) -> tuple[np.ndarray, np.ndarray]:
    """The stage and the count of each of the carried chances, laid end to end."""
    sizes = np.array([stage.limit - stage.lowest for stage in stages])
    starts = [stage.limit for stage in stages] - sizes.cumsum()
    return np.arange(len(stages)).repeat(sizes), starts.repeat(sizes) + np.arange(sizes.sum())


def log_paths(size: int, faulty: int, found: float | Floats, drawn: float | Floats) -> Floats:
    """The log chance of one order of drawing that finds so many faulty items."""
    sound = log_falling(size - faulty, drawn - found)
    return log_falling(faulty, found) + sound - log_falling(size, drawn)
