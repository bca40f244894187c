"""Release, dispositions and flags."""

import pytest
from django.urls import reverse
from django.utils import timezone

from acceptance.models.protocols import Protocol
from acceptance.queries.verification import record_problems
from acceptance.services.campaigns import close_campaign
from calibration.services.register import correct_calibration
from core import jobs
from core.engine.errors import InputError
from core.models.notices import Notice
from inspection.services.inspections import close_inspection
from inspection.services.plans import retire_plan
from inspection.services.releases import tell_of_flags
from tests.acceptance import builders as journal
from tests.acceptance.protocols.builders import pdf_of, protocol_of, supersede, upload
from tests.calibration.builders import an_instrument, calibrated, days_ago, metrologist
from tests.core.pdfs import pages_of
from tests.inspection.lot_builders import a_counting_plan, a_lot, inspected, recount
from tests.plans.builders import a_type, planner


def certificate():
    jobs.run_queued()
    return Protocol.objects.current().get(kind="release")


def first_page():
    return pages_of(pdf_of(certificate()))[0]


def refusal(answer):
    return " ".join(message for messages in answer["refused"].values() for message in messages)


@pytest.fixture
def verify(api, auditor):
    client = api(auditor)
    return lambda pdf: client.post("protocols/verify/", upload(pdf), format="multipart").json()


def test_a_lot_is_released_only_when_every_test_has_accepted(lot, act, verify, api, auditor):
    assert "No inspection or campaign has accepted" in refusal(act("release"))
    campaign = journal.a_campaign(lot=lot, name="Life")
    inspection = inspected(lot)
    assert refusal(act("release")) == "Campaign “Life” has no verdict yet."
    assert act()["stage"] == "testing"

    journal.log(campaign, journal.run(1300))
    assert act()["stage"] == "ready"
    released = act("release")

    pdf = api(auditor).get(released["certificate"]).content
    answer = verify(pdf)
    assert (released["state"], answer["status"], answer["doubts"]) == ("released", "valid", [])
    assert (answer["protocol"]["kind"], answer["protocol"]["state"]) == ("release", "signed")
    page = pages_of(pdf)[0]
    numbers = protocol_of(campaign).number, inspection.decision.protocol.number
    for words in ("Conforms", "24-0117", "Acme", "Harbour pumps", "PO 5512", *numbers):
        assert words in page
    assert verify(pdf + b"\n")["status"] == "altered"
    assert act("release") == released
    assert list(record_problems()) == []


def test_a_released_lot_takes_no_test_and_no_disposition(lot, act):
    inspected(lot)
    act("release")
    for start in (lambda: inspected(lot), lambda: journal.a_campaign(lot=lot)):
        with pytest.raises(InputError, match="already released"):
            start()
    assert "already released" in refusal(act("dispose", kind="scrap", reason="Dropped."))


def test_what_gives_no_verdict_neither_allows_nor_stops_a_release(lot, act):
    close_inspection(journal.clerk(), inspected(lot, None), "Wrong lot.")
    estimate = {"instrument_type": a_type(), "indicator": "mtbf", "name": "Trial", "units": ["A"]}
    journal.start_campaign(journal.clerk(), lot=lot, **estimate)
    assert "refused" in act("release")
    inspected(lot)
    assert act("release")["state"] == "released"


def test_a_rejected_lot_must_change_and_pass_the_same_plan(lot, act):
    inspected(lot, 1)
    inspected(lot, plan=a_counting_plan("Visual"))
    assert (act()["stage"], "ended as rejected" in refusal(act("release"))) == ("rejected", True)

    sorted_lot = act("dispose", kind="sort", removed=40)
    assert [sorted_lot[key] for key in ("stage", "size", "submission")] == ["resubmitted", 1960, 2]
    assert "resubmitted already" in refusal(act("dispose", kind="rework"))
    inspected(lot, plan=a_counting_plan("Visual"))
    assert "must be repeated" in refusal(act("release"))
    inspected(lot, 1)
    assert act()["stage"] == "rejected"
    act("dispose", kind="rework")
    inspected(lot)

    assert act("release")["state"] == "released"
    page = first_page()
    assert page.count("ended as rejected") == 2
    assert "Units taken out: 40" in page
    assert "Begun before that, and not repeated" in page
    assert list(record_problems()) == []


def test_another_plan_repeats_a_test_once_its_own_is_retired(lot, act):
    inspected(lot, 1)
    act("dispose", kind="rework")
    inspected(lot, plan=a_counting_plan("Newer"))
    assert "refused" in act("release")
    retire_plan(planner(), a_counting_plan())
    assert act("release")["state"] == "released"


def test_retesting_an_unchanged_lot_does_not_undo_a_rejection(lot, act):
    rejected = journal.rejected_campaign(lot=lot)
    journal.accepted_campaign(lot=lot, plan=rejected.plan, retest_of=rejected)
    assert "refused" in act("release")
    act("dispose", kind="rework")
    assert "must be repeated" in refusal(act("release"))


def test_an_inconclusive_campaign_is_made_good_by_its_retest(lot, act):
    first = journal.a_campaign(lot=lot)
    close_campaign(journal.clerk(), first, "The rig broke.")
    assert "ended as inconclusive" in refusal(act("release"))
    journal.accepted_campaign(lot=lot, retest_of=first)
    assert act("release")["state"] == "released"
    assert "ended as inconclusive" in first_page()


