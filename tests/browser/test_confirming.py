"""Settling a pending verdict on the campaign's page."""

import pytest
from playwright.sync_api import expect

from tests.acceptance.builders import failure, hour, log, run
from tests.browser.test_logging import a_campaign
from tests.support.browser import serious_findings

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def test_the_page_names_what_is_missing_and_one_click_settles_it(visit, inspector):
    campaign = a_campaign(units=["SN-1", "SN-2", "SN-3", "SN-4"], confirm_verdicts=True)
    for unit, hours in (("SN-1", 700), ("SN-2", 700), ("SN-3", 90)):
        log(campaign, run(hours, unit=unit, started_at=hour(0), at=hour(hours)))
    log(campaign, failure(unit="SN-3", at=hour(90)))
    page = visit(inspector, campaign.get_absolute_url())
    expect(page.locator("#outlook")).to_contain_text("not yet logged for units SN-3, SN-4")
    assert not serious_findings(page)
    page.get_by_role("button", name="Withdraw : SN-3").click()
    expect(page.locator("#outlook")).to_contain_text("not yet logged for unit SN-4")
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("#outlook")).to_contain_text("Accepted at 1,207.68 hours, with 1 failure")


def test_the_page_asks_about_an_order_that_is_lost(visit, inspector):
    campaign = a_campaign()
    log(campaign, run(1300), *[failure()] * 15)
    page = visit(inspector, campaign.get_absolute_url())
    expect(page.locator("#outlook")).to_contain_text("no exact place among their units' hours")
    page.get_by_role("button", name="true order").click()
    expect(page.locator("#outlook")).to_contain_text("The risks hold only if that is so")
