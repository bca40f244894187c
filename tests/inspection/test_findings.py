"""Results in doubt, as a manager's task."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.urls import reverse

from acceptance.models.recalls import Ruling
from acceptance.protocols import all_recalls
from acceptance.services.recalls import recalls_of, rule_on
from calibration.services.register import correct_calibration
from core.models.audit import AuditEvent
from inspection.queries.findings import open_findings
from inspection.queries.flags import flags_of
from inspection.queries.margins import converted
from inspection.services.releases import release_lot
from tests.acceptance.builders import a_campaign, accepted_campaign, hour, log, run
from tests.acceptance.protocols.builders import protocol_of
from tests.calibration import builders as laboratory
from tests.calibration.builders import an_instrument, calibrated, days_ago, metrologist
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter
from tests.inspection.lot_builders import a_lot, inspected


@pytest.fixture
def meter(db):
    return an_instrument()


@pytest.fixture
def rule(manager):
    def on_all(finding, outcome):
        tests = [recall.key for recall in recalls_of(finding)]
        return rule_on(manager, finding, tests=tests, outcome=outcome, reason="Weighed.")

    return on_all


def waiting():
    """The dashboard's query and the list must agree."""
    found = set(open_findings().values_list("pk", flat=True))
    assert found == {each.period.finding_id for each in all_recalls() if not each.ruling}
    return found


def test_an_old_finding_waits_until_each_of_its_tests_is_ruled_on(meter, api, manager):
    protocol = protocol_of(accepted_campaign(equipment=[meter]))
    log(a_campaign(equipment=[meter]), run(5, at=hour(5)))
    a_campaign(equipment=[meter], name="Not begun")
    calibrated(meter, date(2024, 1, 10), passed=False, adjusted=True)
    finding = calibrated(meter, date(2025, 7, 1), passed=False, adjusted=True)
    calibrated(meter, date(2025, 9, 1), passed=False)
    client = api(manager)
    assert [row["id"] for row in client.get("findings/").json()["results"]] == [finding.pk]

    for row in client.get("recalls/", {"waiting": True}).json()["results"]:
        assert waiting() == {finding.pk}
        sent = {"tests": [row["key"]], "outcome": "no_effect", "reason": "Only the AC range."}
        assert client.post(f"findings/{finding.pk}/rule/", sent).status_code == 201

    assert waiting() == set()
    assert client.get("recalls/", {"waiting": True}).json()["count"] == 0
    ruling = client.get("recalls/").json()["results"][0]["ruling"]
    assert (ruling["made_by"], ruling["reason"]) == (manager.username, "Only the AC range.")
    assert protocol.issuer.doubts(protocol.record) == []
    assert AuditEvent.objects.filter(action="finding.ruled_on", actor=manager).count() == 2
    call_command("verify_records")
    with pytest.raises(DatabaseError), transaction.atomic():
        Ruling.objects.update(outcome="retest")


def test_a_ruling_lapses_when_more_days_come_into_doubt(meter, rule):
    campaign = a_campaign(equipment=[meter])
    log(campaign, run(5, at=hour(5)), run(5, at=hour(24 * 10)))
    good = calibrated(meter, hour(24 * 5).date())
    finding = calibrated(meter, hour(24 * 20).date(), passed=False, adjusted=True)
    for change, reopens in [
        (lambda: log(campaign, run(5, at=hour(24 * 25))), True),
        (lambda: log(campaign, run(5, at=hour(24 * 30))), False),
        (lambda: correct_calibration(metrologist(), good, "Another meter."), True),
    ]:
        rule(finding, "no_effect")
        assert waiting() == set()
        change()
        assert waiting() == ({finding.pk} if reopens else set())


def test_no_effect_clears_a_lots_flag_and_a_retest_raises_it(meter, rule, manager):
    lot = inspected(a_lot(), equipment=[meter]).lot
    lot = release_lot(manager, lot).lot
    finding = calibrated(meter, days_ago(0), passed=False)
    assert len(flags_of(lot)) == 1
    rule(finding, "no_effect")
    assert flags_of(lot) == []
    rule(finding, "retest")
    assert "A retest is called for" in flags_of(lot)[0].text
    assert waiting() == set()


