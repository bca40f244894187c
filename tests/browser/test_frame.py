"""What every page and every list has, on a phone."""

import pytest
from playwright.sync_api import expect

from calibration.services.register import register_instrument
from core.notify import notify
from core.roles import Role
from plans.services.catalogue import register_type
from tests.acceptance.builders import aircraft_plan
from tests.support.browser import PHONE

pytestmark = pytest.mark.browser


def test_notices_ticks_filters_and_help(visit, page, engineer):
    gauges = register_type(engineer, "PG", "Gauge")
    for number in range(30):
        register_instrument(engineer, instrument_type=gauges, serial=f"G-{number:02}")
    notify(Role.ENGINEER, "A plan is approved", "", "/plans/")
    page.set_viewport_size(PHONE)

    visit(engineer, "/types/").get_by_role("link", name="Notices 1 unread").click()
    expect(page.get_by_role("link", name="Notices", exact=True)).to_be_visible()

    visit(engineer, "/instruments/")
    expect(page.get_by_label("Status")).to_be_hidden()
    page.get_by_role("button", name="Filters").click()
    expect(page.get_by_label("Status")).to_be_visible()

    count = page.locator("#selection output")
    page.get_by_label("G-01").check()
    page.get_by_label("G-04").click(modifiers=["Shift"])
    expect(count).to_have_text("4 ticked")
    page.get_by_label("All 30, on every page").check()
    expect(count).to_have_text("All ticked")
    page.get_by_label("G-02").uncheck()
    expect(count).to_have_text("24 ticked")
    expect(page.get_by_label("All 30, on every page")).not_to_be_checked()

    page.get_by_role("link", name="Help").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("calibration register")


def test_a_double_click_sends_a_form_once(visit, page, inspector):
    visit(inspector, f"/campaigns/new/?plan={aircraft_plan().pk}")
    page.get_by_label("Units on test").fill("A1")
    start = page.get_by_role("button", name="Start the campaign")
    were_sent = start.evaluate(
        """button => {
            const sent = [];
            addEventListener("submit", (event) => sent.push(!event.defaultPrevented));
            button.click();
            button.click();
            return sent;
        }"""
    )
    assert were_sent == [True, False]
