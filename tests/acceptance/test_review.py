import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from acceptance.models.review import Attachment, ExclusionProposal
from acceptance.queries.failures import failure_modes, logged_failures
from acceptance.queries.recomputation import mismatches
from acceptance.services import cards, review
from acceptance.services.journal import correct_entry
from core import audit, files
from core.models.audit import AuditEvent
from core.models.files import damaged_files
from core.models.notices import Notice
from tests.acceptance.builders import (
    a_campaign,
    clerk,
    failure,
    hour,
    log,
    rejected_campaign,
    run,
    trials,
)
from tests.plans.builders import approved_plan
from tests.support.clients import make_user

MISUSE = {"ground": "misuse", "reason": "Wired to 230 V, against the manual."}


@pytest.fixture
def campaign(db):
    return rejected_campaign()


@pytest.fixture
def failed(campaign):
    """The failure that rejected the campaign."""
    return campaign.entries.filter(kind="failure").last()


def card_url(entry, page="detail"):
    return reverse(f"failure-{page}", args=[entry.pk])


def standing(campaign):
    campaign.refresh_from_db()
    assert not [*audit.problems(), *mismatches(campaign)]
    return campaign.verdict, campaign.failures


def test_a_failure_counts_until_a_manager_agrees(api, inspector, manager, campaign, failed):
    proposed = api(inspector).post("exclusions/", {"failure": failed.pk, **MISUSE})
    address = f"exclusions/{proposed.json()['id']}/"
    assert (proposed.status_code, proposed.json()["state"]) == (201, "waiting")
    assert standing(campaign) == ("reject", 15)
    assert Notice.objects.filter(role="manager", url=card_url(failed)).exists()
    assert api(manager).get(f"{address}effect/").json()["verdict_if_agreed"] == "continue"
    assert api(inspector).post(f"{address}agree/").status_code == 403

    agreed = api(manager).post(f"{address}agree/").json()
    assert (agreed["state"], agreed["answer"]["answered_by"]) == ("agreed", manager.pk)
    assert standing(campaign) == ("continue", 14)
    assert api(manager).post(f"{address}agree/").status_code == 400

    assert "note" in api(manager).post(f"{address}revoke/").json()
    assert api(manager).post(f"{address}revoke/", {"note": "Not so."}).json()["state"] == "revoked"
    assert standing(campaign) == ("reject", 15)


def test_whoever_proposes_cannot_agree(pages, manager, campaign, failed):
    pages(manager).post(card_url(failed, "exclude"), MISUSE)
    agree = reverse("exclusion-agree", args=[ExclusionProposal.objects.get().pk])

    assert "another manager must agree" in pages(manager).post(agree, follow=True).text
    assert standing(campaign) == ("reject", 15)

    second = pages(make_user("second", "manager"))
    assert "from “Reject” to “Continue”" in second.get(card_url(failed)).text
    assert "Excluded" in second.post(agree, follow=True).text
    assert standing(campaign) == ("continue", 14)


def test_a_refused_or_withdrawn_exclusion_leaves_the_count(
    api, pages, inspector, engineer, manager, campaign, failed
):
    first = review.propose_exclusion(inspector, failed, **MISUSE)
    assert api(engineer).post("exclusions/", {"failure": failed.pk, **MISUSE}).status_code == 400
    assert api(engineer).post(f"exclusions/{first.pk}/withdraw/").status_code == 400
    pages(inspector).post(reverse("exclusion-withdraw", args=[first.pk]))
    second = review.propose_exclusion(inspector, failed, **MISUSE)
    page = pages(manager).post(
        reverse("exclusion-refuse", args=[second.pk]), {"note": "No proof."}, follow=True
    )

    assert [proposal.state for proposal, _ in page.context["proposals"]] == ["refused", "withdrawn"]
    assert not ExclusionProposal.objects.waiting()
    assert standing(campaign) == ("reject", 15)


def test_a_bad_proposal_names_its_field(api, inspector, campaign, failed):
    client, first = api(inspector), campaign.entries.filter(kind="failure").first()
    for changes, field in [
        ({"ground": "bad luck"}, "ground"),
        ({"reason": " "}, "reason"),
        ({"ground": "secondary"}, "primary"),
        ({"ground": "secondary", "failure": first.pk, "primary": failed.pk}, "primary"),
        ({"position": 3}, "position"),
        ({"indicator": "mttr"}, "indicator"),
        ({"failure": 10**30}, "failure"),
        ({"failure": campaign.entries.first().pk}, "non_field_errors"),
    ]:
        answer = client.post("exclusions/", {"failure": failed.pk, **MISUSE, **changes})
        assert list(answer.json()) == [field]
    assert not ExclusionProposal.objects.exists()


def test_one_trial_of_a_batch_is_excluded(pages, inspector, manager):
    campaign = a_campaign(approved_plan(indicator="success_probability"))
    (batch,) = log(campaign, trials(10, 2, positions=[3, 7]))
    browser, url = pages(inspector), card_url(batch, "exclude")

    assert "position" in browser.post(url, MISUSE).context["form"].errors
    browser.post(url, {"ground": "secondary", "primary": batch.pk, "position": 7, "reason": "Jam."})
    review.agree_exclusion(manager, ExclusionProposal.objects.get())

    assert standing(campaign) == ("continue", 1)
    for state in ("counts", "excluded"):
        assert "1 of 2 excluded" in browser.get(reverse("failure-list"), {"state": state}).text


