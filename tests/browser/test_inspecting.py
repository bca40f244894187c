"""An inspector at the bench: with a scanner, a spreadsheet and a closed tab."""

import pytest
from django.db import transaction
from django.urls import reverse
from playwright.sync_api import expect

from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, staff
from tests.inspection.lot_builders import a_lot
from tests.support.browser import serious_findings

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]

PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def test_a_sample_is_scanned_and_pasted_in_two_sittings(visit):
    with transaction.atomic():  # or the plan's job would race with its builder
        plan = a_plan(characteristics=[VOLTAGE])
        inspection = an_inspection(plan, a_lot(size=20), confirm_verdicts=True)
    page = visit(staff("inspector"), reverse("inspection-grid", args=[inspection.pk]))
    page.keyboard.type("SN-1..SN-2\n5,02\n")
    expect(page.get_by_label("Serial number 2")).to_have_value("SN-2")
    page.keyboard.type("\n52,5\n")
    expect(page.locator("[data-outside-count]")).to_have_text("1")
    page.reload()
    expect(page.get_by_label("voltage 2")).to_have_value("52,5")
    page.get_by_label("voltage 2").fill("5,25")
    page.set_viewport_size({"width": 390, "height": 844})
    box = page.get_by_label("Note 2").bounding_box()
    assert box["x"] + box["width"] <= 390
    assert not serious_findings(page)
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("2 rows were saved.")).to_be_visible()

    first = page.get_by_label("Serial number 3")
    first.evaluate(PASTE, "SN-3\t5\r\n" * 4)
    expect(page.get_by_role("alert")).to_contain_text("nothing was pasted")
    first.evaluate(PASTE, "SN-3\t4,9\r\nSN-4\t5\r\nsn-1\t5.1\r\n")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("SN-1 has a result already")).to_be_visible()
    expect(page.get_by_label("Serial number 5")).to_be_focused()
    page.get_by_label("Serial number 5").fill("SN-5")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("button", name="Confirm the acceptance").click()
    expect(page.get_by_role("link", name="Download the protocol")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0
    assert not serious_findings(page)
    readings = [result.readings["voltage"] for result in inspection.results.filter(kind="unit")]
    assert readings == ["5.02", "5.25", "4.9", "5", "5.1"]
