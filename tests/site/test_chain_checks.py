"""Checking the chain from a page and by API."""

from django.db import connection

from core import audit
from core.audit.verify import faults
from core.models.audit import AuditEvent
from core.services import chain_checks
from tests.acceptance.builders import a_campaign, log, run
from tests.support.tampering import triggers_dropped


def checked(client, **body):
    started = client.post("chain-checks/", body)
    assert (started.status_code, started.json()["whole"]) == (201, None)
    return client.get(f"chain-checks/{started.json()['id']}/").json()


def test_a_whole_chain_is_found_whole(api, pages, auditor):
    head = audit.head().hash
    check = checked(api(auditor), kept_head=head.upper())

    assert (check["status"], check["whole"], check["problems"]) == ("ready", True, [])
    assert AuditEvent.objects.get(pk=check["head_number"]).hash == check["head_hash"]
    assert "The chain is whole." in pages(auditor).post("/audit/checks/", follow=True).text


def test_broken_records_are_named(api, pages, auditor, monkeypatch):
    campaign = a_campaign()
    (changed,), (deleted,) = log(campaign, run(5)), log(campaign, run(6))
    last = audit.head().number
    with triggers_dropped(), connection.cursor() as cursor:
        cursor.execute("UPDATE acceptance_entry SET hours = 50 WHERE id = %s", [changed.pk])
        cursor.execute("DELETE FROM acceptance_entry WHERE id = %s", [deleted.pk])
        cursor.execute("UPDATE core_auditevent SET actor_name = 'x' WHERE id = 2")

    check = checked(api(auditor))

    assert check["whole"] is False
    named = {one["text"]: (one["record"], one["url"], one["event"]) for one in check["problems"]}
    assert named["Audit event 2 was changed."][1] == "/audit/2/"
    row = "Row %s of acceptance_entry was %s."
    own = ("Entry #1 Run A1", campaign.get_absolute_url(), last - 1)
    assert named[row % (changed.pk, "changed")] == own
    assert named[row % (deleted.pk, "deleted")] == (f"Entry {deleted.pk}", "", last)
    assert "Entry #1 Run A1" in pages(auditor).get(f"/audit/checks/{check['id']}/").text
    assert pages(auditor).get("/audit/").status_code == 200

    monkeypatch.setattr(chain_checks, "NAMED_PROBLEMS", 1)
    short = checked(api(auditor))
    assert (len(short["problems"]), short["problem_count"]) == (1, check["problem_count"])


def test_a_kept_head_must_be_one_and_be_there(api, auditor):
    client = api(auditor)

    assert list(client.post("chain-checks/", {"kept_head": "abc"}).json()) == ["kept_head"]
    assert "no event with the hash" in checked(client, kept_head="a" * 64)["problems"][0]["text"]


def test_a_double_click_queues_one_check(auditor):
    assert chain_checks.start_check(auditor) == chain_checks.start_check(auditor)


def test_progress_rises(engineer, auditor):
    shares = []

    assert list(faults(shares.append)) == []
    assert shares == [0.25, 0.5]
