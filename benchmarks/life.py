"""Life fits beside surpyval, lifelines and reliability: their speed, and how often bounds cover.

python -m benchmarks.life [RUNS_PER_CELL [OF_THEM_FOR_THE_PEERS]]
"""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from analyses.engine import life_fit
from analyses.engine.life.estimates import Condition, Estimates, estimate
from analyses.engine.life.fitting import NoFitError, fit
from analyses.engine.life.lives import Floats, Lives
from benchmarks.peers import Peer
from benchmarks.report import duration, outcome, print_table, timed

PEERS = (Peer("surpyval", "0.30"), Peer("lifelines", "0.30.3"), Peer("reliability", "0.9.0"))
SEED = 61649
UNITS = 20
RUNS, PEER_RUNS = 2000, 300
LAWS = {"weibull": stats.weibull_min(2, scale=1000), "lognormal": stats.lognorm(0.6, scale=1000)}

Scheme = Callable[[Any, Floats, np.random.Generator], Any]
"""When each unit is taken off test. About a quarter of them have failed by then."""
SCHEMES: dict[str, Scheme] = {
    "at the 5th failure": lambda law, lives, random: np.sort(lives)[4],
    "at a fixed time": lambda law, lives, random: law.ppf(0.25),
    "at random times": lambda law, lives, random: law.ppf(random.uniform(0, 0.5, lives.size)),
}


def ask(peer: Peer, samples: Sequence[Lives], **case: Any) -> list[dict[str, Any]]:
    cases = [{"times": one.time.tolist(), "failed": one.failed.tolist(), **case} for one in samples]
    return peer.run(Path(__file__).with_name("life_peer.py"), {"peer": peer.name, "cases": cases})


def with_bounds(lives: Lives) -> Estimates:
    """On the shape, the scale, the B10 life, the mean life and one reliability."""
    fitted = fit(lives)
    use = Condition(fitted.likelihood)
    wanted = {"b10": use.life(0.1), "mttf": use.mean(), "reliability": use.reliability(300)}
    return estimate(fitted, wanted | use.parameters("weibull"), 0.9)


def speed(random: np.random.Generator) -> Iterator[list[str]]:
    for size, repeats in ((100, 20), (100_000, 4)):
        times, ends = (LAWS["weibull"].rvs(size, random_state=random) * k for k in (1, 1.5))
        lives = Lives.of(np.minimum(times, ends), times <= ends)
        fitted, alone = timed(partial(fit, lives), repeats)
        bounded = timed(partial(with_bounds, lives), repeats)[1]
        whole = timed(partial(life_fit.solve, life_fit.Case(lives)), repeats)[1]
        case = {"distribution": "weibull", "b10": None, "repeats": repeats}
        theirs = [ask(peer, [lives], **case)[0] for peer in PEERS]
        fastest = min(one["seconds"] for one in theirs)
        yield [
            f"{size:,}",
            *(duration(seconds) for seconds in (alone, bounded, whole)),
            *(duration(one["seconds"]) for one in theirs),
            f"{alone / fastest:.3f}, {outcome(alone <= fastest / 5)}",
            f"{bounded / fastest:.2f}, {outcome(bounded <= fastest)}",
            f"{max(abs(one['answer'] / fitted.shape - 1) for one in theirs):.0e}",
        ]


def samples_of(law: Any, scheme: Scheme, runs: int, random: np.random.Generator) -> list[Lives]:
    """Those with under two failures, which no program can fit, are drawn again."""
    samples: list[Lives] = []
    while len(samples) < runs:
        times = law.rvs(UNITS, random_state=random)
        ends = scheme(law, times, random)
        if (times <= ends).sum() >= 2:
            samples.append(Lives.of(np.minimum(times, ends), times <= ends))
    return samples


def coverage(random: np.random.Generator, runs: int, peer_runs: int) -> Iterator[list[str]]:
    for (distribution, law), (ending, scheme) in product(LAWS.items(), SCHEMES.items()):
        samples, b10, lower = samples_of(law, scheme, runs, random), float(law.ppf(0.1)), []
        for lives in samples:
            fitted = fit(lives, distribution)
            found = estimate(fitted, {"b10": Condition(fitted.likelihood).life(0.1)}, 0.9)
            lower.append((found.reported["b10"].lower, found.by_ratio["b10"].lower))
        covered, by_ratio = (np.array(lower) <= b10).mean(axis=0)
        case = {"distribution": distribution, "b10": b10, "repeats": 1}
        theirs = [ask(peer, samples[:peer_runs], **case) for peer in PEERS]
        yield [
            distribution,
            ending,
            f"{covered:.1%}",
            outcome(0.88 <= covered <= 0.97),
            f"{by_ratio:.1%}",
            *map(_share_covered, theirs),
        ]


def accelerated_coverage(random: np.random.Generator, runs: int) -> float:
    """Six Weibull units at each of three stresses, two of which are cut short; use is below all."""
    stresses, ends = np.repeat([100.0, 200.0, 300.0], 6), np.repeat([500, 250, np.inf], 6)
    b10, covered = 1200 * (-math.log(0.9)) ** (1 / 3), []
    while len(covered) < runs:
        times = 1200 * (stresses / 60) ** -1.4 * random.weibull(3, stresses.size)
        lives = Lives.of(np.minimum(times, ends), times <= ends)
        with suppress(NoFitError):
            fitted = fit(lives, terms=np.log(200 / stresses)[None])
            use = Condition(fitted.likelihood, [math.log(200 / 60)])
            covered.append(estimate(fitted, {0: use.life(0.1)}, 0.9).reported[0].lower <= b10)
    return float(np.mean(covered))


def _share_covered(answers: list[dict[str, Any]]) -> str:
    given = [one["answer"] for one in answers if one["answer"] is not None]
    unanswered = len(answers) - len(given)
    return f"{np.mean(given):.0%}" + (f" ({unanswered} unanswered)" if unanswered else "")


def main(runs: int = RUNS, peer_runs: int = PEER_RUNS) -> None:
    random = np.random.default_rng(SEED)
    print_table(
        "Weibull fit, processor time",
        [
            *("rows", "fit", "with bounds", "whole analysis", *map(str, PEERS)),
            *("fit / fastest, at most 0.2", "with bounds / fastest, at most 1"),
            "shapes differ by",
        ],
        speed(random),
    )
    errors = (f"{100 * math.sqrt(p * (1 - p) / n):.1f}" for p, n in ((0.9, runs), (0.8, peer_runs)))
    print_table(
        f"Coverage of the 90% lower bound on B10, {UNITS} units",
        ["lives", "test ends", "ours", "88 to 97%", "likelihood ratio alone", *map(str, PEERS)],
        coverage(random, runs, peer_runs),
    )
    print("\nStandard errors: {} points for ours, and {} for the peers.".format(*errors))
    covered = accelerated_coverage(np.random.default_rng(SEED), runs // 2)
    print(f"In an accelerated test of 18 units the same bound covers {covered:.1%}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
