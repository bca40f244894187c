"""The audit trail in sentences, and each record's history."""

import ast
import json
import re
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext

from acceptance.models.review import ExclusionAnswer
from acceptance.services import cards
from calibration.models.procedures import Procedure
from calibration.services.register import change_instrument, correct_calibration
from core import audit
from core.history import Happening, catalogue, numbered
from core.history.happenings import Company
from core.history.telling import told_events
from core.jobs.registry import HANDLERS
from core.models.audit import AuditEvent
from core.roles import Role
from tests.acceptance.builders import a_campaign, accepted_campaign, clerk, failure, hour, log, run
from tests.acceptance.protocols.builders import protocol_of
from tests.calibration.builders import an_instrument, calibrated, days_ago
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter
from tests.site.plant import furnish
from tests.support.clients import make_user
from tests.upgrade.records import FIXTURE

ACTION = re.compile(r"[a-z_]+\.[a-z_]+")
# Where a service puts an action together, what it can come to.
COMPOSED = {
    "exclusion.": ExclusionAnswer.Outcome.values,
    "procedure.": set(Procedure.Status.values) - {"waiting"},
}


def actions_in(path):
    """Every dotted name in a module that writes audit events, even one handed on to a helper."""
    tree = ast.parse(path.read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and ACTION.fullmatch(str(node.value)):
            yield node.value
        if not isinstance(node, ast.Call):
            continue
        if ast.unparse(node.func) == "audit.record" and isinstance(node.args[1], ast.JoinedStr):
            start = node.args[1].values[0].value
            ends = _steps_of_a_plan(tree) if start == "plan." else COMPOSED[start]
            yield from (start + end for end in ends)


def _steps_of_a_plan(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    places = {"_record": 1, "_end": 2}
    steps = (
        call.args[places[name]] for call in calls if (name := ast.unparse(call.func)) in places
    )
    return [n.value for step in steps for n in ast.walk(step) if isinstance(n, ast.Constant)]


def test_every_action_in_the_code_has_a_sentence():
    services = Path(settings.SOURCE_ROOT).glob("*/services/**/*.py")
    names = {action for path in services for action in actions_in(path)}
    others = {*HANDLERS, *(model._meta.label_lower for model in apps.get_models())}
    actions = {name for name in names - others if not name.startswith("column.")}

    assert {"entries.logged", "plan.declined", "exclusion.refused"} <= actions
    assert actions - set(catalogue.sentences()) == set()


def test_every_event_that_the_release_stored_has_a_sentence(db, tmp_path):
    with tarfile.open(FIXTURE) as archive:
        archive.extract("data/proofhouse.sqlite3", tmp_path)
    with closing(sqlite3.connect(tmp_path / "data/proofhouse.sqlite3")) as release:
        query = "SELECT action, subject_type, before, after FROM core_auditevent"
        stored = release.execute(query).fetchall()

    assert len(stored) > 100
    for action, kind, before, after in stored:
        says = catalogue.sentences()[action]
        values = {"before": json.loads(before), "after": json.loads(after)}
        event = AuditEvent(action=action, subject_type=kind, subject_id=1, **values)
        if not {"first_entry", "equipment"} & set(event.after):  # these need their rows
            happening = Happening(event, Company([event]))
            assert str(says(happening) if callable(says) else happening.says(says))


@pytest.mark.slow
def test_a_whole_plant_is_told_and_every_record_links_to_its_history(pages):
    ids, reader = furnish(), make_user("everyone", *Role.values)
    browser = pages(reader)

    assert [event.action for event in told_events() if not event.told.is_worded] == []
    for name, history in catalogue.histories().items():
        pk = ids.get(name) or history.records.latest("pk").pk
        address = f"/history/{name}/{pk}/"
        assert f'href="{address}"' in browser.get(history.page_of(pk)).text, name
        assert browser.get(address).status_code == 200, name


@pytest.fixture
def story(api, inspector):
    client = api(inspector)
    return lambda name, record: client.get(f"history/{name}/{record.pk}/").json()["results"][::-1]


def sentences(events):
    return [event["sentence"] for event in events]


def test_a_campaign_says_what_was_logged(story, monkeypatch):
    monkeypatch.setattr(numbered, "LONGEST_READ", 5)
    units = ["A1", "A2", "A3", "A4"]
    campaign = a_campaign(units=units)
    (slip,) = log(campaign, run(75, unit="A1", at=hour(80)))
    log(campaign, run(7.5, unit="A1", at=hour(80), voids=slip.number, reason="A lost comma"))
    log(
        campaign,
        *(run(8, unit=unit, at=hour(99)) for unit in units),
        failure(unit="A2", at=hour(99)),
    )
    log(campaign, *(run(1, unit="A1", at=hour(100 + n)) for n in range(6)))

    events = story("campaign", campaign)

    assert sentences(events) == [
        "clerk started Lot 1 on A1, A2, A3 and A4.",
        "clerk logged 75 h on A1 in Lot 1.",
        "clerk corrected entry 1 of Lot 1.",
        "clerk logged 32 h and 1 failure on 4 units in Lot 1.",
        "clerk logged 6 entries in Lot 1.",
    ]
    assert events[2]["reason"] == "A lost comma"
    assert events[2]["changes"] == [
        {"field": "Entry 1", "before": "75 h on A1", "after": "7.5 h on A1"}
    ]


def test_a_history_has_the_records_parts_and_nothing_of_its_neighbours(story):
    campaign = accepted_campaign()
    log(a_campaign(campaign.plan, name="Other"), run(5))
    protocol, failed = protocol_of(campaign), campaign.entries.get(kind="failure")
    cards.describe_failure(clerk(), failed, mode="Leak")

    def actions(name, record):
        return [event["action"] for event in story(name, record)]

    decided = ["decision.issued", "protocol.issued"]
    assert actions("campaign", campaign) == [
        *("campaign.started", "entries.logged", *decided, "failure.described")
    ]
    assert actions("protocol", protocol) == decided
    assert actions("failure", failed) == ["entries.logged", "failure.described"]


def test_a_lot_has_the_results_of_its_inspections(story):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE]))
    enter(inspection, unit="U1", readings={"voltage": 5.02})

    assert sentences(story("lot", inspection.lot))[-1] == (
        f"lot-inspector entered U1 (voltage 5.02) in {inspection}."
    )


