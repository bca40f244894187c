"""Mistyped lots and suppliers, once tests rest on them."""

import pytest
from django.urls import reverse

from acceptance.models.lots import Lot, Supplier
from acceptance.models.protocols import Protocol
from acceptance.queries.public_check import check_code
from acceptance.queries.verification import record_problems
from acceptance.services.objections import send_back
from core import jobs
from inspection.evidence import RELEASE
from inspection.models.switching import Series
from inspection.models.watching import Subgroup
from inspection.services.releases import release_lot
from tests.inspection.builders import a_plan, an_inspection, enter, inspected, staff
from tests.inspection.lot_builders import a_lot
from tests.support.forms import as_served

GOOD, BAD = 0, 30


@pytest.fixture
def plan(db):
    return a_plan()


def supply(plan, supplier, *defectives):
    return [inspected(plan, found, supplier=supplier).lot for found in defectives][-1]


def severity(supplier):
    return Series.objects.get(supplier__name=supplier).severity


def merge(client, wrong, right):
    wrong, right = (Supplier.objects.get(name=name).pk for name in (wrong, right))
    return client.post(f"suppliers/{wrong}/merge/", {"into": right, "reason": "One address."})


def test_a_tested_lots_number_changes_with_a_reason_that_the_release_weighs(
    plan, pages, api, inspector, manager
):
    lot = inspected(plan, GOOD, number="24-0171").lot
    jobs.run_queued()
    issued = Protocol.objects.get().digest
    url, typed = reverse("lot-change", args=[lot.pk]), {"size": 2000, "supplier": "Acme"}
    typed["number"] = "24-0117"

    assert "give a reason" in pages(inspector).post(url, typed).text
    pages(inspector).post(url, typed | {"reason": "Digits swapped."})

    change = "Lot number: 24-0171 became 24-0117."
    assert change in pages(inspector).get(lot.get_absolute_url()).text
    assert change in api(manager).post(f"lots/{lot.pk}/release/").json()["reason"][0]
    release = release_lot(manager, lot, "I saw the delivery note.")
    assert change in "".join(release.weighed.values())
    assert Protocol.objects.get().digest == issued
    assert check_code(Protocol.objects.get().check_code).standing == "in_question"
    refused = api(inspector).patch(f"lots/{lot.pk}/", {"order": "7"})
    assert (refused.status_code, "withdraws the release" in refused.text) == (400, True)
    assert list(record_problems()) == []


@pytest.mark.parametrize(
    ("size", "words"),
    [(1500, None), (200, "tested differently"), (2100, "a lot of their own")],
)
def test_the_size_changes_only_if_the_sample_still_serves(plan, api, inspector, size, words):
    lot = inspected(plan, GOOD).lot
    answer = api(inspector).patch(f"lots/{lot.pk}/", {"size": size, "reason": "Miscounted."}).json()
    assert words in answer["size"][0] if words else answer["size"] == size


def test_a_lot_takes_its_verdict_to_the_right_supplier(plan, api, inspector):
    supply(plan, "Acme", BAD)
    lot = supply(plan, "Apex", BAD, BAD)
    running = an_inspection(plan, a_lot(plan.instrument_type, supplier="Acne"))

    for moved in (lot, running.lot):
        api(inspector).patch(f"lots/{moved.pk}/", {"supplier": "acme", "reason": "Wrong line."})
    enter(running, count=125, defectives=0)

    assert (severity("Acme"), severity("Apex")) == ("tightened", "normal")
    assert Series.objects.get(supplier__name="Acme").lots.count() == 3
    assert Subgroup.objects.filter(chart__supplier__name="Acme").count() == 3
    assert list(record_problems()) == []


def test_merged_suppliers_switch_by_their_joint_record(plan, api, pages, manager):
    supply(plan, "Acme", BAD)
    supply(plan, "Acne", BAD)
    released = release_lot(manager, supply(plan, "Acne", GOOD)).lot
    wrong = released.supplier

    answer = merge(api(manager), "Acne", "Acme").json()

    assert (answer["name"], answer["lots"], answer["severity"]) == ("Acme", 3, "tightened")
    assert "sampled on normal inspection, when this supplier's was tightened" in str(
        released.corrections.get()
    )
    assert released.releases.get().particulars["supplier"] == "Acne"
    certificate = Protocol.objects.get(kind=RELEASE)
    assert check_code(certificate.check_code).standing == "in_question"
    assert a_lot(plan.instrument_type, supplier="ACNE").supplier.name == "Acme"
    assert "Acne" not in pages(manager).get(reverse("series-list")).text
    old_page = pages(manager).get(reverse("supplier-detail", args=[wrong.pk]))
    assert old_page.url == reverse("supplier-detail", args=[answer["id"]])
    assert list(record_problems()) == []


