"""An inspector's typing: by keyboard, and through everything that can interrupt it."""

import pytest
from django.contrib.sessions.models import Session
from django.db import transaction
from django.urls import reverse
from playwright.sync_api import expect

from tests.acceptance import builders
from tests.support.browser import serious_findings
from tests.support.clients import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]

SERIALS = [f"SN-{number:02d}" for number in range(1, 21)]


@transaction.atomic  # or the plan's job would race with its builder
def a_campaign(**options):
    return builders.a_campaign(**options)


def open_grid(visit, inspector):
    campaign = a_campaign(units=SERIALS)
    page = visit(inspector, reverse("campaign-shift", args=[campaign.pk]))
    page.get_by_label("Shift started").fill("2025-03-03T08:00")
    page.get_by_label("Shift ended").fill("2025-03-03T16:00")
    page.get_by_label("Hours run, SN-01").focus()
    return campaign, page


def test_twenty_units_by_keyboard_with_a_slip(visit, inspector):
    campaign, page = open_grid(visit, inspector)
    page.keyboard.type("8\n")
    for _ in range(17):
        page.keyboard.press("Control+d")
    page.keyboard.type("80\n7:30")
    for text in ("11:20", "0,5", "Fan stopped"):
        page.keyboard.press("Tab")
        page.keyboard.type(text)
    page.keyboard.press("Control+Enter")

    expect(page.get_by_text("Only 8 hours passed")).to_be_visible()
    expect(page.get_by_label("Hours run, SN-19")).to_be_focused()
    expect(page.get_by_label("Note, SN-20")).to_have_value("Fan stopped")
    assert not serious_findings(page)
    page.keyboard.type("8")
    page.keyboard.press("Control+Enter")

    expect(page.get_by_text("Saved 21 entries")).to_be_visible()
    campaign.refresh_from_db()
    assert (campaign.volume, campaign.failures) == (159.5, 1)


@pytest.mark.slow
def test_a_shift_whose_answer_was_lost_is_logged_once(visit, inspector):
    campaign, page = open_grid(visit, inspector)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/shift/*", lose_the_answer, times=1)
    page.get_by_role("button", name="All ran the whole shift").click()
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("the site does not answer")).to_be_visible()
    assert campaign.entries.count() == 20

    page.reload()
    expect(page.get_by_label("Hours run, SN-20")).to_have_value("8")
    page.get_by_role("button", name="Save the shift").click()
    expect(page.get_by_text("Saved 20 entries")).to_be_visible()
    assert campaign.entries.count() == 20


def test_a_shift_survives_an_expired_login(visit, inspector):
    campaign, page = open_grid(visit, inspector)
    page.keyboard.type("8\n7.5")
    Session.objects.all().delete()
    page.keyboard.press("Control+Enter")
    page.get_by_role("link", name="Log in and come back").click()
    page.locator("[name=username]").fill(inspector.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")

    expect(page.get_by_label("Hours run, SN-02")).to_have_value("7.5")
    page.get_by_role("button", name="Save the shift").click()
    expect(page.get_by_text("Saved 2 entries")).to_be_visible()
    assert campaign.entries.first().started_at.hour == 8


def test_entries_update_the_page_and_one_typed_offline_is_sent_by_itself(visit, inspector):
    campaign = a_campaign()
    page = visit(inspector, campaign.get_absolute_url())
    page.clock.install()
    page.get_by_label("Hours run", exact=True).focus()
    page.keyboard.type("7:30\n")
    expect(page.locator("#standing")).to_contain_text("7.5 hours")

    page.context.set_offline(True)
    page.keyboard.type("7:30\n")
    expect(page.locator("#run-form").get_by_text("the site does not answer")).to_be_visible()
    page.context.set_offline(False)
    page.clock.fast_forward(5000)
    expect(page.locator("#standing")).to_contain_text("15 hours")
    assert not serious_findings(page)

    page.reload()
    expect(page.get_by_label("Hours run", exact=True)).to_have_value("")


@pytest.mark.slow
def test_a_file_is_mapped_and_previewed_before_it_lands(visit, inspector):
    campaign = a_campaign()
    page = visit(inspector, reverse("campaign-import", args=[campaign.pk]))
    content = b"Span;Failed;Date\n7,5;yes;02/03/2025\n"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "log.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_label("Hours", exact=True).select_option("A")
    expect(page.get_by_role("button", name="Forget my answers")).to_be_visible()
    page.get_by_label("2 March 2025").click()
    expect(page.get_by_role("cell", name="02 Mar 2025")).to_be_visible()
    assert not serious_findings(page)
    page.get_by_role("button", name="Import 1 row").click()
    expect(page.get_by_text("1 row was imported")).to_be_visible()
    assert campaign.entries.count() == 2
