"""Plan design: python -m benchmarks.plans [--no-peers]

Speed against two peers and against the release, distance from the floor, and the standard plans.
Times are processor time. The peers are installed from PyPI into environments of their own, and used
as black boxes. They give no operating characteristic, so ours is compared without it. `reliability`
gives no accept number; its risks are those of the number that misses least.

The floor ignores that trials and failures are whole. So a plan by trials that lies over 2% above it
is set beside the best of all boundary tables, found by exact search.
"""

import itertools
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scipy import stats

from benchmarks import plans_order, plans_sweep
from benchmarks.peers import Peer
from benchmarks.plans_order import Case, Order, label, requirement
from benchmarks.release import checked_out
from benchmarks.report import duration, outcome, peak_megabytes, print_table, timed
from core.engine.numbers import number
from core.engine.progress import unwatched
from plans.engine.design import design
from plans.engine.laws.counts import CountLaw
from plans.engine.laws.registry import law_for
from plans.engine.methods.one_stage import smallest_rule
from plans.engine.methods.sequential import cap_for
from plans.engine.methods.standard import STANDARDS
from plans.engine.optimise import exact
from plans.engine.optimise.counts import CountProblem
from plans.engine.optimise.search import Search
from plans.engine.options import Options
from plans.engine.requirement import Risks
from plans.engine.rule import Rule

Levels = tuple[str, float, float]
Table = Iterator[list[object]]

PEER_SCRIPT = Path(__file__).with_name("plans_peer.py")
REPEATS = 7
TRIALS = "success_probability"

HOURS_GRID: list[Case] = [
    *(("mtbf", 1000 * ratio, 1000, 0.1, 0.1) for ratio in (1.1, 1.2, 1.5, 2, 3, 5)),
    ("mtbf", 2000, 1000, 0.05, 0.2),
]
TRIALS_GRID: list[Case] = [
    (TRIALS, 0.95, 0.85, 0.1, 0.1),
    (TRIALS, 0.98, 0.96, 0.1, 0.1),
    (TRIALS, 0.9999, 0.9997, 0.05, 0.05),
    (TRIALS, 0.999, 0.99873, 0.1, 0.1),
    (TRIALS, 0.99, 0.9892, 0.1, 0.1),
]
SECONDS_ALLOWED: dict[Case, float] = {
    ("mtbf", 3000, 1000, 0.1, 0.1): 1,
    ("mtbf", 2000, 1000, 0.1, 0.1): 1,
    ("mtbf", 1500, 1000, 0.1, 0.1): 1,
    ("mtbf", 1500, 1000, 0.01, 0.01): 1,
    (TRIALS, 0.98, 0.96, 0.1, 0.1): 1,
    ("availability", 0.98, 0.96, 0.1, 0.1): 1,
    ("availability", 0.98, 0.97, 0.1, 0.1): 1,
    ("availability", 0.98, 0.97, 0.01, 0.01): 1,
    ("mttr", 1, 1.5, 0.1, 0.1): 1,
    ("mtbf", 1200, 1000, 0.1, 0.1): 20,
    ("mtbf", 1200, 1000, 0.01, 0.01): 20,
    (TRIALS, 0.999, 0.99873, 0.1, 0.1): 20,
    (TRIALS, 0.99, 0.9892, 0.1, 0.1): 20,
}
AT_RATIO_1_5 = [("mtbf", 1500, 1000), (TRIALS, 0.98, 0.97), ("availability", 0.98, 0.97)]
HARD_ORDERS: list[Order] = [
    ((*levels, risk, risk), options)
    for levels in (*AT_RATIO_1_5, ("mttr", 1, 1.5))
    for risk, options in (
        (0.01, {"cap": "shortest"}),
        (0.01, {"cap": 3}),
        (0.01, {"objective": "worst_case"}),
        (0.001, {}),
        (0.0001, {}),
    )
]
MEGABYTES_ALLOWED = 500
MOST_BEGINNINGS = 2_000_000
RISK_PAIRS = ((0.01, 0.01), (0.1, 0.1), (0.3, 0.3), (0.01, 0.3), (0.3, 0.01))


