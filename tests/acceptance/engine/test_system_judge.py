from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
import pytest
from scipy import stats

from acceptance.engine.estimates import honest
from acceptance.engine.estimates.system import contradictions
from acceptance.engine.events import (
    Confirmation,
    Deadline,
    Detection,
    Failure,
    Repair,
    Run,
    Switchover,
)
from acceptance.engine.judgement import Missing
from acceptance.engine.judges.system import SystemWalk, records_of
from acceptance.engine.tally import Tally
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import judge
from core.engine.errors import InputError
from plans.engine.requirement import Requirement
from plans.engine.systems.design import design
from plans.engine.systems.scheme import Look, Scheme
from plans.engine.systems.simulation import Simulator
from tests.plans.system_examples import (
    PAIR,
    PAIR_MTBF,
    PAIR_WITH_KNOWN_REPAIRS,
    pair_failure_rate,
    pair_mtbf,
    pair_plan,
)

START = datetime(2025, 1, 6, tzinfo=UTC)
SERIES = {
    "parts": [{"name": "pump"}, {"name": "valve"}],
    "blocks": [{"part": "pump"}, {"part": "valve", "working": 2}],
}
SWITCHED = {
    "parts": [{"name": "channel", "repair_rate": [0.5, None]}],
    "blocks": [
        {"part": "channel", "standby": 1, "switch_success": [0.7, 1], "detection": [0.7, 1]}
    ],
}


def at(hours):
    return START + timedelta(hours=hours)


def numbered(*entries):
    """From (event class, hours since the start, fields)."""
    return [
        kind(
            number=number, at=at(hours), **({"unit": "A"} if hasattr(kind, "unit") else {}) | fields
        )
        for number, (kind, hours, fields) in enumerate(entries, 1)
    ]


def run(hours, until=None, **fields):
    until = until or hours
    return Run, until, {"hours": hours, "started_at": at(until - hours), **fields}


def failures(count, within, **fields):
    return [(Failure, within * (n + 0.5) / count, fields) for n in range(count)]


@cache
def series_rule():
    return design(Requirement(**PAIR_MTBF), PAIR_WITH_KNOWN_REPAIRS, "one_stage").rule


def terms_for(definition, *looks, units=("A",)):
    """Looks chosen for the test, on any model."""
    scheme = replace(
        Scheme.of(series_rule()), definition=definition, looks=tuple(Look(*x) for x in looks)
    )
    rule = replace(series_rule(), extension=scheme.to_json(), max_volume=looks[-1][0])
    return Terms(rule=rule, units=units)


def test_example_4_1_gives_958_9_hours():
    terms = terms_for(PAIR, (2070, 840, 840))
    found = judge(terms, numbered(*failures(90, 2070, repair_hours=107 / 90), run(2070)))
    assert found.verdict == "accept"
    assert (found.crossing.totals.volume, found.crossing.totals.failures) == (2070, 90)
    estimate = honest.estimate(terms.rule, found.totals)
    assert estimate.point == pytest.approx(958.9, abs=0.05)
    # The book's normal approximation gives 740 to 1,450.
    assert (estimate.lower, estimate.upper) == pytest.approx((705, 1290), rel=0.03)
    assert found.path[-1] == pytest.approx((2070, 958.9), abs=0.05)


def test_a_part_with_no_failures_gives_a_bound():
    terms = terms_for(PAIR, (2070, 840, 840))
    found = judge(terms, numbered(run(500)))
    estimate = honest.estimate(terms.rule, found.totals)
    assert (estimate.point, estimate.upper) == (None, None)
    assert estimate.lower == pytest.approx(pair_mtbf(np.log(10) / 1000, 0.5), rel=0.1)
    assert found.outlook == (
        "Continue. After another 1,570 hours, accept if the estimate is 840 h or more; "
        "reject if it is below 840 h."
    )
    assert judge(terms, numbered(run(2070))).verdict == "accept"
    assert honest.estimate(terms.rule, judge(terms, []).totals).lower is None