@pytest.mark.parametrize(
    ("kind", "state"), [("return", "returned"), ("scrap", "scrapped"), ("concession", "conceded")]
)
def test_a_final_disposition_gives_no_certificate(lot, act, kind, state):
    inspection = inspected(lot, 1)
    ended = act("dispose", kind=kind, reason="Agreed with the customer.")
    assert (ended["state"], ended["dispositions"][0]["kind"]) == (state, kind)
    recount(inspection, 0)
    assert "already" in refusal(act("release"))


def test_a_wrong_disposition_is_named(lot, act):
    assert list(act("dispose", kind="concession", reason="Urgent.")["refused"]) == ["kind"]
    assert list(act("dispose", kind="return")["refused"]) == ["reason"]
    inspected(lot, 1)
    for field, body in [
        ("kind", {"kind": "burn"}),
        ("reason", {"kind": "concession", "reason": " "}),
        ("removed", {"kind": "sort", "removed": 2000}),
        ("removed", {"kind": "scrap", "removed": 1}),
    ]:
        assert list(act("dispose", **body)["refused"]) == [field]
    assert act()["dispositions"] == []


def test_a_rejecting_revision_flags_the_lot_until_it_is_withdrawn(lot, act, verify):
    inspection = inspected(lot)
    act("release")
    pdf = pdf_of(certificate())

    recount(inspection, 2)

    (flag,) = act()["flags"]
    assert (flag["cause"], "which rejects the lot" in flag["text"]) == ("revision", True)
    answer = verify(pdf)
    assert (answer["doubts"], "in doubt" in answer["message"]) == ([flag["text"]], True)
    assert "ended as rejected" in refusal(act("release", reason="It is fine."))
    assert list(act("withdraw")["refused"]) == ["reason"]

    withdrawn = act("withdraw", reason="Two were defective.")

    assert [withdrawn[key] for key in ("stage", "flags", "certificate")] == ["rejected", [], None]
    assert verify(pdf)["status"] == "superseded"
    assert "Two were defective." in first_page()
    assert list(record_problems()) == []


def test_a_release_is_renewed_on_a_revision_that_still_accepts(lot, act):
    protocol = protocol_of(journal.accepted_campaign(lot=lot))
    act("release")
    revised = supersede(protocol)
    assert list(act("release")["refused"]) == ["reason"]

    assert act("release", reason="Still accepted.")["flags"] == []

    assert certificate().number.endswith("R2")
    assert f"passed {revised.number}" in first_page()


def test_a_finding_flags_the_lots_that_it_reaches(lot, act, api, pages, manager):
    gauge, other = an_instrument("G1"), an_instrument("G2")
    calibrated(gauge, days_ago(30))
    inspection = inspected(lot, equipment=[gauge])
    act("release")
    calibrated(other, days_ago(0), passed=False)
    calibrated(gauge, days_ago(10), passed=False, adjusted=True)
    assert act()["flags"] == []

    finding = calibrated(gauge, days_ago(0), passed=False)

    assert [flag["cause"] for flag in act()["flags"]] == ["calibration"]
    assert api(manager).get("lots/?needs=review").json()["count"] == 1
    (recall,) = api(manager).get("recalls/").json()["results"]
    assert (recall["campaign"], recall["inspection"], recall["lot"]) == (
        None,
        inspection.pk,
        lot.pk,
    )
    for url in (lot.get_absolute_url(), inspection.decision.protocol.get_absolute_url()):
        assert "found out of tolerance" in pages(manager).get(url).text
    assert "but flagged" in pages(manager).get(reverse("lot-list")).text
    assert str(inspection) in pages(manager).get(reverse("recall-list")).text
    tell_of_flags()
    tell_of_flags()
    assert Notice.objects.filter(subject="Released lot 24-0117 is flagged").count() == 1

    correct_calibration(metrologist(), finding, "It was another gauge.")
    assert act()["flags"] == []


def test_a_doubt_known_at_release_needs_a_reason_and_is_printed(lot, act):
    gauge = an_instrument("G1")
    journal.accepted_campaign(lot=lot, equipment=[gauge])
    calibrated(gauge, timezone.localdate(), passed=False)
    assert list(act("release")["refused"]) == ["reason"]

    assert act("release", reason="Its error is 1% of the tolerance.")["flags"] == []

    assert "found out of tolerance" in first_page()
    assert "Its error is 1% of the tolerance." in first_page()


def test_lots_wait_for_the_one_who_must_act(lot, act, api, manager):
    def waiting(need):
        return {each["id"] for each in api(manager).get(f"lots/?needs={need}").json()["results"]}

    fresh, running, accepted = a_lot(), a_lot(), a_lot()
    inspected(running, None), inspected(accepted), inspected(lot, 1)
    assert waiting("inspection") == {fresh.pk, running.pk}
    assert waiting("decision") == {accepted.pk, lot.pk}
    act("dispose", kind="rework")
    assert (lot.pk in waiting("inspection"), waiting("decision")) == (True, {accepted.pk})