def shown(risks: Risks) -> str:
    return f"{risks.producer:.4f}, {risks.consumer:.4f}"


def true_risks(case: Case, volume: float, failures: int | None) -> Risks:
    """A peer's risks by scipy.stats. With no accept number, take the one that misses least."""
    indicator, good, bad, producer, consumer = case
    if indicator == "mtbf":
        laws = stats.poisson(volume / good), stats.poisson(volume / bad)
    else:
        laws = stats.binom(volume, 1 - good), stats.binom(volume, 1 - bad)
    counts = range(int(laws[0].mean()), int(laws[1].mean()) + 1) if failures is None else [failures]
    options = [Risks(laws[0].sf(count), laws[1].cdf(count)) for count in counts]
    return min(options, key=lambda risks: max(risks.producer / producer, risks.consumer / consumer))


def rule_for(case: Case) -> Rule:
    return smallest_rule(requirement(case))


def one_stage(peer: Peer, cases: list[Case]) -> Table:
    theirs = peer.run(PEER_SCRIPT, {"peer": peer.name, "cases": cases, "repeats": REPEATS})
    for case, (volume, failures, their_seconds) in zip(cases, theirs, strict=True):
        rule, seconds = timed(partial(rule_for, case), REPEATS)
        with_curve = timed(partial(design, requirement(case), "one_stage"), REPEATS)[1]
        yield [
            label(case),
            *(number(rule.max_volume), shown(rule.true_risks), duration(seconds)),
            duration(with_curve),
            *(number(volume), shown(true_risks(case, volume, failures)), duration(their_seconds)),
            f"{seconds / their_seconds:.3f}",
            outcome(seconds <= their_seconds / 2),
        ]


def sequential(release: Path) -> Table:
    orders = [
        *((case, {}, allowed) for case, allowed in SECONDS_ALLOWED.items()),
        *((case, options, 1) for case, options in HARD_ORDERS),
    ]
    for case, options, allowed in orders:
        before = released(release, [(case, options)])[0]
        plan, seconds = plans_order.designed(case, options)
        megabytes = peak_megabytes()
        yield [
            label(case, options),
            *(number(plan.one_stage_volume), number(plan.expected_volume.mean)),
            *(f"{plan.saving:.0%}", f"{plan.distance:.2%}", shown(plan.true_risks)),
            *(duration(before["seconds"]), duration(seconds), f"{allowed} s"),
            f"{megabytes:.0f} MB",
            outcome(
                seconds < allowed and megabytes < MEGABYTES_ALLOWED and not plan.rule.exceeds_risks
            ),
        ]


def released(release: Path, orders: list[Order]) -> list[dict[str, float]]:
    """The release's time and distance for each order."""
    command = [sys.executable, "-c", Path(plans_order.__file__).read_text(), json.dumps(orders)]
    done = subprocess.run(command, cwd=release, capture_output=True, check=True)
    return list(json.loads(done.stdout))


def distances(name: str, levels: list[Levels], target: float, far: list[Order]) -> Table:
    """Every pair of levels with every pair of risks, at four caps. `far` gets those that miss."""
    cases: list[Case] = [(*pair, *risks) for pair, risks in itertools.product(levels, RISK_PAIRS)]
    for cap in ("shortest", 1, 1.5, 3):
        plans = [plans_order.designed(case, {"cap": cap})[0] for case in cases]
        found = [plan.distance or 0 for plan in plans]
        missed = [case for case, gap in zip(cases, found, strict=True) if gap > target]
        far += [(case, {"cap": cap}) for case in missed]
        kept = not any(plan.rule.exceeds_risks for plan in plans)
        yield [
            *(name, cap, f"{statistics.median(found):.2%}", f"{max(found):.2%}"),
            f"{len(plans) - len(missed)} of {len(plans)} within {target:.0%}",
            "yes" if kept else "**no**",
        ]


