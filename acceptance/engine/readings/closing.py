"""A test that was to run until a closing date, and stopped before it.

Its observed risks assume that the results did not decide how long it ran. One who stops as soon as
the result would pass accepts a poor product three times as often.
"""

import math
from dataclasses import replace

import numpy as np

from acceptance.engine.course import groups
from acceptance.engine.estimates.families import family_of
from acceptance.engine.judgement import Crossing
from acceptance.engine.ledger import Role, Rows
from acceptance.engine.walk import HOUR
from plans.engine.boundary import Verdict
from plans.engine.requirement import Risks
from plans.engine.rule import Rule

WEEKEND = 3 * 24 * HOUR
LEAST_SLACK, MOST_SLACK = 0.02, 0.1
"""The share of its length that a test may stop short by: a weekend, within these limits."""
TOKEN = 0.05
SHARE_OF_RISK = 0.1
"""The test could also have run on to its date, where it would have spent the whole risk."""


def has_stopped_early(rule: Rule, rows: Rows, crossing: Crossing) -> bool:
    """`rows` are in unit order. A unit that ended with a failure did not choose to stop."""
    date = crossing.at.timestamp()
    rows = rows[rows["at"] <= date]
    worked = rows[rows["role"] < Role.IDLE]
    # A rig that stands still may be logged all the same, with no hours or hardly any.
    amounts, is_failure = worked["amount"], worked["role"] == Role.FAILURE
    worked = worked[is_failure | (amounts > TOKEN * amounts.sum() / max((~is_failure).sum(), 1))]
    if not len(worked):
        return False
    hours = worked["amount"] * (worked["role"] == Role.RUN)
    opens = groups.changes(worked["unit"])
    began = np.fmin(worked["start"], worked["at"] - groups.running_totals(opens, hours) * HOUR)
    length = max(date - began.min(), 24 * HOUR)
    last = worked[groups.closes(opens)]
    lost = (date - last["at"]) / length if rule.requirement.indicator != "mttr" else 0 * last["at"]
    if crossing.totals.volume < rule.max_volume:
        latest = rows[groups.closes(groups.changes(rows["unit"]))]
        # Hours with no times do not show when they stopped, but declaring the unit idle does.
        has_stopped = np.isin(last["unit"], latest["unit"][latest["role"] >= Role.IDLE])
        lost[has_stopped & last["untimed"]] = 1
    if len(last) > 1 and not (last["role"] == Role.FAILURE).all():
        lost[last["role"] == Role.FAILURE] = 0
    return bool(lost.mean() > min(max(WEEKEND / length, LEAST_SLACK), MOST_SLACK))


def cut_short(rule: Rule, crossing: Crossing) -> Crossing:
    """Judge by the likelihood ratio, which at the rejectable level ever reaches 1/β with a chance
    of at most β, however the test is stopped (Ville, 1939)."""
    family = family_of(rule)
    levels = np.array(
        [family.log_badness(rule.levels.acceptable), family.log_badness(rule.levels.rejectable)]
    )
    good, bad = family.log_likelihood(crossing.totals, levels)
    observed = Risks(math.exp(min(0.0, good - bad)), math.exp(min(0.0, bad - good)))
    verdict = Verdict.INCONCLUSIVE
    if observed.consumer <= SHARE_OF_RISK * rule.requested_risks.consumer:
        verdict = Verdict.ACCEPT
    elif observed.producer <= SHARE_OF_RISK * rule.requested_risks.producer:
        verdict = Verdict.REJECT
    return replace(crossing, verdict=verdict, observed=observed, cut_short=True)
