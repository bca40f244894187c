"""The one search box, and the history of a serial number."""

from datetime import timedelta

import pytest
from django.utils import timezone

from acceptance.services.amending import correct_serial
from core import jobs
from inspection.services.releases import release_lot
from qa_site.search import finding, names
from qa_site.search.serials import lives_of
from tests.acceptance.builders import a_campaign, aircraft_plan, failure, hour, log, run
from tests.acceptance.protocols.builders import protocol_of
from tests.calibration.builders import an_instrument, calibrated, days_ago
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter, staff
from tests.inspection.lot_builders import a_counting_plan, a_lot, inspected
from tests.plans.builders import a_type


@pytest.fixture
def ask(api, inspector):
    client = api(inspector)
    return lambda text, **more: client.get("search/", {"q": text, **more}).json()


def titles(answer, kind):
    return [hit["title"] for hit in answer["results"] if hit["kind"] == kind]


def test_every_kind_is_found_and_leads_to_its_page(ask, pages, inspector):
    kind = a_type("ПТ-9")
    lot = a_lot(kind, number="Партия-7", supplier="Großmann", customer="Οδός ΑΕ", order="SO-77")
    campaign = a_campaign(aircraft_plan(instrument_type=kind), ["Ёж-1"], "Ресурс", lot=lot)
    log(campaign, run(1300, at=hour(1300)))
    protocol = protocol_of(campaign)
    inspection = an_inspection(a_plan(kind, name="Вход"), lot)
    enter(inspection, unit="İz-5", conforming=True)
    meter = an_instrument("M-1", kind, asset_number="INV-３０")
    browser = pages(inspector)

    for text, expected_kind, expected_id in [
        ("пАРТИЯ-7", "lot", lot.pk),
        ("so-77", "lot", lot.pk),
        ("ΟΔΟΣ αε", "customer", "Οδός ΑΕ"),
        ("GROSSMANN", "supplier", lot.supplier_id),
        ("рЕсУрС", "campaign", campaign.pk),
        ("ёЖ-1", "serial", "Ёж-1"),
        ("iz-5", "serial", "İz-5"),
        (protocol.number.lower(), "protocol", protocol.pk),
        (protocol.check_code.lower(), "protocol", protocol.pk),
        ("inv-30", "instrument", meter.pk),
        ("пт-9", "instrument_type", kind.pk),
        (inspection.number, "inspection", inspection.pk),
        (campaign.plan.number.lower(), "plan", campaign.plan_id),
        ("вход", "inspection_plan", inspection.plan_id),
    ]:
        first = ask(text)["results"][0]
        assert (first["kind"], first["id"], first["exact"]) == (expected_kind, expected_id, True)
        assert browser.get(first["url"]).status_code == 200
    assert titles(ask("so-77"), "campaign") == titles(ask("ёж"), "campaign") == ["Ресурс"]
    assert "order SO-77" in browser.get("/search/", {"q": "οδοσ"}).text


def test_the_exact_match_leads_and_the_rest_come_by_the_page(ask, api, auditor, monkeypatch):
    monkeypatch.setattr(finding, "OF_ONE_KIND", 15)
    monkeypatch.setattr(names, "_MOST_ROWS", 10)
    kind = a_type()
    for serial in ["K-1", *(f"K-1{n:02}" for n in range(24))]:
        an_instrument(serial, kind)
    a_campaign(units=[*(f"AK-1{n:02}" for n in range(12)), "k-1"])

    answer = ask("K-1")
    first = api(auditor).get(answer["more"]["instrument"]).json()
    second = ask("K-1", kind="instrument", page=2)

    assert [hit["title"] for hit in answer["results"][:2]] == ["k-1", f"{kind.code} K-1"]
    assert len(titles(answer, "instrument")) == 20
    assert len({*titles(first, "instrument"), *titles(second, "instrument")}) == 25
    assert second["more"] == {}