def test_a_retest_flags_a_lot_that_was_released_despite_the_doubt(meter, rule, manager):
    lot = inspected(a_lot(), equipment=[meter]).lot
    finding = calibrated(meter, days_ago(0), passed=False)
    lot = release_lot(manager, lot, reason="Needed today.").lot
    assert (flags_of(lot), waiting()) == ([], {finding.pk})
    rule(finding, "retest")
    assert len(flags_of(lot)) == 1


def measured(meter):
    plan = a_plan(characteristics=[VOLTAGE, {"name": "gap", "unit": "mm", "upper": 6}])
    inspection = an_inspection(plan, equipment=[meter])
    volts = {"A": "5.00", "B": "5.23", "C": "5.229", "D": "4.74", "E": "4.70"}
    units = [{"unit": u, "readings": {"voltage": v, "gap": "5.999"}} for u, v in volts.items()]
    enter(inspection, *units)
    return inspection


def test_the_units_within_the_error_of_a_limit_are_listed(meter, api, pages, auditor):
    measured(meter)
    finding = calibrated(meter, days_ago(0), passed=False)
    url, stated = reverse("finding-detail", args=[finding.pk]), {"error": "-20", "unit": "mV"}
    assert "since the error is unknown" in pages(auditor).get(url).text

    (test,) = api(auditor).get(f"findings/{finding.pk}/tests/", stated).json()["results"]

    margins = test["margins"]
    assert (margins["compared"], margins["unmatched"]) == (["voltage"], ["gap"])
    calls = [(call["unit"], call["limit"], call["conforms"]) for call in margins["close_calls"]]
    assert calls == [("B", "5.25", True), ("D", "4.75", False)]
    page = pages(auditor).get(url, stated).text
    assert "5.23 V" in page
    assert "gap (mm)" in page
    assert "Record the ruling" not in page
    assert b",B,voltage,5.23," in pages(auditor).get(url, stated | {"export": "csv"}).getvalue()
    assert api(auditor).get(f"findings/{finding.pk}/tests/", {"error": "x"}).status_code == 400


def test_the_error_comes_from_the_calibrations_points(meter, api, auditor):
    measured(meter)
    procedure = laboratory.a_procedure(meter.instrument_type)
    laboratory.measured(meter, procedure, found=("0.01", "4.85", "10.03"), date=days_ago(0))

    (finding,) = api(auditor).get("findings/").json()["results"]

    assert finding["found_errors"] == [{"error": "0.15", "unit": "V"}]
    (test,) = api(auditor).get(f"findings/{finding['id']}/tests/").json()["results"]
    assert [call["unit"] for call in test["margins"]["close_calls"]] == ["B", "C", "D", "E"]


@pytest.mark.parametrize(
    ("given", "wanted", "size"),
    [
        ("mV", "V", "0.002"),
        ("MΩ", "mohm", "2e9"),
        ("µm", "mm", "0.002"),
        ("m", "mm", "2000"),
        ("kPa", "Pa", "2000"),
        ("degC", "°C", "2"),
        ("mm", "V", None),
        ("min", "in", None),
        ("", "V", None),
    ],
)
def test_only_metric_prefixes_are_converted(given, wanted, size):
    assert converted((Decimal(2), given), wanted) == (size and Decimal(size))


def test_the_page_records_all_or_nothing_and_keeps_the_typing(meter, pages, manager):
    key = f"inspection:{measured(meter).pk}"
    finding = calibrated(meter, days_ago(0), passed=False)
    client, url = pages(manager), reverse("finding-rule", args=[finding.pk])
    typed = {"tests": [key], "outcome": "retest", "reason": "<b>Too close</b>"}
    for wrong, words in [
        ({"tests": []}, "Choose at least one test"),
        ({"tests": [key, "campaign:0"]}, "does not put campaign:0 in doubt"),
        ({"outcome": ""}, "required"),
    ]:
        page = client.post(url, typed | wrong).text
        assert words in page
        assert "&lt;b&gt;Too close" in page
    assert not Ruling.objects.exists()

    page = client.post(url, typed, follow=True).text

    assert "&lt;b&gt;Too close" in page
    assert "Retest" in client.get(reverse("recall-list")).text