def test_each_part_has_its_own_clock_and_is_cut_at_the_look():
    terms = terms_for(SERIES, (100, 60, 60))
    pump = [run(300, part="pump"), *failures(3, 300, part="pump")]
    waiting = judge(terms, numbered(*pump, run(40, part="valve")))
    assert (waiting.verdict, waiting.totals.volume) == ("continue", 40)
    assert waiting.outlook.endswith("The fewest hours are logged for: valve.")

    found = judge(terms, numbered(*pump, run(40, part="valve"), run(80, 400)))
    assert (found.verdict, found.crossing.at) == ("accept", at(380))
    assert (found.crossing.totals.failures, found.crossing.totals.point) == (1, 100)
    assert {n: r.hours for n, r in records_of(found.totals).items()} == {"pump": 380, "valve": 120}


def test_a_sequential_test_stops_at_the_first_look_that_decides():
    terms = terms_for(SERIES, (100, None, 20), (200, 90, 45), (300, 60, 60))
    early = failures(2, 100, part="pump")
    assert judge(terms, numbered(*early, run(150))).verdict == "continue"
    assert judge(terms, numbered(*early, run(900))).crossing.totals.volume == 200
    rejected = judge(terms, numbered(*failures(6, 100, part="valve"), run(900))).crossing
    assert (rejected.verdict, rejected.totals.volume) == ("reject", 100)


def test_a_verdict_waits_for_repair_times_that_could_change_it():
    terms = terms_for(PAIR, (2070, 840, 840))
    entries = [(Failure, 5, {}), *failures(60, 2070, repair_hours=1), run(2070)]
    pending = judge(terms, numbered(*entries)).pending
    assert (pending.missing, pending.entries) == (Missing.REPAIR_TIMES, (1,))
    for hours, verdict in [(2, "accept"), (900, "reject")]:
        repair = (Repair, 3000, {"target": 1, "repair_hours": hours})
        assert judge(terms, numbered(*entries, repair)).verdict == verdict


def test_a_verdict_waits_for_hours_that_could_change_it():
    terms = terms_for(SERIES, (100, 60, 60), units=("A", "B"))
    late = [(Failure, hours, {"part": "pump"}) for hours in (80, 90)]
    pending = judge(terms, numbered(*late, run(100))).pending
    assert (pending.verdict, pending.units) == ("reject", ("B",))
    assert judge(terms, numbered(*late, run(100), run(100, unit="B"))).verdict == "accept"
    assert judge(terms, numbered(*failures(2, 20, part="pump"), run(100))).verdict == "reject"


def test_a_confidence_bound_test_reports_the_observed_risk():
    rule = design(Requirement(**PAIR_MTBF), PAIR_WITH_KNOWN_REPAIRS, "confidence_bound").rule
    journal = numbered(*failures(40, rule.max_volume), run(rule.max_volume))
    crossing = judge(Terms(rule=rule, units=("A",)), journal).crossing
    expected = 2 * pair_failure_rate(650, 0.5) * rule.max_volume
    assert crossing.verdict == "accept"
    assert crossing.observed.consumer == pytest.approx(stats.poisson.cdf(40, expected), rel=1e-4)

    dated = Terms(rule=rule, units=("A",), closes_at=at(2000))
    assert judge(dated, journal).verdict == "continue"
    journal.append(Deadline(number=99, at=at(2000)))
    assert judge(dated, journal).pending.units == ("A",)
    assert judge(dated, [*journal, Confirmation(number=100, at=at(2001))]).verdict == "accept"
    assert judge(dated, numbered(run(900), (Deadline, 2000, {}))).verdict == "inconclusive"


def test_pooled_tests_enter_the_estimate():
    earlier = {"source": "Lot 1", "part": "channel", "hours": 1070, "failures": 50}
    terms = terms_for(PAIR | {"earlier_tests": [earlier | {"repair_hours": 67}]}, (1000, 840, 840))
    found = judge(terms, numbered(*failures(40, 1000, repair_hours=1), run(1000)))
    assert (found.totals.failures, found.totals.point) == (40, pytest.approx(958.9, abs=0.05))