def test_edits_show_before_and_after_under_the_forms_labels(story):
    meter = an_instrument(location="Bay 1")
    calibrated(meter, days_ago(9))
    record = calibrated(meter, days_ago(3))
    change_instrument(clerk(), meter, location="Bay 2", status="retired")
    correct_calibration(clerk(), record, "Wrong meter")

    changes = story("instrument", meter)[3]["changes"]

    assert {"field": "Location", "before": "Bay 1", "after": "Bay 2"} in changes
    assert {"field": "Status", "before": "In service", "after": "Retired"} in changes
    assert [event["action"] for event in story("calibration", record)] == [
        *("calibration.logged", "calibration.voided")
    ]


def test_an_unknown_or_misshapen_event_still_reads(engineer):
    audit.record(engineer, "future.thing", engineer)
    audit.record(engineer, "entries.logged", engineer, after={"first_entry": "x"})

    assert [str(event.told) for event in told_events()[:2]] == [
        "engineer recorded “entries.logged” for engineer.",
        "engineer recorded “future.thing” for engineer.",
    ]


def test_users_text_stays_text(pages, manager):
    campaign = a_campaign(name="<i>100%(x)s</i>", units=["<i>%s"])
    log(campaign, run(5))

    for address in (f"/history/campaign/{campaign.pk}/", "/audit/", f"/audit/{audit.head()[0]}/"):
        page = pages(manager).get(address).text
        assert "<i>" not in page
        assert (
            f'5 h on &lt;i&gt;%s in <a href="{campaign.get_absolute_url()}">&lt;i&gt;100%' in page
        )


def test_accounts_and_raw_events_stay_with_those_who_may_read_them(api, pages, inspector, auditor):
    address, campaign = f"history/user/{inspector.pk}/", a_campaign()

    assert api(inspector).get(address).status_code == 403
    assert pages(inspector).get(f"/{address}").status_code == 403
    assert "issued the API token" in sentences(api(auditor).get(address).json()["results"])[0]
    assert 'href="/audit/' not in pages(inspector).get(f"/history/campaign/{campaign.pk}/").text
    assert api(auditor).get("history/token/1/").status_code == 404


def test_the_trail_takes_no_query_for_each_event(pages, auditor):
    campaign, browser = a_campaign(), pages(auditor)

    def queries_after(count):
        for _ in range(count):
            log(campaign, run(1))
        with CaptureQueriesContext(connection) as queries:
            browser.get("/audit/")
        return len(queries)

    assert queries_after(1) >= queries_after(8)
