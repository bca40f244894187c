from urllib.parse import urljoin

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.acceptance.builders import accepted_campaign
from tests.acceptance.protocols.builders import protocol_of
from tests.support.browser import serious_findings
from tests.support.clients import PASSWORD

pytestmark = pytest.mark.browser


@pytest.mark.slow
def test_a_manager_finds_signs_downloads_and_verifies_a_protocol(visit, manager):
    protocol = protocol_of(accepted_campaign(units=["0042"]))

    page = visit(manager, reverse("protocol-list"))
    page.get_by_label("Search").fill("0042")
    page.get_by_role("button", name="Find").click()
    expect(page.get_by_role("link", name="Clear")).to_be_visible()
    assert not serious_findings(page)

    page.get_by_role("link", name=protocol.number).click()
    page.get_by_role("link", name="Sign or send back").click()
    expect(page.get_by_text("accepts a poor product")).to_be_visible()
    assert not serious_findings(page)
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Sign the protocol").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Signed")
    assert not serious_findings(page)

    with page.expect_download() as download:
        page.get_by_role("link", name="Download the PDF").click()
    page.get_by_role("link", name="Verify a copy that you hold").click()
    page.get_by_label("The protocol's PDF file").set_input_files(download.value.path())
    page.get_by_role("button", name="Verify").click()
    expect(page.get_by_text("unchanged since it was issued")).to_be_visible()
    expect(page.get_by_text("Approved for issue")).to_be_visible()

    page.context.clear_cookies()
    page.goto(urljoin(page.url, f"/check/{protocol.public_check.code}/"))
    page.get_by_label("The PDF file").set_input_files(download.value.path())
    page.get_by_role("button", name="Check the file").click()
    expect(page.get_by_text("This file is genuine")).to_be_visible()
    assert not serious_findings(page)
