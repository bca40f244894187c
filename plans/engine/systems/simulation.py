"""Many tests of a system at once, as their journals would record them.

A part's hours leave out its repairs, so its failures are a Poisson process in them. A failure in a
working member calls for a switch-over; one in a standby member is noticed at once or is not. An
inner block fails its member when its switch-over fails, or when it runs out of good members.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plans.engine.markov import Floats
from plans.engine.systems.estimation import Count, count_of, counts_of, estimated_loss
from plans.engine.systems.measure import Measure
from plans.engine.systems.model import Block, Parameter, Part, Quantity, Record, Span, every_block
from plans.engine.systems.solution import Solution

_NUMBERS_AT_ONCE = 1_000_000
_MOST_EVENTS = 1e15

Wholes = NDArray[np.int64]


class Limits(NamedTuple):
    """At this volume a loss up to `accept` accepts, and one above `reject` rejects."""

    volume: float
    accept: float
    reject: float


class Outcomes(NamedTuple):
    """For each case: the shares accepted and rejected, and the mean volume."""

    accepted: Floats
    rejected: Floats
    volume: Floats


class Simulator:
    """A case is a row of true values, one for each of `measure.unknowns`.

    Pooled earlier tests are run afresh at those values, unless it `keeps_earlier_tests`.
    """

    def __init__(self, measure: Measure, seed: int, keeps_earlier_tests: bool = False) -> None:
        self.measure, self.keeps_earlier_tests = measure, keeps_earlier_tests
        self.rng = np.random.default_rng(seed)

    def losses(self, cases: Floats, volumes: Sequence[float], runs: int) -> Floats:
        """The estimated loss `[volume, case, run]` as each test passes the volumes."""
        losses = np.empty((len(volumes), len(cases) * runs))
        for places, tests in self._batches(cases, runs):
            for look, volume in enumerate(volumes):
                losses[look, places] = tests.run_to(volume)
        return losses.reshape(len(volumes), len(cases), runs)

    def outcomes(self, cases: Floats, looks: Sequence[Limits], runs: int) -> Outcomes:
        """How tests end under a rule. One that passes the last look undecided is inconclusive."""
        accepted, rejected, volume = results = np.zeros((3, len(cases) * runs))
        for places, tests in self._batches(cases, runs):
            for look in looks:
                loss = tests.run_to(look.volume)
                accepted[places], rejected[places] = loss <= look.accept, loss > look.reject
                volume[places] = look.volume
                going_on = (loss > look.accept) & (loss <= look.reject)
                if not going_on.any():
                    break
                places = places[going_on]
                tests.keep(going_on)
        return Outcomes(*results.reshape(3, len(cases), runs).mean(axis=2))

    def _batches(self, cases: Floats, runs: int) -> Iterator[tuple[Wholes, "_Tests"]]:
        size = _NUMBERS_AT_ONCE // max(20, cases.shape[1])
        truth = dict(zip(self.measure.unknowns, cases.T, strict=True))
        solution = Solution(self.measure.system, truth, len(cases))
        running_out = {block: solution.running_out(block) for block in self._inner_blocks}
        for first in range(0, len(cases) * runs, size):
            places = np.arange(first, min(first + size, len(cases) * runs))
            of_run = places // runs
            each_truth = {parameter: values[of_run] for parameter, values in truth.items()}
            each_rate = {block: rates[of_run] for block, rates in running_out.items()}
            tests = _Tests(self.measure, each_truth, each_rate, self.rng)
            if self.keeps_earlier_tests:
                tests.take_earlier_tests()
            else:
                tests.repeat_earlier_tests()
            yield places, tests

    @property
    def _inner_blocks(self) -> set[Block]:
        """The blocks with standby whose failures may call for a switch-over further out."""
        outer = self.measure.system.redundant if self.measure.estimates_chances else ()
        return {inner for block in outer for inner in every_block(block.inner) if inner.standby}


class _Tests:
    """Tests under way, each with its own true values."""

    def __init__(
        self,
        measure: Measure,
        truth: dict[Parameter, Floats],
        running_out: dict[Block, Floats],
        rng: np.random.Generator,
    ) -> None:
        self.measure, self.truth, self.running_out, self.rng = measure, truth, running_out, rng
        self.size, self.volume = len(next(iter(truth.values()))), 0.0
        self.counts = {parameter: Count(*np.zeros((2, self.size))) for parameter in self.truth}

    def run_to(self, volume: float) -> Floats:
        failures: dict[Part, Wholes] = {}
        for block in self.measure.system.blocks:
            self._run_block(block, volume - self.volume, failures)
        for part, count in failures.items():
            self._repair(part, count)
        self.volume = volume
        return estimated_loss(self.measure, self.counts)

    def keep(self, which: NDArray[np.bool_]) -> None:
        self.size = int(which.sum())
        self.truth = {parameter: values[which] for parameter, values in self.truth.items()}
        self.running_out = {block: rates[which] for block, rates in self.running_out.items()}
        self.counts = {p: Count(c.events[which], c.exposure[which]) for p, c in self.counts.items()}

    def take_earlier_tests(self) -> None:
        for parameter, count in counts_of(self.measure, {}).items():
            self._add(parameter, count.events, count.exposure)

    def repeat_earlier_tests(self) -> None:
        """Earlier tests keep their size, and their results are drawn afresh: a risk covers both."""
        system = self.measure.system
        for part in self.measure.tested_parts:
            earlier = system.pooled.get(part.name, Record())
            if earlier.hours:
                failures = self._fail(part, earlier.hours * system.copies[part.name])
                timed = earlier.repairs / earlier.failures if earlier.failures else 1
                self._repair(part, self.rng.binomial(failures, timed))
        for parameter, chances in self.truth.items():
            if not parameter.quantity.is_rate and parameter.owner in system.pooled:
                trials = round(count_of(system, parameter, system.pooled[parameter.owner])[1])
                self._add(parameter, self.rng.binomial(trials, chances), trials)

    def _run_block(self, block: Block, hours: float, failures: dict[Part, Wholes]) -> Wholes:
        """Run copies of a block for `hours` in all, and count the failures that get past it."""
        failed = np.zeros(self.size, dtype=np.int64)
        for inner in block.inner:
            failed += self._run_block(inner, hours * block.loaded, failures)
        if isinstance(block.member, Part) and block.member in self.measure.tested_parts:
            failed = self._fail(block.member, hours * block.loaded)
            failures[block.member] = failures.get(block.member, 0) + failed
        if not block.standby:
            return failed
        if not self.measure.estimates_chances:
            return np.zeros_like(failed)
        in_working = self.rng.binomial(failed, block.working / block.loaded)
        if block.hides_failures:
            self._try(Quantity.DETECTION, block, block.detection, failed - in_working)
        switched = self._try(Quantity.SWITCH_SUCCESS, block, block.switch_success, in_working)
        if block not in self.running_out:
            return in_working - switched
        return in_working - switched + self._events(self.running_out[block] * hours)

    def _fail(self, part: Part, hours: float) -> Wholes:
        parameter = Parameter(Quantity.FAILURE_RATE, part.name)
        failures = self._events(self.truth.get(parameter, part.failure_rate.least) * hours)
        self._add(parameter, failures, hours)
        return failures

    def _repair(self, part: Part, failures: Wholes) -> None:
        parameter = Parameter(Quantity.REPAIR_RATE, part.name)
        if parameter in self.truth:
            self._add(parameter, failures, self.rng.gamma(failures) / self.truth[parameter])

    def _try(self, quantity: Quantity, block: Block, span: Span, trials: Wholes) -> Wholes:
        parameter = Parameter(quantity, block.name)
        successes = self.rng.binomial(trials, self.truth.get(parameter, span.least))
        self._add(parameter, successes, trials)
        return successes

    def _events(self, expected: Floats | float) -> Wholes:
        return self.rng.poisson(np.minimum(expected, _MOST_EVENTS), self.size)

    def _add(
        self, parameter: Parameter, events: Wholes | Floats, exposure: Wholes | Floats | float
    ) -> None:
        if count := self.counts.get(parameter):
            self.counts[parameter] = Count(count.events + events, count.exposure + exposure)
