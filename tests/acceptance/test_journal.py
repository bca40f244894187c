"""The rules for records: the journal only grows, and decisions follow it by revisions."""

import random
from datetime import timedelta
from unittest import mock

import pytest
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.journal import Entry
from acceptance.queries.recomputation import judgements_of, mismatches
from acceptance.queries.standing import standing_of
from acceptance.services.campaigns import add_equipment, add_units, log_due_deadlines
from acceptance.services.confirming import confirm_record
from acceptance.services.drafts import Draft
from acceptance.services.excluding import record_exclusion, revoke_exclusion
from acceptance.services.journal import give_positions, import_entries, void_entry
from core import audit
from core.engine.errors import InputError
from core.models.jobs import Job
from core.models.notices import Notice
from tests.acceptance.builders import (
    a_campaign,
    accepted_campaign,
    aircraft_plan,
    clerk,
    failure,
    hour,
    log,
    rejected_campaign,
    run,
    trials,
)
from tests.calibration.builders import an_instrument
from tests.plans.builders import approved_plan
from tests.support.tampering import triggers_dropped

pytestmark = pytest.mark.django_db


def revisions(campaign):
    return [(d.verdict, d.failures, d.is_superseded) for d in campaign.decisions.all()]


def assert_sound(campaign):
    campaign.refresh_from_db()
    assert [*mismatches(campaign), *audit.problems()] == []


def test_entries_after_the_crossing_are_kept_and_change_nothing():
    campaign = accepted_campaign()
    log(campaign, *[failure(at=hour(1400))] * 20)
    assert (campaign.verdict, campaign.failures) == ("accept", 21)
    assert revisions(campaign) == [("accept", 1, False)]
    assert_sound(campaign)


def test_late_entries_supersede_the_decision_and_managers_are_told():
    campaign = accepted_campaign()
    log(campaign, failure(at=hour(10)))
    log(campaign, *[failure(at=hour(20))] * 14)
    assert revisions(campaign) == [("accept", 1, True), ("accept", 2, True), ("reject", 15, False)]
    assert list(Decision.objects.current()) == [campaign.decision]
    assert Notice.objects.filter(role="manager", subject__contains="superseded").count() == 2
    assert Job.objects.filter(name="acceptance.protocol").count() == 3
    assert_sound(campaign)


def test_a_correction_can_take_a_decision_back(manager):
    campaign = rejected_campaign()
    void_entry(clerk(), campaign.entries.get(number=2), "Logged on the wrong campaign.")
    campaign.refresh_from_db()
    assert (campaign.verdict, campaign.decision, campaign.decided_at) == ("continue", None, None)
    log(campaign, run(1000))
    confirm_record(manager, campaign)
    assert revisions(campaign) == [
        ("reject", 15, True),
        ("continue", 14, True),
        ("accept", 14, False),
    ]
    assert_sound(campaign)


def test_an_exclusion_and_its_revocation(manager):
    campaign = rejected_campaign()
    first, second = campaign.entries.filter(kind="failure")[:2]
    for ground, primary in [("bad luck", None), ("secondary", None), ("secondary", second)]:
        with pytest.raises(InputError):
            record_exclusion(manager, first, ground, "Why", primary=primary)
    exclusion = record_exclusion(manager, second, "secondary", "Same surge.", primary=first)
    assert (campaign.verdict, campaign.failures) == ("continue", 14)
    with pytest.raises(InputError, match="still counts"):
        record_exclusion(manager, second, "misuse", "Twice")
    with pytest.raises(InputError, match="cannot be voided"):
        void_entry(clerk(), exclusion, "Not an inspector's to undo.")
    revoke_exclusion(manager, exclusion, "It was not the surge.")
    assert_sound(campaign)
    assert campaign.verdict == "reject"


def test_positions_settle_a_batch():
    campaign = a_campaign(approved_plan(indicator="success_probability"))
    *_, batch = log(campaign, trials(50, 5), trials(20, 1))
    assert "positions" in campaign.pending_note
    give_positions(clerk(), batch, [15])
    assert_sound(campaign)
    assert (campaign.verdict, campaign.pending_note) == ("accept", "")