def test_odd_input_is_harmless(ask, pages, inspector):
    a_lot(a_type(), number="<b>L</b>")
    browser = pages(inspector)

    for text in ("", " ", "%", "_", "\u0301", "x" * 5000, "TP-" + "9" * 30):
        assert ask(text) == {"results": [], "more": {}}
        assert browser.get("/serials/", {"serial": text, "type": text}).status_code == 200
    assert list(ask("L", kind="nothing")) == ["kind"]
    page = browser.get("/search/", {"q": "<b>", "kind": "x", "page": "x"}).text
    assert "&lt;b&gt;L&lt;/b&gt;" in page
    assert "<b>" not in page


def test_a_serial_has_its_life_in_time_order_apart_from_its_namesake(api, pages, inspector):
    kind, other = a_type("A-1"), a_type("B-2")
    calibrated(an_instrument("sn-1", kind), days_ago(9000), passed=False)
    lot = a_lot(kind, number="L-1")
    campaign = a_campaign(aircraft_plan(instrument_type=kind), ["SN-1", "SN-2"], lot=lot)
    slip, *_ = log(
        campaign,
        run(80, unit="SN-1", at=hour(80)),
        run(50, unit="SN-2", at=hour(80)),
        failure(unit="SN-1", at=hour(80), description="Leak"),
    )
    log(campaign, run(8, unit="SN-1", at=hour(80), voids=slip.number, reason="Typo"))
    inspection = an_inspection(a_plan(kind, characteristics=[VOLTAGE]), lot)
    enter(inspection, unit="Sn-1", readings={"voltage": 6}, at=timezone.now())
    log(a_campaign(aircraft_plan(instrument_type=other), ["SN-1"], "Namesake"), run(3))

    ours, theirs = api(inspector).get("serials/", {"serial": "ｓｎ-1"}).json()["results"]

    assert [(one["hours"], one["failures"]) for one in (ours, theirs)] == [(8, 1), (3, 0)]
    assert [(one["kind"], one["state"]) for one in ours["history"]] == [
        ("calibration", "Out of tolerance"),
        ("failure", ""),
        ("lot", "Open"),
        ("campaign", "Running"),
        ("result", "Defective"),
    ]
    browser = pages(inspector)
    assert {browser.get(one["url"]).status_code for one in ours["history"]} == {200}
    page = browser.get("/serials/", {"serial": "sn-1", "type": kind.pk}).text
    assert "8 test hours · 1 failure" in page
    assert "B-2" in page
    assert "Namesake" not in page


def test_a_serial_has_the_protocols_of_its_inspection_and_lot(api, inspector):
    plan = a_counting_plan()
    inspection = inspected(a_lot(plan.instrument_type), None, plan)
    earlier = timezone.now() - timedelta(seconds=1)
    enter(
        inspection,
        {"unit": "U-7", "conforming": True, "at": earlier},
        {"count": 44, "defectives": 0},
    )
    jobs.run_queued()
    release_lot(staff("manager"), inspection.lot)
    jobs.run_queued()

    (life,) = api(inspector).get("serials/", {"serial": "u-7"}).json()["results"]

    papers = [one["title"].split()[-1] for one in life["history"] if one["kind"] == "protocol"]
    assert [number[:2] for number in papers] == ["IN", "CC"]


def test_a_serials_history_has_its_hours_under_every_letter_case(inspector):
    twice = a_campaign(units=["pt1", "PT1"])
    log(twice, run(3, unit="pt1"), failure(unit="pt1"), run(4, unit="PT1"))
    corrected_back = a_campaign(twice.plan, ["PT1"])
    log(corrected_back, run(10))
    correct_serial(inspector, corrected_back, "PT1", "pt1", "Slip")
    correct_serial(inspector, corrected_back, "pt1", "PT1", "No slip")

    (life,) = lives_of("PT1")
    assert life.totals == {"hours": 17, "trials": 0, "failures": 1}
