"""From an empty site to a downloaded protocol, through the pages alone."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.core.pdfs import text_of
from tests.support.browser import serious_findings
from tests.support.clients import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def submit(page, **fields):
    form = page.locator("main form[method=post]").first
    for name, text in fields.items():
        form.locator(f"[name={name}]").fill(text)
    with page.expect_navigation():
        form.locator("button.btn-primary").last.click()


def test_from_an_empty_site_to_a_protocol(visit, live_server):
    page = visit(None)
    passwords = {"password": PASSWORD, "password_again": PASSWORD}
    submit(page, username="admin", **passwords)
    page.goto(f"{live_server.url}/users/new/")
    for role in ("Engineer", "Inspector", "Manager"):
        page.get_by_label(role).check()
    submit(page, username="laboratory", **passwords)

    visit(None)
    submit(page, username="laboratory", password=PASSWORD)
    page.goto(live_server.url + reverse("type-create"))
    submit(page, code="AC-720", name="Air conditioner")
    page.get_by_role("link", name="State a requirement").first.click()
    submit(page, acceptable="120", rejectable="60", producer_risk="0.1", consumer_risk="0.1")
    page.locator("[name=method][value=one_stage]").check()
    submit(page)
    page.get_by_role("button", name="Approve").click()

    page.get_by_role("link", name="Start a campaign").first.click()
    assert not serious_findings(page)
    submit(page, name="Lot 1", units="7911")
    page.get_by_role("tab", name="Failure").click()
    page.get_by_label("Hours run before it").fill("900")
    page.get_by_label("What happened").fill("Fan stopped")
    page.get_by_role("button", name="Log the failure").click()
    expect(page.locator("#outlook")).to_contain_text("307.68")

    page.get_by_role("tab", name="Run").click()
    page.get_by_label("Hours run", exact=True).fill("320")
    page.get_by_role("button", name="Log the run").click()
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("#outlook")).to_contain_text("Accepted at 1,207.68 hours, with 1 failure")

    with page.expect_download() as download:
        page.get_by_role("link", name="Download the protocol").click()
    text = text_of(download.value.path().read_bytes())
    for words in ("AC-720", "7911", "Fan stopped", "1,207.68"):
        assert words in text