def test_a_withdrawn_unit_takes_only_earlier_entries():
    campaign = a_campaign(units=("A1", "A2"))
    [withdrawal] = log(campaign, Draft(kind="withdrawal", unit="A2", at=hour(10)))
    log(campaign, run(8, unit="A2", at=hour(8)))
    with pytest.raises(InputError, match="withdrawn"):
        log(campaign, run(8, unit="A2", at=hour(16)))
    void_entry(clerk(), withdrawal, "It stays.")
    log(campaign, run(8, unit="A2", at=hour(16)))
    assert campaign.volume == 16


def test_adding_units_and_equipment_leaves_the_decision_alone():
    meter, clock = an_instrument("M1"), an_instrument("C1")
    campaign = rejected_campaign(equipment=[meter])
    add_units(clerk(), campaign, ["A2"])
    add_equipment(clerk(), campaign, [meter, clock])
    assert revisions(campaign) == [("reject", 15, False)]
    assert set(campaign.equipment.all()) == {meter, clock}
    assert_sound(campaign)


def test_several_plans_are_judged_from_one_journal():
    plans = aircraft_plan(), approved_plan(indicator="availability")
    campaign = a_campaign(plans[0], further_plans=plans[1:])
    log(campaign, *[run(100), failure(repair_hours=1)] * 6)
    standing = standing_of(campaign)
    assert [plan.judgement.verdict for plan in standing.plans] == ["continue", "accept"]
    first, second = (plan.true_producer_risk for plan in plans)
    assert standing.producer_risk == pytest.approx(first + second - first * second)
    log(campaign, run(700))
    assert (campaign.verdict, campaign.decision.plan) == ("accept", plans[0])
    assert_sound(campaign)


def test_the_closing_date_decides_by_itself():
    now = timezone.now()
    campaign = a_campaign(aircraft_plan("confidence_bound"), closes_at=now + timedelta(seconds=30))
    log(campaign, run(5000), failure())
    log_due_deadlines()
    assert not campaign.decisions.exists()
    with mock.patch("django.utils.timezone.now", return_value=now + timedelta(hours=1)):
        log_due_deadlines()
    assert_sound(campaign)
    assert (campaign.decided_volume, campaign.decided_at) == (5000, campaign.closes_at)


def test_an_import_notices_the_same_file():
    campaign, repeats = a_campaign(), []
    for _ in range(2):
        file = import_entries(clerk(), campaign, [run(1)] * 3, digest="d", on_repeat=repeats.append)
    assert (len(repeats), file.first_entry, file.entry_count) == (1, 4, 3)
    assert_sound(campaign)


def test_the_stored_standing_equals_a_full_recomputation():
    campaign, draw = a_campaign(aircraft_plan("sequential"), units=("A", "B")), random.Random(7)
    for step in range(60):
        unit, at = draw.choice("AB"), hour(200 * step - draw.choice([0, 0, 0, 250, 3100]))
        draft = draw.choice(
            [run(draw.uniform(0, 40), unit=unit, at=at)] * 4 + [failure(unit=unit, at=at)]
        )
        [entry] = log(campaign, draft)
        if draw.random() < 0.1:
            void_entry(clerk(), entry, "A slip.")
            campaign.refresh_from_db()
        assert [standing_of(campaign).main.judgement] == judgements_of(campaign)
    assert_sound(campaign)


def test_adding_an_entry_reads_only_the_last_one():
    campaign = a_campaign()
    log(campaign, *[run(0.1)] * 100)
    with CaptureQueriesContext(connection) as queries:
        log(campaign, run(0.1))
    (read,) = [query["sql"] for query in queries if 'FROM "acceptance_entry"' in query["sql"]]
    assert '"number" >= 100' in read


@pytest.mark.parametrize("model", [Entry, Decision])
def test_the_database_refuses_changes(model):
    accepted_campaign()
    for statement in ("UPDATE %s SET failures = 0", "DELETE FROM %s"):
        with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement % model._meta.db_table)


@pytest.mark.parametrize(
    ("model", "change", "named"),
    [
        (Entry, {"hours": 1}, "Decision"),
        (Decision, {"verdict": "reject"}, "Decision"),
        (Campaign, {"verdict": "reject"}, "Campaign"),
        (Campaign, {"revision": 0, "entry_count": 0, "decision": None}, "Campaign"),
    ],
)
def test_recomputing_names_what_was_changed(model, change, named):
    accepted_campaign()
    with triggers_dropped():
        model.objects.update(**change)
    assert next(mismatches(Campaign.objects.get())).startswith(named)
