"""A failure's mode and photo, given as it is logged, and the follow-up of its corrective action."""

from datetime import timedelta
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from acceptance.models.review import Attachment, FailureCard
from acceptance.queries.actions import open_actions, overdue_actions
from acceptance.services import cards
from acceptance.services.journal import void_entry
from tests.acceptance.builders import a_campaign, failure, log
from tests.plans.builders import approved_plan


def url(name, row):
    return reverse(name, args=[row.pk])


def photo():
    content = BytesIO()
    Image.new("RGB", (1600, 1200), "red").save(content, "PNG")
    return SimpleUploadedFile("seal.png", content.getvalue())


def test_a_failure_is_logged_with_its_mode_and_photo_once(pages, inspector):
    campaign, client = a_campaign(), pages(inspector)
    for _sent_again in range(2):
        typed = {"form": "failure", "key": "k", "hours_before": "5", "mode": "Seal leak"}
        client.post(url("campaign-log", campaign), typed | {"photo": photo()})
    card, attachment = FailureCard.objects.get(), Attachment.objects.get()
    assert (card.mode, card.entry.number, campaign.entries.count()) == ("Seal leak", 2, 2)
    assert "Seal leak" in client.get(url("campaign-modes", campaign)).text

    thumbnail = url("attachment-thumbnail", attachment)
    assert thumbnail in client.get(card.get_absolute_url()).text
    assert Image.open(BytesIO(client.get(thumbnail).content)).size == (640, 480)
    page = cards.attach_file(inspector, card.entry, "page.png", b"<script>")
    assert client.get(url("attachment-thumbnail", page)).status_code == 404


def test_what_no_card_can_take_saves_nothing(pages, inspector, monkeypatch):
    monkeypatch.setattr(cards, "MOST_BYTES", 10)
    batches = a_campaign(approved_plan(indicator="success_probability"))
    for campaign, typed, field in (
        (a_campaign(), {"form": "failure", "photo": photo()}, "photo"),
        (batches, {"form": "trials", "trials": 5, "mode": "Misfire"}, "mode"),
    ):
        page = pages(inspector).post(url("campaign-log", campaign), typed)
        assert list(page.context["view"].bound.errors) == [field]
        assert not campaign.entries.exists()


def test_an_action_is_open_until_it_is_closed(api, pages, engineer, manager, inspector):
    (entry,) = log(a_campaign(), failure())
    yesterday = timezone.localdate() - timedelta(days=1)
    action = {"corrective_action": "New seal", "action_owner": manager.pk, "action_due": yesterday}
    pages(engineer).post(url("failure-describe", entry), action)
    pages(engineer).post(url("failure-describe", entry), {"corrective_action": "New seals"})
    void_entry(inspector, entry, "The rig leaked")
    card = overdue_actions().get()
    assert (card.action_owner, card.action_state) == (manager, "open")
    assert "New seals" in pages(manager).get(reverse("action-list")).text
    assert api(manager).get("corrective-actions/?state=overdue").json()["count"] == 1

    pages(manager).post(url("action-follow-up", card), {"action_state": "done"})
    assert not open_actions()
    assert "New seals" not in pages(manager).get(reverse("action-list")).text
    exported = pages(manager).get(reverse("action-list"), {"state": "", "export": "csv"})
    assert b"New seals" in exported.getvalue()
    reopened = api(manager).patch(f"corrective-actions/{card.pk}/", {"action_state": "open"})
    assert reopened.json()["is_overdue"]
    call_command("verify_records")


@pytest.mark.parametrize("field", ["corrective_action", "action_owner"])
def test_an_action_needs_words_and_an_owner_who_can_close_it(api, engineer, auditor, field):
    (entry,) = log(a_campaign(), failure())
    sent = {"action_owner": engineer.pk}
    if field == "action_owner":
        sent = {"action_owner": auditor.pk, "corrective_action": "New seal"}
    assert list(api(engineer).patch(f"failures/{entry.pk}/", sent).json()) == [field]