def exact_searches(release: Path, orders: list[Order]) -> Table:
    for (case, options), before in zip(orders, released(release, orders), strict=True):
        plan, law = plans_order.designed(case, options)[0], law_for(requirement(case))
        assert isinstance(law, CountLaw)
        cap = cap_for(law, plans_order.cap_of(law, options["cap"]))
        problem = CountProblem(law, cap, {law.good: 0.5, law.bad: 0.5})
        known, best = problem.assess(plan.rule.boundary), None
        if cap <= exact.MOST_TRIALS:
            prices = Search(problem, known, unwatched).approach()[1]
            best = exact.best_table_by_cases(problem, law, known, prices, MOST_BEGINNINGS)
        yield [
            *(label(case), cap, f"{before['distance']:.2%}", f"{plan.distance:.2%}"),
            f"{best.volume / (plan.floor or 1) - 1:.2%}" if best else "too many tables",
            outcome(best is not None and known.volume <= best.volume * 1.001),
        ]


def standards() -> Table:
    for name, standard in STANDARDS.items():
        stated = requirement(("mtbf", standard.ratio, 1, *[standard.nominal_risk] * 2))
        plan = design(stated, "standard", Options(standard=name))
        assert plan.replacement
        theirs, ours = plan.expected_volume.mean, plan.replacement.expected_volume.mean
        yield [
            *(name, standard.nominal_risk, shown(plan.true_risks)),
            *(f"{theirs:.2f}", f"{ours:.2f}", f"{1 - ours / theirs:.1%}"),
        ]


def against_peers() -> None:
    ours = ("volume", "true risks", "time", "time with curve")
    theirs = ("peer's volume", "peer's true risks", "peer's time", "time / peer's")
    for peer, cases in (
        (Peer("repyability", "0.15"), HOURS_GRID + TRIALS_GRID),
        (Peer("reliability", "0.9.0"), HOURS_GRID),
    ):
        headers = ("requirement", *ours, *theirs, "at most 0.5")
        print_table(f"One-stage plans against {peer}", headers, one_stage(peer, cases))


def against_release(release: Path) -> None:
    print_table(
        "Optimised sequential plans, with their operating characteristic",
        (
            *("requirement", "one stage", "mean volume", "saving", "above floor", "true risks"),
            *("the release's time", "time", "allowed", "peak memory so far", "target"),
        ),
        sequential(release),
    )
    ratios = [("mtbf", ratio, 1.0) for ratio in (1.2, 1.5, 2, 3, 5, 10)]
    shares = [(TRIALS, *pair) for pair in ((0.999, 0.997), (0.98, 0.96), (0.95, 0.85))]
    far: list[Order] = []
    print_table(
        "Distance from the floor, at five pairs of risks from 0.01 to 0.3",
        ("levels", "cap, in one-stage volumes", "median", "largest", "plans", "risks kept"),
        itertools.chain(
            distances("MTBF ratios 1.2 to 10", ratios, 0.01, []),
            distances("success probability", shares, 0.02, far),
        ),
    )
    print_table(
        "The plans by trials that lie over 2% above the floor",
        ("requirement", "cap", "the release's", "today's", "the best table", "within 0.1% of it"),
        exact_searches(release, far),
    )


def main() -> None:
    if "--no-peers" not in sys.argv:
        against_peers()
    with checked_out() as release:
        against_release(release)
    plans_sweep.main()
    print_table(
        "MIL-HDBK-781 plans, and optimised plans with the same true risks and cap",
        ("plan", "nominal risks", "true risks", "mean time / θ1", "optimised", "saving"),
        standards(),
    )


if __name__ == "__main__":
    main()