def test_a_card_is_audited_and_shown_as_text(api, pages, engineer, campaign, failed):
    pages(engineer).post(card_url(failed, "describe"), {"mode": "Seal leak", "cause": "<b>Burr"})
    card = api(engineer).patch(f"failures/{failed.pk}/", {"cause": "<i>Scratch"}).json()

    assert (card["mode"], card["cause"], card["state"]) == ("Seal leak", "<i>Scratch", "counts")
    assert AuditEvent.objects.filter(action="failure.described").latest("id").before == {
        "cause": "<b>Burr"
    }
    assert "&lt;i&gt;Scratch" in pages(engineer).get(card_url(failed)).text
    assert standing(campaign) == ("reject", 15)


def test_a_repair_time_goes_through_the_journal(api, inspector, engineer):
    campaign = a_campaign(approved_plan(indicator="availability"))
    _, failed = log(campaign, run(90, at=hour(90)), failure(at=hour(90)))
    address, client = f"failures/{failed.pk}/", api(inspector)

    assert api(engineer).patch(address, {"repair_hours": 10, "mode": "Jam"}).status_code == 403
    assert "repair_hours" in client.patch(address, {"repair_hours": -1, "mode": "Jam"}).json()
    assert client.patch(address, {"repair_hours": 10}).json()["mode"] == ""
    assert "reason" in client.patch(address, {"repair_hours": 30}).json()
    changed = client.patch(address, {"repair_hours": 30, "reason": "Misread."})

    campaign.refresh_from_db()
    assert (changed.json()["repair_hours"], campaign.point) == (30, pytest.approx(0.75))
    assert campaign.entries.filter(kind="repair").count() == 2


def test_a_card_follows_a_correction_and_an_exclusion_lapses(api, pages, inspector, failed):
    cards.describe_failure(inspector, failed, mode="Seal leak")
    proposal = review.propose_exclusion(inspector, failed, **MISUSE)
    corrected = correct_entry(clerk(), failed, failure(at=hour(316)), "Wrong time.")

    assert api(inspector).get(f"failures/{corrected.pk}/").json()["mode"] == "Seal leak"
    assert api(inspector).get(f"exclusions/{proposal.pk}/").json()["state"] == "lapsed"
    assert card_url(corrected) in pages(inspector).get(card_url(failed)).text
    assert standing(failed.campaign) == ("reject", 15)


def test_an_attachment_is_served_only_as_a_download_after_login(
    api, pages, inspector, auditor, failed
):
    content = b"<script>alert(1)</script>"
    for _ in range(2):
        file = SimpleUploadedFile("отчёт; 1.html", content, "text/html")
        added = api(inspector).post(
            f"failures/{failed.pk}/attachments/", {"file": file}, "multipart"
        )
    attachment = Attachment.objects.get()
    page_url = reverse("attachment-file", args=[attachment.pk])

    for download in (api(auditor).get(added.json()["url"]), pages(auditor).get(page_url)):
        assert download.content == content
        assert download["Content-Type"] == "application/octet-stream"
        assert download["Content-Disposition"].startswith("attachment;")
        assert download["X-Content-Type-Options"] == "nosniff"
    assert api().get(added.json()["url"]).status_code == 401
    assert pages().get(page_url).status_code == 302
    assert not [*audit.problems(), *damaged_files()]

    files.path_of(attachment.digest).write_bytes(b"changed")
    assert pages(auditor).get(page_url).status_code == 404
    assert "has been changed" in next(damaged_files())


def test_attachments_have_limits(pages, inspector, failed, monkeypatch):
    monkeypatch.setattr(cards, "MOST_BYTES", 10)
    monkeypatch.setattr(cards, "MOST_ATTACHMENTS", 1)

    def send(content):
        file = SimpleUploadedFile("a.txt", content)
        return pages(inspector).post(card_url(failed, "attach"), {"file": file}, follow=True).text

    assert "at most 20 MB" in send(b"x" * 11)
    assert "empty" in send(b"")
    assert "a.txt" in send(b"first")
    assert "at most 1 files" in send(b"second")


def test_the_list_filters_searches_and_exports(
    api, pages, inspector, manager, campaign, django_assert_max_num_queries
):
    first, second, third = campaign.entries.filter(kind="failure")[:3]
    cards.describe_failure(inspector, first, mode="Seal leak", cause="=Burr on the seat")
    cards.describe_failure(inspector, second, mode=" seal  LEAK")
    review.agree_exclusion(manager, review.propose_exclusion(inspector, second, **MISUSE))
    review.propose_exclusion(inspector, third, **MISUSE)
    browser, client, url = pages(inspector), api(inspector), reverse("failure-list")

    browser.get(url)  # lets the protocols be rendered

    assert failure_modes(logged_failures()) == {"": 13, "Seal leak": 2}
    for query, count in [
        ({"instrument_type": campaign.instrument_type_id, "campaign": campaign.pk}, 15),
        ({"campaign": campaign.pk + 1}, 0),
        ({"mode": "Seal leak"}, 2),
        ({"mode": "-"}, 13),
        ({"state": "counts"}, 14),
        ({"state": "waiting"}, 1),
        ({"state": "excluded"}, 1),
        ({"first_day": "2025-03-05", "last_day": "2025-03-06"}, 3),
        ({"q": "burr", "search": "burr"}, 1),
    ]:
        with django_assert_max_num_queries(24):
            assert browser.get(url, query).context["table"].paginator.count == count
            assert client.get("failures/", query).json()["count"] == count

    exported = browser.get(url, {"q": "burr", "export": "csv"}).getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(exported))
    assert (row["Failure mode"], row["Cause"]) == ("Seal leak", "'=Burr on the seat")
