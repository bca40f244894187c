"""Tests that count failures in a volume of hours or trials."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import cast

import numpy as np

from core.engine.text import gettext as _
from plans.engine.boundary import CountRow, Verdict
from plans.engine.laws.base import START, Boundary, Fixed, Law, Outcomes, State, Summary, Tails
from plans.engine.laws.stages import Stage, stages_of
from plans.engine.limits import SizeLimit, too_large
from plans.engine.numerics import Floats, first
from plans.engine.requirement import Risks

NEGLIGIBLE = 1e-15


class CountLaw(Law):
    """Badness is the expected number of failures in a unit of volume."""

    @abstractmethod
    def at_most(self, failures: int, volume: float, badness: float) -> float:
        """The chance of so many failures or fewer."""

    @abstractmethod
    def more_than(self, failures: int, volume: float, badness: float) -> float: ...

    @abstractmethod
    def shortest_volume(self, failures: int) -> float:
        """The least volume at which accepting so many failures keeps the consumer's risk."""

    @abstractmethod
    def greatest_volume(self, failures: int) -> float:
        """The most volume at which rejecting any more failures keeps the producer's risk."""

    @abstractmethod
    def log_path(self, failures: int, volume: float, badness: float) -> float:
        """The log likelihood of any one history with so many failures in the volume."""

    @abstractmethod
    def log_paths(self, failures: np.ndarray, volumes: np.ndarray, badness: float) -> Floats:
        """`log_path` of many histories at once."""

    @abstractmethod
    def volume_of_evidence(self, failures: int, evidence: float) -> float:
        """The least volume at which `evidence` has fallen to this value."""

    @abstractmethod
    def _last_failure_by(self, failures: int, volume: float, share: float) -> float:
        """The volume within which all the failures fall in at least this share of histories."""

    @abstractmethod
    def _steps(self, spans: Floats, width: int, badness: float) -> Floats:
        """The chances of 0 to `width` - 1 failures, a row for each span."""

    @abstractmethod
    def _rough_volume(self) -> float:
        """The one-stage volume by a normal approximation."""

    def evidence(self, failures: int, volume: float) -> float:
        """The log likelihood ratio of the rejectable level to the acceptable one."""
        bad = self.log_path(failures, volume, self.bad)
        return bad if bad == -math.inf else bad - self.log_path(failures, volume, self.good)

    def check_size(self, limit: SizeLimit) -> None:
        volume = min(self._rough_volume(), self.largest_volume)
        failures = self.failures_within(volume)
        if failures < 2 * limit.failures and not (self.whole_volume and volume > 2 * limit.trials):
            volume, failures = self.one_stage
        if failures > limit.failures:
            raise too_large(self.level_field, limit.failures, _("failures"))
        if self.whole_volume and volume > limit.trials:
            raise too_large(self.level_field, limit.trials, _("trials"))

    def failures_within(self, volume: float) -> float:
        return volume * (self.good + self.bad) / 2

    def most_accepted(self, volume: float) -> int:
        """The most failures that can be accepted within the consumer's risk; -1 if none."""
        mean = volume * self.bad
        guess = mean - self.deviates[1] * math.sqrt(mean)
        return first(lambda k: self.at_most(k, volume, self.bad) > self.risks.consumer, guess) - 1

    def fewest_accepted(self, volume: float) -> int:
        """The fewest failures that must be accepted to keep the producer's risk."""
        mean = volume * self.good
        guess = mean + self.deviates[0] * math.sqrt(mean)
        return first(lambda k: self.more_than(k, volume, self.good) <= self.risks.producer, guess)

    def fixed_at(self, volume: float) -> Fixed:
        fewest, most = self.fewest_accepted(volume), self.most_accepted(volume)
        if fewest <= most:
            return Fixed(volume, (fewest + most) // 2)
        # Failures are whole, so a slightly shorter test may keep the risks where this one cannot.
        for failures in range(most, int(self.one_stage.limit) - 1, -1):
            plan = Fixed(self.greatest_volume(failures), failures)
            if self.fixed_risks(plan).within(self.risks):
                return plan
        return self.one_stage if volume >= self.one_stage.volume else Fixed(volume, max(most, 0))

    def fixed_risks(self, plan: Fixed) -> Risks:
        return Risks(
            self.more_than(int(plan.limit), plan.volume, self.good),
            self.at_most(int(plan.limit), plan.volume, self.bad),
        )

    def fixed_boundary(self, plan: Fixed) -> Boundary:
        return _decided_at(plan.volume, int(plan.limit) + 1, int(plan.limit) + 1)

    def dividing_badness(self, plan: Fixed) -> float:
        return (plan.limit + 0.5) / plan.volume

    def tails(self, state: State, badness: float) -> Tails:
        return Tails(
            self.at_most(state.failures, state.volume, badness),
            self.more_than(state.failures - 1, state.volume, badness),
        )

    def bound_boundary(self, volume: float) -> Boundary:
        def verdict(failures: int) -> Verdict:
            return self.bound_verdict(self.observed_risks(State(volume, failures)))

        rejecting = first(lambda failures: verdict(failures) is Verdict.REJECT)
        accepting = first(lambda failures: verdict(failures) is not Verdict.ACCEPT, rejecting)
        return _decided_at(volume, accepting, rejecting)

    def wald_boundary(self, accept: float, reject: float, cap: float) -> Boundary:
        last = first(lambda failures: self.evidence(failures, cap) > (accept + reject) / 2, least=1)
        before = 1 if self.whole_volume else 0
        return self.boundary_of(
            [min(cap, self.volume_of_evidence(k, accept)) for k in range(last)],
            [self.volume_of_evidence(k, reject) - before for k in range(last)],
        )

    def boundary_of(self, accepts: Sequence[float], rejects: Sequence[float]) -> Boundary:
        """Rows from two columns that never fall, up to the first row that can only reject."""
        rows: list[CountRow] = []
        for failures, (accept, reject) in enumerate(zip(accepts, rejects, strict=True)):
            if failures and reject >= accepts[failures - 1]:
                break
            possible = failures and reject > 0 and (reject >= failures or not self.whole_volume)
            rows.append(CountRow(failures, accept, reject if possible else None))
        return (*rows, CountRow(len(rows), None, accepts[len(rows) - 1]))

    def coin_share(self, volume: float) -> tuple[int, float] | None:
        """The best test of this volume that may toss a coin, if it keeps both risks.

        By the Neyman-Pearson lemma it accepts below some count and rejects above it. Returns that
        count, and the share of the results at that count that must be rejected.
        """
        count = self.most_accepted(volume) + 1
        below, up_to = (self.at_most(k, volume, self.bad) for k in (count - 1, count))
        share = (up_to - self.risks.consumer) / (up_to - below)
        above, from_count = (self.more_than(k, volume, self.good) for k in (count, count - 1))
        fits = above + share * (from_count - above) <= self.risks.producer
        return (count, share) if fits else None

    def _split_boundary(self, volume: float) -> Boundary | None:
        """The Neyman-Pearson test, with the place of the last failure standing in for the coin."""
        count, share = self.coin_share(volume) or (0, 0)
        if not count:
            return None
        rejects = [*[0] * count, self._last_failure_by(count, volume, share)]
        boundary = self.boundary_of([volume] * (count + 1), rejects)
        good, bad = self.outcomes(boundary, (self.good, self.bad))
        return boundary if Risks(good.reject, bad.accept).within(self.risks) else None

    def longest_volume(self, boundary: Boundary) -> float:
        return cast(CountRow, boundary[-1]).reject_until or 0

    def outcomes(
        self, boundary: Boundary, badnesses: Sequence[float], start: State = START
    ) -> list[Outcomes]:
        stages = stages_of(boundary, start)
        return [self._walk(stages, len(boundary), badness) for badness in badnesses]

    def summaries(self, boundary: Boundary, badnesses: Sequence[float]) -> list[Summary]:
        """A plan of one stage has them in closed form, unless it draws from a lot."""
        opening, *later = stages_of(boundary, START)
        if later or self.largest_volume < math.inf:
            return super().summaries(boundary, badnesses)
        volume, limit, accepting = opening.end, opening.limit, opening.accepting
        longer = volume + 1 if self.whole_volume else volume

        def summary(badness: float) -> Summary:
            kept = self.at_most(limit - 1, volume, badness)
            accept = kept if accepting == limit else self.at_most(accepting - 1, volume, badness)
            cut_short = limit / badness * self.more_than(limit, longer, badness) if badness else 0
            return Summary(accept, volume * kept + cut_short, kept - accept)

        return [summary(badness) for badness in badnesses]

    def stagewise_tails(
        self, boundary: Boundary, badness: float, verdict: Verdict, stop: State
    ) -> Tails:
        if verdict is Verdict.ACCEPT:
            accepted = self.outcomes(boundary, [badness])[0].accepted
            better = float(accepted[: stop.failures].sum())
            return Tails(min(1.0, better + float(accepted[stop.failures])), max(0.0, 1 - better))

        def rejected_by(volume: float) -> float:
            return self._walk(stages_of(boundary, START, volume), len(boundary), badness).reject

        as_bad = rejected_by(stop.volume)
        return Tails(1 - (rejected_by(stop.volume - 1) if self.whole_volume else as_bad), as_bad)

    def _walk(self, stages: list[Stage], rows: int, badness: float) -> Outcomes:
        """Carry the count's distribution through the stages, and remove what crosses."""
        accepted, rejected = np.zeros(rows), np.zeros(rows)
        carried = self._carry(stages, badness)
        stages = stages[: len(carried)]
        sizes = np.array([len(chances) for chances in carried])
        flat, offsets = np.concatenate((*carried, [0.0])), sizes.cumsum() - sizes
        lowest, limits, accepting = map(np.array, list(zip(*stages, strict=True))[2:])
        within = np.add.reduceat(flat, offsets)
        # Counts leave from the bottom in order, so the k-th to leave is the k-th above the start.
        stage_of = np.repeat(np.arange(len(stages)), accepting)
        counts = lowest[0] + np.arange(len(stage_of))
        accepted[counts] = flat[offsets[stage_of] + counts - lowest[stage_of]]
        going = within - np.bincount(stage_of, accepted[counts], len(stages))
        np.add.at(rejected, limits, np.maximum(np.append(1.0, going[:-1]) - within, 0))
        undecided = float(carried[-1][stages[-1].accepting :].sum())
        volume = self._mean_volume(stages, carried, accepted + rejected, badness)
        return Outcomes(accepted, rejected, volume, undecided if undecided > NEGLIGIBLE else 0.0)

    def _carry(self, stages: list[Stage], badness: float) -> list[Floats]:
        """For each stage, the chance of reaching its end with each count that may go on.

        The list stops short once the test is all but sure to have ended.
        """
        spans, kinds = np.unique([stage.end - stage.begin for stage in stages], return_inverse=True)
        means = spans * badness
        widest = max(stage.limit - stage.lowest for stage in stages)
        widths = np.clip(means + 10 * np.sqrt(means) + 14, 1, max(widest, 1)).astype(int)
        widths = np.minimum(widths, spans.astype(int) + 1) if self.whole_volume else widths
        table = self._steps(spans, int(widths.max()), badness)
        steps = [row[:width][::-1].copy() for row, width in zip(table, widths, strict=True)]
        carried, going = [], np.ones(1)
        for stage, kind in zip(stages, kinds.tolist(), strict=True):
            size = stage.limit - stage.lowest
            chances = np.correlate(going, steps[kind], "full")[:size]
            if len(chances) < size:
                chances = np.concatenate((chances, np.zeros(size - len(chances))))
            carried.append(chances)
            going = chances[stage.accepting :]
            if len(carried) % 32 == 0 and going.sum() < NEGLIGIBLE:
                break
        return carried

    def _mean_volume(
        self, stages: list[Stage], carried: list[Floats], stopped: Floats, badness: float
    ) -> float:
        """Wald's identity: the expected failures are the badness times the expected volume."""
        opening, closing = stages[0], stages[-1]
        if badness * closing.end < 1e-7:
            return next((stage.end for stage in stages if stage.accepting), closing.end)
        counts = np.arange(len(stopped)) - opening.lowest
        undecided = counts[closing.lowest + closing.accepting : closing.limit]
        failures = stopped @ counts + carried[-1][closing.accepting :] @ undecided
        return opening.begin + float(failures) / badness


def _decided_at(volume: float, accepting: int, rejecting: int) -> Boundary:
    """Counts below `accepting` accept at the volume, and counts from `rejecting` on reject."""
    return (
        *[CountRow(failures, volume, None) for failures in range(accepting)],
        *[CountRow(failures, None, None) for failures in range(accepting, rejecting)],
        CountRow(rejecting, None, volume),
    )