def test_a_merge_is_no_way_out_of_tightened_inspection(plan, api, manager):
    supply(plan, "Acme", BAD)
    supply(plan, "Other", *[GOOD] * 4)
    supply(plan, "Acme", BAD)

    for names in (("Other", "Acme"), ("Acme", "Other")):
        assert "would relax it" in merge(api(manager), *names).json()["into"][0]

    assert (severity("Acme"), Lot.objects.filter(supplier__name="Other").count()) == (
        "tightened",
        4,
    )
    assert list(record_problems()) == []


def test_a_merge_does_not_make_two_lots_of_one_number(plan, api, manager):
    for name in ("Acme", "Acne"):
        a_lot(plan.instrument_type, supplier=name, number="7")
    assert "Both have a lot 7" in merge(api(manager), "Acne", "Acme").json()["into"][0]


def test_a_renamed_supplier_keeps_its_record(plan, pages, api, inspector):
    supplier = supply(plan, "Acne", BAD, BAD).supplier
    a_lot(plan.instrument_type, supplier="Apex")

    taken = api(inspector).patch(f"suppliers/{supplier.pk}/", {"name": "APEX"})
    pages(inspector).post(reverse("supplier-rename", args=[supplier.pk]), {"name": " Acme  Ltd"})

    assert "merge" in taken.json()["name"][0]
    assert severity("Acme Ltd") == "tightened"
    assert list(record_problems()) == []


def test_inspection_resumes_only_when_the_corrective_action_is_done(plan, pages, api, engineer):
    supply(plan, "Acme", *[BAD] * 7)
    series, owner = Series.objects.get(), staff("manager")
    typed = {"reason": "Replace the die.", "owner": owner.pk, "due": "2020-01-31", "state": "open"}

    page = pages(engineer).post(reverse("series-resume", args=[series.pk]), typed, follow=True)

    assert (severity("Acme"), "Overdue" in page.text) == ("discontinued", True)
    assert "Replace the die." in pages(engineer).get(reverse("supplier-action-list")).text
    (action,) = api(engineer).get("supplier-actions/?state=open").json()["results"]
    assert (action["owner"], action["due"]) == (owner.pk, "2020-01-31")
    url = f"supplier-actions/{action['id']}/"
    assert api(engineer).patch(url, {"state": "done"}).json()["state"] == "done"
    assert severity("Acme") == "tightened"
    assert api(engineer).patch(url, {"state": "open"}).status_code == 400
    assert list(record_problems()) == []


def test_a_new_name_that_is_a_slip_from_a_known_one_is_pointed_out(lot, pages, inspector):
    def register(supplier):
        typed = {"instrument_type": lot.instrument_type_id, "number": "1", "size": 9}
        return pages(inspector).post(
            reverse("lot-create"), typed | {"supplier": supplier}, follow=True
        )

    assert "If you meant Acme" in register("Acne").text
    assert "If you meant" not in register("Borg").text
    assert "If you meant" not in register("acme").text


def test_a_stale_page_undoes_nobodys_correction(plan, pages, api, inspector):
    lot, browser = inspected(plan, GOOD).lot, pages(inspector)
    url = reverse("lot-change", args=[lot.pk])
    typed = as_served(browser.get(url))
    api(inspector).patch(f"lots/{lot.pk}/", {"customer": "Borg", "number": "7", "reason": "Slip"})

    browser.post(url, typed | {"order": "4711"})

    assert Lot.objects.values_list("number", "customer", "order").get() == ("7", "Borg", "4711")


def test_a_protocol_that_was_sent_back_puts_the_release_in_doubt(plan, api, manager):
    before, after = (inspected(plan, GOOD) for _ in range(2))
    certified = release_lot(manager, after.lot)
    jobs.run_queued()
    for inspection in (before, after):
        send_back(manager, inspection.decisions.get().protocol, "Wrong gauge")

    refusal = api(manager).post(f"lots/{before.lot_id}/release/").json()
    assert "sent back protocol" in refusal["reason"][0]
    weighed = release_lot(manager, before.lot, "The gauge was right after all.")
    jobs.run_queued()

    codes = (Protocol.objects.get(kind=RELEASE, subject_id=r.lot_id) for r in (weighed, certified))
    assert [check_code(each.check_code).standing for each in codes] == ["in_force", "in_question"]
