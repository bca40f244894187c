"""A manager sees what they sign, and may send it back."""

import pytest
from django.urls import reverse

from acceptance.models.campaigns import Campaign
from acceptance.models.protocols import Protocol
from acceptance.queries.verification import record_problems, verify_file
from acceptance.services.excluding import record_exclusion
from acceptance.services.journal import void_entry
from acceptance.services.objections import answer_objection, send_back
from acceptance.services.protocols import add_signature
from core.engine.errors import InputError
from core.engine.numbers import risk
from core.models.audit import AuditEvent
from core.models.notices import Notice
from tests.acceptance.builders import a_campaign, aircraft_plan, clerk, failure, hour, log, run
from tests.acceptance.protocols.builders import pdf_of, protocol_of, supersede


def queues():
    return list(Protocol.objects.waiting()), list(Protocol.objects.sent_back())


def test_the_page_shows_results_warnings_exclusions_and_voids_as_issued(api, pages, manager):
    campaign = a_campaign(aircraft_plan("standard", standard="III-D"), customer="<b>Pumps")
    *_, dropped, mistaken = log(
        campaign, run(50, at=hour(50)), failure(at=hour(40)), failure(at=hour(50))
    )
    record_exclusion(manager, dropped, "misuse", "Dropped from the bench")
    void_entry(clerk(), mistaken, "Typed twice")
    log(campaign, run(400, at=hour(450)))
    protocol = protocol_of(campaign)
    Campaign.objects.update(customer="Changed since")

    page = pages(manager).get(reverse("protocol-sign", args=[protocol.pk])).text

    for words in (
        "Lower bound",
        risk(campaign.plan.true_consumer_risk),
        "Risks above those requested",
        "Dropped from the bench (agreed by manager)",
        "Entry 3, unit A1: Failure. Voided by clerk. Reason: Typed twice",
        "&lt;b&gt;Pumps",
    ):
        assert words in page
    cover = api(manager).get(f"protocols/{protocol.pk}/review/").json()["cover"]
    assert ["Customer", "<b>Pumps"] in cover["particulars"]


def test_only_the_site_itself_may_frame_the_preview(pages, manager, protocol):
    preview = pages(manager).get(reverse("protocol-preview", args=[protocol.pk]))
    assert preview.content == pdf_of(protocol)
    assert preview["Content-Disposition"].startswith("inline")
    assert "frame-ancestors 'self'" in preview["Content-Security-Policy"]


def test_a_protocol_is_sent_back_answered_and_signed(api, pages, manager, protocol):
    unsigned = pdf_of(protocol)
    back = reverse("protocol-send-back", args=[protocol.pk])

    page = pages(manager).post(back, {"comment": "Is <i>entry 3 right?"}, follow=True).text

    assert page.count("Is &lt;i&gt;entry 3 right?") == 1
    assert queues() == ([], [protocol])
    assert Notice.objects.get(role="inspector").body == "For clerk.\nIs <i>entry 3 right?"
    assert AuditEvent.objects.get(action="protocol.sent_back").after["number"] == protocol.number
    again = pages(manager).post(back, {"comment": "And entry 2?"}).text
    assert all(words in again for words in ("it is sent back already", "And entry 2?"))

    answered = api(clerk()).post(f"protocols/{protocol.pk}/answer/", {"comment": "Yes."})

    assert answered.json()["state"] == "waiting"
    assert queues() == ([protocol], [])
    assert Notice.objects.filter(role="manager", body="Yes.").exists()
    (objection,) = api(manager).get(f"protocols/{protocol.pk}/review/").json()["objections"]
    assert objection["answer"]["comment"] == "Yes."
    add_signature(manager, protocol, "approved")
    assert "a signed one now exists" in verify_file(unsigned).message
    with pytest.raises(InputError, match="signed already"):
        send_back(manager, protocol, "Too late")
    assert not list(record_problems())


def test_a_revision_settles_the_comment(api, manager, protocol):
    back = f"protocols/{protocol.pk}/send-back/"
    assert "comment" in api(manager).post(back, {"comment": " "}).json()
    assert api(manager).post(back, {"comment": "The rig failed."}).json()["state"] == "sent_back"
    assert (
        api(manager).get(f"protocols/{protocol.pk}/review/").json()["objections"][0]["answer"]
        is None
    )

    revised = supersede(protocol)

    assert queues() == ([revised], [])
    assert Protocol.objects.get(pk=protocol.pk).open_objection is None
    with pytest.raises(InputError, match="not waiting for an answer"):
        answer_objection(clerk(), protocol, "Corrected.")
