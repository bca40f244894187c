"""Signing, verifying, and a failure while storing."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest
from django.conf import settings
from django.db import IntegrityError, transaction
from django.urls import reverse

from acceptance.models.protocols import Protocol, Signature
from acceptance.queries import verification
from acceptance.queries.verification import record_problems
from core import files, jobs
from core.models.audit import AuditEvent
from core.models.jobs import Job, Status
from core.pdf import signing
from core.pdf.checking import examine
from core.pdf.document import Document
from tests.acceptance.builders import accepted_campaign
from tests.acceptance.protocols.builders import pdf_of, protocol_of, supersede, upload
from tests.core.pdfs import edited, pages_of, text_of
from tests.support.clients import PASSWORD, make_user


@pytest.fixture
def verify(api, auditor):
    client = api(auditor)

    def answer(content):
        found = client.post("protocols/verify/", upload(content), format="multipart").json()
        return found["valid"], found["superseded"], found["status"]

    return answer


@pytest.fixture
def sign(api, manager, protocol):
    client = api(manager)
    url = f"protocols/{protocol.pk}/sign/"
    return lambda password=PASSWORD, **body: client.post(url, {"password": password, **body})


def test_a_campaigns_decision_leads_to_its_pdf_for_those_who_may_read(protocol, api, inspector):
    campaign = api(inspector).get(f"campaigns/{protocol.decision.campaign_id}/").json()
    url = campaign["decision"]["protocol"]

    response = api(inspector).get(url, HTTP_ACCEPT="application/pdf")

    assert (response["Content-Type"], response.content) == ("application/pdf", pdf_of(protocol))
    assert api().get(url).status_code == 401


def test_a_protocol_is_valid_until_it_is_superseded(protocol, verify, api, auditor):
    content = pdf_of(protocol)
    assert verify(content) == (True, False, "valid")

    revised = supersede(protocol)

    assert verify(content) == (True, True, "superseded")
    assert verify(pdf_of(revised)) == (True, False, "valid")
    download = api(auditor).get(f"protocols/{protocol.pk}/pdf/")
    assert "R1-SUPERSEDED.pdf" in download["Content-Disposition"]


def test_any_change_makes_a_protocol_altered(protocol, verify):
    content = pdf_of(protocol)
    middle = len(content) // 2
    changed = [
        content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :],
        content + b"\n",
        content[: protocol.unsigned_size],
        edited(content, appended=True),
        edited(content, appended=False),
    ]
    assert {verify(each) for each in changed} == {(False, False, "altered")}


def test_other_files_are_foreign_even_with_this_sites_signature(protocol, verify):
    lookalike = signing.sign(Document("Test protocol", protocol.number).render(), "Issued")
    assert {verify(each) for each in (lookalike, b"%PDF-1.7\x00", b"text")} == {
        (False, False, "foreign")
    }


def test_verifying_needs_a_file(api, auditor):
    for body in ({}, {"file": "text"}, upload(b"")):
        response = api(auditor).post("protocols/verify/", body, format="multipart")
        assert (response.status_code, list(response.json())) == (400, ["file"])


def test_a_new_key_leaves_old_protocols_valid(protocol, verify, sign):
    (settings.DATA_DIR / "keys" / "signing.p12").unlink()
    issued = pdf_of(protocol)
    assert sign().json()["signatures"][0]["certificate"] != protocol.certificate
    assert verify(issued)[0]
    assert verify(pdf_of(protocol))[0]


def test_a_signature_that_would_not_verify_is_never_issued(protocol, sign, verify, monkeypatch):
    issued = pdf_of(protocol)
    for module in (signing, verification):
        monkeypatch.setattr(module, "examine", lambda pdf: replace(examine(pdf), sound=False))

    assert "do not verify" in sign().json()["non_field_errors"][0]
    accepted_campaign()
    jobs.run_queued()

    assert "do not verify" in Job.objects.get(status=Status.FAILED).error
    assert (Protocol.objects.count(), Signature.objects.count()) == (1, 0)
    assert verify(issued) == (True, False, "valid")


def test_signing_prints_name_time_and_meaning_and_changes_nothing_else(protocol, sign, verify):
    issued = pdf_of(protocol)

    assert sign(meaning="reviewed").json()["state"] == "waiting"
    reviewed = pdf_of(protocol)
    assert sign().json()["state"] == "signed"

    signed, signature = pdf_of(protocol), Signature.objects.last()
    page = pages_of(signed)[protocol.box_page]
    assert f"Approved for issue manager {signature.signed_at:%Y-%m-%d %H:%M} UTC" in page
    assert "Reviewed against the journal manager" in page
    assert "Approved for issue" not in text_of(reviewed)
    assert signed[: protocol.unsigned_size] == issued[: protocol.unsigned_size]
    assert {verify(each) for each in (issued, reviewed, signed)} == {(True, False, "valid")}
    event = AuditEvent.objects.filter(action="protocol.signed").first()
    assert (event.actor_name, event.after["meaning"]) == ("manager", "approved")
    assert list(record_problems()) == []


def test_only_a_manager_signs_and_only_once_and_only_what_is_in_force(protocol, sign, api):
    other = api(make_user("other", "engineer", "inspector", "auditor", "admin"))
    assert other.post(f"protocols/{protocol.pk}/sign/", {"password": PASSWORD}).status_code == 403
    assert sign().status_code == 200
    assert list(sign().json()) == ["meaning"]
    supersede(protocol)
    assert "superseded" in sign(meaning="reviewed").json()["non_field_errors"][0]
    assert Signature.objects.count() == 1


def test_wrong_passwords_sign_nothing_and_lock_the_account(sign, pages):
    assert list(sign("wrong").json()) == ["password"]
    for _ in range(settings.AXES_FAILURE_LIMIT - 1):
        sign("wrong")

    assert sign().status_code == 429
    login = pages().post(reverse("login"), {"username": "manager", "password": PASSWORD})
    assert login.status_code == 429
    assert not Signature.objects.exists()


@pytest.mark.parametrize("model", [Protocol, Signature])
def test_the_database_refuses_to_change_them(model, sign):
    sign()
    for change in (lambda rows: rows.update(digest="0"), lambda rows: rows._raw_delete("default")):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            change(model.objects.all())


def test_a_job_that_runs_twice_issues_one_protocol(protocol):
    again = jobs.enqueue("acceptance.protocol", protocol.decision)
    jobs.run_queued()
    again.refresh_from_db()
    assert (again.status, list(Protocol.objects.all())) == (Status.READY, [protocol])


@pytest.fixture
def full_disk(monkeypatch):
    """Fails each PDF after its bytes are written, as a full disk does."""
    move = os.replace

    def refuse_pdfs(source, target):
        if Path(source).read_bytes().startswith(b"%PDF"):
            raise OSError(errno.ENOSPC, "No space left on device")
        move(source, target)

    monkeypatch.setattr(os, "replace", refuse_pdfs)
    return monkeypatch


def test_a_failure_while_storing_loses_nothing_and_is_made_good(full_disk, api, admin, verify):
    campaign = accepted_campaign()
    jobs.run_queued()

    job = Job.objects.get(name="acceptance.protocol")
    assert job.status == Status.FAILED
    assert "No space left" in job.error
    decision = api(admin).get(f"campaigns/{campaign.pk}/").json()["decision"]
    assert (decision["verdict"], decision["protocol"]) == ("accept", None)
    assert not list(settings.DATA_DIR.rglob(".draft-*"))
    assert list(record_problems()) == []

    full_disk.undo()
    assert api(admin).post(f"jobs/{job.pk}/retry/").status_code == 200

    assert verify(pdf_of(protocol_of(campaign))) == (True, False, "valid")
    assert (Protocol.objects.count(), campaign.decisions.count()) == (1, 1)
    assert campaign.entries.count() == 3


def test_a_failure_while_storing_a_signature_signs_nothing(sign, full_disk):
    assert "No space left" in sign().json()["non_field_errors"][0]
    assert not Signature.objects.exists()


def test_a_damaged_file_is_never_served(protocol, api, pages, auditor):
    files.path_of(protocol.digest).write_bytes(b"%PDF-1.7")
    for name, args in (("pdf", [protocol.pk]), ("evidence", [protocol.pk]), ("archive", [])):
        for client, prefix in ((api(auditor), "api:"), (pages(auditor), "")):
            response = client.get(reverse(f"{prefix}protocol-{name}", args=args))
            assert response.status_code == 409
            assert b"backup" in response.content
