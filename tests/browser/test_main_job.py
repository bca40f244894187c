"""From an empty site to a downloaded protocol, by what each page offers and nothing else."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.core.pdfs import text_of
from tests.support.browser import DESKTOP, serious_findings
from tests.support.clients import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(text)


def fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    width = page.evaluate("document.documentElement.scrollWidth")
    page.set_viewport_size(DESKTOP)
    return width <= 390


def test_one_person_gets_a_protocol_from_an_empty_site_in_six_screens(visit, page):
    screens = set()
    page.on("framenavigated", lambda frame: screens.add(urlsplit(frame.url).path))

    visit(None)
    fill(page, {"Organisation": "Northern Works", "User name": "owner"})
    fill(page, {"Password": PASSWORD, "Password again": PASSWORD})
    page.get_by_label("I work alone").check()
    page.get_by_role("button", name="Create the account").click()

    page.locator("[aria-current=step]").get_by_role("link", name="Plan a test").click()
    fill(page, {"Code of the new type": "AC-720", "Units on test": "1"})
    fill(page, {"Acceptable level": "120", "Rejectable level": "60", "Consumer's risk": "0.1"})
    page.get_by_role("button", name="Compare the methods").click()
    expect(page.locator("#id_consumer_risk_error")).to_contain_text("Type 10 for 10%")
    fill(page, {"Consumer's risk": "10"})
    page.get_by_role("button", name="Compare the methods").click()
    expect(page.locator("tr.best")).to_contain_text("Sequential")
    expect(page.get_by_role("row", name="One stage")).to_contain_text("1,208 hours50.4 days")
    assert not serious_findings(page)
    assert fits_a_phone(page)
    page.get_by_role("button", name="Choose: One stage").click()

    page.get_by_role("button", name="Submit and approve").click()
    page.get_by_role("link", name="Start a campaign").first.click()
    page.locator("main [name=name]").fill("Lot 1")
    page.locator("main [name=units]").fill("7911")
    page.get_by_role("button", name="Start the campaign").click()

    page.get_by_role("tab", name="Failure").click()
    page.get_by_label("Hours run before it").fill("900")
    page.get_by_label("What happened").fill("Fan stopped")
    page.get_by_role("button", name="Log the failure").click()
    expect(page.locator("#outlook")).to_contain_text("307.68")
    page.get_by_role("tab", name="Run").click()
    page.get_by_label("Hours run", exact=True).fill("320")
    page.get_by_role("button", name="Log the run").click()
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("#outlook")).to_contain_text("Accepted at 1,207.68")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the protocol").click()

    text = text_of(download.value.path().read_bytes())
    for words in ("Northern Works", "AC-720", "7911", "1,207.68", "both prepared and approved"):
        assert words in " ".join(text.split())
    assert len(screens) <= 6, screens
