"""The check that needs no login."""

from datetime import timedelta

import pytest
from django.utils import timezone

from acceptance.models.public_check import CheckTally
from acceptance.services import public_check as limit
from acceptance.services.journal import void_entry
from acceptance.services.objections import send_back
from acceptance.services.protocols import add_signature
from core.protocols.codes import read_code
from core.services.profile import change_profile
from tests.acceptance.builders import clerk
from tests.acceptance.protocols.builders import pdf_of, supersede, upload
from tests.core.pdfs import edited


@pytest.fixture
def ask(api):
    def answer(about):
        question = upload(about) if isinstance(about, bytes) else {"code": about}
        said = api().post("check/", question, format="multipart").json()
        assert set(said) == {"genuine", "in_force", "standing", "message"}
        return said["genuine"], said["in_force"], said["standing"]

    return answer


@pytest.fixture
def clock(monkeypatch):
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return now


def test_the_answer_follows_a_protocol_through_its_life(ask, protocol, manager):
    unsigned, code = pdf_of(protocol), protocol.public_check.code
    assert ask(unsigned) == (True, True, "unsigned")
    assert ask(edited(unsigned, appended=True)) == ask(b"text") == (False, False, "unknown")

    send_back(manager, protocol, "Check entry 3.")
    assert ask(code) == (None, True, "in_question")

    add_signature(manager, protocol, "approved")
    assert ask(unsigned) == (True, True, "signed_since")
    assert ask(pdf_of(protocol)) == (True, True, "in_force")
    assert ask(code.lower()) == (None, True, "signed")

    supersede(protocol)
    assert ask(pdf_of(protocol)) == (True, False, "superseded")

    campaign = protocol.decision.campaign
    void_entry(clerk(), campaign.entries.get(number=3), "Another unit's hours")
    assert ask(code) == (None, False, "withdrawn")


def test_the_page_tells_nothing_of_the_protocol_and_does_not_vouch_for_paper(pages, protocol):
    by_code = pages().get(f"/check/{protocol.public_check.code}/")
    by_file = pages(enforce_csrf_checks=True).post("/check/", upload(pdf_of(protocol)))

    assert "does not prove that your copy is unaltered" in by_code.text
    assert "This file is genuine" in by_file.text
    assert "This file is genuine" not in by_code.text
    for response in (by_code, by_file):
        assert not [
            s for s in (protocol.number, "Lot 1", "PT-200", "ccepted") if s in response.text
        ]
        assert "no-store" in response["Cache-Control"]
    for guess in (protocol.number, protocol.pk, protocol.check_code[:-1], "-", "0" * 20):
        assert "This code is not known" in pages().get(f"/check/{guess}/").text


def test_a_code_may_be_typed_as_it_looks():
    assert read_code(" oil00-abcde fghjk-MNPQR ") == "01100ABCDEFGHJKMNPQR"


def test_a_missing_or_huge_file_is_refused(api, pages):
    assert "required" in pages().post("/check/").text
    assert "file" in api().post("check/", {}).json()
    assert pages().post("/check/", CONTENT_LENGTH=str(21 * 2**20)).status_code == 413
    assert api().post("check/", {"code": "1"}, CONTENT_LENGTH=str(21 * 2**20)).status_code == 413


def test_page_and_api_share_one_limit_for_each_visitor(api, pages, clock, monkeypatch):
    monkeypatch.setattr(limit, "CHECKS_A_MINUTE", 2)
    assert pages().get("/check/1/").status_code == 200
    assert api().post("check/", {"code": "1"}).status_code == 200

    refused = pages().get("/check/1/", headers={"X-Forwarded-For": "192.0.2.7"})

    assert (refused.status_code, refused["Retry-After"]) == (429, "60")
    assert api().post("check/", {"code": "1"}).status_code == 429
    assert pages().get("/check/1/", REMOTE_ADDR="192.0.2.7").status_code == 200
    clock[0] += timedelta(minutes=1)
    assert pages().get("/check/1/").status_code == 200
    assert CheckTally.objects.count() == 1


def test_many_addresses_do_not_lift_the_limit(clock, monkeypatch):
    monkeypatch.setattr(limit, "CHECKS_A_MINUTE", 1)
    monkeypatch.setattr(limit, "VISITORS_A_MINUTE", 2)
    addresses = "2001:db8::1", "2001:db8::2", "192.0.2.1", "192.0.2.2"
    assert list(map(limit.admit, addresses)) == [True, False, True, False]


def test_it_can_be_switched_off(api, pages, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        change_profile(None, public_check=False)
    assert pages().get("/check/").status_code == pages().get("/check/1/").status_code == 404
    assert api().post("check/", {"code": "1"}).status_code == 404