def test_a_journal_that_contradicts_the_model_is_pointed_out():
    terms = terms_for(PAIR, (2070, 840, 840))
    entries = [
        *failures(20, 500, repair_hours=9),
        (Switchover, 9, {"part": "", "successful": False}),
    ]
    warnings = " ".join(
        contradictions(terms.rule, judge(terms, numbered(*entries, run(500))).totals)
    )
    assert "channel: repair rate”: it shows 0.111 per hour" in warnings
    assert "successful switch-over”: it shows 0, where the model states 1" in warnings


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ((Failure, 1, {}), "parts: pump, valve"),
        (run(1, part="motor"), "parts: pump, valve"),
        ((Switchover, 1, {"part": "pump", "successful": True}), "block with standby: none"),
    ],
)
def test_entries_must_name_a_part_of_the_system(entry, words):
    with pytest.raises(InputError, match=words):
        SystemWalk.check(terms_for(SERIES, (100, 60, 60)), numbered(entry)[0])


def simulated_journal(rng, hours, failure, repair, chance=None):
    """Of a hot pair. With a `chance`, each failure brings a switch-over or a detection."""
    entries = [run(hours)]
    for moment in rng.uniform(0, hours, rng.poisson(2 * failure * hours)):
        entries.append((Failure, moment, {"repair_hours": rng.exponential(1 / repair)}))
        if chance:
            outcome = {"part": "channel", "successful": rng.random() < chance}
            entries.append((Switchover if rng.random() < 0.5 else Detection, moment, outcome))
    return numbered(*entries)


@pytest.mark.slow
def test_real_journals_meet_the_printed_risk_and_the_bounds_cover():
    plan, rng = pair_plan("sequential"), np.random.default_rng(3)
    terms, failure = Terms(rule=plan.rule, units=("A",)), pair_failure_rate(650, 0.5)
    journals = (simulated_journal(rng, plan.rule.max_volume, failure, 0.5) for _ in range(300))
    found = [judge(terms, journal) for journal in journals]
    accepted = np.mean([each.verdict == "accept" for each in found])
    assert accepted == pytest.approx(plan.true_risks.consumer, abs=0.04)
    volume = np.mean([each.crossing.totals.volume for each in found])
    assert volume == pytest.approx(plan.expected_volume.rejectable, rel=0.08)
    estimates = [honest.estimate(plan.rule, each.totals) for each in found[:150]]
    assert np.mean([each.lower <= 650 for each in estimates]) >= 0.86
    assert np.mean([each.upper >= 650 for each in estimates]) >= 0.86


def test_real_journals_with_switch_overs_give_the_simulated_estimates():
    terms, rng = terms_for(SWITCHED, (1000, 500, 500)), np.random.default_rng(4)
    journals = (simulated_journal(rng, 1000, 0.01, 0.6, chance=0.8) for _ in range(300))
    real = [1 / judge(terms, journal).totals.point for journal in journals]
    simulator = Simulator(Scheme.of(terms.rule).measure, 5)
    simulated = simulator.losses(np.array([[0.01, 0.6, 0.8, 0.8]]), [1000], 20_000).ravel()
    assert stats.ks_2samp(real, simulated).pvalue > 0.01


def test_judging_entry_by_entry_equals_judging_the_whole():
    terms = replace(terms_for(SWITCHED, (500, 2000, 50), (1000, 300, 300)), rules=1)
    journal = simulated_journal(np.random.default_rng(6), 1200, 0.01, 0.6, chance=0.8)[1:]
    shifts = [Run(number=0, at=at(100 * n), unit="A", hours=100) for n in range(1, 13)]
    in_order = sorted([*journal, *shifts], key=lambda event: event.at)
    events = [replace(event, number=number) for number, event in enumerate(in_order, 1)]
    tally = Tally.of(terms, [])
    for event in events:
        tally = Tally.from_json(tally.extended(terms, [event]).to_json())
    assert tally.judgement(terms) == judge(terms, events)
    assert tally.judgement(terms).crossing
